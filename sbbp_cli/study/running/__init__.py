"""From a plan to its stored trials: tuning, the workers, and further trials for unclear claims."""
