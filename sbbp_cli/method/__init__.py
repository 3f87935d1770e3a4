"""The parts that a paper would name. Importing the package registers them all."""

from sbbp_cli.method import bilevel, momentum, psi, samplers, stepsizes, updates  # noqa: F401
