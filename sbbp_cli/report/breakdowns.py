"""The mark on an entry or a curve with diverged or stalled trials, and the sentences that count those."""

from collections.abc import Iterable, Sequence

from sbbp_cli.base.errors import listed
from sbbp_cli.report.overview import stalled_by
from sbbp_cli.store.folder import case_name
from sbbp_cli.store.series.series import Series

BROKE_DOWN = "†"
MOST_CASES = 3  # that are counted one by one


def mark_of(shown: Iterable[Series]) -> str:
    """BROKE_DOWN if a trial of one of these series diverged or stalled; or else nothing."""
    return BROKE_DOWN if any(series.broke_down.any() for series in shown) else ""


def breakdowns(shown: Sequence[Series]) -> list[str]:
    """Sentences such as "7 of 100 runs of DecmSPS on 400×100 diverged." The first begins with the mark."""
    sentences = []
    for status in ("diverged", "stalled"):
        by_method: dict[str, list[Series]] = {}
        for series in shown:
            if series.has_status(status).any():
                by_method.setdefault(series.method, []).append(series)
        for method, affected in by_method.items():
            batches = [affected] if len(affected) > MOST_CASES else [[series] for series in affected]
            sentences += [_sentence(method, batch, status) for batch in batches]
    if sentences:
        sentences[0] = f"{BROKE_DOWN} {sentences[0]}"
    return sentences


def _sentence(method: str, batch: list[Series], status: str) -> str:
    count = sum(int(series.has_status(status).sum()) for series in batch)
    total = sum(len(series.trials) for series in batch)
    where = case_name(batch[0].case) if len(batch) == 1 else f"{len(batch)} cases"
    what = "diverged"
    if status == "stalled":
        causes = listed(sorted({stalled_by(series) for series in batch}), "or")
        what = f"{causes.replace('ended by', 'were ended by')}, short of the goal"
    return f"{count} of {total} runs of {method} on {where} {what}."
