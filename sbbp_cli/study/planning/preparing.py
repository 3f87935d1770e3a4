"""Reading and checking every config of a command, before any of them runs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from numba.core import event

from sbbp_cli.base.errors import InputError
from sbbp_cli.base.settings.documents import find_config
from sbbp_cli.base.settings.dotted import Override
from sbbp_cli.store.door import Door
from sbbp_cli.store.jobs.holds import Holds
from sbbp_cli.store.writer import DATA_FILES
from sbbp_cli.study.planning.changes import find_original, with_changes
from sbbp_cli.study.planning.checks import checked
from sbbp_cli.study.planning.expansion import make_plan
from sbbp_cli.study.planning.names import require_known_names
from sbbp_cli.study.planning.plan import Plan
from sbbp_cli.study.planning.plugins import activate
from sbbp_cli.study.planning.repeating import require_same_study, staying_at_home
from sbbp_cli.study.planning.stored_config import StoredConfig


def prepare(
    configs: Sequence[str | Path | Mapping[str, Any]],
    overrides: Sequence[Override],
    out: Path,
    *,
    plot: bool,
    fresh: bool,
    holds: Holds | None = None,
) -> list[Plan]:
    """The checked plan of each config: a path, a bundled name or a dict. Its results will go to a folder in `out`.

    `holds` are those of the job that will run the plans, if there is to be one.
    """
    plans: dict[str, Plan] = {}
    for config in configs:
        source = config if isinstance(config, Mapping) else find_config(config)
        changes = list(overrides)
        if isinstance(source, Path):
            changes = [*staying_at_home(source, out), *overrides]
        plan = make_plan(source, changes, fresh)
        name = plan.config.name
        if name in plans:
            raise InputError(plan.message("name", f"'{name}' is also the name of {plans[name].path}; make them differ"))
        _require_room(plan, out / name, plot)
        if holds:
            holds.announce(out / name)
        original = find_original(plan, source, changes)
        activate(plan.plugins)  # the original may have others
        plan = with_changes(checked(plan), original)
        require_known_names(plan)
        plans[name] = plan
    return list(plans.values())


def _require_room(plan: Plan, folder: Path, plot: bool) -> None:
    """Refuse a study that would overwrite a file of the user's, or the results of another study."""
    require_same_study(plan.path, folder)
    door = Door(folder)
    names = [*DATA_FILES, *door.lacking(StoredConfig(plan, folder).copies)]
    if plot:
        names += plan.config.files(folder.resolve().name)
    if any(method.tune for method in plan.config.methods):
        names.append("tuning.csv")
    door.require_room(names)


class _CompilationNotice(event.Listener):
    """Says once that Numba has begun to compile. Code that comes from its cache sends no such event."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self.say = say
        self.is_said = False

    def on_start(self, event: object) -> None:
        if not self.is_said:
            self.is_said = True
            self.say("compiling, which takes some seconds the first time that a method is used")

    def on_end(self, event: object) -> None:
        pass


@contextmanager
def announcing_compilation(say: Callable[[str], None]) -> Iterator[None]:
    """Within the block, pass one line to `say` if anything has to be compiled."""
    with event.install_listener("numba:compile", _CompilationNotice(say)):
        yield
