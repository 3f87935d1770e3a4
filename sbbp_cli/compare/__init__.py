"""`sbbp compare`: a suite of problems, the entrants, and their ranking."""
