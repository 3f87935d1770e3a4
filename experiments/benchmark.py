"""Race sbbp against plain NumPy, BLAS and peer libraries, and write a table."""

import argparse
import math
import platform
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_info, threadpool_limits

from races.common import Race
from sbbp_cli.base.machine import processor

GROUPS = {
    "peers": "SBBP against the best baseline, and against other libraries",
    "tomography": "Tomography",
    "baselines": "The baselines, the preconditioner, and tall systems",
    "inconsistent": "Growing batches and the secant step, on tall systems with no solution",
    "solving": "`solve` against the baseline `newton`",
    "iterations": "The loop and the clock",
    "rivals": "The loop and the clock",
    "clock": "The loop and the clock",
}
PEERS = ("suppy", "kaczmarz-algorithms", "osqp")


def duration(seconds: float) -> str:
    unit, size = next((pair for pair in (("s", 1), ("ms", 1e-3)) if seconds >= pair[1]), ("µs", 1e-6))
    return f"{seconds / size:.3g} {unit}"


def line(race: Race) -> str:
    times = [duration(race.theirs), duration(race.ours)]
    if race.peaks:
        times = [f"{time}, {peak / 1e6:.2f} MB" for time, peak in zip(times, race.peaks, strict=True)]
    ratio = race.theirs / race.ours
    factor = f"{ratio:.3g}× as fast" if ratio >= 1 else f"{1 / ratio:.3g}× as long"
    return f"| {' | '.join([race.work, race.against, *times, factor])} |"


def table(title: str, races: list[Race]) -> str:
    head = ["| Work | Against | Theirs | sbbp | sbbp is |", "| --- | --- | ---: | ---: | ---: |"]
    return "\n".join([f"## {title}\n", *head, *map(line, races)]) + "\n"


def setting(with_peers: bool, instances: int) -> str:
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("sbbp", "numpy", "scipy", "numba", *PEERS * with_peers)
    )
    pools = (pool for pool in threadpool_info() if pool["user_api"] == "blas")
    blas = ", ".join(sorted({f"{pool['internal_api']} ({pool.get('architecture')})" for pool in pools}))
    return (
        f"{processor()}, {platform.machine()}; {blas}; Python {platform.python_version()}, {libraries}. "
        f"Medians over up to {instances} instances. MB is the peak memory beyond the matrix.\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/benchmark"))
    parser.add_argument("--instances", type=int, default=5)
    parser.add_argument("--only", choices=GROUPS, help="only `peers` and `tomography` need other libraries")
    options = parser.parse_args()
    results: dict[str, list[Race]] = {}
    modules = {group: import_module(f"races.{group}") for group in ([options.only] if options.only else GROUPS)}
    with threadpool_limits(1):
        for group, module in modules.items():
            for race in module.races(options.instances):
                if math.isinf(race.theirs + race.ours):
                    raise SystemExit(f"{race.work} against {race.against}: a solver missed the tolerance")
                results.setdefault(GROUPS[group], []).append(race)
                print(line(race), flush=True)

    options.out.mkdir(parents=True, exist_ok=True)
    tables = [table(title, races) for title, races in results.items()]
    text = "\n".join(["# The benchmark\n", setting("peers" in modules, options.instances), *tables])
    (options.out / "benchmark.md").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
