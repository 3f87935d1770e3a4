"""Updates: what `move` does with t_k and the gradient. `plain` is Algorithm 1; the others go beyond the paper."""

from sbbp_cli.method.updates import bilevel, least_violation, momentum, plain

__all__ = ["bilevel", "least_violation", "momentum", "plain"]
