"""How the results in one folder agree with those in another. Times belong to a machine, and are not compared."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sbbp_cli.base.errors import InputError, listed
from sbbp_cli.store.folder import ResultFolder, presentation_of
from sbbp_cli.store.format.columns import Column
from sbbp_cli.store.format.csv_files import read_csv
from sbbp_cli.store.jobs.status import left_behind
from sbbp_cli.store.series.series import Series, all_series
from sbbp_cli.store.series.statistics import median, median_interval
from sbbp_cli.store.series.values import values_of

ROUNDING = 1e-13  # errors below this differ from one processor to the next
MOST_NAMED = 5


def require_reference(folder: Path) -> None:
    """Refuse a folder that has no results to compare with."""
    if not any(folder.glob("*/trials.csv")):
        raise InputError(f"--against {folder}: holds no results; name a folder such as results/reference")


def agreement(folder: Path, reference: Path) -> Iterator[str]:
    """Lines that say how many medians and verdicts in `folder` agree with those in `reference`, and which do not."""
    shared = [path.parent.name for path in sorted(folder.glob("*/trials.csv"))]
    shared = [name for name in shared if (reference / name / "trials.csv").exists()]
    if not shared:
        yield f"No study here is also in {reference}."
        return
    outside = []
    count = 0
    for name in shared:
        ours = ResultFolder(folder / name)
        changes = presentation_of(ours).changes
        if left_behind(ours.folder):
            changes = f"Its latest run is unfinished: {left_behind(ours.folder)}."
        if changes:
            yield f"{name} is not compared with {reference}. {changes}"
            continue
        theirs = {(series.case, series.method): series for series in all_series(ResultFolder(reference / name))}
        for series in all_series(ours):
            other = theirs.get((series.case, series.method))
            if other:
                count += 1
                if not _agrees(series, other):
                    outside.append(f"{name} ({series.case}, {series.method})")
    yield f"Against {reference}: {count - len(outside)} of {count} medians lie within its 95% intervals."
    if outside:
        more = [f"{len(outside) - MOST_NAMED} more"] if len(outside) > MOST_NAMED else []
        yield f"Outside: {listed([*outside[:MOST_NAMED], *more])}."
        yield "With the same seed and trials all should lie within; with another seed, about five in six."
    if (reference / "claims.csv").exists():
        yield from _verdicts(folder, reference)


def _agrees(series: Series, reference: Series) -> bool:
    """Whether the series' median lies within the 95% interval of the reference's.

    That is of the iterations if the reference's median run converged, and otherwise of the last error or
    residual.
    """
    ours = series.without_extras
    theirs = reference.without_extras
    measure = "iterations"
    if not np.isfinite(values_of(theirs, measure).known()):
        measure = "error" if theirs.trials.error.notna().all() else "residual"
    low, high = median_interval(*values_of(theirs, measure)[:2])
    return low - ROUNDING <= median(values_of(ours, measure).high) <= high + ROUNDING


def _verdicts(folder: Path, reference: Path) -> Iterator[str]:
    """Lines on the claims that both folders have judged: how many verdicts are the same, and each that is not."""
    keys = ["config", "claim"]
    ours, theirs = (
        read_csv(home / "claims.csv", [Column(name, "text", "") for name in keys]) for home in (folder, reference)
    )
    both = ours[ours.source != "changed"].merge(theirs, on=keys, suffixes=("", "_before"))
    differing = both[both.verdict != both.verdict_before]
    yield f"{len(both) - len(differing)} of {len(both)} verdicts are the same."
    for row in differing.to_dict("records"):
        yield f"  {row['verdict_before']} there, {row['verdict']} here  {row['config']}: {row['claim']}"
