"""Peak memory and time per pass on CSR inequalities with 100,000 unknowns and 10 nonzeros a row. Linux only."""

import re
from pathlib import Path

import numpy as np
from scipy import sparse

import sbbp_cli as sbbp

N, ROW_NONZEROS, ROUNDS = 100_000, 10, 9


def resident(field: str) -> int:
    """VmRSS is the bytes in memory now, and VmHWM their peak."""
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def generate(m: int) -> sbbp.Problem:
    """Each row has one entry in each tenth of the columns."""
    rng, width = np.random.default_rng(0), N // ROW_NONZEROS
    columns = rng.integers(width, size=(m, ROW_NONZEROS), dtype=np.int32)
    columns += np.arange(0, N, width, dtype=np.int32)
    starts = np.arange(0, columns.size + 1, ROW_NONZEROS, dtype=np.int32)
    A = sparse.csr_array((rng.standard_normal(columns.size), columns.ravel(), starts), shape=(m, N))
    solution = rng.standard_normal(N)
    return sbbp.Problem(A, upper=A @ solution, solution=solution)


def one_pass(problem: sbbp.Problem) -> float:
    return sbbp.run_method(problem, tau=20, history=False, stop={"max_iterations": problem.m // 20}).seconds


def main() -> None:
    one_pass(generate(1000))  # loads the compiled code
    interpreter = resident("VmRSS")
    Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    problem = generate(1_000_000)
    one_pass(problem)
    A, peak = problem.matrix, resident("VmHWM") - interpreter
    matrix = A.data.nbytes + A.indices.nbytes + A.indptr.nbytes
    print(f"matrix {matrix / 1e6:.0f} MB; peak beyond the interpreter {peak / 1e6:.0f} MB, {peak / matrix:.2f}×")

    problems = [generate(100_000), problem, generate(10_000_000)]
    seconds = np.median([list(map(one_pass, problems)) for _ in range(ROUNDS)], axis=0)
    ratios = seconds[1:] / seconds[:-1]
    print(f"seconds for a pass over 1e5, 1e6 and 1e7 rows: {seconds.round(3)}; ratios {ratios.round(1)}")


if __name__ == "__main__":
    main()
