"""The settings of a case and of a method in full, with every default filled in."""

from collections.abc import Mapping
from typing import Any

from sbbp_cli.base.registry import Choice
from sbbp_cli.methods.assembly import Assembly, with_defaults
from sbbp_cli.methods.specification import NOT_FOR_SOLVERS, Method, Stop
from sbbp_cli.store.format.settings import dotted
from sbbp_cli.study.planning.plan import Case

Settings = dict[str, Any]


def problem_settings(case: Case) -> Settings:
    """The case's problem with all its parameters, and the point that its errors are measured against."""
    return {"problem": _written(case.instances.choice), "reference": case.instances.reference.kind}


def method_settings(method: Method, usual: Settings) -> Settings:
    """The method's keys as a config would write them in full. `usual` has the defaults that suit its problem."""
    keys = with_defaults(method, usual)
    if method.solver:
        keys = {key: value for key, value in keys.items() if key not in NOT_FOR_SOLVERS}
    else:
        keys.setdefault("weights", "equal")
    keys.setdefault("start", "zero")
    return {key: _written(keys[key]) for key in Method.model_fields if key in keys}


def assembled_settings(assembly: Assembly, usual: Settings) -> Settings:
    """Like `method_settings`, and with what only an instance shows: the block size, and a rival's parts."""
    settings = method_settings(assembly.method, usual)
    if assembly.solver is None and "solver" not in assembly.choices:
        parts = {family: _written(choice) for family, choice in assembly.choices.items()} | {"tau": assembly.tau}
        if assembly.method.solver:
            settings["made_of"] = parts
        else:
            settings.update(parts)
    if assembly.method.tau == "optimal":  # it differs from trial to trial
        settings |= {"tau": "optimal", "tau_in_trial_0": assembly.tau}
    settings["stop"] = _written(assembly.stop)
    settings["compiled"] = assembly.compiled
    return {key: settings[key] for key in (*Method.model_fields, "tau_in_trial_0", "made_of") if key in settings}


def _written(value: Any) -> Any:
    """A part or a stop rule as plain data. A part is always a mapping, which says if a plug-in defines it."""
    if isinstance(value, Stop):
        budgets = {key: most for key, most in value.budgets.items() if most is not None}
        return budgets | value.model_dump(exclude_none=True)
    if not isinstance(value, Choice):
        return value
    written = value.dump()
    if isinstance(written, str):
        written = {"kind": written}
    if not value.is_built_in:
        written["plugin"] = True
    return written


def flattened(settings: Mapping[str, Any]) -> dict[str, str]:
    """The settings under dotted keys, with each value as text, as in {"psi.lam": "1"}."""
    flat = {}
    for key, value in dotted(settings).items():
        flat[key] = f"{value:.15g}".replace("e-0", "e-") if isinstance(value, float) else str(value)
    return flat


def without_details(keys: list[str]) -> list[str]:
    """Of dotted keys that differ, drop the parameters of any part whose kind differs, since those go without saying."""
    replaced = tuple(key.removesuffix("kind") for key in keys if key.endswith(".kind"))
    return [key for key in keys if key.endswith(".kind") or not key.startswith(replaced)]
