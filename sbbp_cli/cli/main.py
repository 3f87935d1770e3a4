"""The commands and their flags."""

import atexit
import gc
import os
import shlex
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from sbbp_cli import __version__
from sbbp_cli.base.errors import InputError
from sbbp_cli.base.settings.documents import bundled_configs
from sbbp_cli.base.terminal import handling_errors

app = typer.Typer(
    help="Stochastic block Bregman projection for convex feasibility problems that may have no solution.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Sense(StrEnum):
    """The values of --sense."""

    eq = "eq"
    le = "le"
    ge = "ge"
    separate = "separate"


class Distance(StrEnum):
    """The values of --distance."""

    rows = "rows"
    raw = "raw"


class Decimal(StrEnum):
    """The values of --decimal."""

    point = "."
    comma = ","


Trials = Annotated[int | None, Option(metavar="N", help="Replace the config's trials.")]
Jobs = Annotated[int | None, Option(metavar="N", min=1, help="Trials at a time; default: all usable cores.")]
Settings = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Set a dotted key, such as tau=10.")]
DryRun = Annotated[bool, Option("--dry-run", help="Show the plan and what is done; run nothing.")]
Fresh = Annotated[bool, Option("--fresh", help="Discard the stored trials, and recompile plug-ins.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"sbbp {__version__}")
        raise typer.Exit


def _one_blas_thread_from_the_start() -> None:
    """Trials get one BLAS thread each. Idle ones would spin while the libraries load, and Apple's obey only this."""
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")


def _complete_config(incomplete: str) -> list[str]:
    folder, start = os.path.split(incomplete)
    paths = (path for path in Path(folder).glob("*") if path.name.startswith(start))
    files = (
        f"{path}/" if path.is_dir() else str(path)
        for path in paths
        if path.is_dir() or path.suffix in (".yaml", ".yml")
    )
    return [*bundled_configs(), *sorted(files)]


@app.callback()
def options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    configs: Annotated[
        list[str], Argument(metavar="CONFIG...", help="YAML files or bundled names.", autocompletion=_complete_config)
    ],
    out: Annotated[Path, Option(metavar="DIR", help="Results go to DIR/<name>.")] = Path("results"),
    trials: Trials = None,
    seed: Annotated[int | None, Option(metavar="N", help="Replace the config's seed.")] = None,
    jobs: Jobs = None,
    settings: Settings = None,
    no_plot: Annotated[bool, Option("--no-plot", help="Write no figure or table.")] = False,
    dry_run: DryRun = False,
    fresh: Fresh = False,
    settle: Annotated[bool, Option("--settle", help="Run further trials where a claim is unclear.")] = False,
    max_trials: Annotated[
        int | None, Option(metavar="N", min=1, max=10**6, help="The cap of --settle; default: 16 times the trials.")
    ] = None,
    retime: Annotated[
        bool, Option("--retime", help="Run again, in turn, the trials whose methods were timed apart.")
    ] = False,
    scheduler: Scheduler = None,
) -> None:
    """Run studies, reusing the trials that are already done."""
    _one_blas_thread_from_the_start()
    with handling_errors():
        from sbbp_cli.base.progress import ProgressMeter
        from sbbp_cli.cli import running
        from sbbp_cli.store.jobs.holds import Holds
        from sbbp_cli.study.planning.preparing import announcing_compilation, prepare
        from sbbp_cli.study.running.runner import Resources, Study
        from sbbp_cli.study.running.several import run_studies

        if max_trials and not settle:
            raise InputError("--max-trials: is the cap of --settle; add that, or use --trials")
        changes = running.overrides(settings or [], trials=trials, seed=seed)
        meter = ProgressMeter()
        with announcing_compilation(meter.say), Holds() as holds:
            plans = prepare(
                configs, changes, out, plot=not no_plot, fresh=fresh and not dry_run, holds=None if dry_run else holds
            )
            studies = [Study(plan, out, Resources(jobs, scheduler), meter, holds, fresh) for plan in plans]
            if dry_run:
                running.show_plans(studies)
            else:
                run_studies(studies, plot=not no_plot, settling=settle, cap=max_trials, retime=retime)


@app.command()
def init(
    file: Annotated[Path, Argument(metavar="FILE.yaml", help="The config to write. It must not exist yet.")],
    source: Annotated[
        str | None,
        Option(
            "--from", metavar="NAME", help="Start from a bundled study, such as fig3.", autocompletion=_complete_config
        ),
    ] = None,
) -> None:
    """Write a short config with comments, ready to run and to edit."""
    with handling_errors():
        from sbbp_cli.cli.starting import write_config

        write_config(file, source)
        print(f"Wrote {file}. Run it with: sbbp run {shlex.quote(str(file))}")


@app.command()
def status(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="A result folder, or their folder.")] = Path("results"),
    as_json: Annotated[bool, Option("--json", help="Print a JSON list, with an object for each study.")] = False,
) -> None:
    """Say how far each study is. It works while a job runs."""
    with handling_errors():
        from sbbp_cli.cli.watching import show_status

        show_status(folder, as_json)


@app.command()
def compare(
    entrants: Annotated[
        list[Path] | None, Argument(metavar="[PLUGIN.py | METHODS.yaml]...", help="Methods of your own to enter.")
    ] = None,
    on: Annotated[
        list[Path] | None,
        Option(metavar="FILE-OR-FOLDER", help="Your matrices, in place of the standard problems. It may be repeated."),
    ] = None,
    rhs: Annotated[Path | None, Option(metavar="FILE", help="Its right-hand side; default: a planted one.")] = None,
    sense: Annotated[Sense | None, Option(help="Ax = b (the default), ≤ or ≥; or separate two classes b.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Results and the ranking go here.")] = Path("results/compare"),
    trials: Trials = None,
    jobs: Jobs = None,
    settings: Settings = None,
    scheduler: Scheduler = None,
    quick: Annotated[bool, Option("--quick", help="Shrink the standard problems.")] = False,
    dry_run: DryRun = False,
    fresh: Fresh = False,
) -> None:
    """Race your methods against SBBP, its rivals and the standard solvers, and say which to use."""
    _one_blas_thread_from_the_start()
    with handling_errors():
        from sbbp_cli.cli import running
        from sbbp_cli.compare.suite import Benchmark
        from sbbp_cli.store.jobs.holds import Holds
        from sbbp_cli.study.running.runner import Resources

        changes = running.overrides(settings or [], trials=trials)
        reading = {"rhs": rhs, "sense": sense and sense.value}
        resources = Resources(jobs, scheduler)
        with Holds() as holds:
            benchmark = Benchmark(
                entrants or [],
                on or [],
                reading,
                changes,
                out,
                resources,
                holds,
                quick=quick,
                fresh=fresh,
                dry_run=dry_run,
            )
            if dry_run:
                running.show_plans(benchmark.studies)
                print(benchmark.estimate())
            else:
                benchmark.run()


@app.command()
def plot(
    folders: Annotated[list[Path], Argument(metavar="RESULT_FOLDER...", help="Such as results/fig3.")],
    settings: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Set a key such as plot.style.width=3.3.")
    ] = None,
    renames: Annotated[
        list[str] | None, Option("--rename", metavar="OLD=NEW", help="Rename a curve, a case or an axis.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="PATH", help="A folder, or one .pdf, .svg, .png, .eps, .tex or .md file for all the studies."),
    ] = None,
    figure: Annotated[str | None, Option(metavar="NAME", help="Draw just this one of the config's `figures`.")] = None,
    force: Annotated[bool, Option("--force", help="Replace a file that was edited, or that is not sbbp's.")] = False,
) -> None:
    """Draw figures and tables from stored results, or from the trials so far. It runs no solver and no plug-in."""
    with handling_errors():
        from sbbp_cli.cli.showing import Request, plot_folders

        print(*plot_folders(folders, Request(settings or [], renames or [], out, figure, force)), sep="\n")


@app.command()
def report(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="The folder of result folders.")] = Path("results"),
    against: Annotated[
        Path | None, Option(metavar="REFERENCE", help="Also say how the results agree with those in this folder.")
    ] = None,
) -> None:
    """Judge the configs' claims, and write claims.csv, REPORT.md and report.html."""
    with handling_errors():
        from sbbp_cli.cli.showing import report_on

        print(report_on(folder, against))


@app.command()
def clean(
    folders: Annotated[list[Path] | None, Argument(metavar="[DIR]...", help="Result folders, or their folder.")] = None,
    cache: Annotated[bool, Option("--cache", help="Drop the code that other versions of sbbp compiled.")] = False,
) -> None:
    """Drop the stored trials that a folder's results no longer use."""
    with handling_errors():
        from sbbp_cli.cli import running

        for line in running.clean(folders or [], cache):
            print(line)


@app.command("list")
def list_kinds(
    everything: Annotated[bool, Option("--all", help="Also the theorems' metrics and published examples.")] = False,
) -> None:
    """Show the bundled configs, and every kind that a config can name."""
    with handling_errors():
        from sbbp_cli.cli.listing import show_all

        show_all(everything)


@app.command()
def schema() -> None:
    """Print the JSON Schema of configs, for editors."""
    with handling_errors():
        import json

        from sbbp_cli.study.planning.config import config_schema

        print(json.dumps(config_schema(), indent=1, ensure_ascii=False))


@app.command()
def solve(
    file: Annotated[Path, Argument(metavar="FILE", help="A .mtx, .mat, .npy, .npz, .csv, .xlsx, .mps or LIBSVM file.")],
    rhs: Annotated[Path | None, Option(metavar="FILE", help="The right-hand side b.")] = None,
    sense: Annotated[Sense | None, Option(help="Ax = b (the default), ≤ or ≥; or separate two classes b.")] = None,
    lam: Annotated[float, Option(metavar="X", help="Ask for sparsity: ψ = X‖x‖₁ + ½‖x‖².")] = 0.0,
    bilevel: Annotated[bool, Option("--bilevel", help="Find the exact minimiser of ψ.")] = False,
    distance: Annotated[
        Distance,
        Option(help="What is least if there is no solution: the violation of rows of length one, or as given."),
    ] = Distance.rows,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write x in the format that the name says.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the result as one JSON object.")] = False,
    tolerance: Annotated[float | None, Option(metavar="X", help="For `consistent` and the gap; default 1e-9.")] = None,
    max_passes: Annotated[float | None, Option(metavar="N", help="Budget in passes; default 1e6.")] = None,
    max_seconds: Annotated[float | None, Option(metavar="X", help="Budget in seconds; default 600.")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="For sampling; default 0.")] = None,
    stepsize: Annotated[str | None, Option(metavar="KIND", help="Choose it yourself, as in a config.")] = None,
    sampling: Annotated[str | None, Option(metavar="KIND", help="Likewise.")] = None,
    tau: Annotated[str | None, Option(metavar="N", help="Likewise.")] = None,
    update: Annotated[str | None, Option(metavar="KIND", help="Likewise.")] = None,
    variable: Annotated[str | None, Option(metavar="NAME", help="The matrix, struct or sheet to read.")] = None,
    header: Annotated[bool | None, Option("--header/--no-header", help="Whether a CSV has a header row.")] = None,
    index: Annotated[bool | None, Option("--index/--no-index", help="Whether a CSV has an index column.")] = None,
    columns: Annotated[str | None, Option(metavar="A,B,...", help="A CSV's unknowns, by name or number.")] = None,
    totals: Annotated[
        bool | None, Option("--totals/--no-totals", help="Whether a CSV has totals to leave out.")
    ] = None,
    decimal: Annotated[Decimal | None, Option(help="A CSV's decimal mark.")] = None,
    ignore_bounds: Annotated[bool, Option("--ignore-bounds", help="Leave out the file's bounds on x.")] = False,
    intercept: Annotated[bool, Option("--intercept", help="Add a last column of ones to the matrix.")] = False,
) -> None:
    """Solve a linear system from a file, or show that it has no solution."""
    with handling_errors():
        from sbbp_cli.cli.solving import solve_file

        reading: dict[str, Any] = {"rhs": rhs, "sense": sense and sense.value, "variable": variable, "header": header}
        budget = {"tolerance": tolerance, "max_passes": max_passes, "max_seconds": max_seconds, "seed": seed}
        method = {"stepsize": stepsize, "sampling": sampling, "tau": tau, "update": update}
        reading |= {"decimal": decimal and decimal.value, "ignore_bounds": ignore_bounds, "intercept": intercept}
        reading |= {
            "columns": columns and [name.strip() for name in columns.split(",")],
            "index": index,
            "totals": totals,
        }
        finished = solve_file(
            file, reading, {"lam": lam, "bilevel": bilevel, "distance": distance.value, **budget}, method, out, as_json
        )
    raise typer.Exit(0 if finished else 1)


def main() -> None:
    # The libraries' objects never become garbage, and searching them, as they load and again at exit, would take a
    # fifth of a short command's time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    os.environ.pop("MPLBACKEND", None)  # Jupyter names one that need not be installed here, and files need none
    app(prog_name="sbbp")
