"""Read linear systems from files."""

from sbbp_cli.problems.files.arrays import checked_matrix, checked_vector
from sbbp_cli.problems.files.linear_file import LinearFile

__all__ = ["LinearFile", "checked_matrix", "checked_vector"]
