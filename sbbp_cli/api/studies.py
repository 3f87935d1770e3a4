"""Running a config from Python, and opening its results."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sbbp_cli.base.errors import InputError, suggest
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.folder.reading import ResultFolder, overview, presentation_from

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sbbp_cli.problems.common import BaseProblem


class Results(ResultFolder):
    """A result folder, as users get it: `trials`, `curves`, `summary` and `run`, and what can be made from them."""

    def figure(self, overrides: Mapping[str, Any] | None = None) -> "Figure":
        """The matplotlib figure. `overrides` are those of `sbbp plot --set`, as in {"plot.style.width": 3.3}."""
        from sbbp_cli.report.figures.figure import build_figure

        with presentation_from(self, _overrides(overrides)) as presentation:
            return build_figure(self, presentation)

    def instance(self, case: str | int = 0, trial: int = 0) -> "BaseProblem":
        """That trial's problem, made again from config.yaml and its plug-ins. A case is a label or a position."""
        from sbbp_cli.study.expansion import make_plan

        plan = make_plan(self.folder / "config.yaml")
        cases = {found.label: found for found in plan.cases}
        chosen = cases.get(case) if isinstance(case, str) else dict(enumerate(plan.cases)).get(case)
        if chosen is None:
            raise InputError(f"{self.folder}: has no case '{case}'; {suggest(str(case), cases)}")
        if not (hasattr(trial, "__index__") and trial >= 0):
            raise InputError(f"{self.folder}: has no trial {trial!r}; trials are numbered from 0")
        return chosen.instances.draw(plan.config.seed, int(trial))[0]

    def __repr__(self) -> str:
        return f"{self.folder}: medians\n{overview(self).to_string(index=False)}"

    def _repr_html_(self) -> str:
        return str(overview(self).to_html(index=False, classes="tex2jax_ignore mathjax_ignore"))


def _overrides(given: Mapping[str, Any] | None) -> list[Override]:
    if not isinstance(given or {}, Mapping):
        raise InputError('`overrides` should be a dict of dotted keys, such as {"stepsize.c": 0.5}')
    return [Override(key, value, f"overrides['{key}']", f"{key}={value}") for key, value in (given or {}).items()]


def run(
    config: str | Path | Mapping[str, Any],
    *,
    out: str | Path = "results",
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    plot: bool = True,
    settle: bool = False,
    max_trials: int | None = None,
    progress: bool | None = None,
) -> Results:
    """What `sbbp run` does, for a config's path, its bundled name, or a dict with a `name`.

    `overrides` maps dotted keys to values, as in {"trials": 5, "stepsize.c": 0.5}. `progress` is shown by default in a
    notebook and on a terminal.
    """
    from sbbp_cli.base.progress import ProgressMeter, in_notebook
    from sbbp_cli.report.draw import redraw
    from sbbp_cli.study.extra_trials import settle as settle_claims
    from sbbp_cli.study.runner import Resources, Study, prepare

    if not isinstance(config, str | Path | Mapping):
        raise InputError("run takes a config's path, a bundled name or a dict")
    if max_trials is not None and not settle:
        raise InputError("max_trials is the cap of settle=True; add that, or override `trials`")
    (plan,) = prepare([config], _overrides(overrides), Path(out), plot=plot, fresh=fresh)
    shown = (in_notebook() or sys.stderr.isatty()) if progress is None else progress
    with ProgressMeter(shown) as meter:
        study = Study(plan, Path(out), Resources(jobs, scheduler), meter, fresh)
        study.run()
        if settle:
            settle_claims([study], max_trials)
    if plot:
        redraw([study.folder])
    return Results(study.folder)


def load(folder: str | Path) -> Results:
    """Open a result folder."""
    return Results(Path(folder))
