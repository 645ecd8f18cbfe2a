"""From a file's bytes to its numbered lines."""

from __future__ import annotations

import codecs
import os
import re
from typing import NamedTuple

from chordrec.errors import LabelError
from chordrec.files import StrPath, cause_of, printable

_SAMPLE_BYTES = 4096
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_MARKS = "\ufeff\u200b\x1a"  # a BOM where files were joined, a zero-width space, and DOS's end of file


_LONGEST_LINE = 10_000  # characters; systems allow paths of 4096 bytes


class Line(NamedTuple):
    file: str  # as messages name it
    number: int
    text: str

    def error(self, cause: object) -> LabelError:
        return LabelError(f"{self.file}, line {self.number}: {printable(cause)}")


def read_lines(path: StrPath, limit_mb: int, limit_lines: int) -> list[Line]:
    """The lines that are not blank. Bytes that are not UTF-8 come as surrogates, as in file names."""
    name = printable(os.fspath(path))
    data = _read(path, name, limit_mb)
    text = _decoded(data)
    if _BINARY.search(text):
        raise LabelError(f"{name}: this is not a text file")
    if max(text.count("\n"), text.count("\r")) > limit_lines:
        raise LabelError(f"{name}: the file has more than the limit of {limit_lines:,} lines")
    lines = enumerate(re.split("\r\r\n|\r\n|\r|\n", re.sub(f"[{_MARKS}]", "", text)), 1)
    filled = [Line(name, number, line) for number, line in lines if line.strip()]
    if long := next((line for line in filled if len(line.text) > _LONGEST_LINE), None):
        raise long.error(f"the line is longer than the limit of {_LONGEST_LINE:,} characters")
    return filled


def is_text(path: StrPath) -> bool:
    """Whether a file begins like text, and so is a list or labels rather than audio."""
    try:
        if not os.path.isfile(path):  # to look into a pipe is to take from it
            return False
        with open(path, "rb") as file:
            start = file.read(_SAMPLE_BYTES)
    except OSError:
        return False
    return bool(start) and not _BINARY.search(_decoded(start))


def as_windows_text(text: str) -> str:
    """Read what was not UTF-8 as Windows-1252, which Notepad and Excel long wrote."""
    return re.sub(
        "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text
    )


def _read(path: StrPath, name: str, limit_mb: int) -> bytes:
    limit = limit_mb * 1_000_000
    if os.path.isdir(path):
        raise LabelError(f"{name}: this is a folder, not a file")
    try:
        with open(path, "rb") as file:
            data = None if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
    except FileNotFoundError:
        raise LabelError(f"{name}: no such file") from None
    except (OSError, ValueError) as error:
        raise LabelError(f"{name}: cannot read: {cause_of(error)}") from None
    if data is None or len(data) > limit:
        raise LabelError(f"{name}: the file is larger than the limit of {limit_mb} MB")
    return data


def _decoded(data: bytes) -> str:
    for bom, encoding in _BOMS:
        if data.startswith(bom):
            return data.decode(encoding, "replace")
    # Without a BOM, UTF-16 shows by the zero half of each Latin character.
    start = data[:_SAMPLE_BYTES]
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if half.count(0) > len(half) / 2 and half.count(0) > 0.9 * start.count(0):
            return data.decode(encoding, "replace")
    return data.decode("utf-8", "surrogateescape")
