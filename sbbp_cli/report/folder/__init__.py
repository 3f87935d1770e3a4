"""The result folder's format: what `study` writes and `report` reads. It knows nothing of the solver."""

FORMAT_VERSION = 1  # of result folders and their checkpoints
CHECKPOINTS = ".checkpoints"  # the folder, inside a result folder, of all that is safe to delete
