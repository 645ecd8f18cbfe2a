"""The measures of a score in playing order, and how they lie on the page.

A score must play through, so a passage that comes back later is written again, where a text sheet says
"as above". To keep to one page such returns are set closer, and then the staff is made smaller.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

from chordrec.rhythm.chart import BARS_PER_LINE, Bar, Chart, Section

# Millimetres. This much fits on both A4 and US Letter.
PAGE_WIDTH, PAGE_HEIGHT, MARGIN, HEADING_HEIGHT = 210.0, 279.0, 12.0, 20.0
LARGEST_SPACE, ROOMY_SPACE, SMALLEST_SPACE = 1.75, 1.3, 1.0  # between two lines of the staff
SYSTEM_SPACES = 13.2  # the height of a staff with its chords and letters, as MuseScore sets it


@dataclass(frozen=True)
class Measure:
    bar: Bar
    mark: str = ""  # the name of the section that begins here
    starts_system: bool = False
    starts_repeat: bool = False
    times: int = 1  # more than 1 at the end of a repeat
    ends_section: bool = False


def lay_out(chart: Chart) -> tuple[list[Measure], float]:
    """The measures, and the staff space in millimetres. What cannot fit one page takes several at ease."""
    wide = 2 * BARS_PER_LINE
    plans = (
        (BARS_PER_LINE, BARS_PER_LINE, ROOMY_SPACE),
        (BARS_PER_LINE, wide, ROOMY_SPACE),
        (wide, wide, SMALLEST_SPACE),
        (3 * BARS_PER_LINE, 3 * BARS_PER_LINE, SMALLEST_SPACE),
    )
    for first_time, later, least_space in plans:
        measures = list(_measures(chart, first_time, later))
        systems = sum(measure.starts_system for measure in measures)
        space = (PAGE_HEIGHT - 2 * MARGIN - HEADING_HEIGHT) / (SYSTEM_SPACES * max(systems, 1))
        if space >= least_space:
            return measures, min(space, LARGEST_SPACE)
    return list(_measures(chart, BARS_PER_LINE, wide)), ROOMY_SPACE


def _measures(chart: Chart, first_time: int, later: int) -> Iterator[Measure]:
    seen: set[str] = set()
    for section in chart.sections:
        measures = _written_out(section)
        starts = _system_starts([m.bar for m in measures], later if section.name in seen else first_time)
        seen.add(section.name)
        for index, measure in enumerate(measures):
            yield replace(
                measure,
                mark="" if index else section.name,
                starts_system=index in starts,
                ends_section=index == len(measures) - 1,
            )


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


def _system_starts(bars: Sequence[Bar], per_system: int) -> set[int]:
    """A pickup rides on the first system, and a bar or two left over on the last."""
    pickup = bars[0].is_pickup
    spare = per_system // BARS_PER_LINE
    systems = ceil((len(bars) - pickup - spare) / per_system)
    return {0, *(pickup + per_system * number for number in range(1, systems))}
