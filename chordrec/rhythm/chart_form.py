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
from chordrec.rhythm.chart_cues import Triad, opening_odds, triad_of

BARS_PER_LINE = 4
LENGTHS = range(4, 25)  # bars in a passage that repeats
MOST_DIFFERENCE = 0.22  # the share of a passage in which a return may differ
LONGEST_SEARCH = 320  # bars, or about ten minutes; longer recordings are lettered piece by piece
BEAM, CANDIDATES = 8, 400  # forms kept at each step, and passages tried
INTRO, ENDING = "Intro", "Ending"
LONGEST_INTRO = 8  # bars; a longer opening or close gets a letter

# Costs, in bars written. They were chosen to agree with the sections of the McGill Billboard annotations.
HEADING_COST = 6.0
CUE_COST = 1.5  # taken off a heading for each unit of the log odds that a passage begins there
LETTER_COST = 2.0  # one more passage to learn
DIFFERENCE_COST = 3.0  # for each bar in which a return differs
RARITY_COST = 1.5  # each time, for each unit of the log odds against a passage's length
LONG_PASSAGE, LONG_COST = 16, 0.8  # for each bar past that: a verse and its chorus are two passages
_RARITY = {8: 0.0, 16: 0.7, 4: 1.0, 12: 1.6, 9: 2.1}
_EVEN_RARITY, _ODD_RARITY = 2.3, 3.2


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
    names: dict[int, str] = {}  # by the first bar of the passage's first appearance
    passages: list[Passage] = []
    for start, end, first in runs:
        run = tuple(bars[start:end])
        if first is not None:
            name = names.get(first) or names.setdefault(first, next(letters))
        elif variant_of := next(
            (p.name for p in passages if p.name != INTRO and _opens_like(run, p.bars)), ""
        ):
            name = variant_of
        elif len(run) <= LONGEST_INTRO + run[0].is_pickup and (start == 0 or end == len(bars)):
            name = INTRO if start == 0 else ENDING
        elif len(run) < LENGTHS.start:  # a link belongs to the passage before it
            name, run = passages[-1].name, passages.pop().bars + run
        else:
            name = next(letters)
        passages.append(Passage(name, run))
    return tuple(passages)


def _opens_like(run: Sequence[Bar], earlier: Sequence[Bar]) -> bool:
    """Whether at least half of `run`, and more than a line, is how `earlier` begins: a verse cut short."""
    length = max(BARS_PER_LINE + 2, len(run) // 2, min(len(run), len(earlier)) - BARS_PER_LINE)
    pairs = list(zip(run[:length], earlier, strict=False))
    difference = sum(_difference(_triads(ours), _triads(theirs)) for ours, theirs in pairs)
    return len(pairs) == length and difference <= MOST_DIFFERENCE * length / 2


def _shortest_form(bars: Sequence[Bar]) -> _Form:
    entry = [HEADING_COST - CUE_COST * odds for odds in opening_odds(bars)]
    entry[0] = 0.0

    def total(form: _Form) -> float:
        gaps = _gaps(form.taken, len(bars))
        return form.cost + sum(entry[a] + LETTER_COST + b - a + _length_cost(b - a) for a, b in gaps)

    repeats = _repeats(bars, entry)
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
    cost, taken, starts = form.cost + LETTER_COST + repeat.length, form.taken, []
    mask = (1 << repeat.length) - 1
    for start, price in repeat.places:
        if not (taken >> start) & mask:
            taken |= mask << start
            cost += price
            starts.append(start)
    return _Form(cost, taken, (*form.groups, (repeat.length, tuple(sorted(starts))))) if starts[1:] else None


@cache
def _length_cost(length: int) -> float:
    """Phrases come in eights and fours, or else in twos."""
    rarity = _RARITY.get(length, _ODD_RARITY if length % 2 else _EVEN_RARITY)
    return RARITY_COST * rarity + LONG_COST * max(length - LONG_PASSAGE, 0)


def _gaps(taken: int, length: int) -> Iterator[tuple[int, int]]:
    """The runs of bars that lie in no repeated passage."""
    free = ~taken & ((1 << length) - 1)
    while free:
        lowest = free & -free
        beyond = (free + lowest) & ~free
        yield lowest.bit_length() - 1, beyond.bit_length() - 1
        free &= ~(beyond - 1)


def _repeats(bars: Sequence[Bar], entry: list[float]) -> list[_Repeat]:
    """The runs of bars that come back, those that would save the most first."""
    kinds = {bar.pattern: bar for bar in bars}
    number = {pattern: index for index, pattern in enumerate(kinds)}
    song = [number[bar.pattern] for bar in bars]
    triads = [_triads(bar) for bar in kinds.values()]
    apart = [[_difference(one, other) for other in triads] for one in triads]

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
                (other, entry[other] + _length_cost(length) + DIFFERENCE_COST * differences[length])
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


def _triads(bar: Bar) -> list[Triad]:
    return [triad for cell in bar.cells for triad in [triad_of(cell.chord)] * cell.beats]


def _difference(one: list[Triad], other: list[Triad]) -> float:
    """From 0 for bars with the same triads to 1. Another triad on the same root is half a difference."""
    if len(one) != len(other):
        return 1.0
    if one == other:
        return 0.0
    return sum((a != b) + (a[0] != b[0]) for a, b in zip(one, other, strict=True)) / (2 * len(one))
