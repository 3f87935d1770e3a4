"""A sweep's combinations, and labels that name only values which run."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.settings.dotted import with_value
from sbbp_cli.base.settings.validation import canonical


class Combination(NamedTuple):
    """One value of each swept key."""

    swept: dict[str, Any]  # each swept key's value, as labels show it
    keys: dict[str, Any]  # all keys, with those values set


def combinations(sweep: Mapping[str, Sequence[Any]], keys: dict[str, Any]) -> list[Combination]:
    """Every combination of the sweep's values, each set into a copy of `keys`.

    A part is set before the keys inside it, whichever comes first in the sweep.
    """
    found = []
    for values in itertools.product(*sweep.values()):
        chosen = dict(zip(sweep, values, strict=True))
        changed = keys
        for key in sorted(chosen, key=lambda key: key.count(".")):
            changed = with_value(changed, key, chosen[key], "")
        for key, value in chosen.items():
            if _kept(value, _at(changed, key)) != value:
                raise ParameterError(key, "has a value that another swept key replaces; set it in one place")
        found.append(Combination({key: _shown(key, value) for key, value in chosen.items()}, changed))
    return found


def unswept(named: dict[str, Any], runs: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The part of the keys `named` that is the same in all of `runs`, which are those keys after a sweep."""
    for keys in runs:
        named = _kept(named, keys)
    return named


def _at(node: Any, key: str) -> Any:
    """The value under a dotted key."""
    for step in key.split("."):
        node = node[int(step)] if isinstance(node, list) else node[step]
    return node


def _kept(named: Any, final: Any) -> Any:
    """The part of the value `named` that is still in `final`; None if none is.

    A kind by itself, such as `exact`, counts as the mapping {kind: exact}.
    """
    if not isinstance(named, dict):
        if isinstance(final, dict):
            final = final.get("kind")
        return named if named == final else None
    if not isinstance(final, dict):
        final = {"kind": final}
    kept = {}
    for key, value in named.items():
        rest = _kept(value, final.get(key))
        if rest == value or rest not in (None, {}):
            kept[key] = rest
    return kept


def _shown(key: str, value: Any) -> Any:
    """One spelling for a value, however it was typed."""
    if isinstance(value, dict):
        return " ".join(str(_shown(k, v)) if k == "kind" else f"{k}={_shown(k, v)}" for k, v in value.items())
    if isinstance(value, list):
        return "/".join(str(_shown(key, item)) for item in value)
    if isinstance(value, int | float):
        return int(value) if abs(value) < 1e15 and value == int(value) else float(value)
    return str(value) if key.endswith(("path", "rhs", "variable")) else canonical(str(value))


def label(base: str, values: Mapping[str, Any]) -> str:
    """A label such as `SBBP exact, tau=20`. A dotted key goes by its last part, unless two keys share that."""
    short = [key.rpartition(".")[2] for key in values]
    names = short if len(set(short)) == len(short) else list(values)
    pairs = (f"{name}={_shown(key, values[key])}" for name, key in zip(names, values, strict=True))
    return ", ".join(filter(None, [base, *pairs]))
