"""A sweep's combinations, and labels that name only values which run."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from sbbp_cli.base.errors import ParameterError
from sbbp_cli.base.registry import PARTS
from sbbp_cli.base.settings.dotted import with_value
from sbbp_cli.base.settings.validation import canonical
from sbbp_cli.methods.specification import PART_KEYS, USUAL_PSI


class Combination(NamedTuple):
    """One value of each swept key."""

    swept: dict[str, Any]  # each swept key's value, as labels show it
    keys: dict[str, Any]  # all keys, with those values set


def combinations(
    sweep: Mapping[str, Sequence[Any]], keys: dict[str, Any], optional: Collection[str] = ()
) -> list[Combination]:
    """Every combination of the sweep's values, each set into a copy of `keys`.

    A part is set before the keys inside it, whichever comes first in the sweep. An `optional` key is passed over
    where its part has no such parameter, and so makes no further combinations there.
    """
    found = {}
    for places in itertools.product(*(range(len(values)) for values in sweep.values())):
        place_of = dict(zip(sweep, places, strict=True))
        changed = keys
        for key in sorted(sweep, key=lambda key: key.count(".")):
            if key in optional and _part_lacks(key, changed):
                del place_of[key]
            else:
                changed = with_value(changed, key, sweep[key][place_of[key]], "")
        chosen = {key: sweep[key][place] for key, place in place_of.items()}
        for key, value in chosen.items():
            if _kept(value, _at(changed, key)) != value:
                raise ParameterError(key, "has a value that another swept key replaces; set it in one place")
        found[tuple(place_of.items())] = Combination(
            {key: _shown(key, value) for key, value in chosen.items()}, changed
        )
    return list(found.values())


def _part_lacks(key: str, keys: Mapping[str, Any]) -> bool:
    """Whether a key such as `stepsize.c` names a parameter that the part in `keys` does not have."""
    family, _, rest = key.partition(".")
    parameter = rest.partition(".")[0]
    if family not in (*PART_KEYS, "solver") or parameter in ("", "kind"):
        return False
    given = keys.get(family)
    kind = given.get("kind") if isinstance(given, dict) else given
    if kind is None and family != "psi":  # no default part has a parameter to set, but for ψ
        return True
    part = PARTS[family].get(canonical(str(kind or USUAL_PSI)))
    return part is not None and parameter not in map(canonical, part.parameters.model_fields)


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
