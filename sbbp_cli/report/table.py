"""A statistic of each method and case, laid out as papers print it."""

import itertools
import math
import re
from collections.abc import Sequence

import numpy as np

from sbbp_cli.base.errors import ParameterError, suggest, warn
from sbbp_cli.base.settings.measures import AVERAGE, AXES, TIMES, Measure
from sbbp_cli.base.settings.presentation import Presentation, TableKeys
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.report.grid import DASH, Cell, Escape, Grid, latex_number, latex_tables, markdown_table
from sbbp_cli.report.markup import latex, markdown, with_formulas
from sbbp_cli.report.overview import stalled_by
from sbbp_cli.store.folder import ResultFolder, case_name
from sbbp_cli.store.series.comparability import differences, is_timed
from sbbp_cli.store.series.series import Series, all_series
from sbbp_cli.store.series.statistics import quantiles
from sbbp_cli.store.series.timing import in_turn, timed_apart
from sbbp_cli.store.series.values import values_of

APART = "§"
HEADINGS = {"iterations": "IT", "seconds": "CPU (ms)", "loop_seconds": "loop CPU (ms)", "speedup": "speed-up"}
SPREADS = {"iqr": "Brackets hold the quartiles.", "std": "± gives the standard deviation."}


def table_of(results: ResultFolder, table: TableKeys, with_published: bool = False) -> Grid:
    """The table that these keys describe. `with_published` sets the published entries beside ours."""
    _require_known(results, table)
    cases = list(results.summary.case.unique())
    everything = [series.without_extras for series in all_series(results)]
    published = {row.method: row for row in table.published if with_published}
    cells: dict[tuple[str, str], list[Cell]] = {}  # by method and measure, with one for each case
    for name, (place, case) in itertools.product(table.show, enumerate(cases)):
        of_case = _cells([series for series in everything if series.case == case], name, table)
        for method in results.summary.method.unique():
            cell = of_case.get(method, Cell(""))
            theirs = published[method].of(name) if method in published else []
            if len(theirs) == len(cases):
                cell = cell._replace(published=formatted(theirs[place] or math.nan, name))
            cells.setdefault((method, name), []).append(cell)

    order = list(itertools.product(results.summary.method.unique(), table.show))
    if table.transpose:
        lines = [([case_name(case)], [cells[key][place] for key in order]) for place, case in enumerate(cases)]
        return Grid(["Problem"], [(heading(name, everything[0]), method) for method, name in order], lines)
    lines = []
    for method, name in order:
        label = method if name == table.show[0] else ""
        lines.append(([label, heading(name, everything[0])], cells[method, name]))
    return Grid(["Method", ""], [(case_name(case), "") for case in cases], lines)


def _require_known(results: ResultFolder, table: TableKeys) -> None:
    """Refuse a measure or a baseline that the folder does not have."""
    known = [name for name in results.trials.select_dtypes("number") if name not in ("trial", "setup")]
    for name in table.measures:
        if name not in known:
            raise ParameterError("table.show", f"'{name}' is not in this study's trials.csv; {suggest(name, known)}")
    methods = set(results.summary.method)
    if table.baseline and table.baseline not in methods:
        raise ParameterError(
            "table.baseline", f"'{table.baseline}' is no method here; {suggest(table.baseline, methods)}"
        )


def _cells(of_case: list[Series], name: str, table: TableKeys) -> dict[str, Cell]:
    """Each method's entry for one case and one name in `table.show`. All that print like the best one are bold."""
    if name == "converged":
        return {series.method: Cell(f"{series.reached.sum()}/{len(series.trials)}") for series in of_case}
    spreads = {}
    if name == "speedup":
        values = _speedups(of_case, table)
        choose = max
    else:
        values = {series.method: values_of(series, name).known(table.statistic) for series in of_case}
        spreads = {series.method: _spread(series, name, table.spread) for series in of_case}
        is_higher_better = any(series.kind(Measure.parse(name).quantity).higher_is_better for series in of_case)
        choose = max if is_higher_better else min
    best = formatted(choose(filter(math.isfinite, values.values()), default=math.nan), name)
    apart = []
    if is_timed(of_case, name.replace("speedup", "seconds")):
        baseline_first = sorted(of_case, key=lambda series: series.method != table.baseline)
        apart = [series.method for series in timed_apart(baseline_first)]
    cells = {}
    for method, value in values.items():
        text = formatted(value, name)
        if text == DASH:
            cells[method] = Cell(DASH, marks=APART * (method in apart))
        else:
            cells[method] = Cell(
                text, text == best and not apart, spread=spreads.get(method, ""), marks=APART * (method in apart)
            )
    return cells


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


def unlike(results: ResultFolder, measures: Sequence[str]) -> list[str]:
    """Sentences on where the methods did not get these measures in the same way."""
    compared = all_series(results)
    names = [name.replace("speedup", "seconds").replace("converged", "iterations") for name in measures]
    return list(dict.fromkeys(text for name in names for text in differences(compared, name)))


def stalls(results: ResultFolder) -> list[str]:
    """A sentence for each series with runs that were ended short of their goal."""
    sentences = []
    for series in (each.without_extras for each in all_series(results)):
        if series.has_status("stalled").any():
            count = series.has_status("stalled").sum()
            runs = f"{count} of {len(series.trials)} runs of {series.method} on {case_name(series.case)}"
            sentences.append(f"{runs} {stalled_by(series).replace('ended by', 'were ended by')}, short of the goal.")
    return sentences


def _notes(results: ResultFolder, table: TableKeys, grid: Grid, of: int | None) -> tuple[list[str], list[str]]:
    """The sentences under a table: first the warnings that any caption must carry, and then how to read it."""
    trials = results.summary.trials.max()
    warnings = [*unlike(results, table.show), *stalls(results)]
    reading = [f"{table.statistic.title()}s of {trials} trials."]
    if any(APART in cell.marks for _, line in grid.lines for cell in line):
        warnings.append(f"{APART} marks a method that was not timed with {table.baseline or 'the first'}.")
    if of:
        warnings.append(f"The study is unfinished: these are {trials} of {of} trials.")
    if table.spread in SPREADS:
        reading.append(SPREADS[table.spread])
    if "speedup" in table.show:
        reading.append(f"The speed-up is over {table.baseline}.")
    cells = [cell for _, line in grid.lines for cell in line]
    if any(DASH in cell.text + cell.spread for cell in cells):
        reading.append("A dash means that too many runs did not converge within their budget.")
    if any(cell.best for cell in cells):
        reading.append("The best value is in bold.")
    return warnings, reading


def render_table(results: ResultFolder, presentation: Presentation, of: int | None = None) -> dict[str, bytes]:
    """The table as Markdown and as LaTeX, by suffix. `of` is the study's number of trials, if these are only some."""
    table = presentation.table or TableKeys()
    style = presentation.plot.style
    grid = table_of(results, table)
    if all(cell.text in (DASH, "") for _, cells in grid.lines for cell in cells):
        warn(
            f"{results.folder}: too few runs converged, so the table has only dashes; for errors, set table.show=error"
        )

    def escaped(escape: Escape, text: str) -> str:
        """A user's text, renamed if `plot.style.labels` says so, and with any formulas if `plot.style.math` does."""
        text = style.labels.get(canonical(text), text)
        if style.math:
            return with_formulas(text, escape)
        return escape(text)

    first = all_series(results)[0]
    printed = {heading(name, first): _printed_name(name, first) for name in table.measures}

    def for_latex(text: str) -> str:
        if text in printed and canonical(text) not in style.labels:
            return printed[text]
        return escaped(latex, text)

    title = presentation.heading(results.name)
    warnings, reading = _notes(results, table, grid, of)
    if presentation.changes:
        warnings.insert(0, presentation.changes)
    notes = " ".join([*warnings, *reading])
    body = markdown_table(grid, lambda text: escaped(markdown, text))
    text = f"# {markdown(title)}\n\n{body}\n{markdown(notes)}\n"

    # LaTeX gives the table a number of its own, so "Table 2: median costs" becomes "Median costs".
    unnumbered = re.sub(r"^Table \d+: (.)", lambda found: found[1].upper(), title)
    caption = f"{escaped(latex, unnumbered.rstrip('.'))}. {latex(notes.replace('`', ''))}"
    if table.caption:
        caption = " ".join([escaped(latex, table.caption), *(latex(each.replace("`", "")) for each in warnings)])
    label = table.label or "tab:" + re.sub(r"[^A-Za-z0-9:._+-]", "-", results.name)
    return {"md": text.encode(), "tex": latex_tables(grid, caption, label, for_latex).encode()}
