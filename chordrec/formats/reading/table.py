"""From lines to rows of times and labels: past titles, headers and comments, whatever the separator."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from chordrec.errors import LabelError
from chordrec.files import StrPath, printable
from chordrec.formats.reading.cells import SEPARATORS, count_times, seconds, split, split_timed
from chordrec.formats.reading.names import is_label
from chordrec.formats.reading.text import Line, as_windows_text, read_lines

MAX_LABEL_FILE_MB = 16  # a day of chords is 2 MB
MAX_LABEL_LINES = 500_000
MAX_TIME_S = 7 * 24 * 3600
_MOST_TITLE_LINES = 20

# After a backslash, Audacity keeps a label's frequencies. A spreadsheet's #REF! is a fault, not a comment.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|%|//|```|\\")
_END_COMMENT = re.compile(r"\s(?:#|//)(?:\s|[^\W\d]{2}).*")
_COLUMN_NAMES = {
    "start": "start begin beginning onset from time timestamp seconds",
    "end": "end stop offset to finish",
    "duration": "duration length dur",
    "chord": "chord chords harte",
    "label": "label labels value text name symbol annotation",
    "key": "key keys localkey tonality",
    "position": "position beat beatinbar",
}
_ROLES = {name: role for role, names in _COLUMN_NAMES.items() for name in names.split()}
_UNIT = re.compile(r"(?<=.)\b(?:in )?(s|secs?|seconds|ms|milliseconds)$")


class Row(NamedTuple):
    line: Line
    start: float
    end: float | None  # in a file of beats without a header, this is the position in the bar
    label: str
    key: str | None = None  # from a column of its own
    position: str | None = None


@dataclass(frozen=True)
class Table:
    name: str  # the file's, as messages give it
    lines: list[Line]
    rows: list[Row]  # empty if the file has no times


def read_table(path: StrPath, *, may_be_empty: bool = False) -> Table:
    lines = []
    for line in read_lines(path, MAX_LABEL_FILE_MB, MAX_LABEL_LINES):
        text = as_windows_text(line.text).replace("\xa0", " ").replace("\u202f", " ")
        if (bare := text.strip(' \t,;|"')) and not _COMMENT.match(bare):
            lines.append(line._replace(text=_END_COMMENT.sub("", text)))
    name = printable(path)
    if not lines and not may_be_empty:
        raise LabelError(f"{name}: the file holds no labels")
    for index, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if header := _Header.parse(line.text):
            if not lines[index + 1 :]:
                raise LabelError(f"{name}: the file holds a header, but no labels")
            return Table(
                name, lines, [header.row(line) for line in lines[index + 1 :] if line.text != header.text]
            )
        if count_times(split_timed(line.text)[0]) >= 2:
            break
    return Table(name, lines, _rows_without_header(lines))


@dataclass(frozen=True)
class _Header:
    text: str
    separator: str
    width: int
    columns: dict[str, int]
    in_milliseconds: frozenset[str]

    @classmethod
    def parse(cls, text: str) -> _Header | None:
        for separator in sorted(SEPARATORS, key=lambda separator: separator == " "):
            names = [re.sub(r"[\W_]+", " ", cell).strip().lower() for cell in split(text, separator)]
            columns: dict[str, int] = {}
            in_milliseconds = set()
            for index, name in enumerate(names):
                unit = _UNIT.search(name)
                bare = _UNIT.sub("", name).replace(" ", "")
                role = _ROLES.get(bare) or _ROLES.get(re.sub("time|label|name", "", bare))
                if role and columns.setdefault(role, index) == index and unit and unit[1].startswith("m"):
                    in_milliseconds.add(role)
            # Among spaces, a word that names no column means a title, or columns that cannot be counted.
            is_whole = separator != " " or all(name in _ROLES or name == "confidence" for name in names)
            if is_whole and "start" in columns and columns.keys() & {"chord", "label", "key", "position"}:
                return cls(text, separator, len(names), columns, frozenset(in_milliseconds))
        return None

    def row(self, line: Line) -> Row:
        cells = self._cells(line)
        value = {role: cells[index] if index < len(cells) else "" for role, index in self.columns.items()}
        time = {
            role: _time(line, value[role], 1000 if role in self.in_milliseconds else 1)
            for role in ("start", "end", "duration")
            if role in value and (value[role] or role != "duration" or "end" not in value)
        }
        end = time.get("end", time["start"] + time["duration"] if "duration" in time else None)
        label = value.get("chord", value.get("label", ""))
        return Row(line, time["start"], end, label, value.get("key"), value.get("position"))

    def _cells(self, line: Line) -> list[str]:
        separator = self.separator
        cells = split(line.text, separator)
        if len(cells) == 1 or (
            separator == " " and seconds(cells[self.columns["start"] % len(cells)]) is None
        ):
            cells, separator = split_timed(line.text)
        if separator == ",":
            cells = _rejoined(cells)
        if any(cells[self.width :]):
            if separator != " ":
                raise line.error(f"the line has {len(cells)} fields, but the header has {self.width}")
            cells[self.width - 1 :] = [" ".join(cells[self.width - 1 :])]
        return cells


def _rows_without_header(lines: list[Line]) -> list[Row]:
    cut = [(line, *split_timed(line.text)) for line in lines]
    if any(separator == "," and count_times(cells) for _, cells, separator in cut):  # then "2,1" is two cells
        cut = [
            (line, cells[0].split(","), ",") if len(cells) == 1 else (line, cells, mark)
            for line, cells, mark in cut
        ]
    counts = [count_times(cells) for _, cells, _ in cut]
    timed = Counter(count for count in counts if count)
    if not timed:
        return []
    usual = max(timed, key=lambda count: (timed[count], count))
    first = 0
    while first < min(len(cut), _MOST_TITLE_LINES) and _is_title(cut[first][1], counts[first], usual):
        first += 1
    return [_row(*parts) for parts in cut[first:]]


def _is_title(cells: list[str], times: int, usual_times: int) -> bool:
    """A title may begin with a track number. A first row with a slip in it must not pass for one."""
    if times and not cells[0].isdigit():
        return False
    if times >= usual_times:
        return times == 1 < len(cells) and not is_label(" ".join(cells[1:]))
    if len(cells) == 3 and seconds(cells[1]) is not None and is_label(cells[2]):
        return False
    parts = re.split(r"[\s,;|]+", " ".join(cells))
    has_decimal = any(re.fullmatch(r"\d+[.,]\d+", part) for part in (*cells, *parts))
    return not (has_decimal and is_label(parts[-1]))


def _row(line: Line, cells: list[str], separator: str) -> Row:
    count = count_times(cells)
    if count == 0:
        first = re.split(r"[\s;|,]", line.text.strip())[0]
        raise line.error(f'"{first[:40]}" is not a time in seconds')
    if count == len(cells) > 1 and cells[0] == cells[1] and not cells[0].isdigit():  # a beat in Audacity
        return Row(line, time := _time(line, cells[0]), time, "", position=" ".join(cells[2:]) or "0")
    if count > 2 and separator == "," and not any("." in cell for cell in cells[:count]):
        raise line.error("commas both separate the fields and mark decimals; save it with tabs or semicolons")
    if count > 2:
        raise line.error(
            f"the line begins with {count} numbers; add a header that names start, end and chord"
        )
    words = _rejoined(cells[count:]) if separator == "," else cells[count:]
    while len(words) > 1 and re.fullmatch(r"\d[.,]\d+|[01]|\d+%", words[-1]):  # a confidence
        words.pop()
    return Row(line, _time(line, cells[0]), _time(line, cells[1]) if count == 2 else None, " ".join(words))


def _rejoined(cells: list[str]) -> list[str]:
    """Mend ``C:maj(9,11)`` where it stands unquoted among commas."""
    joined: list[list[str]] = []
    depths = accumulate((cell.count("(") - cell.count(")") for cell in cells), initial=0)
    for cell, depth in zip(cells, depths, strict=False):
        if depth > 0:
            joined[-1].append(cell)
        else:
            joined.append([cell])
    return [",".join(parts) for parts in joined]


def _time(line: Line, cell: str, per_second: int = 1) -> float:
    if (value := seconds(cell)) is None:
        raise line.error(f'"{cell[:40]}" is not a time in seconds' if cell else "a time is missing")
    if abs(value) / per_second > MAX_TIME_S:
        raise line.error(f"{cell} is more than a week; times must be in seconds")
    return value / per_second
