"""What an output folder holds, and what each result was made from.

The file is a journal in JSON Lines: a header, then one entry a line, of which the last for each name counts.
Appending is cheap, and a line that was cut off costs only its own file's work.
"""

from __future__ import annotations

import json
import os
import sys
from dataclasses import dataclass, field, fields
from itertools import chain
from pathlib import Path
from typing import Any

from chordrec.errors import OutputError
from chordrec.files import cannot_write, cause_of, printable, write_atomically
from chordrec.formats.reading.names import key_named, parses

MANIFEST_NAME = ".chordrec-manifest.jsonl"
VERSION = 1
_KIND = "chordrec-manifest"

UNFINISHED = ""  # in place of the settings of a result that is ours to replace, but is not to be trusted


@dataclass(slots=True)
class Entry:
    name: str  # the recording's place under the inputs' folder
    source: str  # its absolute path
    stem: str  # its results' path in the output folder, less the extension
    audio: str = ""  # its size and the time it was changed, when it was analysed
    results: dict[str, str] = field(default_factory=dict)  # for each format, the digest of the settings
    key: str = ""
    tuning_hz: float | None = None
    duration: float | None = None
    error: str = ""
    warning: str = ""


_FIELDS = [each.name for each in fields(Entry)]


class Manifest:
    def __init__(self, folder: Path) -> None:
        self.path = folder / MANIFEST_NAME
        self.entries: dict[str, Entry] = {}
        self.existed = self.path.exists()
        self._is_tidy = self.existed and self._load()

    def record(self, entry: Entry) -> None:
        self.entries[entry.name] = entry
        if not self._is_tidy:
            return self.rewrite()
        try:
            with open(self.path, "ab") as file:
                file.write(_line(entry))
        except OSError as error:
            self._is_tidy = False
            raise cannot_write(self.path, error) from None

    def rewrite(self) -> None:
        """Drop the lines that later ones have replaced."""
        header = json.dumps({"format": _KIND, "version": VERSION}).encode() + b"\n"
        write_atomically(self.path, chain([header], map(_line, self.entries.values())))
        self._is_tidy = True

    def _load(self) -> bool:
        """Returns whether the file is fit to append to."""
        try:
            with open(self.path, "rb") as file:
                header = _parsed(line := file.readline())
                if isinstance(header.get("version"), int) and header["version"] > VERSION:
                    raise OutputError(
                        f"{printable(self.path)}: a newer chordrec wrote this; upgrade to carry on"
                    )
                for line in file:
                    if entry := _entry(_parsed(line)):
                        self.entries[entry.name] = entry
        except OSError as error:
            raise OutputError(f"{printable(self.path)}: cannot read: {cause_of(error)}") from None
        return header.get("format") == _KIND and line.endswith(b"\n")


def _line(entry: Entry) -> bytes:
    return json.dumps({name: getattr(entry, name) for name in _FIELDS}).encode() + b"\n"


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def _entry(values: dict[str, Any]) -> Entry | None:
    """None for a damaged line, and for one that would send results outside the folder."""
    try:
        entry = Entry(**values)
        entry.results = {sys.intern(name): sys.intern(digest) for name, digest in entry.results.items()}
    except (TypeError, AttributeError):
        return None
    texts = (entry.name, entry.source, entry.stem, entry.audio, entry.key, entry.error, entry.warning)
    if not all(isinstance(text, str) for text in texts) or not parses(key_named, entry.key or "N"):
        return None
    if not all(isinstance(number, float | None) for number in (entry.tuning_hz, entry.duration)):
        return None
    escapes = os.path.isabs(entry.stem) or os.pardir in entry.stem.replace(os.sep, "/").split("/")[:-1]
    return None if escapes or "\0" in entry.stem else entry
