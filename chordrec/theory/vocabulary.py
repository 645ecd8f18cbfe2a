"""The chords that the recogniser can name, and their reduction to smaller vocabularies."""

from dataclasses import replace

from chordrec.errors import UsageError
from chordrec.theory.chord import Chord
from chordrec.theory.key import Key
from chordrec.theory.pitch import ROOT, Degree, Note
from chordrec.theory.qualities import DEGREES_OF

VOCABULARIES = ("full", "sevenths", "triads", "majmin")
TRIAD_QUALITIES = ("maj", "min", "dim", "aug")
QUALITIES = (*TRIAD_QUALITIES, "7", "maj7", "min7", "maj6", "min6", "hdim7", "dim7", "sus2", "sus4")

# The decoder's chord states: twelve roots from C for each quality in turn.
TRIADS = tuple(Chord(Note.of(root), quality) for quality in TRIAD_QUALITIES for root in range(12))


def triad_quality(chord: Chord, key: Key | None = None) -> str:
    """The triad under a chord. One without a third is minor only where `key` suggests it."""
    steps = {degree.semitones for degree in chord.degrees}
    if Degree(3) in chord.degrees:
        return "aug" if Degree(5, 1) in chord.degrees and 7 not in steps else "maj"
    if 3 in steps:
        return "dim" if 6 in steps and 7 not in steps else "min"
    if key is None or chord.root is None:
        return "maj"
    root = chord.root.pitch_class
    is_dominant = root == key.scale[4]
    return "min" if root in key.scale and (root + 4) % 12 not in key.scale and not is_dominant else "maj"


def check_vocabulary(vocabulary: str) -> None:
    if vocabulary not in VOCABULARIES:
        raise UsageError(f'"{vocabulary}" is not a vocabulary: choose from {", ".join(VOCABULARIES)}')


def reduce_chord(chord: Chord, vocabulary: str, key: Key | None = None) -> Chord:
    """The nearest chord in `vocabulary`.

    ``sevenths`` has maj, min, 7, maj7 and min7 with their inversions, ``triads`` the four triads, and
    ``majmin`` two. Where they are missing, diminished becomes minor and augmented major.
    """
    check_vocabulary(vocabulary)
    if vocabulary == "full" or chord.root is None:
        return chord
    quality = triad_quality(chord, key)
    if vocabulary == "triads":
        return Chord(chord.root, quality)
    quality = {"dim": "min", "aug": "maj"}.get(quality, quality)
    if vocabulary == "majmin":
        return Chord(chord.root, quality)
    if Degree(7, -1) in chord.degrees:
        quality = {"maj": "7", "min": "min7"}[quality]
    elif Degree(7) in chord.degrees and quality == "maj":
        quality = "maj7"
    bass = chord.bass if chord.bass in DEGREES_OF[quality] else ROOT
    return replace(Chord(chord.root, quality), bass=bass)
