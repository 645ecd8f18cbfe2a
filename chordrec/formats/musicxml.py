"""A chord chart in MusicXML: chord symbols over a slash for each beat."""

from __future__ import annotations

from collections import Counter
from xml.etree.ElementTree import Element, indent, tostring

from chordrec._version import __version__
from chordrec.analysis import Analysis
from chordrec.files import printable
from chordrec.formats import sheet
from chordrec.formats.musicxml_harmony import add, add_harmony
from chordrec.formats.musicxml_layout import MARGIN, PAGE_HEIGHT, PAGE_WIDTH, Measure, lay_out
from chordrec.rhythm.chart import Bar, Cell, Chart, ViewOptions, clock, make_chart, time_signature
from chordrec.theory import NO_CHORD, Key

PROLOGUE = """\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 3.1 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
"""
SYSTEM_GAP_TENTHS = 80
DIVISIONS = 2  # of a quarter note: durations count eighths
TITLE_POINTS, SUBTITLE_POINTS = 20, 10
TITLE_WIDTH = 950  # characters times points that fit across the page


def render(analysis: Analysis, view: ViewOptions) -> str:
    chart = make_chart(analysis)
    measures, space_mm = lay_out(chart, has_words_below=view.roman or not chart.metre)
    silence = Bar(0.0, analysis.duration, 0, None, (Cell(NO_CHORD, 1, 0, 0.0, analysis.duration),))
    measures = measures or [Measure(silence)]  # a score must have a measure
    score = Element("score-partwise", version="3.1")
    _add_heading(score, chart, _subtitle(analysis, chart, view), space_mm)
    part = add(score, "part", id="P1")
    for index, measure in enumerate(measures):
        number = index + 1 - measures[0].bar.is_pickup
        element = add(part, "measure", number=number, **({} if number else {"implicit": "yes"}))
        _fill(element, measure, measures[index - 1].bar if index else None, chart, view)
        _add_closing_barline(element, measure, is_last=index == len(measures) - 1)
    indent(score)
    return PROLOGUE + tostring(score, encoding="unicode") + "\n"


def _subtitle(analysis: Analysis, chart: Chart, view: ViewOptions) -> str:
    pulse = "" if chart.metre else sheet.NO_PULSE if chart.bars else sheet.NO_CHORDS
    key = chart.key.name(view.notation, unicode=True) if chart.key else ""
    return "  ·  ".join(filter(None, (key, pulse, sheet.capo_remark(analysis, view))))


def _add_heading(score: Element, chart: Chart, subtitle: str, space_mm: float) -> None:
    def tenths(millimetres: float) -> int:
        return round(10 * millimetres / space_mm)

    title = printable(chart.title)
    add(add(score, "work"), "work-title", title)
    encoding = add(add(score, "identification"), "encoding")
    add(encoding, "software", f"chordrec {__version__}")
    add(encoding, "supports", element="print", attribute="new-system", type="yes", value="yes")
    defaults = add(score, "defaults")
    _add_fields(defaults, "scaling", millimeters=f"{4 * space_mm:.3f}", tenths=40)
    page = _add_fields(
        defaults, "page-layout", page_height=tenths(PAGE_HEIGHT), page_width=tenths(PAGE_WIDTH)
    )
    _add_fields(defaults, "system-layout", system_distance=SYSTEM_GAP_TENTHS)
    margins = {f"{side}_margin": tenths(MARGIN) for side in ("left", "right", "top", "bottom")}
    _add_fields(page, "page-margins", **margins).set("type", "both")
    # MuseScore sets separate credits on top of each other, so the title and subtitle are one.
    credit = add(score, "credit", page=1)
    add(credit, "credit-type", "title")
    place = {"default_x": tenths(PAGE_WIDTH / 2), "default_y": tenths(PAGE_HEIGHT - MARGIN)}
    points = min(TITLE_POINTS, max(TITLE_WIDTH // max(len(title), 1), SUBTITLE_POINTS))
    add(credit, "credit-words", f"{title}\n", **place, justify="center", valign="top", font_size=points)
    add(credit, "credit-words", subtitle, font_size=SUBTITLE_POINTS)
    player = add(add(score, "part-list"), "score-part", id="P1")
    add(player, "part-name", "Chords", print_object="no")
    _add_fields(player, "score-instrument", instrument_name="Chords").set("id", "P1-I1")


def _add_fields(parent: Element, tag: str, **fields: object) -> Element:
    element = add(parent, tag)
    for name, value in fields.items():
        add(element, name.replace("_", "-"), value)
    return element


def _fill(element: Element, measure: Measure, previous: Bar | None, chart: Chart, view: ViewOptions) -> None:
    bar = measure.bar
    if measure.starts_system and previous:
        add(element, "print", new_system="yes")
    if measure.starts_repeat:
        add(_barline(element, "left", "heavy-light"), "repeat", direction="forward")
    _add_attributes(element, bar, previous, chart, view)
    if measure.mark and not (bar.is_pickup and measure.ends_section):
        add(_direction(element), "rehearsal", measure.mark, font_weight="bold", enclosure="square")
    if previous is None and chart.tempo_bpm:
        _add_tempo(element, chart.tempo_bpm, chart.metre)
    if bar.key and bar.key != (previous.key if previous else chart.key):
        element.append(_words(bar.key.name(view.notation, unicode=True), "above"))
    if not chart.metre:
        element.append(_words(clock(bar.start), "below"))
    held = previous and not (measure.starts_system or measure.starts_repeat) and previous.cells[-1].chord
    for cell in bar.cells:
        # A chord that goes on is named again only where the eye lands, or the bar holds another too.
        if cell.chord != held or len(bar.cells) > 1:
            add_harmony(element, view.shape(cell.chord, bar.key))
            if cell.chord.root is None:
                element.append(_words(cell.chord.symbol(), "above"))
            elif view.roman and bar.key:
                element.append(_words(cell.chord.numeral(bar.key, unicode=True), "below"))
        _add_slashes(element, cell, chart.metre, _written_key(bar, chart, view))
    if measure.times > 2:
        element.insert(len(element) - 1, _words(f"x{measure.times}", "above"))


def _written_key(bar: Bar, chart: Chart, view: ViewOptions) -> Key:
    return sheet.with_a_signature(view.shape_key(bar.key or chart.key) or Key.of(0, "major"))


def _add_attributes(
    element: Element, bar: Bar, previous: Bar | None, chart: Chart, view: ViewOptions
) -> None:
    def key_of(bar: Bar) -> Key:
        return _written_key(bar, chart, view)

    def time_of(bar: Bar) -> tuple[int, int]:
        return time_signature((chart.metre if bar.is_pickup else bar.beats) or 4, chart.metre)

    attributes = Element("attributes")
    if previous is None:
        add(attributes, "divisions", DIVISIONS)
    if previous is None or key_of(bar) != key_of(previous):
        _add_fields(attributes, "key", fifths=key_of(bar).sharps, mode=key_of(bar).mode)
    if previous is None or time_of(bar) != time_of(previous):
        time = _add_fields(attributes, "time", beats=time_of(bar)[0], beat_type=time_of(bar)[1])
        if not chart.metre:
            time.set("print-object", "no")
    if previous is None:
        _add_fields(attributes, "clef", sign="G", line=2)
    if len(attributes):
        element.append(attributes)


def _direction(element: Element, placement: str = "above") -> Element:
    return add(add(element, "direction", placement=placement), "direction-type")


def _words(text: str, placement: str) -> Element:
    direction = Element("direction", placement=placement)
    add(add(direction, "direction-type"), "words", text)
    return direction


def _add_tempo(element: Element, bpm: float, metre: int | None) -> None:
    """A compound metre is counted in eighths, but marked in dotted quarters."""
    is_compound = time_signature(1, metre)[1] == 8
    metronome = add(_direction(element), "metronome")
    add(metronome, "beat-unit", "quarter")
    if is_compound:
        add(metronome, "beat-unit-dot")
    add(metronome, "per-minute", round(bpm / 3 if is_compound else bpm))
    add(element[-1], "sound", tempo=f"{bpm / 2 if is_compound else bpm:.1f}")


def _add_slashes(element: Element, cell: Cell, metre: int | None, key: Key) -> None:
    """Silent notes on the middle line, which is what notation programs mean by slashes."""
    alter = -1 if key.sharps < 0 else key.sharps // 7  # as the signature has it, so that no accidental shows
    for eighths in _slash_lengths(cell, metre):
        note = add(element, "note", dynamics=0)
        _add_fields(note, "pitch", step="B", alter=alter, octave=4)
        add(note, "duration", eighths)
        add(note, "type", {1: "eighth", 2: "quarter", 3: "quarter", 8: "whole"}[eighths])
        if eighths == 3:
            add(note, "dot")
        add(note, "stem", "none")
        add(note, "notehead", "slash")


def _slash_lengths(cell: Cell, metre: int | None) -> list[int]:
    """In eighth notes. A compound metre has one slash for three beats."""
    if metre is None:
        return [8]
    if time_signature(1, metre)[1] == 4:
        return [2] * cell.beats
    beats = range(cell.beat - 1, cell.beat - 1 + cell.beats)
    return list(Counter(beat // 3 for beat in beats).values())


def _barline(element: Element, location: str, style: str) -> Element:
    barline = add(element, "barline", location=location)
    add(barline, "bar-style", style)
    return barline


def _add_closing_barline(element: Element, measure: Measure, *, is_last: bool) -> None:
    if measure.times > 1:
        add(_barline(element, "right", "light-heavy"), "repeat", direction="backward", times=measure.times)
    elif measure.ends_section or is_last:
        _barline(element, "right", "light-heavy" if is_last else "light-light")
