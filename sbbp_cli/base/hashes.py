"""Hashes of texts, of Python code and of files, which are the same in every process."""

import ast
import hashlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

HAS_DOCSTRING = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def digest(pieces: Iterable[str | bytes | memoryview]) -> str:
    """A short hash of the pieces, in their order."""
    total = hashlib.sha256()
    for piece in pieces:
        total.update(hashlib.sha256(piece.encode() if isinstance(piece, str) else piece).digest())
    return total.hexdigest()[:20]


@lru_cache(maxsize=256)
def code_hash(source: bytes) -> str:
    """A hash of Python code without its comments, docstrings and layout. Any other text is hashed as it is."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return digest([source])
    for node in ast.walk(tree):
        if isinstance(node, HAS_DOCSTRING) and ast.get_docstring(node) is not None:
            del node.body[0]
    return digest([ast.unparse(tree)])


def file_hash(path: Path) -> str:
    """The SHA-256 of an ordinary file; empty if there is none that can be read. It is read again only if it changes."""
    try:
        if not path.is_file():
            return ""
        facts = path.stat()
        return _hash_of_contents(path.absolute(), facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
    except OSError:
        return ""


@lru_cache(maxsize=2**16)
def _hash_of_contents(path: Path, *state: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
