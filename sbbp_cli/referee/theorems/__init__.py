"""Metrics that serve only the SBBP paper. Importing the package registers them, and nothing else knows their names."""

from sbbp_cli.referee.theorems import bounds, one_step  # noqa: F401
