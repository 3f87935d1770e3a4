"""Calling machine code: from Python, so that the loop stays fast when it runs uncompiled, and by address."""

import inspect
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

import numba
from numba import types
from numba._dispatcher import compute_fingerprint
from numba.core import cgutils
from numba.extending import intrinsic, overload

from sbbp_cli.base.kernels.cache import cache_folder
from sbbp_cli.base.kernels.clock import off_the_clock
from sbbp_cli.base.kernels.jit import CHECKED, LEAN, compilable

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_may_compile = ContextVar("may_compile", default=True)
_lock = threading.Lock()
_entry_points: dict[tuple[Any, ...], Callable[..., Any]] = {}
_addresses: dict[Callable[..., Any], int] = {}
_linked: WeakValueDictionary[int, Callable[..., Any]] = WeakValueDictionary()  # entry points, by address
_dispatchers: list[Any] = []  # they own the machine code


def entry_point(function: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """`function` as machine code for exactly these types of arguments, or as it is if one of them is plain Python."""
    if not _may_compile.get():
        return function
    try:
        key = (function, compute_fingerprint(arguments))
    except (NotImplementedError, ValueError):
        if not all(map(compilable, arguments)):
            return function
        key = (function, tuple(map(numba.typeof, arguments)))
    if key not in _entry_points:
        with off_the_clock(), _lock:
            if numba.config.DISABLE_JIT or not all(map(compilable, arguments)):
                _entry_points[key] = function
            elif key not in _entry_points:
                _entry_points[key] = _compile(function, arguments)
    return _entry_points[key]


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    dispatcher = numba.njit(function, nogil=True, no_cfunc_wrapper=True, **LEAN)
    signature = tuple(map(numba.typeof, arguments))
    if folder := cache_folder(function, arguments):
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    try:
        dispatcher.compile(signature)
    except OSError:  # the cache could not be saved, say on a full disk; the code is in memory
        if not dispatcher.signatures:
            raise
    except Exception:  # unpickling a damaged file can raise anything
        stored = list(folder.rglob("*.nb[ic]")) if folder else []
        if not stored:
            raise
        for path in stored:
            path.unlink(missing_ok=True)
        dispatcher.compile(signature)
    (code,) = dispatcher.overloads.values()
    _addresses[code.entry_point] = code.library.get_pointer_to_function(code.fndesc.llvm_func_name)
    _dispatchers.append(dispatcher)
    return code.entry_point


@contextmanager
def without_compiling() -> Iterator[None]:
    """Within the block everything runs as plain Python, even what has been compiled already."""
    before = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(before)


def address_of(function: Callable[..., Any], *arguments: Any) -> int:
    """A number by which `call_linked` finds that entry point, from compiled code or from Python."""
    entry = entry_point(function, *arguments)
    address = _addresses.get(entry, id(entry))
    _linked[address] = entry
    return address


def kernel(function: F) -> F:
    """Compiled code inlines `function`. Python calls it compiled too, unless an argument is plain Python."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return entry_point(function, *arguments)(*arguments)

    overload(call, jit_options=LEAN, strict=False)(_finder(function, lambda *_: function))
    return cast(F, call)


def either(attribute: str, present: F, absent: Callable[..., Any]) -> F:
    """`present` where the first argument has `attribute`, and otherwise `absent`. If no kernel, it may allocate."""

    def call(first: Any, *arguments: Any) -> Any:
        return (present if hasattr(first, attribute) else absent)(first, *arguments)

    def register(function: Callable[..., Any], wanted: bool) -> None:
        body = inspect.unwrap(function)

        def find(first: Any, *_: Any) -> Any:
            return body if hasattr(first.instance_class, attribute) == wanted else None

        overload(call, jit_options=CHECKED if body is function else LEAN, strict=False)(_finder(body, find))

    register(present, True)
    register(absent, False)
    return cast(F, call)


def _finder(function: Callable[..., Any], find: Any) -> Any:
    find.__signature__ = inspect.signature(function)
    return find


def call_linked(address: int, arguments: tuple[Any, ...], like: T) -> T:
    """Call a function that was compiled on its own, for exactly these arguments, whose result is of `like`'s type.

    numba would otherwise optimise a copy of it into every combination of parts, doubling their compile time.
    """
    return _linked[address](*arguments)


@intrinsic
def _call_address(typing_context: Any, address: Any, arguments: Any, like: Any) -> Any:
    result = types.unliteral(like)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention = context.call_conv
        kinds = list(arguments)
        function = builder.inttoptr(values[0], convention.get_function_type(result, kinds).as_pointer())
        status, value = convention.call_function(
            builder, function, result, kinds, cgutils.unpack_tuple(builder, values[1])
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return value

    return result(address, arguments, result), generate


overload(call_linked, jit_options=LEAN, strict=False)(
    lambda address, arguments, like: lambda address, arguments, like: _call_address(address, arguments, like)
)
