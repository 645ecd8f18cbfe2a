"""The strips of coloured boxes in a picture, before any of it is drawn."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from chordrec.analysis import Analysis
from chordrec.rhythm.chart import ViewOptions
from chordrec.theory import UNKNOWN_CHORD, Chord, reduce_chord
from chordrec.views.colours import chord_colour, key_colour
from chordrec.views.text import is_doubtful

CHORD_HEIGHT, KEY_HEIGHT, DIFFERENCE_HEIGHT = 0.48, 0.24, 0.12  # inches
OTHER_TRIAD_COLOUR, SAME_TRIAD_COLOUR = "#c62828", "#f9c74f"
DIFFERENCES_LEGEND = "red: another triad than the reference; yellow: the same triad, named otherwise"


class Box(NamedTuple):
    start: float
    end: float
    colour: str
    text: str = ""


class Lane(NamedTuple):
    name: str
    height: float
    boxes: list[Box]


def lanes_of(analysis: Analysis, view: ViewOptions, reference: Analysis | None) -> list[Lane]:
    """From the top down. A reference adds only what it holds: chords, keys or both."""
    lanes = [Lane("key", KEY_HEIGHT, _key_boxes(analysis, view))]
    if reference:
        lanes.append(Lane("ref. key", KEY_HEIGHT, _key_boxes(reference, view)))
    lanes = [lane for lane in lanes if lane.boxes]
    lanes.append(Lane("chords", CHORD_HEIGHT, _chord_boxes(analysis, view, analysis)))
    if reference and has_chords(reference):
        lanes.append(Lane("differs", DIFFERENCE_HEIGHT, list(_differences(analysis, reference))))
        lanes.append(Lane("reference", CHORD_HEIGHT, _chord_boxes(reference, view, analysis)))
    return lanes


def has_chords(analysis: Analysis) -> bool:
    return any(span.chord.root is not None for span in analysis.chords)


def _key_boxes(analysis: Analysis, view: ViewOptions) -> list[Box]:
    spans = [(span.start, span.end, span.key) for span in analysis.keys]
    return [
        Box(start, end, key_colour(key), key.name(view.notation, unicode=True))
        for start, end, key in spans or [(0.0, analysis.duration, analysis.key)]
        if key is not None
    ]


def _chord_boxes(labels: Analysis, view: ViewOptions, keyed: Analysis) -> list[Box]:
    """Numerals count from the keys of `keyed`, so that two lanes can be compared."""
    return [
        Box(
            span.start,
            span.end,
            chord_colour(span.chord),
            view.chord_name(span.chord, keyed.key_at((span.start + span.end) / 2), unicode=True)
            + "?" * is_doubtful(span.confidence),
        )
        for span in labels.chords
    ]


def _differences(analysis: Analysis, reference: Analysis) -> Iterator[Box]:
    ours, theirs = iter(analysis.chords), iter(reference.chords)
    our, their = next(ours, None), next(theirs, None)
    while our and their:
        start, end = max(our.start, their.start), min(our.end, their.end)
        if end > start and (colour := _difference(our.chord, their.chord)):
            yield Box(start, end, colour)
        if our.end <= their.end:
            our = next(ours, None)
        else:
            their = next(theirs, None)


def _difference(ours: Chord, theirs: Chord) -> str | None:
    if theirs in (UNKNOWN_CHORD, ours) or ours.symbol() == theirs.symbol():
        return None
    same_triad = reduce_chord(ours, "triads") == reduce_chord(theirs, "triads")
    return SAME_TRIAD_COLOUR if same_triad else OTHER_TRIAD_COLOUR
