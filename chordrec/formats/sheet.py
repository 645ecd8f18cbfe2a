"""What every sheet says, whatever its format: the heading, and the remarks on sections and lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chordrec.analysis import Analysis
from chordrec.rhythm.chart import Bar, Chart, Line, Section, ViewOptions, clock, suggest_capo, time_signature
from chordrec.theory import Key

NO_CHORDS = "No chords were heard."
NO_PULSE = "No steady pulse: each chord has its time"


@dataclass(frozen=True)
class Block:
    """A section as words: its heading, and each line with the remark that follows it."""

    name: str
    caption: str
    lines: tuple[tuple[Line, str], ...]


def signature(beats: int, metre: int | None) -> str:
    return "{}/{}".format(*time_signature(beats, metre))


def with_a_signature(key: Key) -> Key:
    """The same key with at most seven sharps or flats: E♭ major for D♯ major."""
    return key if abs(key.sharps) <= 7 else Key.of(key.tonic.pitch_class, key.mode)


def capo_remark(analysis: Analysis, view: ViewOptions) -> str:
    """The capo that the chords are written for, or else the one that would make them easiest."""
    fret = view.capo or suggest_capo(analysis)
    if not fret or (view.roman and not view.capo):
        return ""
    shapes = f" ({analysis.key.transposed(-fret).name('short')} shapes)" if analysis.key else ""
    return (
        f"Capo {fret}{shapes}" if view.capo else f"Written without a capo; easiest with capo {fret}{shapes}"
    )


def blocks(chart: Chart, view: ViewOptions) -> Iterator[Block]:
    key = chart.key
    for index, section in enumerate(chart.sections):
        opening = section.bars[0].key
        changed = f"in {opening.name(view.notation)}" if opening and opening != key else ""
        repeated = f"x{section.times}" if section.times > 1 and not is_one_line(section) else ""
        recall = _recall(section, chart.sections[:index])
        order = (repeated, recall) if section.lines else (recall, repeated)
        words = (clock(section.start) if chart.metre else "", ", ".join(filter(None, (changed, *order))))
        key = section.recalled[-1].key if section.recalled else opening
        lines = []
        for written in section.lines:
            line = Line(written.bars, section.times * written.times) if is_one_line(section) else written
            lines.append((line, ", ".join(_remarks(line, key, view))))
            key = line.bars[-1].key
        yield Block(section.name, "  ".join(filter(None, words)), tuple(lines))


def is_one_line(section: Section) -> bool:
    return not section.recalled and len(section.lines) == 1


def _recall(section: Section, earlier: Sequence[Section]) -> str:
    if not section.recalled:
        return ""
    first, *variants = (each for each in earlier if each.name == section.name and each.lines)
    part = "" if len(section.recalled) == len(first.bars) else f"bars 1-{len(section.recalled)} "
    where = f"as the first {section.name}" if variants else "as above"
    return part + where + ", then:" * bool(section.lines)


def _remarks(line: Line, key: Key | None, view: ViewOptions) -> Iterator[str]:
    if line.times > 2:
        yield f"x{line.times}"
    for number, bar in enumerate(line.bars, 1 - line.bars[0].is_pickup):
        if bar.key and bar.key != key:
            yield f"to {bar.key.name(view.notation)}" + (
                f" in bar {number}" if bar is not line.bars[0] else ""
            )
        key = bar.key


def is_ditto(line: Line, index: int) -> bool:
    """Whether a bar repeats the one before it in its line, and is written ``%``."""
    bar, before = line.bars[index], line.bars[index - 1]
    return index > 0 and (bar.pattern, bar.key) == (before.pattern, before.key)


def beat_marks(bar: Bar, view: ViewOptions) -> list[str]:
    """For each beat, the chord that begins on it, or a dot."""
    names = ((view.chord_name(cell.chord, bar.key), cell.beats) for cell in bar.cells)
    return [mark for name, beats in names for mark in (name, *"." * (beats - 1))]
