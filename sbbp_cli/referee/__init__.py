"""Measuring a run, off its clock: metrics, goals, reference solutions, and the checks of the theorems."""
