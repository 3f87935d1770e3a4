"""From a config to a result folder."""

from sbbp_cli import paper  # noqa: F401 (registers its metrics)
from sbbp_cli.problems import kinds  # noqa: F401 (registers the problems, in workers too)
