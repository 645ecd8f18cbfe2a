"""The measures of a score in playing order, and how they lie on the page.

A score must play through, so a passage that comes back later is written again, where a text sheet says
"as above". To keep to one page such returns are set closer, and then the staff is made smaller.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from chordrec.rhythm.chart import BARS_PER_LINE, Bar, Chart, Section

# Millimetres, on A4.
PAGE_WIDTH, PAGE_HEIGHT, MARGIN, HEADING_HEIGHT = 210.0, 297.0, 12.0, 34.0
LARGEST_SPACE, ROOMY_SPACE, SMALLEST_SPACE = 1.9, 1.3, 1.0  # between two lines of the staff

# Staff spaces, as MuseScore sets a score.
SYSTEM_SPACES = 12.7  # the height of a staff with its chords and letters
STACKED_SPACES = 6.0  # on a page, for tempo marks and keys that stand above the chords
WORDS_SPACES = 1.5  # more for numerals or times under the staff
CLEF_SPACES, BAR_LINE_SPACES, SLASH_SPACES, LETTER_SPACES = 8.0, 2.0, 2.5, 1.45

# Bars to a system the first time and later, and the smallest staff at which that is preferred to the next.
_PLANS = (
    (4, 4, ROOMY_SPACE),
    (4, 8, ROOMY_SPACE),
    (8, 8, ROOMY_SPACE),
    (4, 8, SMALLEST_SPACE),
    (8, 8, SMALLEST_SPACE),
    (8, 12, SMALLEST_SPACE),
    (12, 12, SMALLEST_SPACE),
    (16, 16, SMALLEST_SPACE),
)
LONGEST_ROUND = 4  # sections
_AFTER_PICKUP = -1  # the room on a system that holds only a pickup, which any section may join


@dataclass(frozen=True)
class Measure:
    bar: Bar
    mark: str = ""  # the name of the section that begins here
    starts_system: bool = False
    starts_repeat: bool = False
    times: int = 1  # more than 1 at the end of a repeat
    ends_section: bool = False


def lay_out(chart: Chart, *, has_words_below: bool) -> tuple[list[Measure], float]:
    """The measures, and the staff space in millimetres. What cannot fit one page takes several at ease."""
    height = SYSTEM_SPACES + WORDS_SPACES * has_words_below
    for first_time, later, least_space in _PLANS:
        measures = list(_measures(chart, first_time, later))
        systems = sum(measure.starts_system for measure in measures)
        space = (PAGE_HEIGHT - 2 * MARGIN - HEADING_HEIGHT) / (height * systems + STACKED_SPACES)
        space = min(space, (PAGE_WIDTH - 2 * MARGIN) / _widest_system(measures), LARGEST_SPACE)
        if space >= least_space:
            return measures, space
    return list(_measures(chart, BARS_PER_LINE, BARS_PER_LINE)), ROOMY_SPACE


def _widest_system(measures: Sequence[Measure]) -> float:
    """In staff spaces, roughly. A reader would break a system that is wider than the page."""
    widths = [0.0]
    for measure in measures:
        if measure.starts_system:
            widths.append(CLEF_SPACES + abs(measure.bar.key.sharps if measure.bar.key else 0))
        cells = measure.bar.cells
        names = (LETTER_SPACES * (len(cell.chord.symbol()) + 0.7) for cell in cells)
        widths[-1] += BAR_LINE_SPACES + sum(
            max(SLASH_SPACES * c.beats, n) for c, n in zip(cells, names, strict=True)
        )
    return max(*widths, 1.0)


def _measures(chart: Chart, first_time: int, later: int) -> Iterator[Measure]:
    """Sections begin at the margin, unless they fit whole into what is left of a system."""
    seen: set[str] = set()
    room = 0
    for name, measures in _sections(chart.sections):
        per_system = later if name in seen else first_time
        seen.add(name)
        pickup = measures[0].bar.is_pickup
        starts = [] if len(measures) <= room else _system_starts(len(measures), per_system, pickup)
        for index, measure in enumerate(measures):
            yield replace(
                measure,
                mark="" if index else name,
                starts_system=index in starts and not (index == 0 and room == _AFTER_PICKUP),
                ends_section=index == len(measures) - 1,
            )
        room = per_system - (len(measures) - starts[-1]) if starts else room - len(measures)
        room = _AFTER_PICKUP if pickup and len(measures) == 1 else max(room, 0)


def _sections(sections: Sequence[Section]) -> Iterator[tuple[str, list[Measure]]]:
    """Each section's name and measures. A round such as A B A B A B is written once, between repeat signs."""
    music = [(s.name, [(bar.pattern, bar.key) for bar in s.bars * s.times]) for s in sections]
    index = 0
    while index < len(sections):
        size, times = 1, 1
        for length in range(2, LONGEST_ROUND + 1):
            count = 1
            while (
                music[index : index + length] == music[index + count * length : index + (count + 1) * length]
            ):
                count += 1
            if length * (count - 1) > size * (times - 1) and sections[index].name:
                size, times = length, count
        if times == 1:
            yield sections[index].name, _written_out(sections[index])
        else:
            round_ = sections[index : index + size]
            measures = _repeated([Measure(bar) for s in round_ for bar in s.bars * s.times], times)
            for section in round_:
                length = len(section.bars) * section.times
                yield section.name, measures[:length]
                measures = measures[length:]
        index += size * times


def _written_out(section: Section) -> list[Measure]:
    measures = [Measure(bar) for bar in section.recalled]
    for line in section.lines:
        measures += _repeated([Measure(bar) for bar in line.bars], line.times)
    return _repeated(measures, section.times)


def _repeated(measures: list[Measure], times: int) -> list[Measure]:
    if times > 1:
        measures[0] = replace(measures[0], starts_repeat=True)
        measures[-1] = replace(measures[-1], times=times)
    return measures


def _system_starts(length: int, per_system: int, pickup: bool) -> list[int]:
    """A pickup rides on the first system, and a bar or two left over on the last."""
    spare = per_system // BARS_PER_LINE
    return [0, *range(pickup + per_system, length - spare, per_system)]
