"""Stochastic block Bregman projection for convex feasibility problems."""

__version__ = "0.1.0"
