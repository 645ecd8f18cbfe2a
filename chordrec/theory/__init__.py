"""Music as values: notes, chords and keys. Nothing here touches audio or files."""

from chordrec.theory.chord import NO_CHORD, UNKNOWN_CHORD, Chord
from chordrec.theory.key import KEYS, Key
from chordrec.theory.pitch import PITCH_CLASS_NAMES, Degree, Note
from chordrec.theory.vocabulary import QUALITIES, TRIAD_QUALITIES, TRIADS, VOCABULARIES, reduce_chord

__all__ = [
    "KEYS",
    "NO_CHORD",
    "PITCH_CLASS_NAMES",
    "QUALITIES",
    "TRIADS",
    "TRIAD_QUALITIES",
    "UNKNOWN_CHORD",
    "VOCABULARIES",
    "Chord",
    "Degree",
    "Key",
    "Note",
    "reduce_chord",
]
