"""The mathematics. Importing the package registers every built-in part of a method."""

from sbbp_cli.method import deviations, mirrors, samplers, stepsizes, updates

__all__ = ["deviations", "mirrors", "samplers", "stepsizes", "updates"]
