"""The one owner of result folders: their format, and all reading and writing of them. It needs no solver."""

FORMAT_VERSION = 2  # of result folders and their checkpoints
CHECKPOINTS = ".checkpoints"  # the folder, inside a result folder, of all that is safe to delete
