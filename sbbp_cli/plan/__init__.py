"""From a config to its cases and methods, all checked before any trial runs."""

from sbbp_cli import paper, problems  # noqa: F401 (they register their kinds, in workers too)
