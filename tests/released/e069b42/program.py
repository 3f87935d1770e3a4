"""A program written against commit e069b42. It prints what it finds as JSON."""

import json

import numpy as np

import sbbp_cli as sbbp

rng = np.random.default_rng(0)
A, x = rng.standard_normal((30, 8)), rng.standard_normal(8)
problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
seen = []
result = sbbp.run_method(problem, tau=3, stop={"max_iterations": 9}, compiled=False, callback=seen.append)
found = {"callback": [result.status, result.ended_by, len(seen), *seen[-1].x[:2]]}
solution = sbbp.solve(A_eq=A, b_eq=A @ x + rng.standard_normal(30), distance="raw")
found["solve"] = [solution.verdict, *solution.x[:2]]
results = sbbp.load("results/mixed")
found["load"] = [results.name, results.run["runs"], *results.instance(0, 2).solution[:2]]
print(json.dumps(found))
