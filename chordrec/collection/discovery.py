"""From folders, files and lists to the recordings in them."""

from __future__ import annotations

import errno
import os
import re
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath
from typing import NamedTuple

from chordrec.errors import ChordrecWarning, UsageError
from chordrec.files import PARTIAL_PREFIX, StrPath, printable
from chordrec.formats.reading import is_text, read_list

_AUDIO_NAME = re.compile(
    r"\.(3gp|aac|ac3|aif[cf]?|amr|ape|au|avi|caf|dsf|flac|flv|m4[abv]|mk[av]|mov|mp[234c]|mpe?g|og[agv]|opus"
    r"|tta|w64|wave?|webm|wm[av]|wv)$",
    re.I,
)
_AUDIO_START = re.compile(
    rb"(RIFF|RF64)....WAVE|FORM....AIF|fLaC|OggS\0|ID3[\2-\4]|\xff[\xf2\xf3\xfa\xfb]|\x1aE\xdf\xa3"
    rb"|....ftyp(M4[AB]|mp4|iso|qt|dash)",
    re.S,
)
_NOT_A_LIST = re.compile(r"\.(cue|html?|jams|json|lab|log|lrc|musicxml|nfo|pdf|srt|svg|xml)$", re.I)
_NOT_MUSIC = ("._", PARTIAL_PREFIX, ".git", ".Trash", ".AppleDouble", "__MACOSX", "$RECYCLE.BIN", "@eaDir")


class Found(NamedTuple):
    path: Path  # as the user would write it
    name: str  # its place under the folder that holds all the inputs, with forward slashes


def discover(inputs: StrPath | Iterable[StrPath]) -> list[Found]:
    """Each recording once, in the order of the inputs and by name within a folder.

    What is named but missing, and a folder that cannot be listed, are included: reading them says why.
    """
    sources = as_paths(inputs)
    named = [path for source in sources for path in _expanded(source, is_alone=len(sources) == 1)]
    folders = {os.path.abspath(path if os.path.isdir(path) else path.parent) for path in _present(named)}
    root = _common_folder(folders)
    found: dict[str, Found] = {}
    for source in named:
        if source.name.startswith("._"):
            continue
        for path in _walk(source) if os.path.isdir(source) else [source]:
            name = _name_under(root, os.path.abspath(path))
            found.setdefault(name, Found(path, name))
    return list(found.values())


def as_paths(inputs: StrPath | Iterable[StrPath]) -> list[Path]:
    sources = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    if "" in sources or "-" in sources:  # an unset variable must not stand for the working folder
        raise UsageError('a collection is made of folders, files and lists; "" and "-" are none of them')
    return [Path(source) for source in sources]


def _expanded(source: Path, *, is_alone: bool) -> list[Path]:
    if _AUDIO_NAME.search(source.name) or not is_text(source):  # text named .mp3 is a failed download
        return [source]
    if is_alone:
        return read_list(source)
    # A shell's * brings the notes and lyrics along with the songs.
    paths = [] if _NOT_A_LIST.search(source.name) else read_list(source, may_be_empty=True)
    if any(os.path.exists(path) or _AUDIO_NAME.search(path.name) for path in paths):
        return paths
    warnings.warn(f"{printable(source)}: neither audio nor a list of it; passed over", ChordrecWarning, 2)
    return []


def _present(paths: list[Path]) -> list[Path]:
    """A mistyped input must not move the results of the others."""
    return [path for path in paths if os.path.exists(path)] or paths


def _common_folder(folders: set[str]) -> str:
    try:
        return os.path.commonpath(list(folders))
    except ValueError:  # none, or on several drives
        return ""


def _name_under(root: str, absolute: str) -> str:
    prefix = os.path.join(root, "")
    if root and absolute.startswith(prefix):
        return absolute[len(prefix) :].replace(os.sep, "/")
    drive, *parts = PurePath(absolute).parts
    return "/".join(filter(None, (re.sub(r"\W", "", drive), *parts)))


def _walk(top: Path) -> Iterator[Path]:
    """Links to folders are followed last, so that a folder goes by its real name, and only once."""
    seen: set[str] = set()
    waiting = deque([top])
    while waiting:
        folder = waiting.popleft()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError:
            yield folder
            continue
        inner = []
        for entry in entries:
            path = folder / entry.name
            if entry.name.startswith(_NOT_MUSIC):
                continue
            if not os.path.isdir(path):
                yield from [path] * _is_audio(entry)
            elif not entry.is_symlink():
                inner.append(path)
            elif not Path(real).is_relative_to(os.path.realpath(path)):
                waiting.append(path)
        waiting.extendleft(reversed(inner))


def _is_audio(entry: os.DirEntry[str]) -> bool:
    """By its name, or else by its first bytes."""
    is_named_so = bool(_AUDIO_NAME.search(entry.name))
    try:
        if not entry.is_file():
            entry.stat()  # a broken link raises, and is reported if it had a recording's name
            return False
        if is_named_so:
            return True
        with open(entry, "rb", buffering=0) as file:
            return bool(_AUDIO_START.match(file.read(16)))
    except OSError as error:
        return is_named_so and error.errno != errno.ELOOP
