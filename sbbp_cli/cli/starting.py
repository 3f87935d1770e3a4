"""The work of `sbbp init`: a first config, with a comment on each key."""

from pathlib import Path
from typing import Any

import yaml

from sbbp_cli.base.errors import InputError, suggest
from sbbp_cli.base.settings.documents import CONFIGS, bundled_configs, read_document, with_included

TEMPLATE = CONFIGS / "templates" / "start.yaml"
HEADER = "# The settings of {name}, for you to edit. `sbbp list` shows every kind that a key can name.\n"
# The keys that are copied from a bundled study, in this order, with their comments.
COMMENTS = {
    "trials": "Random instances of each case. All methods see the same ones.",
    "seed": "Another seed gives other instances.",
    "clock": "What is timed: `wall`, or `cpu` for processor time.",
    "problem": "The generator of the instances, and its parameters.",
    "cases": "Each case replaces some keys of the problem, and gets its own panels.",
    "pair_across": "Parameters that do not change the random numbers of an instance.",
    "reference": "The point that errors are measured against.",
    "psi": "The function ψ, which decides what kind of solution is found.",
    "deviation": "The functions f_i, which measure how far each constraint is violated.",
    "sampling": "How the rows of a block are drawn.",
    "tau": "The block size τ.",
    "weights": "The weights of the constraints within a block.",
    "stepsize": "The stepsize rule.",
    "update": "What is done with the stepsize and the gradient.",
    "start": "The starting point.",
    "solver": "A whole method, in place of the parts.",
    "stop": "A run ends at the first of these tolerances and budgets that it meets.",
    "compiled": "`false` runs the loop as plain Python.",
    "methods": "One curve each. A method's keys replace those above.",
    "sweep": "Each method runs once for each of these values.",
    "tuning": "How the values under a method's `tune` are chosen.",
    "race": "Slow runs are ended early.",
    "skip_unfit": "A method is left out of the cases that it does not apply to.",
    "allow_unsound": "No warning for a method that has no convergence guarantee here.",
    "metrics": "What is recorded along each run.",
    "measures": "Further columns of trials.csv.",
    "plot": "The figure.",
}


def write_config(path: Path, source: str | None) -> None:
    """Write a new config: the template, or the settings of the bundled study `source`. It never overwrites."""
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{path}: a config's name should end in .yaml, as in mine.yaml")
    text = TEMPLATE.read_text(encoding="utf-8") if source is None else _settings_of(source)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        if path.exists() or path.is_symlink():
            raise InputError(f"{path}: exists already, and is never overwritten; choose another name") from None
        raise InputError(f"{path}: cannot be written ({error.strerror}); choose another place") from None


def _settings_of(source: str) -> str:
    """A bundled study's runs and figure as a config of the user's own, with none of its claims or titles."""
    bundled = bundled_configs()
    name = Path(source).stem.lower()
    if name not in bundled:
        raise InputError(f"--from {source}: is no bundled study; {suggest(name, bundled)}")
    document = with_included(read_document(bundled[name]), bundled[name])
    plot = document.get("plot", {})
    if plot.get("panels") == []:  # the study has no figure, and a newcomer's first run should give one
        del plot["panels"]
    plot.get("style", {}).pop("title", None)

    pieces = [HEADER.format(name=name)]
    for key, comment in COMMENTS.items():
        if document.get(key) not in (None, {}):
            pieces.append(f"# {comment}\n{_as_yaml(key, document[key])}")
    table = {key: value for key, value in (document.get("table") or {}).items() if key not in ("published", "trials")}
    pieces.append(
        f"# For a table in place of the figure, remove the # from the next line.\n# table: {_one_line(table)}\n"
    )
    return "\n".join(pieces)


def _as_yaml(key: str, value: Any) -> str:
    """One top-level key. Each entry of a list of mappings gets a line, and so does each key of `plot` and `sweep`."""
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return f"{key}:\n" + "".join(f"  - {_one_line(item)}\n" for item in value)
    if key in ("plot", "sweep"):
        nested = "".join(_as_yaml(inner, item) for inner, item in value.items())
        return f"{key}:\n" + "".join(f"  {line}\n" for line in nested.splitlines())
    return f"{key}: {_one_line(value)}\n"


def _one_line(value: Any) -> str:
    """A value in YAML's bracket style, with each number spelt as it was typed."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_one_line(key)}: {_one_line(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_one_line, value)) + "]"
    if value in ("true", "false"):
        return str(value)
    if hasattr(value, "text"):
        return str(value.text)
    return yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=10**6).strip()[1:-1]
