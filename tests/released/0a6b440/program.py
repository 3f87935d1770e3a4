"""A program written against commit 0a6b440. It prints what it finds as JSON."""

import json

import numpy as np

import sbbp_cli as sbbp

rng = np.random.default_rng(0)
A, x = rng.standard_normal((30, 8)), rng.standard_normal(8)
problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
found = {}
for kind in ("rk", "cyclic", "rek", "rgs", "regs", "grk", "fdbk", "mwrk", "skm", "rabk", "ashbm", "reabk", "arbk"):
    result = sbbp.run_method(problem, solver=kind, stop={"error": 1e-3}, compiled=False, seed=2)
    found[kind] = [result.status, result.iterations, result.rows, result.loop_seconds <= result.seconds, *result.x[:2]]
print(json.dumps(found))
