"""Every kind that a config can name, and a config's choice of one."""

import inspect
import itertools
import json
import sys
from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple, TypeVar, get_type_hints

from pydantic import create_model

from sbbp_cli.base.errors import Conflict, InputError, MissingKey, ParameterError, is_built_in, suggest
from sbbp_cli.base.kernels.cache import UNCACHED
from sbbp_cli.base.kernels.jit import with_methods
from sbbp_cli.base.settings.measures import AXES
from sbbp_cli.base.settings.validation import Model, canonical, one_of, validate
from sbbp_cli.base.traits import TRAITS

T = TypeVar("T", bound=Callable[..., Any])


class Family(NamedTuple):
    """What is asked of the parts of one sort, such as all stepsizes."""

    methods: tuple[str, ...] = ()  # that its classes must have; without any, its parts are functions
    given: tuple[str, ...] = ("setting",)  # the arguments that come before a part's own parameters


FAMILIES = {
    "problem": Family(given=("rng",)),
    "psi": Family(("value", "primal")),
    "deviation": Family(given=("problem", "rng")),
    "sampling": Family(("draw",)),
    "stepsize": Family(("next",)),
    "update": Family(("move",)),
    "solver": Family(given=("problem", "rng")),
    "metric": Family(given=("problem", "x")),
}
WHOLE_RUN = "whole_run"  # the trait of a metric that takes (assembly, history), and gives a column or None
OF_PARTS = "parts"  # the trait of a solver that returns the keys of a method made of parts
OURS = "ours"  # the trait of a built-in kind that goes beyond the paper
PLUGIN_MODULE = "sbbp_plugin_"  # followed by a hash of the plug-in sources
FROM_FILES, FROM_PROGRAM, BUILT_IN = range(3)  # where a part comes from; an earlier layer hides a later one

_definitions = itertools.count()
_class_names: set[str] = set()  # that `_renamed` has given


@dataclass(frozen=True)
class Part:
    """A registered kind: a function, or a class that may have a `create` classmethod."""

    family: str
    kind: str
    source: Callable[..., Any]
    traits: frozenset[str] = frozenset()  # what it is
    needs: Mapping[str, str] = field(default_factory=dict)  # for each key of a method, the traits that it must have
    defaults: Mapping[str, Any] = field(default_factory=dict)  # for the keys that a method leaves out
    tune: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # a solver's grid, for `sbbp compare`
    higher_is_better: bool | None = None  # of a metric

    @property
    def summary(self) -> str:
        return " ".join((inspect.getdoc(self.source) or "").split("\n\n")[0].split())

    @cached_property
    def factory(self) -> Callable[..., Any]:
        return getattr(self.source, "create", self.source)

    @cached_property
    def given(self) -> int:
        """How many arguments sbbp gives the factory. A constructor gets the setting only if it asks."""
        names = list(inspect.signature(self.factory).parameters)
        if inspect.isclass(self.factory) and FAMILIES[self.family].methods:
            return int(names[:1] == ["setting"])
        count = len(FAMILIES[self.family].given)
        return count + (self.family == "solver" and names[count : count + 1] == ["budget"])

    @property
    def is_stepwise(self) -> bool:
        """A solver that is a class, whose `iterate` sbbp calls again and again."""
        return hasattr(self.source, "iterate")

    @property
    def is_rerun(self) -> bool:
        """A solver that can only be given a budget, and run again for a larger one."""
        return self.given > len(FAMILIES[self.family].given) and not self.is_stepwise

    @cached_property
    def parameters(self) -> type[Model]:
        """The factory's other arguments. `**options: SomeModel` stands for that model's fields."""
        factory: Any = self.factory
        constructed = inspect.isclass(factory) and inspect.isfunction(factory.__init__)
        hints = get_type_hints(factory.__init__ if constructed else factory, include_extras=True)
        fields: dict[str, Any] = {}
        for argument in list(inspect.signature(factory).parameters.values())[self.given :]:
            if argument.kind == argument.VAR_KEYWORD:
                shared = getattr(hints.get(argument.name), "model_fields", {})
                fields |= {name: (each.annotation, each) for name, each in shared.items()}
                continue
            default = ... if argument.default is argument.empty else argument.default
            number = int | float if default is ... or isinstance(default, int) else Any
            guess = type(default) if isinstance(default, float | str | bool) else number
            fields[argument.name] = (hints.get(argument.name, guess), default)
        return create_model(self.kind, __base__=Model, **fields)

    def build(self, given: tuple[Any, ...], values: Mapping[str, Any]) -> Any:
        part: Any = self.factory(*given[: self.given], **values)
        if self._floats:
            part = part._replace(**{name: float(getattr(part, name)) for name in self._floats})
        return part

    @cached_property
    def _floats(self) -> list[str]:
        """A NamedTuple's fields that are declared so; 2 and 2.0 would compile to different code."""
        hints = get_type_hints(self.source) if hasattr(self.source, "_fields") else {}
        return [name for name, hint in hints.items() if hint is float]


PARTS: dict[str, ChainMap[str, Part]] = {family: ChainMap({}, {}, {}) for family in FAMILIES}
# A name can pass from one config's plug-in to another's, so a Choice finds its part by module.
_by_origin: dict[tuple[str, str, str], Part] = {}


def register(
    family: Literal["problem", "psi", "deviation", "sampling", "stepsize", "update", "solver", "metric"],
    kind: str,
    *,
    traits: str | Iterable[str] = (),
    needs: Mapping[str, str] | None = None,
    defaults: Mapping[str, Any] | None = None,
    tune: Mapping[str, Iterable[Any]] | None = None,
    compiled: bool = True,
    higher_is_better: bool | None = None,
) -> Callable[[T], T]:
    """Make a class or a function available to configs under a name. Use it as a decorator.

    Parameters
    ----------
    family : {"problem", "psi", "deviation", "sampling", "stepsize", "update", "solver", "metric"}
        The key of a config under which it is used.
    kind : str
        Its name.
    traits : str or iterable of str
        What the part is, such as ``"fixed"`` for a stepsize.
    needs : dict, optional
        For keys of the method, or ``"problem"``, the traits that they must have, as in ``{"stepsize": "fixed"}``.
    defaults : dict, optional
        An update's or a stepsize's choices for the keys that a method leaves out, as in ``{"psi": "euclidean"}``.
    tune : dict, optional
        The values of a solver's parameters that ``sbbp compare`` tries, as in ``{"relax": [0.5, 1]}``.
    compiled : bool
        False runs a ``NamedTuple`` as plain Python. Any other class always runs so.
    higher_is_better : bool, optional
        A metric's direction. Without it lower counts as better, but a diverged run has no value.

    Returns
    -------
    callable
        The decorator, which returns the class or the function itself.

    Raises
    ------
    InputError
        If the name is taken, or the class lacks a method that its family needs.

    Examples
    --------
    >>> import numpy as np
    >>> import sbbp_cli as sbbp
    >>> rng = np.random.default_rng(0)
    >>> A, x = rng.standard_normal((100, 10)), rng.standard_normal(10)
    >>> problem = sbbp.Problem(A, A @ x, A @ x, solution=x)
    >>> @sbbp.register("metric", "first_entry")
    ... def first_entry(problem, x):
    ...     return x[0]
    >>> float(sbbp.run_method(problem, metrics=["first_entry"]).history["first_entry"][0])
    0.0
    """
    _require_options(family, kind, needs or {}, tune, higher_is_better)
    kind = canonical(kind)
    declared = frozenset(traits.split() if isinstance(traits, str) else traits)
    grid = {name: list(values) for name, values in (tune or {}).items()}

    def add(source: T) -> T:
        layer = _layer_of(source)
        if layer != BUILT_IN and _is_the_papers(family, kind):
            raise InputError(f"the {family} kind '{kind}' is built in; register yours under another name")
        if layer == FROM_FILES and kind in PARTS[family].maps[FROM_FILES]:
            raise InputError(f"the {family} kind '{kind}' is registered twice; rename one")
        if layer != BUILT_IN:
            _require_form(source, family)
        if compiled and hasattr(source, "_fields"):
            with_methods(source if layer == BUILT_IN else _renamed(source))  # type: ignore[type-var]
        own = declared | {kind} if layer == BUILT_IN else declared
        part = Part(family, kind, source, own, needs or {}, defaults or {}, grid, higher_is_better)
        PARTS[family].maps[layer][kind] = _by_origin[source.__module__, family, kind] = part
        return source

    return add


def _is_the_papers(family: str, kind: str) -> bool:
    """Whether it names one of the paper's own parts or problems. Any other built-in kind gives way to a plug-in."""
    part = PARTS[family].maps[BUILT_IN].get(kind)
    return part is not None and OURS not in part.traits and family not in ("solver", "metric")


def _layer_of(source: Any) -> int:
    if is_built_in(source):
        return BUILT_IN
    return FROM_FILES if source.__module__.startswith(PLUGIN_MODULE) else FROM_PROGRAM


def _require_options(family: str, kind: str, needs: Mapping[str, str], tune: Any, direction: bool | None) -> None:
    if family not in FAMILIES:
        raise InputError(f"'{family}' is no family of plug-ins; {suggest(str(family), FAMILIES)}")
    for key, wanted in needs.items():
        if key not in TRAITS:
            raise InputError(f"`needs` has the key '{key}', which is none of a method's; {suggest(key, TRAITS)}")
        if not isinstance(wanted, str):
            raise InputError('`needs` takes traits as one text, as in {"problem": "matrix equalities"}')
        for trait in wanted.split():
            if trait not in TRAITS[key] and (key == "problem" or key not in FAMILIES):  # a part may bring its own
                raise InputError(f"`needs` has '{trait}', which is no trait of a {key}; {suggest(trait, TRAITS[key])}")
    if family == "metric" and (canonical(kind) in AXES or not canonical(kind).isidentifier()):
        raise InputError(f"a metric cannot be called '{kind}'; choose one word that is no column of the result files")
    if family != "metric" and direction is not None:
        raise InputError("`higher_is_better` is a metric's direction; remove it")
    is_grid = isinstance(tune, Mapping) and all(isinstance(values, Iterable) for values in tune.values())
    if tune and not (family == "solver" and is_grid):
        raise InputError(
            '`tune` gives lists of values for a solver, as in {"beta": [0, 0.5]}; tune a part in its method'
        )


def _require_form(source: Any, family: str) -> None:
    methods, given = FAMILIES[family]
    if methods and not inspect.isclass(source):
        raise InputError(f"the {family} {source.__name__} should be a class with {' and '.join(methods)}")
    if missing := [name for name in methods if not hasattr(source, name)]:
        raise InputError(f"the {family} {source.__name__} lacks {', '.join(missing)}; add that to the class")
    if not methods and len(inspect.signature(getattr(source, "create", source)).parameters) < len(given):
        raise InputError(f"the {family} {source.__name__} should take ({', '.join(given)}) before its own parameters")


def _renamed(cls: Any) -> Any:
    """The class under a name of its own, since Numba and its cache tell NamedTuples apart by name and fields alone."""
    from_file = cls.__module__.startswith(PLUGIN_MODULE) and cls.__qualname__ == cls.__name__
    if from_file and getattr(sys.modules.get(cls.__module__), cls.__name__, cls) is not cls:
        raise InputError(f"the name {cls.__name__} is used twice in one plug-in; rename one")
    name = f"{cls.__name__}_{cls.__module__}"
    if not from_file or name in _class_names:  # a plug-in runs again if its data changes
        name = f"{cls.__name__}{UNCACHED}{next(_definitions)}"
    _class_names.add(name)
    cls.__name__ = name
    return cls


@dataclass(frozen=True)
class Choice:
    """A kind with checked values for all its parameters. Plain data, so that workers can receive it."""

    family: str
    kind: str
    origin: str  # the module that defines it
    values: dict[str, Any]
    changed: str  # the values that differ from their defaults, as JSON

    @classmethod
    def parse(cls, family: str, given: Any, default_kind: str | None = None, built_in: bool = False) -> "Choice":
        """Read `kind`, or a mapping with `kind` and parameters."""
        if isinstance(given, Choice):
            return given
        if not isinstance(given, str | Mapping):
            raise ValueError("should be a kind, or a mapping such as {kind: ..., parameter: value}")
        values = {"kind": given} if isinstance(given, str) else dict(given)
        word = values.pop("kind", default_kind)
        parts = PARTS[family].maps[BUILT_IN] if built_in else PARTS[family]
        if word is None:
            fitting = [kind for kind, part in parts.items() if set(values) <= set(part.parameters.model_fields)]
            raise MissingKey("kind", "is required", f"choose from {', '.join(fitting or parts)}")
        try:
            kind = one_of(word, parts, f"{family} kind")
        except ValueError as error:
            raise ParameterError("" if isinstance(given, str) else "kind", str(error)) from None
        checked = validate(parts[kind].parameters, values)
        changed = json.dumps(checked.model_dump(exclude_defaults=True), sort_keys=True, default=str)
        return cls(family, kind, parts[kind].source.__module__, dict(checked), changed)

    @property
    def part(self) -> Part:
        return _by_origin[self.origin, self.family, self.kind]

    @property
    def is_built_in(self) -> bool:
        return is_built_in(self.part.source)

    @property
    def identity(self) -> str:
        """Equal for equal choices, and unchanged when a later release adds a parameter."""
        return f"{self.kind}{self.changed}"

    def without(self, names: Collection[str]) -> "Choice":
        """Its identity is as if those parameters had their defaults."""
        changed = {name: value for name, value in json.loads(self.changed).items() if name not in names}
        return replace(self, changed=json.dumps(changed))

    def dump(self) -> Any:
        values = self.part.parameters.model_construct(**self.values).model_dump(exclude_none=True)
        return {"kind": self.kind, **values} if values else self.kind

    def build(self, *given: Any) -> Any:
        try:
            return self.part.build(given, self.values)
        except Conflict:
            raise
        except ParameterError as error:
            raise error.at(f"{self.family}.{error.key}".rstrip(".")) from None


@cache
def built_in(family: str, kind: str, **values: Any) -> Choice:
    """One of sbbp's own kinds, whatever plug-ins there are."""
    return Choice.parse(family, {"kind": kind, **values}, built_in=True)
