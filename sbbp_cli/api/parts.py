"""Registering a user's own part."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeVar

from sbbp_cli import method, registry  # noqa: F401
from sbbp_cli.errors import InputError, suggest
from sbbp_cli.measures import COLUMNS
from sbbp_cli.method.traits import TRAITS
from sbbp_cli.problems import kinds  # noqa: F401 (the built-in names must be taken first)
from sbbp_cli.validation import canonical

T = TypeVar("T", bound=Callable[..., Any])


def register(
    family: Literal["problem", "psi", "deviation", "sampling", "stepsize", "update", "solver", "metric"],
    kind: str,
    *,
    traits: str | Iterable[str] = (),
    needs: Mapping[str, str] | None = None,
    defaults: Mapping[str, Any] | None = None,
    compiled: bool = True,
) -> Callable[[T], T]:
    """A decorator that makes a class or a function available to configs as `kind`.

    traits: what the part is, such as "fixed" for a stepsize.
    needs: for keys of the method, or "problem", the traits that they must have, such as {"stepsize": "fixed"}.
    defaults: an update's choices for the keys that a method leaves out, such as {"psi": "euclidean"}.
    compiled: False runs a NamedTuple as plain Python; any other class always is.
    """
    if family not in registry.FAMILIES:
        raise InputError(f"'{family}' is no family of plug-ins; {suggest(str(family), registry.FAMILIES)}")
    for key in set(needs or ()) - set(TRAITS):
        raise InputError(f"`needs` has the key '{key}', which is none of a method's; {suggest(key, TRAITS)}")
    if family == "metric" and (canonical(kind) in COLUMNS or not canonical(kind).isidentifier()):
        raise InputError(f"a metric cannot be called '{kind}'; choose one word that is no column of the result files")
    return registry.register(family, kind, traits=traits, needs=needs, defaults=defaults, compiled=compiled)
