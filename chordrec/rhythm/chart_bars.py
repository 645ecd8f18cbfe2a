"""Chords placed on beats, and beats gathered into bars."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice, pairwise
from statistics import median_high

from chordrec.analysis import Analysis, Beat, ChordSpan, merge_repeats
from chordrec.theory import NO_CHORD, Chord, Key

SLIVER_S = 0.3  # without beats, a shorter chord is too brief to read or play
SHORTEST_BEAT_S = 0.05  # closer marks are one beat marked twice
LONGEST_BEAT_S = 4.0  # a longer "beat" is a pause
LONGEST_BAR = 16  # beats
SPARSEST_PULSE = 10  # beats that cover less than a tenth of a recording cannot stand for all of it

# What a change of chord must gain, in beats of agreement. Chords change mostly on strong beats, so a
# change that is played or heard a little early goes to the bar line.
DOWNBEAT_COST, HALF_BAR_COST, WEAK_BEAT_COST = 0.05, 0.2, 0.42
LEAST_WEIGHT = 0.4  # even the most doubtful chord is shown if it lasts


@dataclass(frozen=True)
class Cell:
    """One chord within one bar."""

    chord: Chord
    beat: int  # the first that it covers, counted from 1
    beats: int  # 0 without a pulse
    start: float
    end: float
    confidence: float | None = None


@dataclass(frozen=True)
class Bar:
    start: float
    end: float
    beats: int  # differs from the metre in a pickup or an odd bar; 0 without a pulse
    key: Key | None
    cells: tuple[Cell, ...]
    is_pickup: bool = False

    @property
    def pattern(self) -> tuple[tuple[Chord, int], ...]:
        """Each chord with its length: all that a reader sees of the bar."""
        return tuple((cell.chord, cell.beats) for cell in self.cells)

    @property
    def is_silent(self) -> bool:
        return all(cell.chord == NO_CHORD for cell in self.cells)


def bars_of(analysis: Analysis) -> tuple[tuple[Bar, ...], int | None]:
    """The bars from the first chord to the last, and the metre; without a pulse, timed chords and None."""
    grid, metre = beat_grid(analysis)
    if grid and (bars := _trimmed(list(_metered_bars(analysis, grid, metre)))):
        return _with_clean_ends(bars, metre), metre
    return tuple(_trimmed(list(_timed_bars(analysis)))), None


def beat_grid(analysis: Analysis) -> tuple[list[Beat], int]:
    """Counted beats over the whole recording, and the metre. The grid is empty if there is no pulse.

    The pulse is carried on through pauses and out to both ends, so that every chord has a place. The
    last beat only closes the one before it.
    """
    beats: list[Beat] = []
    for beat in analysis.beats or ():
        if not beats or beat.time - beats[-1].time >= SHORTEST_BEAT_S:
            beats.append(beat)
    if len(beats) < 2:
        return [], 0
    metre = analysis.metre or _commonest_count(beats)
    if not all(0 < beat.position <= LONGEST_BAR for beat in beats):
        beats = _counted(beats, analysis.chords, metre)
    most = SPARSEST_PULSE * len(beats)
    grid = list(islice(_carried_on(beats, metre, analysis.duration), most + 1))
    if len(grid) > most:
        return [], 0
    return [replace(grid[0], time=max(grid[0].time, 0.0)), *grid[1:]], metre


def _carried_on(beats: Sequence[Beat], metre: int, duration: float) -> Iterator[Beat]:
    periods = [min(after.time - beat.time, LONGEST_BEAT_S) for beat, after in pairwise(beats)]

    def period_near(index: int) -> float:
        return median_high(periods[max(index - 8, 0) : index + 8])

    def carried(beat: Beat, steps: range, period: float) -> Iterator[Beat]:
        return (Beat(beat.time + step * period, (beat.position - 1 + step) % metre + 1) for step in steps)

    yield from carried(beats[0], range(-round(beats[0].time / period_near(0)), 0), period_near(0))
    for index, (beat, after) in enumerate(pairwise(beats)):
        count = max(int((after.time - beat.time) / period_near(index) + 0.25), 1)
        yield beat
        yield from carried(beat, range(1, count), (after.time - beat.time) / count)
    period = period_near(len(periods))
    yield beats[-1]
    yield from carried(beats[-1], range(1, max(round((duration - beats[-1].time) / period), 1) + 1), period)


def bar_lines(grid: Sequence[Beat]) -> list[int]:
    """The index of each bar's first beat, and last that of the closing beat."""
    inner = [i for i in range(1, len(grid) - 1) if grid[i].position <= grid[i - 1].position]
    return [0, *inner, len(grid) - 1]


def _commonest_count(beats: Sequence[Beat]) -> int:
    counts = Counter(a.position for a, b in pairwise(beats) if b.position == 1 < a.position <= LONGEST_BAR)
    return counts.most_common(1)[0][0] if counts else 4


def _counted(beats: Sequence[Beat], chords: Sequence[ChordSpan], metre: int) -> list[Beat]:
    """Count beats that came without positions, so that most chords begin on a one."""
    middles = [(beat.time + after.time) / 2 for beat, after in pairwise(beats)]
    votes = Counter(bisect_left(middles, span.start) % metre for span in chords if span.chord != NO_CHORD)
    first = votes.most_common(1)[0][0] if votes else 0
    return [Beat(beat.time, (index - first) % metre + 1) for index, beat in enumerate(beats)]


def _metered_bars(analysis: Analysis, grid: Sequence[Beat], metre: int) -> Iterator[Bar]:
    heard = [_heard(analysis.chords, beat.time, after.time) for beat, after in pairwise(grid)]
    chords = _chord_on_each_beat(heard, [_change_cost(beat.position, metre) for beat in grid])
    for first, last in pairwise(bar_lines(grid)):
        cells = []
        for chord, group in groupby(range(first, last), key=chords.__getitem__):
            run = list(group)
            spans = [span for index in run for span, _ in heard[index] if span.chord == chord]
            rated = [span.confidence for span in spans if span.confidence is not None]
            start, end = grid[run[0]].time, grid[run[-1] + 1].time
            confidence = sum(rated) / len(rated) if rated else None
            spelled = spans[0].chord if spans else chord
            cells.append(Cell(spelled, run[0] - first + 1, len(run), start, end, confidence))
        start, end = grid[first].time, grid[last].time
        yield Bar(start, end, last - first, analysis.key_at((start + end) / 2), tuple(cells))


def _heard(chords: Sequence[ChordSpan], start: float, end: float) -> list[tuple[ChordSpan, float]]:
    """The spans that sound within one beat, each with its share of it."""
    first = bisect_right(chords, start, key=lambda span: span.end)
    last = bisect_left(chords, end, key=lambda span: span.start)
    shares = [(s, (min(s.end, end) - max(s.start, start)) / (end - start)) for s in chords[first:last]]
    return shares or [(ChordSpan(start, end, NO_CHORD), 1.0)]


def _change_cost(position: int, metre: int) -> float:
    if position == 1:
        return DOWNBEAT_COST
    return HALF_BAR_COST if 2 * (position - 1) == metre else WEAK_BEAT_COST


def _chord_on_each_beat(heard: list[list[tuple[ChordSpan, float]]], costs: list[float]) -> list[Chord]:
    """The path through the chords that agrees most with what was heard, less the cost of its changes."""
    scores: dict[Chord, float] = {}
    origins: list[dict[Chord, Chord]] = []
    for index, shares in enumerate(heard):
        gains = {span.chord: 0.0 for near in heard[max(index - 1, 0) : index + 2] for span, _ in near}
        for span, share in shares:
            gains[span.chord] += share * (
                1.0 if span.confidence is None else max(span.confidence, LEAST_WEIGHT)
            )
        leader = max(scores, key=scores.__getitem__, default=NO_CHORD)
        by_change = scores.get(leader, 0.0) - costs[index]
        origins.append({c: c if c in scores and scores[c] >= by_change else leader for c in gains})
        scores = {c: gain + max(scores.get(c, by_change), by_change) for c, gain in gains.items()}
    path = [max(scores, key=scores.__getitem__)]
    for origin in reversed(origins[1:]):
        path.append(origin[path[-1]])
    return path[::-1]


def _trimmed(bars: list[Bar]) -> list[Bar]:
    sounding = [index for index, bar in enumerate(bars) if not bar.is_silent]
    return bars[sounding[0] : sounding[-1] + 1] if sounding else []


def _with_clean_ends(bars: list[Bar], metre: int) -> tuple[Bar, ...]:
    """Make a first bar that begins late a pickup, and let the last chord ring to the end of a full bar."""
    *body, last = bars
    if body and last.beats == 1 < metre and last.cells[0].chord == body[-1].cells[-1].chord:
        *body, last = body  # the last chord only rings over the bar line
    cells = list(last.cells[:-1] if last.cells[-1].chord == NO_CHORD else last.cells)
    beats = max(last.beats, metre)
    end = last.start + (last.end - last.start) * beats / last.beats
    cells[-1] = replace(cells[-1], beats=beats - cells[-1].beat + 1, end=end)
    first, *rest = *body, replace(last, end=end, beats=beats, cells=tuple(cells))
    if rest and first.cells[0].chord == NO_CHORD:
        silence = first.cells[0].beats
        cells = [replace(cell, beat=cell.beat - silence) for cell in first.cells[1:]]
        first = replace(first, start=cells[0].start, beats=first.beats - silence, cells=tuple(cells))
    return replace(first, is_pickup=first.beats < metre), *rest


def _timed_bars(analysis: Analysis) -> Iterator[Bar]:
    """One bar for each chord. A sliver's time goes to the chord before it."""
    kept = [span for span in analysis.chords if span.end - span.start >= SLIVER_S] or list(analysis.chords)
    ends = [*(span.start for span in kept[1:]), analysis.duration]
    for span in merge_repeats(replace(span, end=end) for span, end in zip(kept, ends, strict=False)):
        cell = Cell(span.chord, 1, 0, span.start, span.end, span.confidence)
        yield Bar(span.start, span.end, 0, analysis.key_at((span.start + span.end) / 2), (cell,))
