"""The work of `sbbp report`."""

import re
from pathlib import Path

from sbbp_cli.folder.ownership import REPORT_FILES, RESULT_FILES
from sbbp_cli.folder.stamps import remark_if_current, set_stamp

# What run.json says of the last command, which changes even if that computed nothing, and is in no report.
LAST_COMMAND = re.compile(r'^  "(jobs|runs|reused|wall_seconds)": .*', re.MULTILINE)


def report_on(folder: Path) -> str:
    """Write the report unless it would come out the same, and return the verdicts to print."""
    studies = sorted(path.parent for path in folder.glob("*/summary.csv"))
    if studies and (text := remark_if_current(*_stamp(folder, studies))):
        return text
    from sbbp_cli.report.answers import caveats, tally
    from sbbp_cli.report.document import write_report
    from sbbp_cli.verdicts.shelf import Shelf

    verdicts = write_report(folder)
    own = (verdict for verdict in verdicts if verdict.claim.source != "paper")
    shelf, lines = Shelf(folder), []
    for verdict in own:
        lines.append(f"{verdict.outcome:8} {verdict.config}: {verdict.claim.gist or verdict.claim.says}")
        obstacles = dict.fromkeys(reading.obstacle for reading in verdict.readings if reading.obstacle)
        lines += [f"{'':8} {text}" for text in (*obstacles, *caveats(verdict, shelf))]
    text = "\n".join([*lines, *tally(verdicts)])
    set_stamp(*_stamp(folder, studies), remark=text)
    return text


def _stamp(folder: Path, studies: list[Path]) -> tuple[Path, str, object, list[Path]]:
    """It lies with the first study's."""
    records = [path.read_text(errors="replace") for study in studies for path in study.glob("run.json")]
    inputs = [*(study.name for study in studies), *(LAST_COMMAND.sub("", text) for text in records)]
    read = [study / name for study in studies for name in (*RESULT_FILES, f"{study.name}.png")]
    return studies[0], "report", inputs, [*read, *(folder / name for name in REPORT_FILES)]
