"""The files that let a result folder stand alone: config.yaml, settings.yaml and the copies in plugins/."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from sbbp_cli.base.hashes import file_hash
from sbbp_cli.base.registry import Choice
from sbbp_cli.base.settings.documents import CONFIGS, read_document
from sbbp_cli.base.settings.presentation import Presentation
from sbbp_cli.base.settings.validation import validate
from sbbp_cli.problems.generators import PATH_KEYS
from sbbp_cli.store.door import CONFIG_HEADER, SETTINGS_HEADER
from sbbp_cli.store.format.record import DataFile, FolderRecord, PluginCopy
from sbbp_cli.store.format.settings import sealed
from sbbp_cli.store.upgrade import record_of
from sbbp_cli.study.planning.cache_key import files_in_keys, trial_source_hash
from sbbp_cli.study.planning.plan import Plan
from sbbp_cli.study.planning.repeating import folder_of
from sbbp_cli.study.planning.settings import problem_settings

PLUGINS = "plugins"
REPORT_PROSE = "paper/report.yaml"  # bundled, so a folder's config can include it and need not repeat it


class StoredConfig:
    """A plan's config as its result folder keeps it, and the user's files that it refers to."""

    def __init__(self, plan: Plan, folder: Path) -> None:
        self.plan = plan
        self.folder = folder
        self.copies: dict[str, bytes] = {}  # the contents of each Python file, by its path from the folder
        self._origins: dict[str, str] = {}  # of the copies of plug-ins, as opposed to their helpers
        self._data: dict[str, Path] = {}  # each data file, by its path as config.yaml writes it
        self._copy_plugins()
        self.text = CONFIG_HEADER + as_yaml(self._document())

    def _copy_plugins(self) -> None:
        """Helpers keep their names, by which they are imported. A plug-in whose name is taken gets a number."""
        for plugin in self.plan.plugins:
            for helper in plugin.loaded.helpers:
                self.copies[f"{PLUGINS}/{helper.file}"] = helper.source
        for plugin in self.plan.plugins:
            path = Path(plugin.path)
            name = f"{PLUGINS}/{path.name}"
            number = 1
            while self.copies.get(name, plugin.source) != plugin.source:
                number += 1
                name = f"{PLUGINS}/{path.stem}_{number}{path.suffix}"
            self.copies[name] = plugin.source
            self._origins[name] = plugin.origin

    def _document(self) -> dict[str, Any]:
        """The config with its overrides applied. Parts list all their parameters, and paths start from the folder."""
        plan = self.plan
        config = plan.config
        document: dict[str, Any] = {"name": config.name, "trials": config.trials, "seed": config.seed}
        document["problem"] = self._with_moved_paths(config.problem)
        apart = {*document, "include", "plugins", "cases", "sweep"}
        document.update(config.model_dump(exclude_defaults=True, exclude=apart))
        document.update({key: value.dump() for key, value in config if isinstance(value, Choice)})
        if config.figures:  # a key that is set to its default still overrides the style that the figure inherits
            document["figures"] = {name: plot.model_dump(exclude_unset=True) for name, plot in config.figures.items()}
        for key in ("table", "race"):  # an empty one still has a meaning
            if getattr(config, key) is not None:
                document.setdefault(key, {})
        if config.tuning.reuse and (plan.path.parent / config.tuning.reuse).is_file():
            document["tuning"]["reuse"] = self._moved(config.tuning.reuse)
        for keys in (document.get("plot", {}), *document.get("figures", {}).values()):
            if keys.get("style", {}).get("file"):
                keys["style"]["file"] = self._moved(keys["style"]["file"])
        if self._origins:
            document["plugins"] = list(self._origins)
        if config.cases:
            document["cases"] = [self._with_moved_paths(case) | _label_as_typed(case) for case in config.cases]
        if config.sweep:
            document["sweep"] = self._with_moved_paths(config.sweep, "problem.")
        _include_report_prose(document)
        for key in ("plot", "figures", "table", "claims"):  # what runs comes first
            if key in document:
                document[key] = document.pop(key)
        return document

    def _moved(self, name: Any) -> str:
        """A path of the config, as a path from the result folder. It is noted as a data file."""
        path = (self.plan.path.parent / Path(str(name)).expanduser()).resolve()
        written = os.path.relpath(path, self.folder.resolve())
        self._data[written] = path
        return written

    def _with_moved_paths(self, keys: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        """A copy of a problem's keys, or of the sweep's, in which paths start from the result folder."""
        keys = dict(keys)
        if all(case.instances.stored is None for case in self.plan.cases):
            return keys  # no built-in kind reads a file, and a plug-in finds its own
        for key in (prefix + name for name in PATH_KEYS):
            if isinstance(keys.get(key), list):
                keys[key] = [self._moved(name) for name in keys[key]]
            elif keys.get(key):
                keys[key] = self._moved(keys[key])
        return keys

    def record(self, opened: Mapping[str, Path]) -> FolderRecord:
        """What run.json says of the user's files: where each was, and its hash. `opened` are the plug-ins'."""
        plugins = [
            PluginCopy(file=name, sha256=hashlib.sha256(source).hexdigest(), origin=self._origins.get(name))
            for name, source in self.copies.items()
        ]
        data = [DataFile(path=str(path), sha256=file_hash(path), written=name) for name, path in self._data.items()]
        data += [DataFile(path=str(path), sha256=file_hash(path)) for path in sorted(files_in_keys(self.plan))]
        for name, path in opened.items():
            if path.is_file():
                data.append(DataFile(path=str(path.resolve()), sha256=file_hash(path), opened=name))
        return FolderRecord(solver=trial_source_hash(), plugins=plugins, data=data, repeats=self._repeated())

    def _repeated(self) -> str | None:
        """The other result folder whose config.yaml has made this one."""
        home = folder_of(self.plan.path)
        if home == self.folder.resolve():
            return record_of(home).repeats
        return str(home) if home else None


def _include_report_prose(document: dict[str, Any]) -> None:
    """Put an `include` in place of the bundled report's prose, if the config has all of that."""
    if "report" not in document:
        return
    prose = read_document(CONFIGS / REPORT_PROSE)
    bundled = validate(Presentation, prose).model_dump(exclude_defaults=True)
    if all(document.get(key) == value for key, value in bundled.items()):
        for key in bundled:
            del document[key]
        document["include"] = REPORT_PROSE


def settings_text(plan: Plan) -> str:
    """settings.yaml: each case and each method of a plan that has been tuned, with every default filled in."""
    config = plan.config
    cases = []
    for case in plan.cases:
        methods = [{"label": series.label, **series.settings} for series in case.series]
        cases.append({"label": case.label, **problem_settings(case), "methods": methods})
    document = {"trials": config.trials, "seed": config.seed, "clock": config.clock, "cases": cases}
    return SETTINGS_HEADER + as_yaml(sealed(plain(document)))


def as_yaml(document: dict[str, Any]) -> str:
    """YAML in which a mapping or a list of single values takes one line."""
    return yaml.safe_dump(plain(document), sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)


def _label_as_typed(case: dict[str, Any]) -> dict[str, str]:
    """The case's label as text, so that one such as 1e3 does not come back as 1000.0."""
    if "label" not in case:
        return {}
    return {"label": getattr(case["label"], "text", case["label"])}


def plain(node: Any) -> Any:
    """A copy made of Python's own types alone, which is all that YAML can write."""
    if isinstance(node, dict):
        return {key: plain(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [plain(item) for item in node]
    for kind in (bool, int, float):
        if isinstance(node, kind):
            return kind(node)
    if node is None:
        return None
    return str(node)
