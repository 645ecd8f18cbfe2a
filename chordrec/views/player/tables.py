"""All the music theory that the page needs, worked out here and shipped as tables.

The page knows a chord as ``[family, bass, root]``: a row of `ChordTables.families`, the bass in semitones
above the root, and the root's pitch class. So it transposes by adding to the root, and looks up all else.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

from chordrec.theory import Chord, Degree, Key, Note, reduce_chord
from chordrec.theory.pitch import ROOT, usual_degree
from chordrec.theory.vocabulary import QUALITIES
from chordrec.views.colours import hue
from chordrec.views.diagrams import guitar_grip, piano_keys

_C = Note.of(0)
_SPELLINGS = tuple(Note(fifths) for fifths in range(-8, 13))  # F♭ to B♯: all that a key calls a root
_KEYS_ON_C = (Key(_C, "major"), Key(_C, "minor"), None)  # rows of the tables that depend on the mode
_PITCH_CLASSES = range(12)


class ChordTables:
    """Covers the recogniser's chords over every bass, for the editor, and whatever else is in `chords`."""

    def __init__(self, chords: Iterable[Chord]) -> None:
        self._basses = {Chord(_C, quality): _every_bass(Chord(_C, quality)) for quality in QUALITIES}
        for chord in chords:
            if chord.root is not None:
                self._basses.setdefault(_family(chord), {0: ROOT})[chord.bass.semitones] = chord.bass
        self._rows = {family: row for row, family in enumerate(self._basses)}

    def code(self, chord: Chord) -> list[int] | str:
        """How the page knows `chord`; ``N`` and ``X`` stay as they are."""
        if chord.root is None:
            return str(chord)
        return [self._rows[_family(chord)], chord.bass.semitones, chord.root.pitch_class]

    def as_json(self, keys: Iterable[Key | None], notation: str) -> dict[str, Any]:
        return {
            "hues": [hue(pitch_class) for pitch_class in _PITCH_CLASSES],
            "roots": [note.name(unicode=True) for note in _SPELLINGS],
            "harteRoots": [str(note) for note in _SPELLINGS],
            "pitchClasses": [note.pitch_class for note in _SPELLINGS],
            "families": [self._family_entry(family) for family in self._basses],
            "keys": [
                [self._key_entry(key and key.transposed(up), notation) for up in _PITCH_CLASSES]
                for key in keys
            ],
        }

    def _family_entry(self, family: Chord) -> dict[str, Any]:
        basses = self._basses[family]
        return {
            "name": family.symbol(unicode=True).removeprefix("C") or "major",
            "minor": Degree(3, -1) in family.degrees,
            # By mode, then by the root's semitones above the tonic.
            "simpler": [
                [self._rows[_family(reduce_chord(chord, "triads", key))] for chord in _on_each_root(family)]
                for key in _KEYS_ON_C
            ],
            "over": {step: _chord_entry(replace(family, bass=bass)) for step, bass in basses.items()},
        }

    def _key_entry(self, key: Key | None, notation: str) -> dict[str, Any]:
        return {
            "name": key and key.name(notation, unicode=True),
            "tonic": key.tonic.pitch_class if key else 0,
            "mode": _KEYS_ON_C.index(key and Key(_C, key.mode)),
            # By family, then by pitch class: a row of "roots", as one character each to keep the page small.
            "spellings": [
                "".join(chr(ord("a") + _spelling(chord.spelled_in(key))) for chord in _on_each_root(family))
                for family in self._basses
            ],
        }


def _family(chord: Chord) -> Chord:
    return replace(chord, root=_C, bass=ROOT)


def _every_bass(family: Chord) -> dict[int, Degree]:
    return {step: usual_degree(step) for step in _PITCH_CLASSES} | {d.semitones: d for d in family.degrees}


def _on_each_root(chord: Chord) -> list[Chord]:
    return [chord.transposed(up) for up in _PITCH_CLASSES]


def _spelling(chord: Chord) -> int:
    assert chord.root is not None
    return chord.root.fifths - _SPELLINGS[0].fifths


@cache
def _chord_entry(on_c: Chord) -> dict[str, Any]:
    moved = _on_each_root(on_c)
    degree_of = {degree.semitones: degree for degree in (on_c.bass, *sorted(on_c.degrees))}
    piano = piano_keys(on_c)
    grips = map(guitar_grip, moved)
    return {
        "harte": str(on_c).removeprefix("C"),
        # By the root's spelling.
        "symbols": [replace(on_c, root=root).symbol(unicode=True) for root in _SPELLINGS],
        "notes": [
            " ".join((root + degree_of[key % 12]).plain().name(unicode=True) for key in piano)
            for root in _SPELLINGS
        ],
        # By mode, then by the root's semitones above the tonic.
        "numerals": [[chord.numeral(key, unicode=True) for chord in moved] for key in _KEYS_ON_C if key],
        # By the root's pitch class: six frets, then six fingers.
        "guitar": [grip and [*grip.frets, *grip.fingers] for grip in grips],
        "piano": piano,  # semitones above the root
    }
