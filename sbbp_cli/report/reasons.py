"""Verdicts in words: the report's first sentence, each claim's reason, and the evidence behind it."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from sbbp_cli.errors import listed
from sbbp_cli.result_folder.comparability import cautions, differences, unequal_iterations, unequal_problems
from sbbp_cli.result_folder.reading import Series, case_name
from sbbp_cli.settings.claims import Claim
from sbbp_cli.settings.measures import Measure
from sbbp_cli.verdicts.comparisons import TIE, number
from sbbp_cli.verdicts.judging import Finding, JudgedReading, Verdict
from sbbp_cli.verdicts.samples import ResultStore, Runs, Unavailable, winning_overheads

TALLIES = {"paper": "The paper's claims", "ours": "Other claims"}
# For each verdict, what one claim does, and what several do.
VERBS = {
    "holds": ("holds", "hold"),
    "depends": ("depends on how it is read", "depend on how they are read"),
    "fails": ("fails", "fail"),
    "unclear": ("is unclear", "are unclear"),
}
WORDINGS = {
    "holds": "holds {}",
    "tie": "holds {}, but only as a tie",
    "fails": "fails {}",
    "unclear": "is unclear {}",
}
SYMBOLS = {r"\btau=optimal\b": "τ*", r"\btau=": "τ = ", r"\bgamma_b=": "γ_b = ", r"\bc=": "c = "}
SYMBOLS |= {r", psi=euclidean\b": " with the Euclidean ψ", r", psi=elastic_net\b": " with the elastic net"}
ON_MEANS = "This rests on means, which a run too rare to have been seen could overturn."


def tally(verdicts: Sequence[Verdict]) -> list[str]:
    lines = []
    for source, heading in TALLIES.items():
        counts = Counter(verdict.outcome for verdict in verdicts if verdict.claim.source == source)
        depend = f"{counts['depends']} depend on the reading, " if counts["depends"] else ""
        if counts:
            lines.append(
                f"{heading}: {counts['holds']} hold, {depend}{counts['fails']} fail, {counts['unclear']} unclear."
            )
    return lines or ["No config here declares a claim."]


def headline(verdicts: Sequence[Verdict]) -> str:
    """How far a paper reproduces, by the share of its claims that hold."""
    share = sum(verdict.outcome == "holds" for verdict in verdicts) / len(verdicts)
    if share >= 2 / 3:
        return "The paper's results reproduce." if share == 1 else "The paper's results largely reproduce."
    if any(verdict.outcome in ("depends", "fails") for verdict in verdicts):
        return "The paper's results reproduce only in part."
    return "These trials are too few to judge the paper."


def counted(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(verdict.outcome for verdict in verdicts)
    parts = [f"{counts[outcome]} {verbs[counts[outcome] > 1]}" for outcome, verbs in VERBS.items() if counts[outcome]]
    return f"{len(verdicts)} statement{'s' if len(verdicts) > 1 else ''}, {listed(parts)}"


def reason(verdict: Verdict, store: ResultStore, brief: bool = False) -> str:
    """Under which readings it holds and fails, and one comparison that shows it. `brief` leaves that out if it can."""
    sentences = list(_by_reading(verdict))
    if not (brief and sentences and verdict.outcome != "unclear"):
        sentences.append(_example(verdict))
    if verdict.outcome != "holds":
        sound = [name for name, part in verdict.clauses.items() if part.outcome == "holds"]
        sentences += [f"Still, {listed(sound)}."] if sound else []
    return _symbols(" ".join([*sentences, *caveats(verdict, store)]))


def _by_reading(verdict: Verdict) -> Iterator[str]:
    """What fails only through the claim's additions comes first. The rest is about the readings without them."""
    claim = verdict.claim
    readings = [reading for reading in verdict.readings if claim.with_additions not in reading.names]
    failing = {reading.names for reading in verdict.readings if reading.outcome == "fails"}
    spoilt = [r for r in readings if r.outcome != "fails" and (*r.names, claim.with_additions) in failing]
    if spoilt:
        some = "" if all(reading.outcome == "holds" for reading in readings) else " under some readings"
        yield f"Only {listed(claim.additions)}, which is our addition, makes it fail{some}."
    groups: dict[str, list[JudgedReading]] = {wording: [] for wording in WORDINGS.values()}
    for reading in readings:
        groups[WORDINGS["tie" if reading.rests_on_tie else reading.outcome]].append(reading)
    subject = "Without that, it" if spoilt else "It"
    for wording, group in groups.items():
        if group and (claim.readings or spoilt):
            everywhere = spoilt and len(group) == len(readings)
            names = "under every reading" if everywhere else _names(claim, readings, group)
            yield f"{subject} {wording.format(names)}."
            subject = "It"


def _names(claim: Claim, readings: list[JudgedReading], chosen: list[JudgedReading]) -> str:
    """A name from one of the claim's lists stands for all its combinations, if all of them are chosen."""
    wanted = {reading.names for reading in chosen}
    rest = [reading.names for reading in chosen]
    phrases = []
    for name in (reading.name for group in claim.readings for reading in group):
        having = {reading.names for reading in readings if name in reading.names}
        if having <= wanted and having & set(rest):
            phrases.append(name)
            rest = [names for names in rest if names not in having]
    return listed([*phrases, *map(" ".join, rest)])


def _example(verdict: Verdict) -> str:
    """The closest call of a claim that holds; otherwise what fails, or what is undecided."""
    outcome = "fails" if verdict.outcome == "depends" else verdict.outcome
    readings = [reading for reading in verdict.readings if reading.outcome == outcome]
    for reading in readings:
        if outcome == "unclear" and reading.obstacle:
            return reading.obstacle
    reading = min((reading for reading in readings if reading.decisive), key=lambda reading: len(reading.names))
    finding = reading.decisive
    assert finding is not None
    text = _in_words(finding)
    if outcome == "holds":
        lead = "The closest call:" if len(reading.findings) > 1 else "We find that"
    elif outcome == "unclear":
        lead = "So far" if finding.hidden else f"{finding.trials} trials do not decide it:"
    elif len(reading.failures) == 2 and not verdict.claim.readings:
        lead = "We find that"
        text = ", and ".join(map(_in_words, reading.failures))
    else:
        lead = "For example," if len(readings) > 1 else "We find that"
    return f"{lead} {text}."


def _in_words(finding: Finding) -> str:
    low, high = finding.estimates
    if finding.hidden:
        return f"too many runs spent their budget first ({finding.comparison.where}); raise it"
    if low == high:
        return finding.comparison.words(low)
    # Where budgets hide the value, the end that is nearer to the claim's limit is what decided.
    nearer = low if (finding.comparison.most == math.inf) == (finding.outcome == "holds") else high
    words = finding.comparison.words(nearer if math.isfinite(nearer) else low)
    return words if high < TIE * low else f"{words}, counting a run that did not finish at its budget"


def _symbols(text: str) -> str:
    for pattern, symbol in SYMBOLS.items():
        text = re.sub(pattern, symbol, text)
    return text


def caveats(verdict: Verdict, store: ResultStore) -> list[str]:
    """What the reader must know before trusting the verdict."""
    found = [ON_MEANS] if any(condition.statistic == "mean" for condition in verdict.claim.conditions) else []
    by_measure: dict[str, dict[Runs, Series]] = {}
    for finding in (finding for reading in verdict.readings for finding in reading.findings):
        samples = finding.comparison.quantity.samples
        behind = {sample.runs: store.series(sample.runs) for sample in samples}
        found += unequal_problems(list(behind.values()))
        if len(behind) > 1 or verdict.claim.also:
            by_measure.setdefault(samples[0].measure, {}).update(behind)
    reads_rows = any({"rows", "epochs"} & set(Measure.parse(measure)) for measure in by_measure)
    for measure, runs in by_measure.items():
        if len(compared := list(runs.values())) > 1:
            found += [*differences(compared, measure), *cautions(compared, measure)]
            found += () if reads_rows else unequal_iterations(compared, measure)
    return [_symbols(text) for text in dict.fromkeys(found)]


def remarks(verdict: Verdict, store: ResultStore) -> Iterator[str]:
    """What stands below the table of readings."""
    if verdict.outcome != "holds":
        for name, part in verdict.clauses.items():
            yield f"The part “{name}” {VERBS[part.outcome][0]}."
    cases = verdict.claim.cases or store.cases(verdict.config)
    for methods, case in itertools.product(verdict.claim.overhead, cases):
        try:
            span = winning_overheads(store, verdict.config, case, methods)
            answer = "for no h" if span is None else f"for h from {span[0]:.3g} to {number(span[1])}"
        except Unavailable:
            answer = "for an unknown h"
        yield _symbols(
            f"On any machine, if an iteration costs its rows plus an overhead of h rows, {methods[0]} beats "
            f"{listed(methods[1:])} {answer} ({case_name(case)})."
        )


def reading_row(reading: JudgedReading) -> list[str]:
    """A reading and its outcome; then the comparison that decided it, its estimate, interval, limits and trials."""
    finding = reading.decisive
    if finding is None:
        return [" ".join(reading.names), reading.outcome, reading.obstacle, "", "", "", ""]
    comparison = finding.comparison
    low, high = finding.estimates
    if math.isfinite(comparison.least) and math.isfinite(comparison.most):
        allowed = f"{number(comparison.least)} to {number(comparison.most)}"
    elif math.isfinite(comparison.least):
        allowed = f"at least {number(comparison.least)}"
    else:
        allowed = f"at most {number(comparison.most)}"
    return [
        " ".join(reading.names),
        reading.outcome + (", with a tie" if reading.rests_on_tie else ""),
        _symbols(f"{comparison.where}: {comparison.name}"),
        number(low) if low == high else f"{number(low)} to {number(high)}",
        f"{number(finding.low)} to {number(finding.high)}",
        allowed,
        str(finding.trials),
    ]


def evidence(verdict: Verdict) -> str:
    """The table of readings as one text."""
    parts = []
    for name, outcome, text, estimate, interval, allowed, trials in map(reading_row, verdict.readings):
        if estimate:
            text += f" = {estimate} [{interval}], allowed {allowed}; {trials} trials."
        parts.append(f"{name.capitalize()} ({outcome}): {text}" if name else text)
    return " ".join(parts)
