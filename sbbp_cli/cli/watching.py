"""The work of `sbbp status`. It loads no numerical library, so that it answers at once."""

import json
from datetime import timedelta
from pathlib import Path

from sbbp_cli.store.jobs.status import statuses

SHOWN = ("study", "state", "done", "total", "seconds_left")


def show_status(folder: Path, as_json: bool) -> None:
    """Print a line for each study in the folder, or all of them as JSON."""
    found = statuses(folder)
    if as_json:
        print(json.dumps([{key: getattr(status, key) for key in SHOWN} for status in found], indent=1))
        return
    width = max(len(status.study) for status in found)
    for status in found:
        runs = status.runs
        if status.seconds_left is not None:
            runs += f", {timedelta(seconds=round(status.seconds_left))} left"
        print(f"{status.study:{width}}  {status.state:11}  {runs}")
