"""A program written against commit cccf4aa. It prints what it finds as JSON."""

import json

import numpy as np

import sbbp_cli as sbbp

rng = np.random.default_rng(0)
A, x = rng.standard_normal((30, 8)), rng.standard_normal(8)
problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
found = {}
for kind in ("cgls", "direct", "square", "lbfgs", "newton", "sketch"):
    result = sbbp.run_method(problem, solver=kind, stop={"error": 1e-6}, clock="cpu", history=False)
    found[kind] = [result.status, result.iterations, *result.x[:2]]
for stop in ({"violation": 1e-3}, {"error": 1e-14, "change": 1e-6}):
    result = sbbp.run_method(problem, psi="euclidean", tau=3, stop=stop, compiled=False, seed=1)
    found[" ".join(stop)] = [result.status, result.iterations, len(result.history["error"]), *result.x[:2]]
noisy = A @ x + rng.standard_normal(30)
solution = sbbp.solve(A_eq=A, b_eq=noisy)
found["solve"] = [solution.verdict, *solution.x[:2]]
print(json.dumps(found))
