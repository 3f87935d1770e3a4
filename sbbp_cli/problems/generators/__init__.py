"""The built-in kinds of problem. Each is a function that returns one; importing the package registers them all."""

from sbbp_cli.problems.generators import from_file, linear, published, quadratic, sets, split, tomography  # noqa: F401

# Kinds that read files. A loader returns what it read, which travels to the workers and is given to the generator
# beside its rng, and a hash of all that the instances depend on.
LOADERS = {"file": from_file.load_file, "tomography": tomography.load_image}
PATH_KEYS = ("path", "rhs", "image")
