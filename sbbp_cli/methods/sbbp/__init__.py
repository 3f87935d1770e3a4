"""The parts that a paper would name. Importing the package registers them all."""

from sbbp_cli.methods.sbbp import bilevel, momentum, preconditioned, psi, samplers, secant, stepsizes, updates  # noqa: F401
