"""Importing this module registers every built-in kind of problem."""

from sbbp_cli.problems import from_file, linear, sets, split

__all__ = ["from_file", "linear", "sets", "split"]
