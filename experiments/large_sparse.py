"""Peak memory and time per pass on CSR inequalities with 100,000 unknowns and 10 nonzeros a row. Linux only."""

import re
from pathlib import Path

import numpy as np
from scipy import sparse

import sbbp_cli as sbbp

N, ROW_NONZEROS, PASSES = 100_000, 10, 3


def resident(field: str) -> int:
    """VmRSS is the bytes in memory now, and VmHWM their peak."""
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def measure(m: int) -> tuple[int, float]:
    """The matrix's bytes, and seconds per pass. Each row has one entry in each tenth of the columns."""
    rng, width = np.random.default_rng(0), N // ROW_NONZEROS
    columns = rng.integers(width, size=(m, ROW_NONZEROS), dtype=np.int32)
    columns += np.arange(0, N, width, dtype=np.int32)
    starts = np.arange(0, columns.size + 1, ROW_NONZEROS, dtype=np.int32)
    A = sparse.csr_array((rng.standard_normal(columns.size), columns.ravel(), starts), shape=(m, N))
    solution = rng.standard_normal(N)
    problem = sbbp.Problem(A, upper=A @ solution, solution=solution)
    runs = [sbbp.run_method(problem, seed=seed, stop={"max_iterations": PASSES * m // 20}).seconds for seed in range(5)]
    return A.data.nbytes + A.indices.nbytes + A.indptr.nbytes, float(np.median(runs)) / PASSES


def main() -> None:
    measure(1000)  # loads the compiled code
    interpreter = resident("VmRSS")
    Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    (_, small), (matrix, large) = measure(100_000), measure(1_000_000)
    peak = resident("VmHWM") - interpreter
    print(f"matrix {matrix / 1e6:.0f} MB; peak beyond the interpreter {peak / 1e6:.0f} MB, {peak / matrix:.2f}×")
    huge = measure(10_000_000)[1]
    print(
        f"pass: 1e5 rows {small:.3f} s; 1e6 {large:.3f} s, {large / small:.1f}×; 1e7 {huge:.2f} s, {huge / large:.1f}×"
    )


if __name__ == "__main__":
    main()
