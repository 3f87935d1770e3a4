# The rules of `sbbp compare --quick`.
trials: 3
race: {least: 0.05, most: 0.5, python: 2}
