"""From rows to spans that run from zero without a gap or an overlap."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from chordrec.errors import ChordrecWarning, LabelError
from chordrec.formats.reading.table import Row

Value = TypeVar("Value")

SLACK_S = 0.1  # gaps and overlaps up to this are rounding, or a hand that slipped
_ROUNDING_S = 1e-9


def contiguous(
    rows: list[Row], parse: Callable[[str], Value], nothing: Value
) -> list[tuple[float, float, Value]]:
    """A span's start is believed before its neighbour's end. A long gap holds `nothing`."""
    values = [_parsed(row, parse) for row in rows]
    labelled = sorted(zip(rows, values, strict=True), key=lambda pair: (pair[0].start, pair[0].end or 0))
    spans: list[tuple[float, float, Value]] = []
    reached, previous = 0.0, None
    for (row, value), end in zip(labelled, _ends(labelled, nothing), strict=True):
        start = max(row.start, 0.0)
        if end <= start or (previous and row[1:] == previous[1:]):
            continue
        if previous and reached - start > SLACK_S + _ROUNDING_S:
            raise row.line.error(
                f"it starts at {start:g} s, before line {previous.line.number} ends at {reached:g} s"
            )
        if start - reached > SLACK_S + _ROUNDING_S:
            spans.append((reached, start, nothing))
        elif spans:
            spans[-1] = (spans[-1][0], start, spans[-1][2])
        spans.append((start if spans else 0.0, end, value))
        reached, previous = end, row
    if not spans:
        raise LabelError(f"{rows[0].line.file}: no label lasts any time")
    return [span for span in spans if span[1] > span[0]]


def _parsed(row: Row, parse: Callable[[str], Value]) -> Value:
    if row.start < -SLACK_S:
        raise row.line.error(f"the time {row.start:g} is negative")
    if row.end is not None and row.end < row.start - SLACK_S:
        raise row.line.error(f"it ends at {row.end:g} s, before it starts at {row.start:g} s")
    try:
        return parse(row.label)
    except LabelError as error:
        raise row.line.error(error) from None


def _ends(labelled: list[tuple[Row, Value]], nothing: Value) -> list[float]:
    """Labels that only mark where they begin, as Chordino's and Audacity's points do, last until the next."""
    rows = [row for row, _ in labelled]
    if any(row.end not in (None, row.start) for row in rows):
        for row in rows:
            if row.end is None:
                raise row.line.error("the end time is missing")
        return [row.end or 0.0 for row in rows]
    last, last_value = labelled[-1]
    ends = [after.start for _, after in pairwise(rows)]
    if last_value == nothing:
        return [*ends, last.start]
    if not ends:
        raise last.line.error("the end time is missing")
    guess = 2 * last.start - rows[-2].start
    message = last.line.error(f'the last label has no end, so {guess:g} s is assumed; end the file with "N"')
    warnings.warn(str(message), ChordrecWarning, stacklevel=2)
    return [*ends, guess]
