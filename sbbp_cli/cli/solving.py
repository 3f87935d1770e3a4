"""The work of `sbbp solve`."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from sbbp_cli.api.solving import question_of, read
from sbbp_cli.base.errors import InputError, ParameterError
from sbbp_cli.base.files import write_together
from sbbp_cli.base.progress import ProgressMeter
from sbbp_cli.base.settings.documents import parse
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.methods.monitor import Progress
from sbbp_cli.problems.files.system import Contents
from sbbp_cli.problems.files.writing import encoder
from sbbp_cli.solving.findings import STAGES, Options
from sbbp_cli.solving.solution import Solution, answer

FIELDS = ("verdict", "stage", "status", "message", "violation", "psi", "radius", "iterations", "seconds")
PRINTED_UNKNOWNS = 20


def solve_file(
    file: Path,
    reading: dict[str, Any],
    options: dict[str, Any],
    method: dict[str, Any],
    out: Path | None,
    as_json: bool,
) -> bool:
    """Flags that were not given are None. Returns whether the solve finished."""
    if out:
        _check_target(out, [file, reading["rhs"]])
        encode = encoder(out)
    try:
        checked = validate(Options, {key: value for key, value in options.items() if value is not None})
        overrides = {key: parse(text, f"--{key}") for key, text in method.items() if text is not None}
        problem = read(file, **reading)
        question = question_of(problem)
        with ProgressMeter() as meter:

            def report(stage: str, progress: Progress, violation: float) -> None:
                meter.show(f"{stage}: {progress.iterations} iterations, violation {violation:.6g}")

            meter.show("compiling")
            solution = answer(question, checked, overrides, report)
    except ParameterError as error:
        if error.key == "psi":
            raise InputError(f"--lam: {error.cause}; use 0") from None
        raise InputError(f"--{error.key.replace('_', '-')}: {error.reason}") from None
    print(_as_json(solution, problem.contents) if as_json else _as_text(solution, problem.contents, out))
    if out:
        write_together(out.parent, {out.name: encode(solution.x)})
    return solution.success


def _check_target(out: Path, inputs: list[Path | None]) -> None:
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"--out {out}: should be a file in a folder that exists")
    if out.exists() and not out.is_file():
        raise InputError(f"--out {out}: is no ordinary file; name one")
    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"--out {out}: is an input, and would be overwritten; name another file")


def _as_json(solution: Solution, contents: Contents) -> str:
    facts = {name: getattr(solution, name) for name in FIELDS}
    facts = {name: None if fact == math.inf else fact for name, fact in facts.items()}  # JSON has no infinity
    worst = [{"name": name, "distance": distance} for name, distance in solution.most_violated]
    return json.dumps(facts | {"most_violated": worst, "read": asdict(contents)})


def _as_text(solution: Solution, contents: Contents, out: Path | None) -> str:
    x = solution.x
    where = f"written to {out}" if out else "save it with --out FILE"
    short = out is None and len(x) <= PRINTED_UNKNOWNS
    lines = [
        f"verdict     {solution.verdict}" + ("" if solution.success else " (did not finish)"),
        f"            {solution.message}",
        *([f"decided by  {STAGES[solution.stage]}"] if solution.stage else []),
        f"read        {contents}",
        f"violation   {solution.violation:.10g}",
        f"psi         {solution.psi:.10g}",
        f"iterations  {solution.iterations} in {solution.seconds:.3g} s",
        "x           "
        + (" ".join(f"{v:.8g}" for v in x) if short else f"{np.count_nonzero(x)} of {len(x)} nonzero; {where}"),
    ]
    if solution.most_violated:
        width = max(len(name) for name, _ in solution.most_violated)
        lines += ["most violated, by distance:", *(f"  {name:{width}}  {d:.6g}" for name, d in solution.most_violated)]
    return "\n".join(lines)
