"""Finds every registered part, and tries it in each class of combination: with each update, on each kind of problem."""

import numpy as np
import pytest

import small
from sbbp_cli import InputError, run_method
from sbbp_cli.base.errors import is_built_in
from sbbp_cli.base.registry import PARTS

CLASSES = {
    "equalities": lambda: small.linear(equalities=1),
    "inequalities": lambda: small.linear(equalities=0),
    "split": small.split,
    "CSR": lambda: small.linear(storage="sparse", equalities=1),
}
KINDS = [(family, kind) for family in PARTS for kind, part in PARTS[family].items() if is_built_in(part.source)]
UPDATES = [kind for family, kind in KINDS if family == "update"]
FAMILIES = ("psi", "deviation", "sampling", "stepsize")
FIXED = {"constant", "lipschitz", "local_lipschitz"}
DISTINCT = {"uniform", "partition", "cyclic", "reshuffle"}
SEPARABLE = {"euclidean", "elastic_net", "bounded_elastic_net"}
SQUARED = {"distance", "residual", "sketched"}
# Written out here, so that a refusal that is lost or added shows.
ONLY = {
    "momentum": {"psi": SEPARABLE, "stepsize": {"exact"}, "deviation": SQUARED},
    "minimal_error": {"psi": SEPARABLE, "stepsize": {"dynamic"}},
    "nesterov": {"psi": {"euclidean"}, "stepsize": FIXED, "sampling": DISTINCT},
    "saga": {"psi": {"euclidean"}, "stepsize": FIXED, "sampling": {"uniform", "reshuffle"}},
    "bilevel": {
        "psi": {"euclidean", "elastic_net", "group", "nuclear"},
        "stepsize": FIXED,
        "sampling": DISTINCT,
        "deviation": SQUARED,
    },
    "extended": {"stepsize": FIXED, "deviation": {"distance", "residual"}},
}


def supported(family, kind, update, name):
    if name in ("inequalities", "split") and (kind == "sketched" or update in ("minimal_error", "extended")):
        return False
    if kind == "preconditioned" and update != "plain":
        return False
    return (kind, name) != ("distance", "split") and kind in ONLY.get(update, {}).get(family, {kind})


def violation(problem, x):
    return np.linalg.norm(problem.excess(problem.multiply(x)))


@pytest.mark.parametrize("update", UPDATES)
@pytest.mark.parametrize(("family", "kind"), [pair for pair in KINDS if pair[0] in FAMILIES])
def test_it_runs_or_is_refused_with_the_reason(family, kind, update):
    for name, make in CLASSES.items():
        if name == "CSR" and update != "plain" and family != "deviation":
            continue  # storage meets each update through the deviations, which share their compiled code
        problem = make()
        if kind == "entropy":  # move the sets, so that they meet in the simplex
            shift = problem.matrix @ (np.random.default_rng(0).dirichlet(np.ones(problem.n)) - problem.solution)
            problem.lower, problem.upper, problem.solution = problem.lower + shift, problem.upper + shift, None
        required = {
            "weighted": {"probabilities": list(range(1, problem.m + 1))},
            "bounded_elastic_net": {"lower": -20},
            "constant": {"t": 0.02},
            "lipschitz": {"factor": 0.3},
            "group": {"size": 2},
            "nuclear": {"shape": [3, 3] if problem.n == 9 else [40, 50]},
            "quantile": {"q": 1},  # any less would leave the worst rows of these small systems violated
            "huber": {"delta": 1},
            "adasps": {"relative": True},
            "decmsps": {"c": 1},
        }
        goal = 0.2 * violation(problem, np.full(problem.n, (kind == "entropy") / problem.n))
        method = {
            family: {"kind": kind, **required.get(kind, {})},
            "update": update,
            "stop": {"max_iterations": 4000, "residual": goal},
        }
        # The others would take minutes to compile.
        method["compiled"] = (update == "plain" and name != "CSR") or family == "deviation"
        method |= {"tau": 2} if update not in ("nesterov", "bilevel") else {}
        if supported(family, kind, update, name):
            result = run_method(problem, **method)
            assert violation(problem, result.x) <= goal * (1 + 1e-9), name
        else:
            with pytest.raises(InputError, match=r"^(psi|deviation|sampling|stepsize|update): .{20,}; (use|state) "):
                run_method(problem, **method)
