"""A chord as MusicXML's ``<harmony>``: a root, the nearest kind, and the degrees that differ from it."""

from __future__ import annotations

from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement

from chordrec.theory import Chord, Degree, Note
from chordrec.theory.pitch import ROOT
from chordrec.theory.qualities import DEGREES_OF

_KINDS = {
    "maj": "major",
    "min": "minor",
    "dim": "diminished",
    "aug": "augmented",
    "7": "dominant",
    "maj7": "major-seventh",
    "min7": "minor-seventh",
    "dim7": "diminished-seventh",
    "hdim7": "half-diminished",
    "minmaj7": "major-minor",
    "maj6": "major-sixth",
    "min6": "minor-sixth",
    "sus2": "suspended-second",
    "sus4": "suspended-fourth",
    "9": "dominant-ninth",
    "maj9": "major-ninth",
    "min9": "minor-ninth",
    "11": "dominant-11th",
    "min11": "minor-11th",
    "13": "dominant-13th",
    "maj13": "major-13th",
    "min13": "minor-13th",
    "5": "power",
    "1": "pedal",
}


def add(parent: Element, tag: str, content: object = None, /, **attributes: object) -> Element:
    """Append an element. Underscores in the names of its attributes become hyphens."""
    child = SubElement(
        parent, tag, {name.replace("_", "-"): str(value) for name, value in attributes.items()}
    )
    child.text = None if content is None else str(content)
    return child


def add_harmony(measure: Element, chord: Chord) -> None:
    harmony = add(measure, "harmony", print_frame="no")
    if chord.root is None:
        # The schema wants a root even here, and MuseScore 3 would print it. The caller adds the words.
        harmony.set("print-object", "no")
        add(add(harmony, "root"), "root-step", "C", text="")
        add(harmony, "kind", "none", text=chord.symbol())
        return
    quality = _nearest_kind(chord.degrees)
    _add_note(harmony, "root", chord.root if abs(chord.root.sharps) < 2 else chord.root.plain())
    suffix = replace(chord, bass=ROOT).symbol().removeprefix(chord.root.name())
    add(harmony, "kind", _KINDS[quality], text=suffix)
    if chord.bass != ROOT:
        _add_note(harmony, "bass", (chord.root + chord.bass).plain())
    missing = {degree.number: degree for degree in DEGREES_OF[quality] - chord.degrees}
    for degree in sorted(chord.degrees - DEGREES_OF[quality]):
        if replaced := missing.pop(degree.number, None):
            _add_degree(harmony, Degree(degree.number, degree.sharps - replaced.sharps), "alter")
        else:  # MusicXML measures an added degree against a dominant chord, whose seventh is flat
            _add_degree(harmony, Degree(degree.number, degree.sharps + (degree.number == 7)), "add")
    for number in sorted(missing):
        _add_degree(harmony, Degree(number), "subtract")


def _nearest_kind(members: frozenset[Degree]) -> str:
    """One that has the chord's own seventh if any has, since readers disagree about an added one."""

    def distance(quality: str) -> tuple[bool, int]:
        extra = members - DEGREES_OF[quality]
        return any(degree.number == 7 for degree in extra), len(extra) + 2 * len(
            DEGREES_OF[quality] - members
        )

    return min(_KINDS, key=distance)


def _add_note(harmony: Element, role: str, note: Note) -> None:
    element = add(harmony, role)
    add(element, f"{role}-step", note.letter)
    if note.sharps:
        add(element, f"{role}-alter", note.sharps)


def _add_degree(harmony: Element, degree: Degree, change: str) -> None:
    element = add(harmony, "degree", print_object="no")  # the kind's text already says it
    add(element, "degree-value", degree.number)
    add(element, "degree-alter", degree.sharps)
    add(element, "degree-type", change)
