"""Verdicts in words: the tally, each claim's reason, and the evidence behind it."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sbbp_cli.base.errors import listed
from sbbp_cli.base.settings.claims import PLACEHOLDER, Baseline, Quoted
from sbbp_cli.base.settings.measures import Measure
from sbbp_cli.report.verdicts.comparisons import number
from sbbp_cli.report.verdicts.judging import JudgedReading, Verdict
from sbbp_cli.report.verdicts.samples import (
    HIGH,
    LOW,
    ResultStore,
    Runs,
    Sample,
    Unavailable,
    contrast,
    winning_overheads,
)
from sbbp_cli.store.folder import case_name
from sbbp_cli.store.series.values import values_of

TALLIES = {
    "paper": "The paper's claims",
    "ours": "Other claims",
    "changed": "Claims about changed studies",
    "copy": "The same claims in further copies",
}
# For each verdict, what one claim does, and what several do.
VERBS = {
    "holds": ("holds", "hold"),
    "depends": ("depends on how it is read", "depend on how they are read"),
    "fails": ("fails", "fail"),
    "unclear": ("is unclear", "are unclear"),
}
ON_MEANS = "This rests on means, which a run too rare to have been seen could overturn."


def tally(verdicts: Sequence[Verdict]) -> list[str]:
    """A line for each source of claims, with how many hold, depend, fail and are unclear."""
    lines = []
    for source, heading in TALLIES.items():
        counts = Counter(verdict.outcome for verdict in verdicts if verdict.source == source)
        depend = f"{counts['depends']} depend on the reading, " if counts["depends"] else ""
        if counts:
            lines.append(
                f"{heading}: {counts['holds']} hold, {depend}{counts['fails']} fail, {counts['unclear']} unclear."
            )
    return lines or ["No config here declares a claim."]


def counted(verdicts: Sequence[Verdict]) -> str:
    """The verdicts in words, such as "18 statements, 11 hold and 7 fail"."""
    counts = Counter(verdict.outcome for verdict in verdicts)
    parts = [f"{counts[outcome]} {verbs[counts[outcome] > 1]}" for outcome, verbs in VERBS.items() if counts[outcome]]
    return f"{len(verdicts)} statement{'s' if len(verdicts) > 1 else ''}, {listed(parts)}"


def written(verdict: Verdict, store: ResultStore) -> str:
    """The config's own sentence for what was found, with this run's numbers; empty if it has none."""
    claim = verdict.claim
    found = {(name, reading.outcome) for reading in verdict.readings for name in reading.names}
    for finding in claim.findings:
        assumed = {(name, "holds") for name in finding.holds} | {(name, "fails") for name in finding.fails}
        if finding.verdict == verdict.outcome and assumed <= found and not verdict.changed:
            return PLACEHOLDER.sub(lambda name: _quote(claim.numbers[name[1]], verdict, store), finding.text)
    return ""


def _quote(quoted: Quoted, verdict: Verdict, store: ResultStore) -> str:
    """One of the numbers in a written finding, from the config's own trials."""

    def sample(other: Baseline) -> Sample:
        method = other.methods[0][0] if other.methods else quoted.method
        runs = Runs(other.config or quoted.config or verdict.config, other.case or quoted.case, method)
        whole = store.sample(runs, quoted.measure, "paired" if verdict.claim.statistic == "paired" else "median")
        low, high, _ = values_of(store.series(runs).without_extras, quoted.measure)  # as a table would show them
        return replace(whole, low=low, high=high)

    try:
        quantity = contrast(sample(Baseline()), sample(quoted.over)) if quoted.over else sample(Baseline())
    except Unavailable:
        return number(math.nan)
    value = quantity.estimate(LOW)
    if value != quantity.estimate(HIGH):
        return f"at least {number(value)}"
    if value >= 100 and not quoted.over:  # a count keeps all its digits
        return number(value)
    rounded = float(f"{value:.2g}")
    return f"{rounded:.1f}" if 1 <= rounded < 10 else f"{rounded:g}"


def reason(verdict: Verdict, store: ResultStore) -> str:
    """The written finding, or else the readings by outcome and the comparison that decided."""
    text = written(verdict, store)
    if text:
        return text
    sentences = []
    for outcome, (verb, _) in VERBS.items():
        names = [" ".join(reading.names) for reading in verdict.readings if reading.outcome == outcome]
        if any(names) and len(names) < len(verdict.readings):
            sentences.append(f"It {verb} {listed([name or 'as it stands' for name in names])}.")
    deciding = "fails" if verdict.outcome == "depends" else verdict.outcome
    reading = next(reading for reading in verdict.readings if reading.outcome == deciding)
    return " ".join([*sentences, _evidence(reading)])


def caveats(verdict: Verdict, store: ResultStore) -> list[str]:
    """Sentences on what no number of trials can rule out about this verdict."""
    statistics = {condition.statistic for condition in verdict.claim.conditions}
    found = [ON_MEANS] if "mean" in statistics else []
    if "max" in statistics and verdict.outcome == "holds":
        found.append("Up to one run in twenty could still exceed the largest that was seen.")
    for judged in (judged for reading in verdict.readings for judged in reading.judged):
        for sample in judged.comparison.quantity.samples:
            in_rows = {"rows", "epochs"} & set(Measure.parse(sample.measure))
            how = store.series(sample.runs).how
            if in_rows and how.counts_own_rows:
                found.append(f"The rows of {sample.runs.method} are by its own count.")
            if in_rows and how.factorises:
                found.append(f"The rows of {sample.runs.method} leave out its set-up and its factorising.")
    return list(dict.fromkeys(found))


def remarks(verdict: Verdict, store: ResultStore) -> Iterator[list[str]]:
    """Further lines of the table of readings: each named part of the sentence, and the winning overheads."""
    if verdict.outcome != "holds":
        for name, part in verdict.clauses.items():
            yield [f"only: {name}", part.outcome, "", "", "", "", ""]
    cases = verdict.claim.cases or store.cases(verdict.config)
    for methods, case in itertools.product(verdict.claim.overhead, cases):
        try:
            span = winning_overheads(store, verdict.config, case, methods)
            answer = "none" if span is None else f"{number(span[0])} to {number(span[1])}"
        except Unavailable:
            answer = "unknown"
        question = f"{case_name(case)}: the h at which {methods[0]} beats {listed(methods[1:])}"
        yield ["if an iteration costs its rows plus a fixed h", "", question, answer, "", "", ""]


def reading_row(reading: JudgedReading) -> list[str]:
    """A reading and its outcome; then the comparison that decided it, its estimate, interval, limits and trials."""
    judged = reading.decisive
    if judged is None or reading.why_withheld:
        return [" ".join(reading.names), reading.outcome, reading.why_withheld, "", "", "", ""]
    comparison = judged.comparison
    low, high = judged.estimates
    return [
        " ".join(reading.names),
        reading.outcome + (", with a tie" if reading.rests_on_tie else ""),
        f"{comparison.where}: {comparison.name}",
        number(low) if low == high else _range(low, high),
        _range(judged.low, judged.high),
        _range(comparison.least, comparison.most),
        str(judged.trials),
    ]


def _range(low: float, high: float) -> str:
    """A range in words, such as "1 to 2" or "at most 2"."""
    if low == -math.inf and math.isfinite(high):
        return f"at most {number(high)}"
    if high == math.inf and math.isfinite(low):
        return f"at least {number(low)}"
    return f"{number(low)} to {number(high)}"


def _evidence(reading: JudgedReading) -> str:
    """The comparison that decided a reading as a sentence, or the reason why none could."""
    _, _, text, estimate, interval, allowed, trials = reading_row(reading)
    if not estimate:
        return text
    text += f" = {estimate} [{interval}], allowed {allowed}; {trials} trials."
    if reading.decisive and reading.decisive.is_beyond_more_trials:
        text += " Too many values are unknown, as where runs spent their budget or stopped first."
    return text


def evidence(verdict: Verdict) -> str:
    """The table of readings as one text."""
    parts = []
    for reading in verdict.readings:
        name, outcome, *_ = reading_row(reading)
        if name:
            parts.append(f"{name[0].upper()}{name[1:]} ({outcome}):")
        parts.append(_evidence(reading))
    return " ".join(parts)
