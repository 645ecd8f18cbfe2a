"""Chords, keys and beats from tables."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path
from statistics import median
from typing import TypeVar

from chordrec.analysis import Analysis, Beat, ChordSpan, KeySpan
from chordrec.errors import LabelError
from chordrec.files import StrPath, printable
from chordrec.formats.reading.cells import seconds
from chordrec.formats.reading.names import are_keys, chord_named, is_label, key_named, parses
from chordrec.formats.reading.spans import contiguous
from chordrec.formats.reading.table import Row, Table, read_table
from chordrec.formats.reading.text import Line
from chordrec.theory import NO_CHORD, Key

Value = TypeVar("Value")

MOST_BEATS_IN_A_BAR = 64
_SHORTEST_BEAT_S = 0.01
_KEY_SUFFIXES = {".key", ".keys", ".keys-lab"}
_UNNAMED_POINT = "New Point"  # what Sonic Visualiser calls a beat that nobody has numbered


def read_chords(path: StrPath) -> tuple[ChordSpan, ...]:
    """Spans without gaps from 0. A file that holds one chord and no times gives one span of no length."""
    return _chords(read_table(path))


def read_keys(path: StrPath) -> tuple[KeySpan, ...]:
    """Local keys without gaps from 0."""
    table = read_table(path)
    if not table.rows:
        raise LabelError(f"{table.name}: local keys need a start and an end on each line")
    return _keys(table.rows)


def read_key(path: StrPath) -> Key | None:
    """A file's one key, or the local key that lasts longest. None if it says that there is no key."""
    table = read_table(path)
    return _main_key(_keys(table.rows)) if table.rows else _only(table, key_named)


def read_beats(path: StrPath) -> tuple[Beat, ...]:
    """Beats in order of time. The position is 0 where the file gives none. No pulse is an empty file."""
    return _beats(read_table(path, may_be_empty=True))


def read_labels(path: StrPath) -> Analysis:
    """Whichever the file holds: chords, one chord, local keys, one key, or beats.

    What is absent is empty, and without times the duration is 0. Labels that could be chords or keys are
    chords, unless the file's name ends like ``.key`` or ``.keys.lab``.
    """
    suffixes = {suffix.lower() for suffix in Path(path).suffixes[-2:]}
    table, named_keys = read_table(path, may_be_empty=".beats" in suffixes), bool(_KEY_SUFFIXES & suffixes)
    blank = Analysis(0.0, (), title=printable(Path(path).stem))
    if not table.lines:
        return replace(blank, beats=())
    if not table.rows:
        if named_keys or are_keys({_bare(table.lines[-1])}):
            return replace(blank, key=_only(table, key_named))
        return replace(blank, chords=_chords(table))
    labels = {row.label for row in table.rows} - {""}
    has_key_column = table.rows[0].key is not None
    if not has_key_column and all(seconds(label) is not None or label == _UNNAMED_POINT for label in labels):
        return _with_beats(blank, _beats(table))
    holds_chords = labels if has_key_column else not (named_keys or are_keys(labels))
    chords = _chords(table) if holds_chords else ()
    keys = _keys(table.rows) if has_key_column or not holds_chords else ()
    return replace(blank, duration=(chords or keys)[-1].end, chords=chords, keys=keys, key=_main_key(keys))


def _chords(table: Table) -> tuple[ChordSpan, ...]:
    if not table.rows:
        return (ChordSpan(0.0, 0.0, _only(table, chord_named)),)
    return tuple(ChordSpan(*span) for span in contiguous(table.rows, chord_named, NO_CHORD))


def _keys(rows: list[Row]) -> tuple[KeySpan, ...]:
    rows = [row if row.key is None else row._replace(label=row.key or "N") for row in rows]
    runs = (list(run) for _, run in groupby(contiguous(rows, key_named, None), key=lambda span: span[2]))
    return tuple(KeySpan(run[0][0], run[-1][1], run[0][2]) for run in runs)


def _main_key(spans: tuple[KeySpan, ...]) -> Key | None:
    lengths: dict[Key, float] = defaultdict(float)
    for span in spans:
        if span.key is not None:
            lengths[span.key] += span.end - span.start
    return max(lengths, key=lengths.__getitem__, default=None)


def _bare(line: Line) -> str:
    return " ".join(line.text.replace('"', "").split()).strip(" ,;'")


def _only(table: Table, parse: Callable[[str], Value]) -> Value:
    """The one label of a file without times. Only a title may come before it."""
    *title, last = table.lines
    for line, following in pairwise(table.lines):
        if is_label(_bare(line)):
            raise following.error("a second label, but no times: write a start and an end before each")
    if title and not parses(parse, _bare(last)):
        raise table.lines[0].error("expected a start, an end and a label on each line, or a single label")
    try:
        return parse(_bare(last))
    except LabelError as error:
        raise last.error(error) from None


def _beats(table: Table) -> tuple[Beat, ...]:
    if not table.lines:
        return ()
    if not table.rows:
        raise table.lines[0].error("expected a time in seconds on each line")
    _refuse_ambiguous_commas(table.rows)
    for before, row in pairwise(table.rows):
        if row.start < before.start:
            raise row.line.error(f"the beat at {row.start:g} s comes after one at {before.start:g} s")
    beats = {row.start: Beat(row.start, _position(row)) for row in table.rows}
    if table.rows[0].start < 0:
        raise table.rows[0].line.error(f"the time {table.rows[0].start:g} is negative")
    return tuple(beats.values())


def _position(row: Row) -> int:
    text = row.position or row.label
    if not text and row.end is not None:
        text = f"{row.end:g}"
    if text in ("", _UNNAMED_POINT):
        return 0
    number = seconds(text)
    if number is None or number % 1 or not 0 <= number <= MOST_BEATS_IN_A_BAR:
        raise row.line.error(f'"{text[:40]}" is neither a position in a bar nor followed by a label')
    return int(number)


def _refuse_ambiguous_commas(rows: list[Row]) -> None:
    """``3,1`` is 3.1 seconds, unless the digits after the commas count like beats."""
    if len(rows) > 2 and all(re.fullmatch(r"\d+,[1-9]", row.line.text.strip()) for row in rows):
        digits = [int(row.line.text.strip()[-1]) for row in rows]
        if all(after in (1, before + 1) for before, after in pairwise(digits)):
            raise rows[0].line.error("the comma may be a decimal mark or a separator; use a point or a tab")


def _with_beats(analysis: Analysis, beats: tuple[Beat, ...]) -> Analysis:
    periods = [after.time - before.time for before, after in pairwise(beats)]
    bars = Counter(before.position for before, after in pairwise(beats) if after.position == 1)
    return replace(
        analysis,
        duration=beats[-1].time,
        beats=beats,
        tempo_bpm=60 / median(periods) if periods and median(periods) > _SHORTEST_BEAT_S else None,
        metre=(bars.most_common(1)[0][0] or None) if bars else None,
    )
