"""A song's form: which runs of bars come back, and the letters that name them.

The form that is chosen is the one that is shortest to write down. A passage costs its lines once, and
each return costs only a heading and the bars that differ, so near repeats count too. A beam search adds
one repeated passage at a time; what is left over gets letters of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, count, groupby
from typing import NamedTuple

from chordrec.rhythm.chart_bars import Bar
from chordrec.theory import Chord
from chordrec.theory.vocabulary import triad_quality

BARS_PER_LINE = 4
LENGTHS = range(4, 25)  # bars in a passage that repeats
MOST_DIFFERENCE = 0.22  # the share of a passage in which a return may differ
LONGEST_SEARCH = 320  # bars, or about ten minutes; longer recordings are lettered piece by piece
BEAM, CANDIDATES = 8, 400  # forms kept at each step, and passages tried
LONGEST_INTRO = 8  # bars; a longer opening or close gets a letter

# Costs, in bars written.
HEADING_COST = 2.0
LETTER_COST = 2.0  # one more passage to learn
DIFFERENCE_COST = 2.0  # for each bar in which a return differs
MID_CHORD_COST = 1.0  # passages seldom begin while a chord is held
OFF_TONIC_COST = 0.3  # and begin on the tonic more often than on any other chord
LONG_PASSAGE, LONG_COST = 16, 0.5  # for each bar past that: a verse and its chorus are two passages


@dataclass(frozen=True)
class Passage:
    name: str  # a letter, "Intro" or "Ending"; empty if the song has no form to show
    bars: tuple[Bar, ...]

    @property
    def lines(self) -> tuple[tuple[Bar, ...], ...]:
        """Four bars to a line, with a pickup as an extra before the first."""
        ends = range(BARS_PER_LINE + self.bars[0].is_pickup, len(self.bars), BARS_PER_LINE)
        return tuple(self.bars[a:b] for a, b in zip((0, *ends), (*ends, None), strict=True))


class _Repeat(NamedTuple):
    """A run of bars, and all the places where something like it begins."""

    length: int
    places: tuple[tuple[int, float], ...]  # the first bar, and what it costs to call it a return


class _Form(NamedTuple):
    cost: float  # of the passages that repeat
    taken: int  # a bit for each bar that lies in one
    groups: tuple[tuple[int, tuple[int, ...]], ...]  # the length of each, and where it begins


def find_passages(bars: Sequence[Bar]) -> tuple[Passage, ...]:
    if not bars or not bars[0].beats:
        return tuple(Passage("", tuple(run)) for _, run in groupby(bars, key=lambda bar: bar.key))
    runs: list[tuple[int, int, int | None]] = []  # start, end, and the start of its first appearance
    for offset in range(bars[0].is_pickup, len(bars), LONGEST_SEARCH):
        piece = bars[offset : offset + LONGEST_SEARCH]
        form = _shortest_form(piece)
        for length, starts in form.groups:
            runs += [(offset + start, offset + start + length, offset + starts[0]) for start in starts]
        runs += [(offset + start, offset + end, None) for start, end in _gaps(form.taken, len(piece))]
    return _named(bars, sorted(runs))


def _named(bars: Sequence[Bar], runs: list[tuple[int, int, int | None]]) -> tuple[Passage, ...]:
    if len(runs) < 2:
        return (Passage("", tuple(bars)),)
    if bars[0].is_pickup:
        runs = [(0, runs[0][1], None), *runs[1:]] if runs[0][2] is None else [(0, 1, None), *runs]
    letters = (chr(ord("A") + n % 26) + (str(n // 26 + 1) if n >= 26 else "") for n in count())
    names: dict[int, str] = {}
    passages: list[Passage] = []
    for start, end, first in runs:
        if first is None and end - start <= LONGEST_INTRO + (start == 0) and (start == 0 or end == len(bars)):
            name = "Intro" if start == 0 else "Ending"
        elif first is None and end - start < LENGTHS.start:  # a link belongs to the passage before it
            passages[-1] = Passage(passages[-1].name, (*passages[-1].bars, *bars[start:end]))
            continue
        else:
            name = names[start] = names[first] if first is not None and first < start else next(letters)
        passages.append(Passage(name, tuple(bars[start:end])))
    return tuple(passages)


def _shortest_form(bars: Sequence[Bar]) -> _Form:
    def total(form: _Form) -> float:
        gaps = _gaps(form.taken, len(bars))
        return form.cost + sum(
            _leftover_cost(end - start, start == 0 or end == len(bars)) for start, end in gaps
        )

    repeats = _repeats(bars)
    best = _Form(0.0, 0, ())
    beam = [best]
    while beam:
        grown = {longer for form in beam for repeat in repeats if (longer := _extended(form, repeat))}
        cheapest: dict[tuple[int, int], _Form] = {}
        for form in sorted(grown, key=lambda form: (total(form), form.groups)):
            cheapest.setdefault((form.taken, round(form.cost * 100)), form)
        beam = list(cheapest.values())[:BEAM]
        best = min([best, *beam[:1]], key=total)
    return best


def _extended(form: _Form, repeat: _Repeat) -> _Form | None:
    """The form with one more passage, at each of its places that is still free."""
    cost, taken, starts = form.cost + _writing_cost(repeat.length), form.taken, []
    mask = (1 << repeat.length) - 1
    for start, price in repeat.places:
        if not (taken >> start) & mask:
            taken |= mask << start
            cost += price
            starts.append(start)
    return _Form(cost, taken, (*form.groups, (repeat.length, tuple(sorted(starts))))) if starts[1:] else None


@cache
def _writing_cost(length: int) -> float:
    ragged = (0.0, 2.5, 1.5, 2.5)[length % BARS_PER_LINE]  # phrases come in fours, or else in twos
    return LETTER_COST + length + ragged + LONG_COST * max(length - LONG_PASSAGE, 0)


def _leftover_cost(length: int, is_at_an_end: bool) -> float:
    if is_at_an_end and length <= LONGEST_INTRO:
        return HEADING_COST + length
    return HEADING_COST + _writing_cost(length) - LONG_COST * max(length - LONG_PASSAGE, 0)


def _gaps(taken: int, length: int) -> Iterator[tuple[int, int]]:
    """The runs of bars that lie in no repeated passage."""
    free = ~taken & ((1 << length) - 1)
    while free:
        lowest = free & -free
        beyond = (free + lowest) & ~free
        yield lowest.bit_length() - 1, beyond.bit_length() - 1
        free &= ~(beyond - 1)


def _repeats(bars: Sequence[Bar]) -> list[_Repeat]:
    """The runs of bars that come back, those that would save the most first."""
    kinds = {bar.pattern: bar for bar in bars}
    number = {pattern: index for index, pattern in enumerate(kinds)}
    song = [number[bar.pattern] for bar in bars]
    triads = [_triads(bar) for bar in kinds.values()]
    apart = [[_difference(one, other) for other in triads] for one in triads]
    entry = [HEADING_COST + _entry_cost(bars, index) for index in range(len(bars))]

    found: dict[tuple[int, ...], _Repeat] = {}
    for start in range(len(song) - LENGTHS.start + 1):
        rows = [apart[kind] for kind in song[start : start + LENGTHS[-1]]]
        sums = {
            other: [0.0, *accumulate(map(list.__getitem__, rows, song[other : other + len(rows)]))]
            for other in range(len(song) - LENGTHS.start + 1)
            if rows[0][song[other]] + rows[1][song[other + 1]] < 1  # a return begins alike
        }
        for length in range(LENGTHS.start, len(rows) + 1):
            if (run := tuple(song[start : start + length])) in found:
                continue
            places = [
                (other, entry[other] + DIFFERENCE_COST * differences[length])
                for other, differences in sums.items()
                if length < len(differences) and differences[length] <= MOST_DIFFERENCE * length
            ]
            found[run] = _Repeat(length, tuple(sorted(places, key=lambda place: (round(place[1]), place[0]))))
    return _most_promising(list(found.values()))


def _most_promising(repeats: list[_Repeat]) -> list[_Repeat]:
    """One run for each way of marking the song, and no more that begin at one bar than the search needs."""
    saving: dict[tuple[int, tuple[int, ...]], tuple[float, _Repeat]] = {}
    for repeat in repeats:
        if len(repeat.places) > 1 and (form := _extended(_Form(0.0, 0, ()), repeat)):
            entry = (form.taken.bit_count() - form.cost, repeat)
            saving[form.groups[0]] = max(saving.get(form.groups[0], entry), entry)
    # The many variants of the commonest passage must not crowd out a bridge that comes only twice.
    by_start: dict[int, list[tuple[float, _Repeat]]] = {}
    for (_, starts), entry in sorted(saving.items(), key=lambda item: item[1], reverse=True):
        by_start.setdefault(starts[0], []).append(entry)
    ranked = [(rank, -gain, repeat) for run in by_start.values() for rank, (gain, repeat) in enumerate(run)]
    return [repeat for _, _, repeat in sorted(ranked)[:CANDIDATES]]


def _entry_cost(bars: Sequence[Bar], index: int) -> float:
    bar, chord = bars[index], bars[index].cells[0].chord
    is_held = index > 0 and bars[index - 1].cells[-1].chord == chord
    is_tonic = bar.key is not None and chord.root == bar.key.tonic
    return MID_CHORD_COST * (is_held and not is_tonic) + OFF_TONIC_COST * (is_held + (not is_tonic))


def triad_of(chord: Chord) -> tuple[int, str]:
    """The root and the triad's quality, which are what a recogniser hears most surely."""
    return (-1, "") if chord.root is None else (chord.root.pitch_class, triad_quality(chord))


def _triads(bar: Bar) -> list[tuple[int, str]]:
    return [triad for cell in bar.cells for triad in [triad_of(cell.chord)] * cell.beats]


def _difference(one: list[tuple[int, str]], other: list[tuple[int, str]]) -> float:
    """From 0 for bars with the same triads to 1. Another triad on the same root is half a difference."""
    if len(one) != len(other):
        return 1.0
    if one == other:
        return 0.0
    return sum((a != b) + (a[0] != b[0]) for a, b in zip(one, other, strict=True)) / (2 * len(one))
