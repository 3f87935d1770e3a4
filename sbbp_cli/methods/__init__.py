"""The loop, SBBP's parts and the rivals. Importing the package registers them all."""

from sbbp_cli.methods import rivals, sbbp  # noqa: F401
