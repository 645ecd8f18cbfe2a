"""Guitar grips in standard tuning: the familiar one if there is one, or else the easiest on the neck."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np

from chordrec.observations import Floats, Ints
from chordrec.theory import Chord
from chordrec.views.diagrams.familiar import MOVABLE_GRIPS, OPEN_GRIPS
from chordrec.views.diagrams.hand import FRETS_IN_REACH, MUTED, Grip, easiest_fingering
from chordrec.views.diagrams.voicing import voicings

OPEN_STRINGS = (40, 45, 50, 55, 59, 64)  # MIDI notes
HIGHEST_POSITION = 11  # the fret of the index finger; from the twelfth the neck repeats

# The strings that may sound, and how much harder that is to strum. An inner string is only ever muted
# next to the bass, where the finger that holds the bass can lean on it.
_STRUMS = {
    "oooooo": 0.0,
    "xooooo": 0.2,
    "xxoooo": 1.0,
    "xoooox": 1.4,
    "ooooox": 1.6,
    "oxoooo": 1.4,
    "oxooox": 1.8,
    "xoxooo": 2.2,
    "ooooxx": 3.5,
    "xxxooo": 5.0,
    "xxooox": 5.0,
    "xoooxx": 5.5,
    # For the labels that name only one or two notes.
    **dict.fromkeys(("ooxxxx", "xooxxx", "xxooxx", "oxoxxx", "xoxoxx"), 12.0),
}
_EFFORT_A_FRET = 0.35  # of moving up the neck
_EFFORT_OF_SPAN = (0.0, 0.0, 0.4, 2.0)
_EFFORT_OF_FAR_OPEN_STRING = 1.5  # open strings among high frets make grips that nobody knows
_EFFORT_OF_LOSS = 1.5


def guitar_grip(chord: Chord) -> Grip | None:
    """A grip whose lowest note is the chord's bass. None for no-chord, or where no hand could play it.

    >>> guitar_grip(Chord.parse("Am")).frets
    (-1, 0, 2, 2, 1, 0)
    """
    if chord.root is None:
        return None
    bass = (chord.root + chord.bass).pitch_class
    grip = _familiar().get(_sound(chord.pitch_classes, bass))
    # C6 and Am7/C are the same notes, but the G that a grip for C6 may leave out is Am7's seventh.
    if grip and any(_pitch_classes(grip) == notes for _, notes in voicings(chord)):
        return grip
    return _easiest(chord, bass)


def _pitch_classes(grip: Grip) -> set[int]:
    return {
        (string + fret) % 12 for string, fret in zip(OPEN_STRINGS, grip.frets, strict=True) if fret != MUTED
    }


def _sound(pitch_classes: frozenset[int], bass: int) -> int:
    """One number for all that is heard: a bit for each pitch class, and the bass above those."""
    return sum(1 << pitch_class for pitch_class in pitch_classes) | bass << 12


@cache
def _familiar() -> dict[int, Grip]:
    movable = [
        (chord.transposed(up), grip.moved(up)) for chord, grip in _read(MOVABLE_GRIPS) for up in range(12)
    ]
    movable.sort(key=lambda entry: -max(entry[1].frets))  # so that the lowest on the neck is kept
    return {
        _sound(chord.pitch_classes, chord.bass_note.pitch_class): grip
        for chord, grip in (*movable, *_read(OPEN_GRIPS))
        if chord.bass_note is not None
    }


def _read(table: str) -> Iterator[tuple[Chord, Grip]]:
    words = table.split()
    for name, frets, fingers in zip(words[::3], words[1::3], words[2::3], strict=True):
        held = tuple(MUTED if fret == "x" else int(fret) for fret in frets)
        yield Chord.parse(name), Grip(held, tuple(map(int, fingers.replace("-", "0"))))


def _easiest(chord: Chord, bass: int) -> Grip | None:
    sounds, efforts, frets = _neck()
    best, least = None, np.inf
    for loss, pitch_classes in voicings(chord):
        sound = _sound(pitch_classes, bass)
        for index in range(*sounds.searchsorted((sound, sound + 1))):
            effort = efforts[index] + _EFFORT_OF_LOSS * loss
            if effort >= least:
                break
            held = tuple(frets[index].tolist())
            if (fingering := easiest_fingering(held)) and effort + fingering[0] < least:
                best, least = Grip(held, fingering[1]), effort + fingering[0]
    return best


@cache
def _neck() -> tuple[Ints, Floats, Ints]:
    """All sets of frets within reach, with their sounds and their efforts before fingering.

    They are sorted by sound and then by effort. The player's editor needs two thousand grips, and looking
    them up here is far quicker than a search for each.
    """
    frets, efforts = map(np.concatenate, zip(*_within_reach(), strict=True))
    pitches = frets + np.array(OPEN_STRINGS, np.int16)
    sounds = np.bitwise_or.reduce(np.where(frets == MUTED, 0, 1 << pitches % 12), axis=1).astype(np.int64)
    bass = pitches[np.arange(len(frets)), (frets != MUTED).argmax(axis=1)]
    sounds |= (bass % 12).astype(np.int64) << 12
    # A higher string that sounded below the first would be the real bass.
    valid = np.flatnonzero(((pitches >= bass[:, None]) | (frets == MUTED)).all(axis=1))
    order = valid[np.lexsort((efforts[valid], sounds[valid]))]
    return sounds[order], efforts[order], frets[order]


def _within_reach() -> Iterator[tuple[Ints, Floats]]:
    for strum, effort in _STRUMS.items():
        choices = [range(FRETS_IN_REACH + 1) if string == "o" else [MUTED] for string in strum]
        shapes = np.stack(np.meshgrid(*choices), axis=-1).reshape(-1, len(strum)).astype(np.int16)
        top = shapes.max(axis=1)
        # Without a barre there are only four fingers; with one, three are left.
        holdable = ((shapes == 1).any(axis=1) | (top == 0)) & ((shapes > 1).sum(axis=1) <= 3)
        shapes, top = shapes[holdable], top[holdable]
        fixed = effort + np.take(_EFFORT_OF_SPAN, np.maximum(top - 1, 0))
        open_strings = (shapes == 0).sum(axis=1)
        for up in range(HIGHEST_POSITION):
            far_open = _EFFORT_OF_FAR_OPEN_STRING * open_strings * (top + up > FRETS_IN_REACH)
            yield np.where(shapes > 0, shapes + up, shapes), fixed + _EFFORT_A_FRET * up + far_open
