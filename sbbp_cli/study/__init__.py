"""Planning a config's trials, running those that are missing, and storing them."""

from sbbp_cli.problems import generators  # noqa: F401 (these two register their kinds, in workers too)
from sbbp_cli.referee import theorems  # noqa: F401
