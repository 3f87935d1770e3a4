"""What sbbp says about input that it cannot or should not use."""

import difflib
import inspect
import sysconfig
import traceback
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Self

PACKAGE = Path(__file__).parents[1]
INSTALLED = (f"{PACKAGE}/", *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")))


class InputError(ValueError):
    """Bad input. The message names the file or the argument, the key, and the fix. It is a `ValueError`.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> try:
    ...     sbbp.load("nowhere")
    ... except sbbp.InputError as error:
    ...     print(error)
    nowhere: is no folder; name one that `sbbp run` wrote, such as results/fig3
    """


class ParameterError(InputError):
    """A bad value under a dotted key. A caller that knows the file and line adds them."""

    def __init__(self, key: str, cause: str, fix: str = "") -> None:
        super().__init__(key, cause, fix)
        self.key = key
        self.cause = cause
        self.fix = fix

    @property
    def reason(self) -> str:
        return f"{self.cause}; {self.fix}" if self.fix else self.cause

    def at(self, key: str) -> Self:
        return type(self)(key, self.cause, self.fix)

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}"


class UnknownKey(ParameterError):
    """A key that has no meaning where it stands."""


class MissingKey(ParameterError):
    """A key that is required, and was not given."""


class Conflict(ParameterError):
    """Parts that do not fit together, or the problem. The key is the method's own, whichever part noticed."""

    need = ""  # what the part asks of the problem, if that is the conflict; it completes "this part ..."

    @classmethod
    def over_need(cls, key: str, part: str, need: str, fix: str) -> "Conflict":
        conflict = cls(key, f"{part} {need}", fix)
        conflict.need = need
        return conflict


class PluginError(InputError):
    """A mistake in a user's code, with its line."""


class RunError(RuntimeError):
    """A study could not finish, as a trial raised an error or a worker was lost.

    Its finished trials are kept, and running it again does only the rest.

    Examples
    --------
    >>> import sbbp_cli as sbbp
    >>> broken = sbbp.register("problem", "broken")(lambda rng: 1 / 0)
    >>> try:
    ...     sbbp.run({"name": "broken", "trials": 1, "problem": "broken"})
    ... except sbbp.RunError as error:
    ...     print("ZeroDivisionError" in str(error))
    True
    """


class InputWarning(UserWarning):
    """Input that is legal, but probably not what was meant.

    Examples
    --------
    >>> import warnings
    >>> import sbbp_cli as sbbp
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = sbbp.run_method(sbbp.Problem([[1]], upper=5))
    >>> print(caught[0].message)
    the start already meets the goal, so there is nothing to measure; set a stricter one
    """


def suggest(word: str, known: Iterable[str]) -> str:
    """The fix for a misspelt name: the nearest known one, or else all of them."""
    names = list(known)
    nearest = difflib.get_close_matches(word, names, n=1)
    if nearest:
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(names)}" if names else "none is allowed here, so remove it"


def is_built_in(thing: Any) -> bool:
    return thing.__module__.startswith("sbbp_cli.")


def defined_at(function: Any) -> str:
    """The file and line of a user's function."""
    code = getattr(inspect.unwrap(getattr(function, "func", function)), "__code__", None)
    return f"{code.co_filename}, line {code.co_firstlineno}" if code else type(function).__name__


def is_users_file(file: str) -> bool:
    """Whether the file is neither sbbp's, nor Python's, nor an installed package's."""
    return not (file.startswith((*INSTALLED, "<frozen")) or "-packages/" in file or file.endswith(".pyx"))


def users_line(error: BaseException) -> str:
    """The last place in a user's file that the error passed through; empty if there is none."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if is_users_file(frame.filename)]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else ""


def describe_error(error: Exception) -> str:
    """What went wrong, and at which line of the user's code."""
    if isinstance(error, InputError):
        return str(error)
    last = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({users_line(error) or f'{last.filename}, line {last.lineno}'})"


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def listed(items: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)
