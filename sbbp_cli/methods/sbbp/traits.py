"""Whether a method's parts fit together. What a user's part has not declared is found by trying it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sbbp_cli.base.errors import Conflict, PluginError, defined_at, suggest
from sbbp_cli.base.registry import FAMILIES, PARTS, Choice
from sbbp_cli.base.traits import TRAITS
from sbbp_cli.methods.sbbp.duality import Mirror, is_separable
from sbbp_cli.problems.common import BaseProblem


def usual_method(problem: BaseProblem) -> dict[str, Any]:
    """The paper's SBBP, as far as the problem allows.

    Rows are scaled to length one, except in a split problem, which has a clean b, and where that would move the
    least-squares solution that errors are measured against.
    """
    traits = problem.traits
    is_scaled = "distance" in traits and problem.clean is None and not problem.is_least_squares
    return {
        "psi": "elastic_net",
        "deviation": "distance" if is_scaled else "residual",
        "sampling": "uniform",
        "stepsize": "exact" if "lipschitz" in traits else "msps",
        "update": "plain",
        "stop": {"violation" if problem.solution is None else "error": 1e-10},
    }


def require(who: str, needs: Mapping[str, str], traits: Mapping[str, set[str]], choices: Mapping[str, Choice]) -> None:
    """Compare what the key `who` needs with what the method has. Lack of a solution only gets a warning, later."""
    asker = f"the {who} `{choices[who].kind}`" if who in choices else "this"
    for key, wanted in needs.items():
        for trait in wanted.split():
            if trait in (*traits.get(key, ()), "consistent"):
                continue
            words, fix = TRAITS[key].get(trait, (f"`{trait}`", ""))
            if key == "problem" or key not in FAMILIES:
                raise Conflict.over_need(who if key == "problem" else key, asker, f"needs {words}", fix)
            kinds = [kind for kind, part in PARTS[key].items() if trait in part.traits]
            if not kinds:
                known = {name for part in PARTS[key].values() for name in part.traits}
                raise PluginError(f"{asker} needs a {key} that is '{trait}', and none is; {suggest(trait, known)}")
            remedy = f"use {' or '.join(kinds)}"
            if key in choices and not choices[key].is_built_in:
                remedy += ", or " + (fix or f'register it with traits="{trait}"')
            own = f"`{choices[key].kind}`" if key in choices else "it"
            raise Conflict(key, f"{own} does not fit {asker}, which needs {words}", remedy)


class _Blind:
    """A step that tells nothing about x or k."""

    mu = lipschitz = 1.0
    size = 1


def behaves_fixed(stepsize: Any) -> bool:
    """Whether it gives the same t each time, without looking at the iteration. This uses up the stepsize's state."""
    try:
        return len({float(stepsize.next(_Blind)) for _ in range(100)}) == 1
    except AttributeError:
        return False


def check_psi(psi: Mirror, n: int) -> None:
    def wrong(method: str, reason: str) -> Conflict:
        return Conflict("psi", f"{defined_at(getattr(type(psi), method))}: {reason}")

    if not getattr(psi, "mu", 0) > 0:
        raise wrong("primal", "a ψ needs `mu`, its modulus of strong convexity; give it a positive one")
    z, other = 3 * np.random.default_rng(0).standard_normal((2, n))
    if is_separable(psi):
        reason = "is written for vectors, but a ψ with `slope` is called on single numbers; remove `slope`"
        for method in ("primal", "value"):
            if _mixes_coordinates(getattr(psi, method), z):
                raise wrong(method, f"`{method}` {reason}")
        return
    scalars = "for single numbers, add the derivative of `primal` as `slope`"
    try:
        x, y = psi.primal(z.copy()), psi.primal(other.copy())
    except (TypeError, ValueError) as error:
        raise wrong("primal", f"`primal` fails on a vector of {n} ({error}); correct it, or {scalars}") from None
    if np.shape(x) != (n,):
        raise wrong("primal", f"`primal` returns the shape {np.shape(x)}; return one of ({n},), or {scalars}")
    at_x, at_y = psi.value(x.copy()), psi.value(y.copy())
    if np.shape(at_x):
        raise wrong("value", f"`value` returns the shape {np.shape(at_x)}; return one number, or {scalars}")
    # ∇ψ*(z) maximises ⟨z, x⟩ − ψ(x), so no other point does better.
    for share in (1.0, 0.01):
        rival = x + share * (y - x)
        if z @ rival - psi.value(rival.copy()) > z @ x - at_x + 1e-7 * (abs(at_x) + abs(at_y) + abs(z @ x)):
            raise wrong("primal", "`primal(z)` does not maximise ⟨z, x⟩ − value(x); correct one of the two")
    if psi.mu * np.linalg.norm(x - y) > (1 + 1e-6) * np.linalg.norm(z - other):
        raise wrong(
            "primal", f"`primal` stretches distances by more than 1/mu, so mu = {psi.mu:g} is too large; lower it"
        )


def _mixes_coordinates(method: Any, z: Any) -> bool:
    try:
        with np.errstate(all="ignore"):
            whole = method(z.copy())
    except Exception:  # code for numbers, such as `if z > 0`, fails on a vector
        return False
    try:
        with np.errstate(all="ignore"):
            singly = [method(number) for number in z[:50]]
    except Exception:
        return True
    return np.shape(whole) == z.shape and not np.allclose(whole[:50], singly, equal_nan=True)
