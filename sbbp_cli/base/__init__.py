"""What all other folders stand on: kernels, the registry of kinds, settings, the machine, and errors."""
