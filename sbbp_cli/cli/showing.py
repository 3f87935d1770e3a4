"""The work of `sbbp plot` and `sbbp report`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.agreement import agreement, require_reference
from sbbp_cli.report.document import write_report
from sbbp_cli.report.draw import draw, names_a_file
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.reasons import caveats, tally
from sbbp_cli.report.verdicts.samples import ResultStore
from sbbp_cli.store.door import Door
from sbbp_cli.store.folder import ResultFolder, presentation_of
from sbbp_cli.store.jobs.status import OUTLINE, status_of
from sbbp_cli.store.unfinished import results_so_far


@dataclass(frozen=True)
class Request:
    """What the flags of `sbbp plot` ask for."""

    settings: Sequence[str]
    renames: Sequence[str]
    out: Path | None
    figure: str | None
    force: bool

    def overrides(self, exhibit: Exhibit) -> list[Override]:
        changes = [_from_here(Override.parse(setting)) for setting in self.settings]
        return [*changes, *(_rename(text, exhibit) for text in self.renames)]


def plot_folders(folders: Sequence[Path], request: Request) -> list[Path]:
    """Draw each result folder, or all of them in one file. Returns the files written."""
    out = request.out
    found = [ResultFolder(folder) for folder in folders]
    if len({results.folder.resolve() for results in found}) < len(found):
        raise InputError("plot: a result folder is named twice; name each once")
    if out and names_a_file(out) and len(found) > 1:
        exhibit = Exhibit(*found)
        return draw(exhibit, request.overrides(exhibit), out, request.figure, request.force)
    if out and len({results.name for results in found}) < len(found):
        raise InputError(f"--out {out}: several figures would get the same name; draw one at a time")
    if out and not (names_a_file(out) or out.is_dir()) and (out.exists() or out.suffix[1:].isalpha()):
        raise InputError(f"--out {out}: should be a folder, or end in .pdf, .svg, .png, .eps, .tex or .md")
    written = []
    for results in found:
        exhibit = Exhibit(results)
        partial = _plot_unfinished(results, request)
        written += partial or draw(exhibit, request.overrides(exhibit), out, request.figure, request.force)
    return written


def _plot_unfinished(results: ResultFolder, request: Request) -> list[Path]:
    """Draw the trials so far of an unfinished study. Returns nothing if the folder's own results are to be drawn."""
    folder = results.folder
    with results_so_far(folder) as so_far:
        if so_far:
            exhibit = Exhibit(so_far.results, planned_trials=so_far.total)
            overrides = []
            for key, plot in presentation_of(so_far.results).plots.items():
                if plot.style.file:  # its path starts from the real folder
                    overrides.append(Override(f"{key}.style.file", str((folder / plot.style.file).resolve()), ""))
            out = request.out
            if out is None or not names_a_file(out):
                out = (out or folder) / f"{results.name}.partial.png"
                Door(out.parent).require_room([] if request.force else [out.name])
            return draw(exhibit, [*overrides, *request.overrides(exhibit)], out, request.figure, request.force)
    status = status_of(folder)
    if status and status.state != "finished" and not (folder / "summary.csv").exists():
        fix = "try again later" if status.state == "running" else "run its config again"
        raise InputError(
            f"{folder}: no trial has been finished by every method yet, so there is nothing to draw; {fix}"
        )
    if (folder / OUTLINE).exists():
        warn(f"{folder}: its latest study has no complete trial yet, so this shows the earlier results")
    return []


def _from_here(override: Override) -> Override:
    """The override with a style file's path taken from the working folder, and not from that of config.yaml."""
    if not override.key.endswith(".style.file") or not override.value:
        return override
    return replace(override, value=str(Path(str(override.value)).expanduser().resolve()))


def _rename(text: str, exhibit: Exhibit) -> Override:
    """The override that OLD=NEW means. Both may hold `=`, so OLD is the longest label that fits."""
    labels = [*exhibit.cases, *exhibit.methods]
    labels += [series.method.removeprefix(f"{series.family}, ") for series in exhibit.series]
    old = max((label for label in labels if text.startswith(f"{label}=")), key=len, default=text.partition("=")[0])
    if old == text:
        raise InputError(f"--rename {text}: should be OLD=NEW, such as --rename 'SBBP exact=ours'")
    return Override(f"plot.style.labels.{old}", text[len(old) + 1 :], f"--rename {text}")


def report_on(folder: Path, reference: Path | None) -> str:
    """Write the report, and return the verdicts to print."""
    if reference:
        require_reference(reference)
    store = ResultStore(folder)
    verdicts = write_report(store)
    lines = []
    for verdict in verdicts:
        if verdict.source != "paper":
            lines.append(f"{verdict.outcome:8} {verdict.config}: {verdict.claim.gist or verdict.claim.says}")
            obstacles = dict.fromkeys(reading.why_withheld for reading in verdict.readings if reading.why_withheld)
            lines += [f"{'':8} {text}" for text in (*obstacles, *caveats(verdict, store))]
    compared = agreement(folder, reference) if reference else ()
    return "\n".join([*lines, *tally(verdicts), f"The report is {folder / 'report.html'}.", *compared])
