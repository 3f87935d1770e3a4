"""What it takes to turn stored runs into result tables, as plain data.

A running study keeps its outline beside its checkpoints. `sbbp plot` can thus draw the trials so far without reading
the config or running its plug-ins.
"""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sbbp_cli.base.files import write_together
from sbbp_cli.store import FORMAT_VERSION
from sbbp_cli.store.format.how_measured import HowMeasured
from sbbp_cli.store.jobs.status import OUTLINE
from sbbp_cli.store.upgrade import UNSTATED_VERSION


@dataclass(frozen=True)
class SeriesOutline:
    """One method on one case."""

    case: str
    method: str
    family: str  # the method's label without its swept values
    swept: dict[str, Any]
    key: str  # of its runs in the checkpoints
    metrics: list[str]  # all that its runs record
    curves: list[str]  # those of them that go into curves.csv
    total_rows: int  # of its problem, which make an epoch
    compiled: bool
    how: HowMeasured

    @property
    def pair(self) -> tuple[str, str]:
        return self.case, self.method


@dataclass(frozen=True)
class Outline:
    """A study, after any tuning."""

    trials: int
    seed: int
    measures: list[str]  # that trials.csv has a column for
    swept_keys: list[str]
    series: list[SeriesOutline]
    config: str  # the text of config.yaml
    settings: str = ""  # and that of settings.yaml
    format_version: int = FORMAT_VERSION  # of the runs, and so of the tables that are made of them

    def save(self, folder: Path) -> None:
        """Keep the outline in a result folder, which marks that folder's study as unfinished."""
        series = [vars(each) | {"how": each.how.to_json()} for each in self.series]
        text = json.dumps(vars(self) | {"series": series}, default=str)
        write_together(folder, {OUTLINE: text})

    @classmethod
    def load(cls, folder: Path) -> "Outline | None":
        """The outline that an unfinished study has left in its folder; None if there is none that can be read."""
        try:
            outline = cls(**{"format_version": UNSTATED_VERSION} | json.loads((folder / OUTLINE).read_bytes()))
            entries: list[Any] = outline.series
            series = [SeriesOutline(**entry | {"how": HowMeasured.from_json(entry["how"])}) for entry in entries]
        except (OSError, ValueError, TypeError, KeyError):
            return None
        return replace(outline, series=series)


def forget_outline(folder: Path) -> None:
    """Mark the folder's results as being those of its latest study."""
    (folder / OUTLINE).unlink(missing_ok=True)
