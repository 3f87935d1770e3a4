"""The columns of a result folder's CSV files. Reading, writing, the reserved names and the manual follow from here.

Beside these, a table has the columns that its study names: one for each metric, swept key and measure.
"""

import math
from typing import Literal, NamedTuple


class Column(NamedTuple):
    """One column of a table. A `count` is a whole number, which no spreadsheet rounds."""

    name: str
    kind: Literal["text", "count", "number", "flag"]
    meaning: str
    # A `key` tells the rows apart, and no table is read without it or a `core` column. A table that lacks a `usual`
    # column is read with `unknown` in it. An `occasional` one is written only where it has something to say.
    presence: Literal["key", "core", "usual", "occasional"] = "usual"
    unknown: float | str = math.nan


CASE = Column("case", "text", "The label of the case.", "key")
METHOD = Column("method", "text", "The label of the method.", "key")
COMPILED = Column(
    "compiled", "flag", "Whether the loop ran as machine code. If not, its time includes Python's.", unknown=True
)

TRIALS = (
    CASE,
    METHOD,
    Column("trial", "count", "The trial's number, from 0. Those beyond the config's were added by `--settle`.", "key"),
    Column(
        "status",
        "text",
        "`converged` if the run reached its goal, `stalled` if `change`, `gradient` or `gap` ended it short of a "
        "tolerance, and `diverged` if x blew up. Otherwise `max_iterations`.",
        "core",
    ),
    Column(
        "ended_by",
        "text",
        "The key of `stop` that ended the run, such as `error` or `max_seconds`. It is `diverged` after divergence, "
        "and `solver` if the method ended by itself.",
        unknown="",
    ),
    Column("iterations", "count", "The number of iterations.", "core"),
    Column("rows", "count", "The number of matrix rows that were read. It is empty if a solver does not count them."),
    Column("epochs", "number", "`rows`, divided by the number of rows that the problem has."),
    Column(
        "seconds",
        "number",
        "The time of all that the method computes, with its set-up, such as norms and factorisations. Compiling, "
        "recording, sbbp's own checks and stopping tests that read all rows are not timed.",
        "core",
    ),
    Column(
        "loop_seconds",
        "number",
        "The time without the set-up. For a solver that is a Python generator, sbbp cannot tell the two apart.",
    ),
    Column(
        "seconds_from",
        "text",
        "A name for the sitting in which the run was timed. Two runs of one trial with the same name were timed in "
        "turn, by one command. It is empty if that is unknown.",
        unknown="",
    ),
    COMPILED,
    Column("setup", "count", "Which entry of `setups` in `run.json` computed the run.", unknown=0),
    Column("timed_out", "flag", "True if a race stopped the run for being far slower than the best.", "occasional"),
    Column(
        "unmet_until",
        "count",
        "The iteration up to which the run is known not to have met its tolerance. A metric that goes up and down may "
        "have met it earlier, between two tests.",
        "occasional",
    ),
    Column("wandered", "flag", "True if `unmet_until` is less than half of `iterations`.", "occasional"),
)

CURVES = (
    CASE,
    METHOD,
    Column("iteration", "count", "0 to 9, then round numbers about 10% apart, and then the last.", "key"),
    Column("metric", "text", "The name of the metric.", "key"),
    Column(
        "median",
        "number",
        "Its median over all trials. A trial that has stopped keeps its last value, and one that diverged is `inf`.",
        "core",
    ),
    Column("q25", "number", "Likewise its lower quartile.", "core"),
    Column("q75", "number", "Likewise its upper quartile.", "core"),
    Column("mean", "number", "Likewise its mean.", "core"),
    Column("rows", "count", "The median of the rows read so far. A trial that has stopped goes on at its own pace."),
    Column("epochs", "number", "The same in epochs."),
    Column("seconds", "number", "The same in time.", "core"),
    Column("loop_seconds", "number", "The same in time without the set-up."),
    Column("running", "count", "How many trials go beyond that iteration.", "core"),
)

SUMMARY = (
    CASE,
    METHOD,
    Column("family", "text", "The method's label without its swept values.", "core"),
    Column("trials", "count", "The number of trials that the config asks for.", "core"),
    Column("converged", "count", "The number with the status `converged`.", "core"),
    Column("diverged", "count", "The number with the status `diverged`."),
    Column(
        "iterations",
        "number",
        "The median, in which a run that did not converge counts as infinite. An infinite median is empty.",
        "core",
    ),
    Column("iterations_low", "number", "The lower end of its 95% confidence interval; empty if there is none."),
    Column("iterations_high", "number", "Likewise the upper end."),
    Column("rows", "number", "The median, taken as that of `iterations` is."),
    Column("seconds", "number", "The median over all runs.", "core"),
    Column("seconds_low", "number", "The lower end of its 95% confidence interval; empty if there is none."),
    Column("seconds_high", "number", "Likewise the upper end."),
    Column("loop_seconds", "number", "The median over all runs."),
    COMPILED,
)

TUNING = (
    CASE,
    METHOD,
    Column("values", "text", "The combination of values that was tried.", "key"),
    Column("measure", "text", "The measure that tuning went by.", unknown=""),
    Column("score", "number", "The median of that measure."),
    Column("converged", "count", "The number of tuning runs that converged."),
    Column("final", "number", "The median last error or residual, which decides if no value converges."),
    Column("chosen", "flag", "True for the best combination.", "core"),
    Column("failed", "flag", "True if a run raised an error.", unknown=False),
    Column(
        "question", "text", "A hash of the problem and the grid, by which `tuning.reuse` finds the row.", unknown=""
    ),
)

TABLES = {"trials.csv": TRIALS, "curves.csv": CURVES, "summary.csv": SUMMARY, "tuning.csv": TUNING}
# A metric gets a column of its own name in these two tables, so it cannot have one of their names.
RESERVED = frozenset(column.name for column in (*TRIALS, *SUMMARY))
