"""The song as the page sees it: the exact spans for the download, and the chart for the eye."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any

from chordrec.analysis import Analysis
from chordrec.rhythm.chart import Bar, Cell, Chart, Passage, suggest_capo
from chordrec.theory import NO_CHORD
from chordrec.views.player.tables import ChordTables
from chordrec.views.text import is_doubtful

LONG_SILENCE_S = 4.0  # at either end; it may hide a chord that we missed, so it gets a cell to correct
STEP_S = 0.5  # without beats, a chord can be split at such steps
MOST_STEPS = 200
DIGITS = 3  # milliseconds, as in a .lab
_START, _END = attrgetter("start"), attrgetter("end")


def song_as_json(analysis: Analysis, chart: Chart, notation: str) -> dict[str, Any]:
    tables = ChordTables(span.chord for span in analysis.chords)
    passages = _with_silent_ends(analysis, chart)
    keys = list(dict.fromkeys([analysis.key, *(bar.key for passage in passages for bar in passage.bars)]))
    spans = [(round(span.start, DIGITS), round(span.end, DIGITS), span.label) for span in analysis.chords]

    def cell_entry(cell: Cell) -> dict[str, Any]:
        return {
            "start": round(cell.start, DIGITS),
            "end": round(cell.end, DIGITS),
            "chord": tables.code(cell.chord),
            "doubtful": is_doubtful(cell.confidence),
        }

    def bar_entry(bar: Bar) -> dict[str, Any]:
        return {
            "key": keys.index(bar.key),
            "beats": bar.beats,
            "edges": [round(time, DIGITS) for time in _edges(bar)],
            "cells": [cell_entry(cell) for cell in bar.cells],
        }

    return {
        "duration": round(analysis.duration, DIGITS),
        "metre": chart.metre,
        "spans": [(start, end, label) for start, end, label in spans if start < end],
        "changes": [[round(time, DIGITS) for time in pair] for pair in _changes(analysis, chart)],
        "passages": [
            {"name": passage.name, "lines": [[bar_entry(bar) for bar in line] for line in passage.lines]}
            for passage in passages
        ],
        "easiestCapo": [suggest_capo(analysis.transposed(up)) for up in range(12)],
        **tables.as_json(keys, notation),
    }


def _with_silent_ends(analysis: Analysis, chart: Chart) -> list[Passage]:
    def silence(start: float, end: float, shortest: float) -> list[Passage]:
        bar = Bar(start, end, 0, analysis.key_at(start), (Cell(NO_CHORD, 1, 0, start, end),))
        return [Passage("", (bar,))] if end - start >= shortest else []

    if not chart.bars:
        return silence(0.0, analysis.duration, 0.0)
    before = silence(0.0, chart.bars[0].start, LONG_SILENCE_S)
    return [*before, *chart.passages, *silence(chart.bars[-1].end, analysis.duration, LONG_SILENCE_S)]


def _edges(bar: Bar) -> list[float]:
    """The times at which a correction may begin or end."""
    edges = []
    for cell in bar.cells:
        steps = cell.beats or min(max(round((cell.end - cell.start) / STEP_S), 1), MOST_STEPS)
        edges += [cell.start + (cell.end - cell.start) * step / steps for step in range(steps)]
    return [*edges, bar.cells[-1].end]


def _changes(analysis: Analysis, chart: Chart) -> Iterator[tuple[float, float]]:
    """Each change of chord in the chart: its time there, and the time at which it was heard.

    A correction that began on the beat instead would leave a sliver of the old chord in the download.
    """
    spans = analysis.chords
    cells = [cell for bar in chart.bars for cell in bar.cells]
    for chord, group in groupby(cells, key=lambda cell: cell.chord):
        run = list(group)
        start, end = run[0].start, run[-1].end
        inside = spans[bisect_right(spans, start, key=_END) : bisect_left(spans, end, key=_START)]
        if heard := [span for span in inside if span.chord == chord]:
            yield start, heard[0].start
            if run[-1] is cells[-1]:
                yield end, heard[-1].end
