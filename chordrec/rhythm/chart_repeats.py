"""Folding a song's passages into the few lines that a sheet prints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from chordrec.rhythm.chart_bars import Bar
from chordrec.rhythm.chart_cues import triad_of
from chordrec.rhythm.chart_form import BARS_PER_LINE, Passage
from chordrec.theory import Chord

SURE = 0.9  # a bar heard with this confidence stands, whatever the passage's other appearances hold


@dataclass(frozen=True)
class Line:
    bars: tuple[Bar, ...]
    times: int = 1  # more than 1 between repeat signs


@dataclass(frozen=True)
class Section:
    """A passage on the page. The band plays `recalled` and then `lines`, and all that `times` over."""

    name: str
    recalled: tuple[Bar, ...]  # its opening bars, if they are as in the first section of this name
    lines: tuple[Line, ...]
    times: int = 1

    @property
    def bars(self) -> tuple[Bar, ...]:
        """Once through, with the repeats of lines written out."""
        return (*self.recalled, *(bar for line in self.lines for bar in line.bars * line.times))

    @property
    def start(self) -> float:
        return self.bars[0].start


def fold(passages: Sequence[Passage]) -> tuple[Section, ...]:
    """Sections that play the same bars as the passages, but for doubtful chords that were outvoted."""
    sections: list[Section] = []
    first: dict[str, Passage] = {}
    for passage in _agreed(passages):
        if not passage.bars[0].beats:
            sections.append(Section(passage.name, (), tuple(map(Line, passage.lines))))
        elif sections and sections[-1].name == passage.name and _same(sections[-1].bars, passage.bars):
            sections[-1] = replace(sections[-1], times=sections[-1].times + 1)
        else:
            known = _known_bars(passage, first[passage.name]) if passage.name in first else 0
            model = first.setdefault(passage.name, passage).bars[:known]
            # A reader who looks these bars up finds them in the key of their first appearance.
            recalled = tuple(replace(bar, key=was.key) for bar, was in zip(passage.bars, model, strict=False))
            rest = Passage(passage.name, passage.bars[known:]).lines if passage.bars[known:] else ()
            sections.append(Section(passage.name, recalled, tuple(_folded_lines(rest))))
    return tuple(map(_without_nested_repeats, sections))


def _same(some: Sequence[Bar], others: Sequence[Bar]) -> bool:
    return [bar.pattern for bar in some] == [bar.pattern for bar in others]


def _known_bars(passage: Passage, first: Passage) -> int:
    """How many opening bars need not be written again: all of the shorter one, or else whole lines."""
    whole = min(len(first.bars), len(passage.bars))
    for length in (whole, *reversed(range(BARS_PER_LINE, whole, BARS_PER_LINE))):
        if _same(passage.bars[:length], first.bars[:length]):
            return length if length > BARS_PER_LINE else 0  # one line is quicker read than looked up
    return 0


def _folded_lines(lines: Sequence[tuple[Bar, ...]]) -> Iterator[Line]:
    index = 0
    while index < len(lines):
        times = 1
        while index + times < len(lines) and _same(lines[index], lines[index + times]):
            times += 1
        yield Line(lines[index], times)
        index += times


def _without_nested_repeats(section: Section) -> Section:
    """Repeat signs do not nest, so a section that repeats has its own lines written out."""
    if section.times == 1:
        return section
    if not section.recalled and len(section.lines) == 1:
        return replace(
            section, lines=(Line(section.lines[0].bars),), times=section.times * section.lines[0].times
        )
    return replace(section, lines=tuple(Line(line.bars) for line in section.lines for _ in range(line.times)))


def _agreed(passages: Sequence[Passage]) -> list[Passage]:
    """Let the appearances of each passage vote on each of its bars."""
    agreed = list(passages)
    for name in {passage.name for passage in passages} - {""}:
        places = [index for index, passage in enumerate(passages) if passage.name == name]
        rows = [list(passages[index].bars) for index in places]
        for column in range(max(map(len, rows))):
            voters = [row for row in rows if column < len(row)]
            for row, bar in zip(voters, _voted([row[column] for row in voters]), strict=True):
                row[column] = bar
        for index, row in zip(places, rows, strict=True):
            agreed[index] = Passage(name, tuple(row))
    return agreed


def _voted(versions: Sequence[Bar]) -> list[Bar]:
    """Replace doubtful versions of a bar by the one that the others support most, or else the plainest."""

    def support(candidate: Bar) -> tuple[float, int]:
        votes = sum(
            (confidence or 1.0) * ((triad_of(chord) == triad_of(theirs)) + 0.5 * (chord == theirs))
            for bar in versions
            if bar.beats == candidate.beats
            for (chord, _), (theirs, confidence) in zip(_by_beat(candidate), _by_beat(bar), strict=True)
        )
        return round(votes - 0.5 * len(candidate.cells), 6), -len(candidate.cells)

    winner = max({bar.pattern: bar for bar in versions}.values(), key=support)
    return [_rewritten(bar, winner) if _yields(bar, winner) else bar for bar in versions]


def _by_beat(bar: Bar) -> list[tuple[Chord, float | None]]:
    return [(cell.chord, cell.confidence) for cell in bar.cells for _ in range(cell.beats)]


def _yields(bar: Bar, winner: Bar) -> bool:
    """Chords without a confidence are somebody's labels, and are never outvoted."""
    if bar.beats != winner.beats or any(cell.confidence is None for cell in bar.cells):
        return False
    pairs = zip(_by_beat(bar), _by_beat(winner), strict=True)
    sure = [
        triad_of(ours) != triad_of(theirs) and (trust or 0) >= SURE for (ours, trust), (theirs, _) in pairs
    ]
    return sum(sure) <= max(bar.beats // 2, 1)  # so little is a passing chord, or a change heard early


def _rewritten(bar: Bar, model: Bar) -> Bar:
    """The chords of `model` at the time of `bar`."""
    beat_s = (bar.end - bar.start) / bar.beats
    cells = (
        replace(c, start=bar.start + (c.beat - 1) * beat_s, end=bar.start + (c.beat - 1 + c.beats) * beat_s)
        for c in model.cells
    )
    return bar if bar.pattern == model.pattern else replace(bar, cells=tuple(cells))
