"""Rivals that are a choice of parts. Each returns the keys of its method."""

from typing import Any

from numpy.random import Generator

from sbbp_cli.base.registry import OF_PARTS, built_in, register
from sbbp_cli.base.settings.validation import Count, NonNegative, Positive
from sbbp_cli.methods.rivals.kaczmarz import ANY_ROWS, EQUATIONS, LEAST_SQUARES
from sbbp_cli.problems.problem import Problem

Keys = dict[str, Any]


def _kaczmarz(lam: float = 0.0, **keys: Any) -> Keys:
    """Projections on single rows, with soft thresholding by `lam`."""
    psi = {"kind": "elastic_net", "lam": lam} if lam else "euclidean"
    return {"psi": psi, "deviation": "distance", "tau": 1, "stepsize": "constant", **keys}


@register("solver", "rek", traits=OF_PARTS, needs=LEAST_SQUARES)
def rek(problem: Problem, rng: Generator, lam: NonNegative = 0.0, uniform: bool = False) -> Keys:
    """Randomized extended Kaczmarz (Zouzias and Freris 2013); sparse with lam (Schöpfer, Lorenz, Tondji and Winkler
    2022)."""
    update = built_in("update", "extended", uniform=uniform)
    return _kaczmarz(lam, sampling="uniform" if uniform else "row_norms", update=update)


@register("solver", "skm", traits=OF_PARTS, needs=ANY_ROWS)
def skm(problem: Problem, rng: Generator, sample: Count = 10, relax: Positive = 1.0) -> Keys:
    """Sampling Kaczmarz–Motzkin (De Loera, Haddock and Needell 2017): the most violated of `sample` rows."""
    return _kaczmarz(sampling={"kind": "greedy", "factor": sample}, stepsize={"kind": "constant", "t": relax})


@register("solver", "rabk", traits=OF_PARTS, needs=ANY_ROWS)
def rabk(problem: Problem, rng: Generator, size: Count = 10, relax: Positive = 1.0, adaptive: bool = True) -> Keys:
    """Randomized average block Kaczmarz (Necoara 2019): the mean of `size` projections, extrapolated if adaptive."""
    # relax · (mean of d_i)/‖g‖² is Polyak's step, as f_i = d_i/2.
    stepsize = {"kind": "msps", "c": 0.5 / relax} if adaptive else {"kind": "constant", "t": relax}
    return _kaczmarz(sampling="uniform", tau=min(size, problem.m), stepsize=stepsize)


@register("solver", "ashbm", traits=OF_PARTS, needs=EQUATIONS)
def ashbm(problem: Problem, rng: Generator, size: Count = 30) -> Keys:
    """Adaptive stochastic heavy ball (Zeng, Han, Su and Xie 2024): each block's step is orthogonal to the last."""
    blocks = {"kind": "partition", "by_norm": True}
    size = min(size, problem.m)
    return _kaczmarz(deviation="residual", sampling=blocks, tau=size, stepsize="dynamic", update="minimal_error")
