"""A checksum inside each page, table and figure, by which sbbp knows it again wherever it has been put."""

import hashlib
import zlib
from pathlib import Path

SIGNATURE = "Written by sbbp, which will not replace this file once it is edited. Checksum "
# How each kind of file takes a remark at its end. A PNG takes it as a chunk of text before its last chunk.
COMMENTS = {
    ".md": "\n<!-- {} -->\n",
    ".html": "<!-- {} -->\n",
    ".svg": "<!-- {} -->\n",
    ".tex": "% {}\n",
    ".pdf": "% {}\n",
    ".eps": "% {}\n",
    ".png": "tEXtComment\0{}",
}
BINARY = (".png", ".pdf")
LAST_CHUNK = 12  # bytes


def takes_a_signature(name: str) -> bool:
    return Path(name).suffix.lower() in COMMENTS


def signed(name: str, content: bytes) -> bytes:
    """The bytes to write under this name: the content with its checksum, if such a file can hold one."""
    suffix = Path(name).suffix.lower()
    if suffix not in COMMENTS:
        return content
    remark = COMMENTS[suffix].format(SIGNATURE + hashlib.sha256(content).hexdigest()[:12]).encode()
    if suffix != ".png":
        return content + remark
    chunk = (len(remark) - len("tEXt")).to_bytes(4) + remark + zlib.crc32(remark).to_bytes(4)
    return content[:-LAST_CHUNK] + chunk + content[-LAST_CHUNK:]


def is_signed(content: bytes) -> bool:
    """Whether the file has a signature, be it true or not."""
    return SIGNATURE.encode() in content


def is_as_signed(name: str, content: bytes) -> bool:
    """Whether the file's signature is true of it, so that nobody has edited it."""
    suffix = Path(name).suffix.lower()
    if suffix not in BINARY:
        content = content.replace(b"\r\n", b"\n")  # as git may check it out
    end = len(content) - LAST_CHUNK * (suffix == ".png")
    original = content[: end - len(signed(name, b""))] + content[end:]
    return signed(name, original) == content
