"""The result folder's format: what `study` writes and `report` reads. It knows nothing of the solver."""

FORMAT_VERSION = 1  # of result folders and their checkpoints
OUTLINE = "outline.json"  # lies among the checkpoints while a study is unfinished
