"""The loop, SBBP's parts, the rivals and the baselines. Importing the package registers them all."""

from sbbp_cli.methods import baselines, rivals, sbbp  # noqa: F401
