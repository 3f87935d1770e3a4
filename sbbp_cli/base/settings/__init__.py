"""What a config can say, and how it is read and checked. Nothing here needs the solver."""
