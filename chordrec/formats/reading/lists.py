"""Lists of files: one path a line, as MIREX, `find`, spreadsheets and M3U playlists write them."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from urllib.parse import unquote

from chordrec.errors import LabelError
from chordrec.files import StrPath, printable
from chordrec.formats.reading.cells import split
from chordrec.formats.reading.text import Line, as_windows_text, read_lines

MAX_LIST_MB = 200  # a million long paths
MAX_LIST_LINES = 2_000_000

_LIKE_A_PATH = re.compile(r"[/\\]|\.[A-Za-z]\w{1,4}\b")
_ENDS_IN_EXTENSION = re.compile(r"\.[A-Za-z]\w{1,4}$")


def read_list(path: StrPath, *, may_be_empty: bool = False) -> list[Path]:
    """The paths in a list. Those that do not exist are kept, for the caller to report.

    A relative path is looked for beside the list and in the working folder.
    """
    folder = Path(path).parent
    is_playlist = Path(path).suffix.lower() in (".m3u", ".m3u8")
    paths: list[Path] = []
    has_columns = False
    for line in read_lines(path, MAX_LIST_MB, MAX_LIST_LINES):
        text = line.text.strip(' \t,;"')
        if not text:
            continue
        names = _names(line.text.strip(), has_columns)
        if found := _existing(line, names, folder, is_playlist):
            paths.append(found)
        elif not paths and not text.startswith("#") and not _LIKE_A_PATH.search(text):  # a title or a header
            has_columns = bool(re.search("[,;]", text))
        elif not text.startswith("#"):
            paths.append(Path(next(filter(_ENDS_IN_EXTENSION.search, names), text)))
    if not paths and not may_be_empty:
        raise LabelError(f"{printable(path)}: the list names no files")
    return paths


def _names(text: str, has_columns: bool) -> list[str]:
    """What a line may name, the most literal first: a name can hold commas and quotes."""
    whole = text.strip("\"'")
    if text.startswith("#"):
        return [text, text.partition("\t")[0]]
    is_one_name = not has_columns and _ENDS_IN_EXTENSION.search(text)
    cells = [
        cell
        for mark in "\t;,"
        if mark in text and (mark == "\t" or not is_one_name)
        for cell in split(text, mark)
    ]
    return list(dict.fromkeys([whole, *filter(_LIKE_A_PATH.search, cells)]))


def _existing(line: Line, names: list[str], folder: Path, is_playlist: bool) -> Path | None:
    for name in filter(None, chain([line.text], *map(_spellings, names))):
        beside, here = folder / name, Path(name)
        found = [path for path in dict.fromkeys((beside, here)) if os.path.exists(path)]
        if len(found) == 2 and not is_playlist and not os.path.samefile(beside, here):
            raise line.error(
                f'"{name}" is both beside the list and in the working folder; give its full path'
            )
        if found:
            return found[0]
    return None


def _spellings(name: str) -> Iterator[str]:
    """A list is often written on another system than the one that reads it."""
    if name.startswith("file://"):
        name = unquote(re.sub(r"^file://(localhost)?(/(?=[A-Za-z]:))?", "", name), errors="surrogateescape")
    yield name
    if name.startswith("~/"):
        yield os.path.expanduser(name)
    name = as_windows_text(name).replace("\\", "/")
    yield from (unicodedata.normalize(form, name) for form in ("NFC", "NFD"))
    yield os.fsdecode(name.encode(errors="replace"))  # under an ASCII locale, names on disk are still UTF-8
