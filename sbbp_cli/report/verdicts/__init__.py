"""Judging claims on stored trials. `study` asks which need more trials, and `report` shows the answers."""
