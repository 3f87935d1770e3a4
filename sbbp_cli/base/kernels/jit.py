"""How parts become compiled code: plain functions and NamedTuple methods that numba can call."""

import inspect
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numba import types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import models, overload_method, register_jitable, register_model, typeof_impl

F = TypeVar("F", bound=Callable[..., Any])
C = TypeVar("C", bound=type)

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
ARITHMETIC = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}
# Lean code skips numba's reference counting, so it cannot allocate; and it is inlined, since a call passes every
# field of every tuple. All other code may allocate, and has its indices checked.
LEAN = {**ARITHMETIC, "_nrt": False, "forceinline": True}
CHECKED = {**ARITHMETIC, "_nrt": True, "boundscheck": True}

_compilable: set[type] = set()
_lean: set[type] = set()
typed_last = threading.local()  # `call`: the checked method that numba looked at last, with its arguments' types


def compiled(function: F) -> F:
    """Let compiled code call `function`. From Python it stays an ordinary function."""
    return register_jitable(**LEAN)(function)


def with_methods(cls: C) -> C:
    """Let compiled code call the methods of a NamedTuple class."""
    if not cls._fields and cls not in _compilable:  # type: ignore[attr-defined]
        typeof_impl.register(cls)(lambda value, context: _Fieldless((), cls))
    _compilable.add(cls)
    return cls


def lean(cls: C) -> C:
    """The same, but faster: for methods that make no arrays, and whose indices are known to be right."""
    _lean.add(cls)
    return with_methods(cls)


def is_checked(value: Any) -> bool:
    return type(value) in _compilable and type(value) not in _lean


def compilable(value: Any) -> bool:
    """A checked part is taken at its word; numba will say if it cannot be compiled."""
    if type(value) in _lean:
        return all(map(compilable, value))
    return is_checked(value) or isinstance(value, np.ndarray | np.generic | int | float)


def uncompiled(part: Any) -> Any:
    """A checked part as plain Python, which every kernel then calls as such."""
    if not is_checked(part):
        return part
    twin = type(f"{type(part).__qualname__}_in_python", (type(part),), {"__module__": part.__module__})
    return tuple.__new__(twin, part)


class _Fieldless(types.NamedTuple):
    """numba takes an empty tuple's type for "no receiver", and would drop `self` from a method call."""

    def __bool__(self) -> bool:
        return True


register_model(_Fieldless)(models.TupleModel)


@infer_getattr
class _Methods(AttributeTemplate):
    """numba attaches a method to all NamedTuples at once. So each is attached under an alias, and found by class."""

    key = types.BaseNamedTuple

    def generic_resolve(self, kind: Any, name: str) -> Any:
        method = getattr(kind.instance_class, name, None)
        if kind.instance_class not in _compilable or not inspect.isfunction(method):
            return None
        alias = _attach(method, kind.instance_class in _lean)
        self.context.refresh()
        return self.context.resolve_getattr(kind, alias)


@cache
def _attach(method: Callable[..., Any], is_lean: bool) -> str:
    def find_lean(*arguments: Any) -> Any:
        return inspect.unwrap(method)

    def find_checked(*arguments: Any) -> Any:
        typed_last.call = (method, arguments)
        return method

    find: Any = find_lean if is_lean else find_checked
    find.__signature__ = inspect.signature(method)
    alias = f"{method.__name__} {id(find)}"
    overload_method(types.BaseNamedTuple, alias, jit_options=LEAN if is_lean else CHECKED, strict=False)(find)
    return alias
