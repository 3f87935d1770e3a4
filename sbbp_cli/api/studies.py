"""Running a config from Python, and opening its results."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from sbbp_cli.base.errors import InputError, warn
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.report.exhibit import Exhibit
from sbbp_cli.report.overview import overview
from sbbp_cli.store.folder import ResultFolder, presentation_from
from sbbp_cli.store.jobs.status import left_behind

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sbbp_cli.problems.common import BaseProblem
    from sbbp_cli.referee.measuring import MethodResult
    from sbbp_cli.referee.tracing import Callback


class Results(ResultFolder):
    """The result folder of one study, as `run` and `load` return it.

    Its files are read when they are first used. In a notebook it shows itself as a table of medians.

    Parameters
    ----------
    folder : pathlib.Path
        The folder, such as ``results/fig3``.

    Attributes
    ----------
    trials : pandas.DataFrame
        ``trials.csv``, with a row for each run.
    curves : pandas.DataFrame
        ``curves.csv``, with each metric's median and quartiles along the runs.
    summary : pandas.DataFrame
        ``summary.csv``, with a row of medians for each case and method.
    run : dict
        ``run.json``, which says where, when and how the trials ran.
    name : str
        The study's name.

    Raises
    ------
    InputError
        If a file is missing, or has lost some of its rows.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> config = {"name": "demo", "trials": 5, "problem": {"kind": "linear", "m": 200, "n": 20}}
    >>> results = sbbp.run(config, plot=False)
    >>> results.summary[["case", "method", "converged"]].values.tolist()
    [['200x20', 'SBBP', 5]]
    """

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.folder = folder.absolute()  # the program may change its working folder later

    def figure(self, overrides: Mapping[str, Any] | None = None, *, name: str | None = None) -> "Figure":
        """Draw the study's figure.

        Parameters
        ----------
        overrides : dict, optional
            Dotted keys of ``plot`` or ``title`` for this drawing, as ``sbbp plot --set`` takes them.
        name : str, optional
            One of the config's ``figures``, in place of its main one.

        Returns
        -------
        matplotlib.figure.Figure
            Nothing is saved until you call its ``savefig``.

        Raises
        ------
        InputError
            If a key is wrong, or asks for something that the study did not record.

        Examples
        --------
        >>> import sbbp_cli as sbbp
        >>> config = {"name": "demo", "trials": 5, "problem": {"kind": "linear", "m": 200, "n": 20}}
        >>> results = sbbp.run(config, plot=False)
        >>> figure = results.figure({"plot.style.width": 4})
        >>> figure.savefig("demo.pdf")
        """
        from sbbp_cli.report.figures.figure import build_figure

        with presentation_from(self, _overrides(overrides), name) as presentation:
            return build_figure(Exhibit(self), presentation)

    def instance(self, case: str | int = 0, trial: int = 0) -> "BaseProblem":
        """Make one trial's problem again. This runs the plug-ins in the result folder.

        Parameters
        ----------
        case : str or int
            The case's label, or its position.
        trial : int
            The trial's number, from 0.

        Returns
        -------
        Problem, Functions or Projections
            The instance that all methods of that trial saw.

        Raises
        ------
        InputError
            If the study has no such case, or a data file is not the one that it read.

        Examples
        --------
        >>> import sbbp_cli as sbbp
        >>> config = {"name": "demo", "trials": 5, "problem": {"kind": "linear", "m": 200, "n": 20}}
        >>> results = sbbp.run(config, plot=False)
        >>> results.instance("200x20", trial=3).matrix.shape
        (200, 20)
        """
        from sbbp_cli.study.running.replaying import instance_of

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
        """Run one trial again, with its instance, its batches and its tuned values.

        This runs the plug-ins in the result folder, and changes no file. The iterations and the final metrics
        equal the row in ``trials.csv``. A run that a time limit ended stops at the same iteration.

        Parameters
        ----------
        case, method : str or int
            Their labels as in ``trials.csv``, or their positions.
        trial : int
            The trial's number, from 0.
        history : bool or "all"
            True records iterations that are about 10% apart, ``"all"`` every iteration, and False none.
        metrics : sequence of str
            Metrics to record beside the study's own.
        callback : callable, optional
            Called after each iteration, as in `run_method`.

        Returns
        -------
        MethodResult
            The last iterate, what it cost, and the history.

        Raises
        ------
        InputError
            If the study has no such case, method or trial, or a data file is not the one that it read.

        Warns
        -----
        InputWarning
            If the run ends otherwise than the stored one, or sbbp, NumPy or a plug-in is not what made the folder.

        Examples
        --------
        >>> import sbbp_cli as sbbp
        >>> config = {"name": "demo", "trials": 5, "problem": {"kind": "linear", "m": 200, "n": 20}}
        >>> results = sbbp.run(config, plot=False)
        >>> again = results.rerun("200x20", "SBBP", 3, history="all")
        >>> bool(again.iterations == results.trials.iterations[3])
        True
        """
        from sbbp_cli.referee.tracing import require_tracing_options
        from sbbp_cli.study.running.replaying import rerun

        require_tracing_options(history, metrics, callback)
        names = [metrics] if isinstance(metrics, str) else metrics
        return rerun(self, case, method, trial, history, names, callback)

    def __repr__(self) -> str:
        return f"{self.folder}: medians\n{overview(self).to_string(index=False)}"

    def _repr_html_(self) -> str:
        return str(overview(self).to_html(index=False, classes="tex2jax_ignore mathjax_ignore"))


def _overrides(given: Mapping[str, Any] | None) -> list[Override]:
    """A dict of dotted keys as overrides."""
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
    retime: bool = False,
) -> Results:
    """Run a study, as ``sbbp run`` does. Trials that its folder has already are reused.

    Parameters
    ----------
    config : str, pathlib.Path or dict
        A YAML file, the name of a bundled study, or the keys themselves. A dict needs a ``name``, and its paths
        start from the working folder.
    out : str or pathlib.Path
        The results go to ``out/<name>``.
    overrides : dict, optional
        Dotted keys that replace the config's, as in ``{"trials": 5, "stepsize.c": 0.5}``.
    jobs : int, optional
        How many trials run at a time. By default there is one for each core.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    fresh : bool
        Discard the stored trials first.
    plot : bool
        Write the figure or the table.
    settle : bool
        Add trials where one of the config's claims is still unclear.
    max_trials : int, optional
        The most trials that ``settle`` may reach. The default is 16 times the config's.
    progress : bool, optional
        Show progress. By default it is shown on a terminal and in a notebook.
    retime : bool
        Run again, in turn, the trials whose methods were timed apart.

    Returns
    -------
    Results
        The study's result folder.

    Raises
    ------
    InputError
        If the config is wrong. Nothing has run then.
    RunError
        If a trial raised an error. The other trials are finished and kept.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> results = sbbp.run("fig3", overrides={"trials": 2}, plot=False)
    >>> len(results.trials)
    16
    """
    from sbbp_cli.base.progress import ProgressMeter, in_notebook
    from sbbp_cli.store.jobs.holds import Holds
    from sbbp_cli.study.planning.preparing import announcing_compilation, prepare
    from sbbp_cli.study.running.runner import Resources, Study
    from sbbp_cli.study.running.several import run_studies

    if not isinstance(config, str | Path | Mapping):
        raise InputError("run takes a config's path, a bundled name or a dict")
    if max_trials is not None and not settle:
        raise InputError("max_trials is the cap of settle=True; add that, or override `trials`")
    if progress is None:
        progress = in_notebook() or sys.stderr.isatty()
    meter = ProgressMeter(progress)
    with announcing_compilation(meter.say), Holds() as holds:
        (plan,) = prepare([config], _overrides(overrides), Path(out), plot=plot, fresh=fresh, holds=holds)
        study = Study(plan, Path(out), Resources(jobs, scheduler), meter, holds, fresh)
        run_studies([study], plot=plot, settling=settle, cap=max_trials, retime=retime, show=False)
    return Results(study.folder)


def load(folder: str | Path) -> Results:
    """Open a result folder, written by this or any earlier release. No Python file in it is run.

    Parameters
    ----------
    folder : str or pathlib.Path
        One study's folder, such as ``results/fig3``.

    Returns
    -------
    Results
        Its tables, and the means to draw it and to rerun a trial.

    Raises
    ------
    InputError
        If there is no such folder, or a newer release has written it in another format.

    Warns
    -----
    InputWarning
        If the study is running, was interrupted or has failed, since its tables are written only when it ends.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> config = {"name": "demo", "trials": 5, "problem": {"kind": "linear", "m": 200, "n": 20}}
    >>> results = sbbp.run(config, plot=False)
    >>> sbbp.load("results/demo").trials.trial.tolist()
    [0, 1, 2, 3, 4]
    """
    results = Results(Path(folder))
    progress = left_behind(results.folder)
    if progress:
        warn(f"{folder}: any tables there are from before its latest run ({progress}); let that finish")
    return results
