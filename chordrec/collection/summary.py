"""The one table of a collection."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator

from chordrec.collection.manifest import Entry
from chordrec.files import printable

COLUMNS = ("file", "key", "tuning_hz", "duration_s", "status", "message")


def summary_lines(entries: Iterable[Entry], pending: set[str]) -> Iterator[bytes]:
    yield codecs.BOM_UTF8 + _line(COLUMNS)  # without the mark, Excel garbles every accent
    for entry in sorted(entries, key=lambda entry: entry.name):
        is_finished = any(entry.results.values()) and entry.name not in pending
        status = "failed" if entry.error else "ok" if is_finished else "pending"
        facts = (entry.key, _number(entry.tuning_hz, 1), _number(entry.duration, 3))
        message = entry.error or (entry.warning if status == "ok" else "")
        yield _line((_text(entry.name), *(facts if status == "ok" else ("", "", "")), status, _text(message)))


def _line(cells: Iterable[str]) -> bytes:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().encode()


def _number(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def _text(text: str) -> str:
    """A spreadsheet would run ``=cmd()`` as a formula; in some locales, also after a semicolon."""
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", printable(text))
