"""How parts become compiled code: plain functions and NamedTuple methods that numba can call."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import types
from numba.core.typing.collections import NamedTupleAttribute
from numba.core.typing.templates import infer_getattr
from numba.extending import models, overload, overload_method, register_jitable, register_model, typeof_impl

F = TypeVar("F", bound=Callable[..., Any])
C = TypeVar("C", bound=type)

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
ARITHMETIC = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}
# Built-in parts seldom allocate, so they skip numba's reference counting; and they are inlined, since a call
# passes every field of every tuple. Users' parts may allocate, and have their indices checked.
BUILT_IN = {**ARITHMETIC, "_nrt": False, "forceinline": True}
PLUG_IN = {**ARITHMETIC, "_nrt": True, "boundscheck": True}

_argument_counts: dict[str, int] = {}
_compilable: set[type] = set()
_allocating: set[type] = set()


def compiled(function: F) -> F:
    """Let compiled code call `function`. From Python it stays an ordinary function."""
    return register_jitable(**BUILT_IN)(function)


def is_built_in(thing: Any) -> bool:
    return thing.__module__.startswith("sbbp_cli.")


class _Fieldless(types.NamedTuple):
    """numba takes an empty tuple's type for "no receiver", and would drop `self` from a method call."""

    def __bool__(self) -> bool:
        return True


register_model(_Fieldless)(models.TupleModel)

# Methods are registered by name for all NamedTuples. Looking fields up first keeps one class's method from
# hiding another's field of that name.
for _kind in (types.NamedTuple, types.NamedUniTuple):
    infer_getattr(type("FieldsFirst", (NamedTupleAttribute,), {"key": _kind}))


def compiled_methods(cls: C) -> C:
    """Let compiled code call the methods of a NamedTuple class.

    numba knows one argument count for each method's name, so a class that disagrees with an earlier one stays Python.
    """
    if not cls._fields:  # type: ignore[attr-defined]
        typeof_impl.register(cls)(lambda value, context: _Fieldless((), cls))
    methods = {name: method for name, method in vars(cls).items() if inspect.isfunction(method) and name[0] != "_"}
    counts = {name: len(inspect.signature(method).parameters) for name, method in methods.items()}
    if all(_argument_counts.get(name, count) == count for name, count in counts.items()):
        for name in counts.keys() - _argument_counts.keys():
            _dispatch_by_class(name, inspect.signature(methods[name]))
        _argument_counts.update(counts)
        _compilable.add(cls)
    return cls


def allocating(cls: C) -> C:
    """Marks a built-in part that makes or returns arrays, and so is compiled as a plug-in is."""
    _allocating.add(cls)
    return cls


def compilable(value: Any) -> bool:
    """A user's compiled part is taken at its word; numba will say if it cannot be."""
    if type(value) in _compilable:
        return not is_built_in(type(value)) or all(map(compilable, value))
    return isinstance(value, np.ndarray | np.generic | int | float)


def uncompiled(part: Any) -> Any:
    """A user's part as plain Python, which every kernel then calls as such."""
    if type(part) not in _compilable or is_built_in(type(part)):
        return part
    return tuple.__new__(
        type(f"{type(part).__qualname__}_in_python", (type(part),), {"__module__": part.__module__}), part
    )


def _dispatch_by_class(name: str, signature: inspect.Signature) -> None:
    def finder(lean: bool) -> Callable[..., Any]:
        def find(self: Any, *arguments: Any) -> Any:
            cls = self.instance_class
            if name not in vars(cls) or lean != (is_built_in(cls) and cls not in _allocating):
                return None
            return inspect.unwrap(vars(cls)[name]) if lean else vars(cls)[name]

        find.__signature__ = signature  # type: ignore[attr-defined]
        return find

    ours = finder(lean=True)
    overload_method(types.BaseNamedTuple, name, jit_options=BUILT_IN, strict=False)(ours)
    overload(ours, jit_options=PLUG_IN, strict=False)(finder(lean=False))
