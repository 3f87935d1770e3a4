"""Race sbbp against its last release, plain NumPy, BLAS and peer libraries, and write a table and a figure."""

import argparse
import math
import platform
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import matplotlib.pyplot as plt
from threadpoolctl import threadpool_info, threadpool_limits

from races.common import Race
from sbbp_cli.runtime.machine import processor

GROUPS = ("iterations", "peers", "tomography", "commands")
PEERS = ("suppy", "kaczmarz-algorithms", "osqp")
COLOURS = {"met": "#0072B2", "missed": "#D55E00", "no target": "0.6"}


def outcome(race: Race) -> str:
    return "no target" if race.target is None else "met" if race.theirs / race.ours >= race.target else "missed"


def duration(seconds: float) -> str:
    unit, size = next((pair for pair in (("s", 1), ("ms", 1e-3)) if seconds >= pair[1]), ("µs", 1e-6))
    return f"{seconds / size:.3g} {unit}"


def factor(ratio: float, slower: bool) -> str:
    return f"{1 / ratio:.3g}× as long" if slower else f"{ratio:.3g}× as fast"


def table(races: list[Race]) -> str:
    lines = ["| Work | Against | Theirs | sbbp | sbbp is | Target | Last release | Outcome |", "| --- " * 8 + "|"]
    for race in races:
        ratio, target = race.theirs / race.ours, factor(race.target, race.target < 1) if race.target else ""
        result = outcome(race) + f": {race.cause}" * (outcome(race) == "missed" and bool(race.cause))
        times = [duration(race.theirs), duration(race.ours), factor(ratio, ratio < 1)]
        lines.append(
            f"| {' | '.join([*race[:2], *times, target, duration(race.before) if race.before else '', result])} |"
        )
    return "\n".join(lines) + "\n"


def draw(races: list[Race], path: Path) -> None:
    figure, axes = plt.subplots(figsize=(11, 1.3 + 0.2 * len(races)), layout="constrained")
    for name, colour in COLOURS.items():
        bars = {row: race.theirs / race.ours - 1 for row, race in enumerate(races) if outcome(race) == name}
        if bars:
            axes.barh(list(bars), list(bars.values()), left=1, color=colour, label=name)
    targets = {row: race.target for row, race in enumerate(races) if race.target}
    axes.plot(list(targets.values()), list(targets), "k|", markersize=10, markeredgewidth=2, label="target")
    axes.set_yticks(range(len(races)), [f"{race.work}  vs  {race.against}" for race in races], fontsize=8)
    axes.set(xscale="log", xlabel="their time ÷ sbbp's time", ylim=(len(races), -1))
    axes.axvline(1, color="black", linewidth=0.6)
    axes.xaxis.set_major_formatter("{x:g}×")
    figure.legend(loc="outside upper right", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/benchmark"))
    parser.add_argument("--instances", type=int, default=10)
    parser.add_argument("--only", choices=GROUPS, help="`iterations` and `commands` need no peer library")
    options = parser.parse_args()
    groups = [options.only] if options.only else GROUPS
    modules, races = [import_module(f"races.{group}") for group in groups], []
    with threadpool_limits(1):
        for race in (race for module in modules for race in module.races(options.instances)):
            if math.isinf(race.theirs + race.ours):
                raise SystemExit(f"{race.work} against {race.against}: a solver missed the tolerance on most instances")
            races.append(race)
            print(table([race]).splitlines()[-1], flush=True)

    libraries = ["sbbp", "numpy", "scipy", "numba", *(PEERS if "peers" in groups else ())]
    kernels = {
        f"{pool['internal_api']} ({pool.get('architecture')})"
        for pool in threadpool_info()
        if pool["user_api"] == "blas"
    }
    setting = (
        f"{processor()}, {platform.machine()}; {', '.join(sorted(kernels))}; Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in libraries)}. Medians over {options.instances} instances."
    )
    options.out.mkdir(parents=True, exist_ok=True)
    (options.out / "benchmark.md").write_text(f"{setting}\n\n{table(races)}", encoding="utf-8")
    draw(races, options.out / "benchmark.png")


if __name__ == "__main__":
    main()
