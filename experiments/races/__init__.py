"""The measurements behind benchmark.py. Each module's `races` yields rows of its table."""
