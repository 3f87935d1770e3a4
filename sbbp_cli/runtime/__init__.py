"""The machine that sbbp runs on: its memory, files, processes and terminal."""
