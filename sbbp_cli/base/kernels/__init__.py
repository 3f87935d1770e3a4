"""numba's plumbing and the arithmetic on rows and vectors. No other folder uses numba's private API."""
