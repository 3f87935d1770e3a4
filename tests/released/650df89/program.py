"""A program on what commit 650df89 added to the public API. It prints what it finds as JSON."""

import json
import pickle
import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import aslinearoperator

import sbbp_cli as sbbp

found = {}
rng = np.random.default_rng(0)
A, x = rng.standard_normal((40, 8)), rng.random(8)
b, centres = A @ x, rng.standard_normal((5, 8)) / 10


def square(i, y):
    return 0.5 * (A[i] @ y - b[i]) ** 2, (A[i] @ y - b[i]) * A[i]


def onto_ball(i, y):
    return centres[i] + (y - centres[i]) / max(np.linalg.norm(y - centres[i]), 1)


matrix = sbbp.Problem(A, b, b, solution=x, consistent=True, noise=0.1, shape=(2, 4))
operators = sbbp.Problem([aslinearoperator(A[:20]), aslinearoperator(A[20:])], [b[:20], b[20:]], [b[:20], b[20:]])
runs = {
    "group": (matrix, {"psi": {"kind": "group", "size": 2, "lam": 0.1}}),
    "nuclear": (matrix, {"psi": {"kind": "nuclear", "shape": [2, 4], "lam": 0.1}}),
    "entropy": (matrix, {"psi": "entropy", "stepsize": "block"}),
    "extended": (matrix, {"update": "extended", "psi": "euclidean"}),
    "quantile": (matrix, {"sampling": {"kind": "quantile", "q": 0.8}, "tau": 3}),
    "start": (matrix, {"start": np.ones(8), "tau": 3}),
    "lsqr": (matrix, {"solver": "lsqr", "stop": {"max_iterations": 3}}),
    "discrepancy": (matrix, {"tau": 3, "stop": {"discrepancy": 2, "every": 5}}),
    "operators": (operators, {"update": "nesterov"}),
    "functions": (sbbp.Functions(square, 40, 8, lipschitz=(A**2).sum(axis=1), solution=x), {"tau": 3}),
    "projections": (sbbp.Projections(onto_ball, 5, 8, consistent=True), {"start": "random", "tau": 1}),
}
for name, (problem, method) in runs.items():
    result = sbbp.run_method(problem, **{"stop": {"max_iterations": 10}, "compiled": False} | method)
    found[name] = [result.status, result.iterations, result.rows, result.compiled, *result.x]

result = sbbp.run_method(matrix, metrics=["psnr", "F_avg"], allow_unsound=True, tau=3, stop={"max_rows": 30})
history = pickle.loads(pickle.dumps(result.history))
found["history"] = [history[name][-1] for name in ("iterations", "rows", "error", "residual", "psnr", "F_avg")]
found["seconds"] = [len(history["seconds"]), len(dict(result.history)["rows"])]

with tempfile.TemporaryDirectory() as out:
    Path(out, "A.csv").write_text("id;u;v\np;2,5;1\nq;1;3\n")
    Path(out, "b.csv").write_text("q,7\np,4.5\n")
    system = sbbp.read(Path(out, "A.csv"), Path(out, "b.csv"), sense="eq", header=True, index=True, decimal=",")
    solution = sbbp.solve(system)
    found["read"] = [system.contents.unknowns, str(system.contents)[:24], solution.stage, *solution.x]
    found["bare"] = list(sbbp.read(Path(out, "A.csv"), bare=True, intercept=True, ignore_bounds=True).matrix.shape)

    config = {"name": "d", "trials": 2, "problem": {"kind": "quadratic", "m": 6, "n": 3}, "stop": {"max_iterations": 5}}
    results = sbbp.run(config, out=out, settle=True, max_trials=4, progress=False, plot=False)
    figure = results.figure({"plot.style.width": 4})
    found["run"] = [*results.trials.error, figure.get_figwidth(), *results.instance(case=0, trial=1).solution]
print(json.dumps(found))
