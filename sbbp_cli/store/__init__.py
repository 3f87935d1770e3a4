"""Keeping finished trials, and writing a result folder from them."""
