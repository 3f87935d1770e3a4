"""The Bregman projection onto a halfspace, which is a search along one line in the dual space."""

import math

from sbbp_cli.base.kernels.arrays import Vector
from sbbp_cli.base.kernels.machine_code import either, kernel
from sbbp_cli.base.kernels.vectors import Gradient, dot
from sbbp_cli.methods.sbbp.duality import Mirror

PROBE_ROUNDING = 4e-16
ACCURACY = 1e-13
OUT_OF_REACH = 1e40  # times the first guess
UNRESOLVED = 0.01  # of the gap
MAX_PASSES = 200


@kernel
def _probe_each(psi: Mirror, alpha: Vector, dual: Vector, x: Vector, t: float) -> tuple[float, float, float]:
    """φ(t), φ′(t), and the size of the rounding error in φ(t)."""
    travelled = slope = noise = 0.0
    for j in range(len(alpha)):
        a = alpha[j]
        z = dual[j] - t * a
        moving = a * psi.slope(z)
        travelled += a * (x[j] - psi.primal(z))
        slope += a * moving
        noise += abs(moving * z)
    return travelled, slope, PROBE_ROUNDING * noise


def _probe_whole(psi: Mirror, a: Vector, dual: Vector, x: Vector, t: float) -> tuple[float, float, float]:
    """The same without φ′."""
    z = dual - t * a
    noise = PROBE_ROUNDING * math.sqrt((a * a).sum() * (z * z + x * x).sum())
    return (a * (x - psi.primal(z))).sum(), math.nan, noise


_probe = either("slope", _probe_each, _probe_whole)


@kernel
def _search(psi: Mirror, dual: Vector, x: Vector, alpha: Gradient, norm2: float, gap: float) -> float:
    """The smallest t with φ(t) = ⟨α, x − ∇ψ*(x* − tα)⟩ = gap, where norm2 = ‖α‖² and gap > 0.

    φ rises from 0 with slope at most ‖α‖²/μ, which gives a first guess from below. For the elastic net φ is
    piecewise linear, so Newton's method ends once it is on the right piece, typically in two passes; a
    bracket keeps it safe. Where φ′ is unknown, the secant stands in. If ψ has bounds that keep x off the
    hyperplane, the first guess is returned.
    """
    line = alpha.beside(dual, x)  # the search passes over these several times
    first = psi.mu * gap / norm2
    t = first
    low = first
    high = math.inf
    growth = 2.0
    last_t = last_travelled = 0.0
    for _ in range(MAX_PASSES):
        travelled, slope, noise = _probe(psi, line[0], line[1], line[2], t)
        if math.isnan(slope) and abs(travelled) <= noise and noise > UNRESOLVED * gap:
            return first  # x has not moved, and any further out rounding alone would seem to reach the hyperplane
        if math.isnan(slope) and t != last_t:
            slope = (travelled - last_travelled) / (t - last_t)
            last_t = t
            last_travelled = travelled
        missing = gap - travelled
        tolerance = ACCURACY * gap + noise
        if slope > 0.0 and abs(missing) <= tolerance:
            return t
        # A flat piece that lies on the hyperplane counts as too far, so the search ends at its left edge.
        if missing > tolerance:
            low = t
        else:
            high = t
        if high - low <= PROBE_ROUNDING * low:
            return high
        newton = t + missing / slope if slope > 0.0 else low
        if low < newton < high:
            t = newton
        elif high < math.inf:
            t = 0.5 * (low + high)
        elif t < OUT_OF_REACH * first:
            t = growth * t
            growth = 2.0 * growth
        else:
            return first
    return low


@kernel
def _formula(psi: Mirror, dual: Vector, x: Vector, alpha: Gradient, norm2: float, gap: float) -> float:
    """With a linear mirror map M, φ(t) = t·αᵀMα."""
    curvature = 0.0
    for j in range(len(x)):
        half = dot(psi.linear_mirror[j, :j], alpha.values[:j]) + 0.5 * psi.linear_mirror[j, j] * alpha.values[j]
        curvature += 2.0 * alpha.values[j] * half
    return gap / curvature


projection_length = either("linear_mirror", _formula, _search)
