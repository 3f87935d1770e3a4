"""Race sbbp against plain NumPy, BLAS and peer libraries, and write a table and a figure."""

import argparse
import math
import platform
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import matplotlib.pyplot as plt
from threadpoolctl import threadpool_info, threadpool_limits

from races.common import Race
from sbbp_cli.base.machine import processor

GROUPS = {
    "peers": "From the arrays to the answer",
    "tomography": "Tomography",
    "iterations": "One iteration",
    "rivals": "The rivals on 2000×200 equations",
    "starting": "Before the first iteration",
    "clock": "`seconds` against a stopwatch",
}
DRAWN = ("peers", "tomography", "iterations", "rivals")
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


def draw(races: list[Race], path: Path) -> None:
    figure, axes = plt.subplots(figsize=(11, 1 + 0.2 * len(races)), layout="constrained")
    ratios = [race.theirs / race.ours for race in races]
    colours = ["#0072B2" if ratio >= 1 else "#D55E00" for ratio in ratios]
    axes.barh(range(len(races)), [ratio - 1 for ratio in ratios], left=1, color=colours)
    axes.set_yticks(range(len(races)), [f"{race.work}  vs  {race.against}" for race in races], fontsize=8)
    axes.set(xscale="log", xlabel="their time ÷ sbbp's time", ylim=(len(races), -1))
    axes.axvline(1, color="black", linewidth=0.6)
    axes.xaxis.set_major_formatter("{x:g}×")
    figure.savefig(path, dpi=110)


def setting(with_peers: bool, instances: int) -> str:
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("sbbp", "numpy", "scipy", "numba", *PEERS * with_peers)
    )
    pools = (pool for pool in threadpool_info() if pool["user_api"] == "blas")
    blas = ", ".join(sorted({f"{pool['internal_api']} ({pool.get('architecture')})" for pool in pools}))
    return (
        f"{processor()}, {platform.machine()}; {blas}; Python {platform.python_version()}, {libraries}. "
        f"Medians over {instances} instances. MB is the peak memory beyond the matrix.\n"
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
                results.setdefault(group, []).append(race)
                print(line(race), flush=True)

    options.out.mkdir(parents=True, exist_ok=True)
    tables = [table(GROUPS[group], races) for group, races in results.items()]
    text = "\n".join([setting("peers" in results, options.instances), *tables])
    (options.out / "benchmark.md").write_text(text, encoding="utf-8")
    drawn = [race for group, races in results.items() if options.only or group in DRAWN for race in races]
    draw(drawn, options.out / "benchmark.png")


if __name__ == "__main__":
    main()
