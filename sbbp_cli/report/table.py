"""A statistic of each method and case, laid out as papers print it."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from sbbp_cli.base.errors import ParameterError, listed, suggest, warn
from sbbp_cli.base.settings.measures import AVERAGE, AXES, METRICS, TIMES, Measure
from sbbp_cli.base.settings.presentation import SHARE, Presentation, TableKeys
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.breakdowns import BROKE_DOWN, breakdowns, mark_of
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.grid import DASH, Cell, Escape, Grid, latex_number, latex_tables, markdown_table
from sbbp_cli.report.markup import latex, markdown, with_formulas
from sbbp_cli.store.folder import case_name, final_metrics
from sbbp_cli.store.format.settings import is_number, method_key
from sbbp_cli.store.series.comparability import differences, is_timed, obstacle
from sbbp_cli.store.series.series import Series, by_case
from sbbp_cli.store.series.statistics import quantiles
from sbbp_cli.store.series.timing import in_turn, timed_apart
from sbbp_cli.store.series.values import values_of

APART = "§"
HEADINGS = {
    "iterations": "IT",
    "seconds": "CPU (ms)",
    "loop_seconds": "loop CPU (ms)",
    "speedup": "speed-up",
    "tau": "τ",
}
SPREADS = {"iqr": "Brackets hold the quartiles.", "std": "± gives the standard deviation."}


def table_of(exhibit: Exhibit, table: TableKeys, with_published: bool = False) -> Grid:
    """The table that these keys describe. `with_published` sets the published entries beside ours."""
    keys = _method_keys_in(exhibit, table)
    cases = by_case(exhibit.series)
    methods = exhibit.methods
    if table.baseline and table.baseline not in methods:
        reason = f"'{table.baseline}' is no method here; {suggest(table.baseline, methods)}"
        raise ParameterError("table.baseline", reason)
    published = {row.method: row for row in table.published if with_published}
    cells: dict[tuple[str, str], list[Cell]] = {}  # by method and measure, with one for each case
    for name, (place, of_case) in itertools.product(table.show, enumerate(cases.values())):
        if name in keys:
            entries = {series.method: _key_cell(exhibit, series, name) for series in of_case}
        else:
            entries = _cells(of_case, name, table)
        for method in methods:
            cell = entries.get(method, Cell(""))
            theirs = published[method].of(name) if method in published and name not in keys else []
            if len(theirs) == len(cases):
                cell = cell._replace(published=formatted(theirs[place] or math.nan, name))
            cells.setdefault((method, name), []).append(cell)

    first = exhibit.series[0]
    order = [
        (method, name)
        for method, name in itertools.product(methods, table.show)
        if name not in keys or len(table.show) == 1 or any(cell.text for cell in cells[method, name])
    ]
    if table.transpose:
        lines = [([case_name(case)], [cells[key][place] for key in order]) for place, case in enumerate(cases)]
        return Grid(["Problem"], [(heading(name, first), method) for method, name in order], lines)
    lines = []
    for method, entries_of_method in itertools.groupby(order, key=lambda entry: entry[0]):
        for place, (_, name) in enumerate(entries_of_method):
            lines.append((["" if place else method, heading(name, first)], cells[method, name]))
    return Grid(["Method", ""], [(case_name(case), "") for case in cases], lines)


def _method_keys_in(exhibit: Exhibit, table: TableKeys) -> list[str]:
    """Those of `table.show` that are keys of a method. It refuses a name that is neither that nor a measure."""
    metrics = {name for results in exhibit.folders for name in final_metrics(results)}
    numbers = exhibit.series[0].trials.select_dtypes("number")
    measures = [name for name in numbers if name in metrics or name not in ("trial", "setup", *exhibit.swept_keys)]
    keys = [name for name in table.show if name not in (*measures, "speedup", SHARE)]
    for name in keys:
        if not any(method_key(name, exhibit.method_keys(series)) for series in exhibit.series):
            reason = f"'{name}' is not in this study's trials.csv, and is no key of a method; {suggest(name, measures)}"
            raise ParameterError("table.show", reason)
    return keys


def _key_cell(exhibit: Exhibit, series: Series, name: str) -> Cell:
    """The value of one of a method's keys, such as its tuned τ. The cell is empty if the method has no such key."""
    keys = exhibit.method_keys(series)
    value = keys.get(method_key(name, keys) or "")
    if is_number(value):
        return Cell(f"{value:.12g}")
    return Cell("" if value is None else str(value), is_users=True)


def _cells(of_case: list[Series], name: str, table: TableKeys) -> dict[str, Cell]:
    """Each method's entry for one case and one name in `table.show`.

    All that print like the best one are bold, unless the methods were not measured alike, or were stopped at a level
    of this metric. An entry with diverged or stalled trials is marked, and is not among those that may be best.
    """
    marks = {series.method: mark_of([series]) for series in of_case}
    if name == SHARE:
        return {series.method: Cell(_count(series), marks=marks[series.method]) for series in of_case}
    measure = _measure_behind(name)
    spreads = {}
    if name == "speedup":
        values = _speedups(of_case, table)
    else:
        values = {series.method: values_of(series, name).known(table.statistic) for series in of_case}
        spreads = {series.method: _spread(series, name, table.spread) for series in of_case}
    apart = []
    if is_timed(of_case, measure):
        apart = timed_apart(sorted(of_case, key=lambda series: series.method != table.baseline))
    for series in apart:
        marks[series.method] += APART
    best = None
    shows_tolerance = any(name in series.goals and series.mostly_reached for series in of_case)
    if not (apart or shows_tolerance or (len(of_case) > 1 and obstacle(of_case, measure))):
        sound = [value for method, value in values.items() if math.isfinite(value) and not marks[method]]
        best = _best(sound, name, of_case[0])
    cells = {}
    for method, value in values.items():
        text = formatted(value, name)
        spread = "" if text == DASH else spreads.get(method, "")
        cells[method] = Cell(text, text == best and not marks[method], spread=spread, marks=marks[method])
    return cells


def _count(series: Series) -> str:
    """The trials that converged, as in 47/50."""
    return "no goal" if series.has_no_goal else f"{series.reached.sum()}/{len(series.trials)}"


def _best(values: list[float], name: str, series: Series) -> str | None:
    """The best of the values as it is printed; None if there is none, or if neither less nor more is better."""
    quantity = Measure.parse(name).quantity
    higher_is_better = series.kind(quantity).higher_is_better
    if not values or (higher_is_better is None and quantity in METRICS and quantity not in series.how.directions):
        return None
    return formatted(max(values) if higher_is_better or name == "speedup" else min(values), name)


def _measure_behind(name: str) -> str:
    """The measure that an entry of `table.show` rests on."""
    return {"speedup": "seconds", SHARE: "iterations"}.get(name, name)


def _speedups(of_case: list[Series], table: TableKeys) -> dict[str, float]:
    """The baseline's time over each method's, on the trials in which the two were timed in turn.

    It is the loop's time if the table shows no other.
    """
    time = "seconds"
    if "loop_seconds" in table.show and "seconds" not in table.show:
        time = "loop_seconds"
    speedups = dict.fromkeys((series.method for series in of_case), math.nan)
    for baseline, series in itertools.product(of_case, of_case):
        together = in_turn([baseline, series]) | (series is baseline)
        if baseline.method != table.baseline or not together.any():
            continue
        theirs, own = (values_of(each, time).of_trials(together).known(table.statistic) for each in (baseline, series))
        if 0 < own < math.inf:
            speedups[series.method] = theirs / own
    return speedups


def _spread(series: Series, name: str, spread: str) -> str:
    """The text beside a value, such as "[3, 7]" or "± 2". It has a dash where unfinished runs leave a number open."""
    low, high, _ = values_of(series, name)
    if spread == "iqr":
        ends = zip(quantiles(low, 0.25, 0.75), quantiles(high, 0.25, 0.75), strict=True)
        quartiles = [formatted(float(least) if least == most else math.nan, name) for least, most in ends]
        return f"[{', '.join(quartiles)}]"
    if spread == "std":
        is_known = len(low) > 1 and np.isfinite(high).all() and (low == high).all()
        return f"± {formatted(float(high.std(ddof=1)) if is_known else math.nan, name)}"
    return ""


def heading(name: str, series: Series) -> str:
    """What a table calls a measure of this series, such as "CPU (ms) to error 1e-06"."""
    quantity, _, rest = name.partition(" ")
    word = HEADINGS.get(quantity, quantity)
    if series.how.clock == "wall":
        word = word.replace("CPU", "time")
    return f"{word} {rest}".strip()


def _printed_name(name: str, series: Series) -> str:
    """A measure's name in LaTeX: a metric's formula as on a figure's axis, and its level as a power of ten."""
    quantity, trigger, level = Measure.parse(name)
    printed = latex(heading(quantity, series))
    formula = series.kind(quantity).label
    if formula:
        printed = formula.removesuffix("" if quantity.endswith(AVERAGE) else " at $X$")
        printed = printed.replace("X", r"\bar{x}_K" if quantity.endswith(AVERAGE) else "x")
    if trigger is None:
        return printed
    if trigger in AXES:
        return f"{printed} at {latex_number(f'{level:.12g}')} {latex(trigger.replace('_', ' '))}"
    return f"{printed} to {latex(trigger.replace('_', ' '))} {latex_number(f'{level:.12g}')}"


def formatted(value: float, name: str) -> str:
    """A value of the measure `name` as a table prints it. Times are in milliseconds."""
    quantity = name.partition(" ")[0]
    if not math.isfinite(value):
        return DASH
    if quantity not in (*AXES, "speedup"):
        return f"{value:.3g}"
    if quantity in TIMES:
        value *= 1000
    if quantity in ("iterations", "rows") or value >= 100:
        return str(math.floor(value + 0.5))
    return f"{value:#.3g}".rstrip(".")


def unlike(compared: Sequence[Series], measures: Sequence[str]) -> list[str]:
    """Sentences on where the methods did not get these measures in the same way."""
    return list(dict.fromkeys(text for name in measures for text in differences(compared, _measure_behind(name))))


def warnings_of(exhibit: Exhibit, table: TableKeys, grid: Grid) -> list[str]:
    """The sentences that must go with a table wherever it is shown, since it would mislead without them."""
    keys = _method_keys_in(exhibit, table)
    warnings = [*unlike(exhibit.series, [name for name in table.show if name not in keys]), *breakdowns(exhibit.series)]
    if any(APART in cell.marks for _, line in grid.lines for cell in line):
        warnings.append(f"{APART} marks a method that was not timed with {table.baseline or 'the first'}.")
    if exhibit.planned_trials:
        warnings.append(f"The study is unfinished: these are {exhibit.trials} of {exhibit.planned_trials} trials.")
    return warnings


def _causes_of_dashes(exhibit: Exhibit, table: TableKeys) -> list[str]:
    """Why the table has dashes, each as the end of the sentence "A dash means that ..."."""
    keys = _method_keys_in(exhibit, table)
    causes = []
    for series, name in itertools.product(exhibit.series, table.show):
        if name in (*keys, SHARE):
            continue
        measure = _measure_behind(name)
        is_open = not math.isfinite(values_of(series, measure).known(table.statistic))
        if is_open or (name != "speedup" and DASH in _spread(series, name, table.spread)):
            causes.append(_cause_of_dash(series, measure, is_open))
    return list(dict.fromkeys(causes)) or ["a speed-up has no times that were taken in turn"]


def _cause_of_dash(series: Series, measure: str, is_open: bool) -> str:
    """Why a series has no value of a measure if that `is_open`, and otherwise why it has no spread."""
    parsed = Measure.parse(measure)
    low, high, _ = values_of(series, measure)
    unknown = ~np.isfinite(high) | (low != high)
    if not (is_open or unknown.any()):
        return "one trial has no standard deviation"
    if series.trials[measure].isna().all() and not parsed.trigger:
        return "the method does not record that value"
    if parsed.is_cost and not parsed.trigger and series.has_no_goal and not series.broke_down.all():
        return "the runs had no goal to reach"
    status = series.trials.status[unknown].mode()[0]
    if status in ("diverged", "stalled"):
        return f"too many runs {status}"
    if parsed.is_cost and status != "converged":
        return "too many runs did not converge within their budget"
    return "too many runs ended before that point"


def _how_to_read(exhibit: Exhibit, table: TableKeys, grid: Grid) -> list[str]:
    """The sentences under a table that a caption of the user's replaces."""
    reading = ["One trial." if exhibit.trials == "1" else f"{table.statistic.title()}s of {exhibit.trials} trials."]
    if table.spread in SPREADS:
        reading.append(SPREADS[table.spread])
    if "speedup" in table.show:
        reading.append(f"The speed-up is over {table.baseline}.")
    cells = [cell for _, line in grid.lines for cell in line]
    if any(DASH in cell.text + cell.spread for cell in cells):
        reading.append(f"A dash means that {listed(_causes_of_dashes(exhibit, table), 'or that')}.")
    if any(cell.best for cell in cells):
        has_marks = any(BROKE_DOWN in cell.marks for cell in cells)
        reading.append(f"The best value {f'without {BROKE_DOWN} ' * has_marks}is in bold.")
    return reading


def _renamed(series: Series, labels: Mapping[str, str]) -> str:
    """A swept method's label, with the new names that `labels` has for the method and for its keys."""
    if not series.method.startswith(f"{series.family}, "):
        return series.method
    pairs = series.method.removeprefix(series.family)
    pairs = re.sub(r"(?<=, )[\w.]+(?==)", lambda key: labels.get(canonical(key[0]), key[0]), pairs)
    return labels.get(canonical(series.family), series.family) + pairs


def render_table(exhibit: Exhibit, presentation: Presentation) -> dict[str, bytes]:
    """The table as Markdown and as LaTeX, by suffix."""
    presentation = exhibit.adapted(presentation)
    table = presentation.table or TableKeys()
    style = presentation.plot.style
    name = exhibit.first.name
    grid = table_of(exhibit, table)
    if all(cell.text in (DASH, "") for _, cells in grid.lines for cell in cells):
        fix = "for errors, set table.show=error"
        warn(f"{exhibit.first.folder}: too few runs converged, so the table has only dashes; {fix}")

    swept_labels = {series.method: _renamed(series, style.labels) for series in exhibit.series}

    def escaped(escape: Escape, text: str) -> str:
        """A user's text, renamed if `plot.style.labels` says so, and with any formulas if `plot.style.math` does."""
        text = style.labels.get(canonical(text)) or swept_labels.get(text, text)
        if style.math:
            return with_formulas(text, escape)
        return escape(text)

    first = exhibit.series[0]
    printed = {heading(each, first): _printed_name(each, first) for each in table.measures}

    def for_latex(text: str) -> str:
        if text in printed and canonical(text) not in style.labels:
            return printed[text]
        return escaped(latex, text)

    def in_a_note(escape: Escape, text: str) -> str:
        """A sentence of sbbp's, with the methods and cases in it written as they are in the table."""
        for label in (*exhibit.methods, *map(case_name, exhibit.cases)):
            if canonical(label) in style.labels:
                text = re.sub(
                    rf"(?<= of | on ){re.escape(label)}(?= )", lambda found: style.labels[canonical(found[0])], text
                )
        return with_formulas(text, escape) if style.math else escape(text)

    title = presentation.heading(name)
    warnings = list(filter(None, [presentation.stamp, *warnings_of(exhibit, table, grid)]))
    notes = " ".join([*warnings, *_how_to_read(exhibit, table, grid)])
    body = markdown_table(grid, lambda text: escaped(markdown, text))
    text = f"# {markdown(title)}\n\n{body}\n{in_a_note(markdown, notes)}\n"

    # LaTeX gives the table a number of its own, so "Table 2: median costs" becomes "Median costs".
    unnumbered = re.sub(r"^Table \d+: (.)", lambda found: found[1].upper(), title)
    caption = f"{in_a_note(latex, unnumbered.rstrip('.'))}. {in_a_note(latex, notes.replace('`', ''))}"
    if table.caption:
        caption = " ".join(
            [escaped(latex, table.caption), *(in_a_note(latex, each.replace("`", "")) for each in warnings)]
        )
    label = table.label or "tab:" + re.sub(r"[^A-Za-z0-9:._+-]", "-", name)
    return {"md": text.encode(), "tex": latex_tables(grid, caption, label, for_latex).encode()}
