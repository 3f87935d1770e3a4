"""Runs one method: the loop, its stop rules and its recorder. It knows no part by name."""

from sbbp_cli import method, rivals  # noqa: F401 (they register the built-in parts and solvers)
