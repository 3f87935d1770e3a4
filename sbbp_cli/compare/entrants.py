"""The user's methods, and how they join a study's own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.registry import FROM_FILES, PARTS
from sbbp_cli.base.settings.documents import Document, read_document, with_included
from sbbp_cli.base.settings.dotted import Override, as_document
from sbbp_cli.study.planning.plugins import Plugin, activate

MAY_BE_INCONSISTENT = {"least squares", "inconsistent"}  # the standard cases that a file with its own b may be like
RULES: dict[str, Any] = {"race": {}, "clock": "cpu", "skip_unfit": True}  # unless a config has its own


@dataclass
class Entrants:
    """What the user has entered, from the files that follow `sbbp compare`."""

    configs: list[Path] = field(default_factory=list)  # whole studies, which replace the standard ones
    plugins: list[Path] = field(default_factory=list)
    methods: list[Any] = field(default_factory=list)  # entries of `methods`

    @classmethod
    def read(cls, paths: Sequence[Path]) -> "Entrants":
        found = cls()
        for path in paths:
            if path.suffix == ".py":
                found.plugins.append(path)
                found.methods += _solvers_of(path)
                continue
            if path.suffix not in (".yaml", ".yml"):
                raise InputError(
                    f"{path}: should be a plug-in (.py) or a list of methods (.yaml); a matrix follows --on"
                )
            document = with_included(read_document(path, within=f" of {path}"), path)
            if "problem" in document:
                found.configs.append(path)
            elif document.keys() - {"plugins", "methods"} or not isinstance(document.get("methods"), list):
                reason = "should have a list `methods`, any `plugins`, and no other key; use --set for those"
                raise InputError(f"{path}: {reason}")
            else:
                found.plugins += _plugins_of(document, path)
                found.methods += document["methods"]
        return found

    def joining(self, config: Path, has_own_b: bool | None = None) -> list[Override]:
        """The overrides that enter these methods into a study. One takes the place of a method with its label.

        For a file of --on, `has_own_b` says whether it has a right-hand side.
        """
        document = with_included(read_document(config), config)
        plugins = dict.fromkeys(str(path.resolve()) for path in (*_plugins_of(document, config), *self.plugins))
        taken = {str(_key(method, "label")) for method in self.methods if _key(method, "label") is not None}
        own = document.get("methods") or [as_document({}, "")]  # the top-level keys are a method too
        if not isinstance(own, list):
            return []  # the config's own check says what is wrong
        rivals = [method for method in own if str(_key(method, "label")) not in taken]
        if has_own_b is not None:
            is_standard = not self.configs
            rivals = [method for method in rivals if _suits_a_file(method, has_own_b) or not is_standard]
        keys: dict[str, Any] = {"plugins": list(plugins), "methods": [*rivals, *self.methods]}
        keys |= {key: value for key, value in RULES.items() if key not in document}
        return [Override(key, value, "compare") for key, value in keys.items()]


def _key(method: Any, name: str) -> Any:
    return method.get(name) if isinstance(method, dict) else None


def _suits_a_file(method: Any, has_own_b: bool) -> bool:
    """Whether a standard entry is to run on a user's file. This also removes the entry's `cases`."""
    cases = method.pop("cases", None) if isinstance(method, dict) else None
    names = set(map(str, cases if isinstance(cases, list) else [cases]))
    return not cases or (has_own_b and bool(names & MAY_BE_INCONSISTENT))


def _plugins_of(document: Document, path: Path) -> list[Path]:
    names = document.get("plugins") or []
    return [path.parent / Path(str(name)).expanduser() for name in (names if isinstance(names, list) else [names])]


def _solvers_of(path: Path) -> list[Any]:
    """An entry of `methods` for each solver that a plug-in registers, with its grid for tuning."""
    if not path.is_file():
        raise InputError(f"{path}: no such file; check the path")
    activate([Plugin.read(path.resolve(), fresh=False)])
    methods = []
    for kind, part in PARTS["solver"].maps[FROM_FILES].items():
        first = {name: values[0] for name, values in part.tune.items() if values}  # a parameter may be required
        tune = {f"solver.{name}": values for name, values in part.tune.items()}
        entry = {"label": kind, "solver": {"kind": kind, **first}, "tune": tune}
        methods.append(as_document(entry, f"{kind} of {path}"))
    if not methods:
        raise InputError(f"{path}: registers no solver; to enter parts, give a YAML file with `plugins` and `methods`")
    return methods


def in_every_case(config: Path, changes: Sequence[Override]) -> list[Override]:
    """A time limit that the user sets also holds for the cases that have a `stop` of their own."""
    cases = with_included(read_document(config), config).get("cases")
    places = [place for place, case in enumerate(cases if isinstance(cases, list) else []) if _key(case, "stop")]
    limits = [change for change in changes if change.key == "stop.max_seconds"]
    return [Override(f"cases.{place}.{each.key}", each.value, each.place) for each in limits for place in places]
