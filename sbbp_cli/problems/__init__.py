"""Generators and file readers. Each kind of problem is a function that returns a Problem."""
