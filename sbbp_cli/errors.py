"""What sbbp says about input that it cannot or should not use."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message is complete: it names the place and the fix."""


class ParameterError(InputError):
    """A bad value under a dotted key. A caller that knows the file and line adds them."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key = key
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}"


class RunError(RuntimeError):
    """A study could not finish. Its finished trials are kept for the next attempt."""


class InputWarning(UserWarning):
    """Input that is legal but probably not what was meant."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The fix for a misspelt name: the nearest known one, or else all of them."""
    names = list(known)
    nearest = difflib.get_close_matches(word, names, n=1)
    if nearest:
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(names)}" if names else "none is allowed here, so remove it"
