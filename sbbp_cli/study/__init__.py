"""Running the trials that a plan still lacks."""
