"""Result folder → figures, tables and verdicts. Nothing here imports the solver."""
