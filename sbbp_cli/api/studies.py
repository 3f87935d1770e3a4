"""Running a config from Python, and opening its results."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.folder.reading import ResultFolder, presentation_from
from sbbp_cli.report.overview import overview

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sbbp_cli.problems.common import BaseProblem
    from sbbp_cli.referee.measuring import MethodResult
    from sbbp_cli.referee.tracing import Callback


class Results(ResultFolder):
    """A result folder, as users get it: `trials`, `curves`, `summary` and `run`, and what can be made from them."""

    def figure(self, overrides: Mapping[str, Any] | None = None) -> "Figure":
        """The matplotlib figure. `overrides` are those of `sbbp plot --set`, as in {"plot.style.width": 3.3}."""
        from sbbp_cli.report.figures.figure import build_figure

        with presentation_from(self, _overrides(overrides)) as presentation:
            return build_figure(self, presentation)

    def instance(self, case: str | int = 0, trial: int = 0) -> "BaseProblem":
        """That trial's problem."""
        from sbbp_cli.study.replaying import instance_of

        return instance_of(self, case, trial)

    def rerun(
        self,
        case: str | int,
        method: str | int,
        trial: int,
        *,
        history: bool | Literal["all"] = True,
        metrics: Sequence[str] = (),
        callback: "Callback | None" = None,
    ) -> "MethodResult":
        """Run one trial again."""
        from sbbp_cli.referee.tracing import require_tracing_options
        from sbbp_cli.study.replaying import rerun

        require_tracing_options(history, metrics, callback)
        names = [metrics] if isinstance(metrics, str) else metrics
        return rerun(self, case, method, trial, history, names, callback)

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
    from sbbp_cli.study.preparing import announcing_compilation, prepare
    from sbbp_cli.study.runner import Resources, Study
    from sbbp_cli.study.several import run_studies

    if not isinstance(config, str | Path | Mapping):
        raise InputError("run takes a config's path, a bundled name or a dict")
    if max_trials is not None and not settle:
        raise InputError("max_trials is the cap of settle=True; add that, or override `trials`")
    if progress is None:
        progress = in_notebook() or sys.stderr.isatty()
    meter = ProgressMeter(progress)
    with announcing_compilation(meter.say):
        (plan,) = prepare([config], _overrides(overrides), Path(out), plot=plot, fresh=fresh)
        study = Study(plan, Path(out), Resources(jobs, scheduler), meter, fresh)
        run_studies([study], plot=plot, settling=settle, cap=max_trials, show=False)
    return Results(study.folder)


def load(folder: str | Path) -> Results:
    """Open a result folder."""
    return Results(Path(folder))
