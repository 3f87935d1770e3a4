"""numba's report on a part that it cannot compile runs to pages. This picks out the user's line and the cause."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from numba.core.errors import NumbaError, UnsupportedBytecodeError

from sbbp_cli.base.errors import InputError, defined_at, is_users_file
from sbbp_cli.base.registry import FAMILIES, Choice

READ_ONLY = "it writes to the problem, which is read-only"
WAY_OUT = "to run it as plain Python, pass compiled=False to `register`, or set the method's key `compiled: false`"
# The first pattern that is found gives the cause.
CAUSES = {
    r"No definition for lowering .*\)\.(\w+) = ": "the field '{0}' cannot change; keep it in an sbbp.cell",
    r"readonly array|setitem\(readonly|Cannot modify readonly": READ_ONLY,
    r"Unknown attribute '(\w+)' of type Module\(<module '([\w.]+)'": "numba does not know {1}.{0}",
    r"Unknown attribute '(\w+)' of type ([^\W_]+)": "{1} has no attribute '{0}' in compiled code",
    r"Use of unsupported NumPy function '([\w.]+)'": "numba does not know {0}",
    r"non-precise type|Cannot determine Numba type": "a field is no number or array; for a matrix use problem.rows",
    r"Untyped global name '(\w+)'": "'{0}' is plain Python, which compiled code cannot use",
    r"name '(\w+)' is not defined": "'{0}' is not defined",
    r"float'>\) found for signature:\s+>>> float\((?:none|Optional)|\bnone\b|OptionalType": (
        "a method can end without a value; make it return a number on every path"
    ),
    r"found for signature:\s+>>> (\w+)\((.{0,100})\)\n": "numba has no {0} for the arguments ({1})",
    r"found for signature:\s+>>> (\w+)": "numba has no {0} for these arguments",
}


@contextmanager
def explaining_numba_errors(choices: Iterable[Choice]) -> Iterator[None]:
    try:
        yield
    except (NumbaError, UnsupportedBytecodeError, NotImplementedError) as error:
        text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        own = [choice for choice in choices if not choice.is_built_in and _methods(choice)]
        if not own or (isinstance(error, NotImplementedError) and "lowering" not in text):
            raise
        cause = _cause(text)
        fix = "work on a copy" if cause == READ_ONLY else WAY_OUT
        raise InputError(f"{_place(text, own)}: numba cannot compile this, as {cause}; {fix}") from None


def _methods(choice: Choice) -> tuple[str, ...]:
    return ("iterate",) if choice.part.is_stepwise else FAMILIES[choice.family].methods


def _place(text: str, own: list[Choice]) -> str:
    for file, line in re.findall(r'File "([^"]+)", line (\d+)', text):
        for path in (defined_at(getattr(c.part.source, _methods(c)[0])).rpartition(",")[0] for c in own):
            if path.rpartition("/")[2] == file.rpartition("/")[2] and is_users_file(path):
                return f"{path}, line {line}"
    return " or ".join(defined_at(getattr(c.part.source, _methods(c)[-1])) for c in own)


def _cause(text: str) -> str:
    innermost = re.split(r"Failed in nopython mode pipeline.*\n", text)[-1].strip()
    for pattern, sentence in CAUSES.items():
        if found := re.search(pattern, innermost.partition("\nDuring:")[0].partition("\n\nFile ")[0] + "\n"):
            return sentence.format(*found.groups())
    return f"it reports '{innermost.splitlines()[0].rstrip('.: ')[:200]}'"
