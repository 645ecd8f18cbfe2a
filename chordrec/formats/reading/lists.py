"""Lists of files: one path a line, as MIREX, `find`, spreadsheets and M3U playlists write them."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from chordrec.errors import LabelError
from chordrec.files import StrPath, printable
from chordrec.formats.reading.cells import split
from chordrec.formats.reading.text import Line, as_windows_text, read_lines

MAX_LIST_MB = 200  # a million long paths

_LIKE_A_PATH = re.compile(r"[/\\]|\.[A-Za-z]\w{1,4}\b")
_ENDS_IN_EXTENSION = re.compile(r"\.[A-Za-z]\w{1,4}$")


def read_list(path: StrPath, *, may_be_empty: bool = False) -> list[Path]:
    """The paths in a list. Those that do not exist are kept, for the caller to report.

    A relative path is looked for beside the list and in the working folder.
    """
    folder = Path(path).parent
    is_playlist = Path(path).suffix.lower() in (".m3u", ".m3u8")
    paths: list[Path] = []
    for line in read_lines(path, MAX_LIST_MB):
        found = _existing(line, folder, is_playlist)
        text = line.text.strip(' \t,;"')
        is_title = not paths and not _LIKE_A_PATH.search(text)
        if found:
            paths.append(found)
        elif text and not text.startswith("#") and not is_title:
            names = list(_readings(line.text))
            paths.append(Path(next(filter(_ENDS_IN_EXTENSION.search, names[1:]), text)))
    if not paths and not may_be_empty:
        raise LabelError(f"{printable(path)}: the list names no files")
    return paths


def _existing(line: Line, folder: Path, is_playlist: bool) -> Path | None:
    for name in filter(None, _readings(line.text)):
        beside, here = folder / name, Path(name)
        found = [path for path in dict.fromkeys((beside, here)) if os.path.exists(path)]
        if len(found) == 2 and not is_playlist and not os.path.samefile(beside, here):
            raise line.error(
                f'"{name}" is both beside the list and in the working folder; give its full path'
            )
        if found:
            return found[0]
    return None


def _readings(text: str) -> Iterator[str]:
    """What a line may mean, the most literal first: names can hold commas, quotes and spaces."""
    yield text
    text = text.strip()
    if text.startswith("#"):
        return
    cells = (cell for separator in "\t;," for cell in split(text, separator) if _LIKE_A_PATH.search(cell))
    for name in dict.fromkeys((text.strip("\"'"), *cells)):
        if name.startswith("file://"):
            name = unquote(
                re.sub(r"^file://(localhost)?(/(?=[A-Za-z]:))?", "", name), errors="surrogateescape"
            )
        yield os.path.expanduser(name)
        yield as_windows_text(name).replace("\\", "/")
        yield from (unicodedata.normalize(form, name) for form in ("NFC", "NFD"))
