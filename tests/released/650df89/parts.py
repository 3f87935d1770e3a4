"""One plug-in of each kind that commit 650df89 added, using all that its manual promised them."""

from typing import NamedTuple

import numpy as np
import scipy.sparse.linalg

import sbbp_cli as sbbp


@sbbp.register("solver", "rk")  # a later release may take the name; the plug-in still wins
def landweber(problem, rng, relaxation: float = 1.0, stop: int = 1000):
    A, b = problem.matrix, problem.upper
    assert (problem.lower == b).all() and len(problem.solution) == problem.n and 0 <= rng.random() < 1
    x = np.zeros(problem.n)
    for _ in range(stop):
        gradient = A.T @ (A @ x - b)
        x -= relaxation * (gradient @ gradient) / np.sum((A @ gradient) ** 2) * gradient
        yield x, problem.m


@sbbp.register("solver", "lsmr")
def lsmr(problem, rng, budget):
    return scipy.sparse.linalg.lsmr(problem.matrix, problem.upper, atol=0, btol=0, maxiter=budget)[0]


@sbbp.register("metric", "absolute_error")  # likewise
def largest(problem, x):
    return np.abs(x - problem.solution).max()


@sbbp.register("update", "heavy_ball", needs={"stepsize": "fixed"}, defaults={"stepsize": "lipschitz"})
class HeavyBall:
    def __init__(self, setting, beta: float = 0.3):
        assert setting.problem.m == setting.m == len(setting.lipschitz)
        self.beta, self.last = beta, 0 * setting.start

    def move(self, t, step):
        step.descend(t)
        step.shift_dual(self.beta * self.last)
        self.last = self.beta * self.last - t * step.gradient.values


@sbbp.register("update", "damped")
class Damped(NamedTuple):
    share: float = 0.5

    def move(self, t, step):
        step.descend(self.share * t)


@sbbp.register("psi", "norm")
class Norm:
    mu = 1.0

    def __init__(self, lam: float = 1.0):
        self.lam = lam

    def value(self, x):
        return self.lam * np.linalg.norm(x) + 0.5 * x @ x

    def primal(self, z):
        return z * (1 - self.lam / max(np.linalg.norm(z), self.lam))

    def subgradient(self, x):
        return x * (1 + self.lam / (np.linalg.norm(x) or 1))


@sbbp.register("stepsize", "steady", traits="fixed", compiled=False)
class Steady(NamedTuple):
    t: float = 0.5

    def next(self, step):
        return self.t


@sbbp.register("sampling", "motzkin")
class Motzkin:
    def __init__(self, setting):
        self.everything, self.distances = np.arange(setting.m), np.zeros(setting.m)

    def draw(self, batch, constraints, x):
        constraints.violations(batch, self.everything, x, self.distances)
        batch.blocks[0] = self.distances.argmax()
        return 1


@sbbp.register("deviation", "soft")
def soft(problem, rng):
    def evaluate(i, x):
        r = problem.matrix[i] @ x - problem.upper[i]
        return np.hypot(1, r) - 1, r / np.hypot(1, r) * problem.matrix[i]

    return sbbp.Functions(evaluate, problem.m, problem.n, lipschitz=(problem.matrix**2).sum(axis=1))


@sbbp.register("problem", "ramp")
def ramp(rng, m: int = 30, stop: float = 1.0, reference: float = 0.0):  # later releases have keys of these names
    A, x = rng.standard_normal((m, 6)), np.linspace(reference, stop, 6)
    return sbbp.Problem(A, A @ x, A @ x, solution=x, consistent=True, shape=(2, 3), noise=0.0)
