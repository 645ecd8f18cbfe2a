"""What the networks should answer, ten times a second.

A label can allow several answers: a power chord may be called major or minor, and a tonic may leave its
mode open. The loss then counts the probability of all of them.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from chordrec.observations import FRAME_S, Floats, Ints
from chordrec.theory import NO_CHORD, QUALITIES, Chord
from chordrec.theory.qualities import DEGREES_OF
from chordrec.theory.vocabulary import triad_quality
from models.training.charts import ChartBeat

ROOT, ALLOWED, BASS, TONIC, MODE = range(5)  # the columns
SILENT, UNKNOWN = 12, -1  # in place of a pitch class
EITHER_MODE = 2
STEP_S = 0.1


@cache
def allowed_qualities(chord: Chord) -> tuple[str, ...]:
    steps = {degree.semitones for degree in chord.degrees}
    if not steps & {3, 4}:
        if steps & {2, 5} and 7 in steps:
            return ("sus4",) if 5 in steps else ("sus2",)
        return ("7", "min7") if 10 in steps else ("maj", "min")
    triad = DEGREES_OF[triad_quality(chord)]
    fitting = [name for name in QUALITIES if triad <= DEGREES_OF[name] <= chord.degrees | triad]
    if chord.quality == "11":  # usually played without its third
        return ("7", "sus4")
    richest = max(fitting, key=lambda name: len(DEGREES_OF[name]))
    over_bass = [name for name in QUALITIES if DEGREES_OF[name] == triad | {chord.bass}]
    return (richest, *over_bass) if richest in QUALITIES[:2] else (richest,)


@cache
def _chord_columns(chord: Chord) -> tuple[int, int, int]:
    if chord.root is None:
        return SILENT if chord == NO_CHORD else UNKNOWN, 0, UNKNOWN
    bits = sum(1 << QUALITIES.index(name) for name in set(allowed_qualities(chord)))
    return chord.root.pitch_class, bits, (chord.root + chord.bass).pitch_class


def chord_targets(beats: Sequence[ChartBeat], count: int) -> Ints:
    """(count, 5). There is no chord before the first beat or after the last."""
    rows = [
        (*_chord_columns(b.chord), b.tonic, {"major": 0, "minor": 1, "": EITHER_MODE}[b.mode]) for b in beats
    ]
    outside = (SILENT, 0, UNKNOWN, UNKNOWN, EITHER_MODE)
    edges = [beat.start for beat in beats] + [beat.end for beat in beats[-1:]]
    places = np.searchsorted(edges, (np.arange(count) + 0.5) * STEP_S)
    return np.array([outside, *rows, outside], np.int16)[places]


def pulse_targets(beats: Sequence[ChartBeat], count: int) -> Floats:
    """(count, 2) on the 20 ms frames: beats and downbeats, each spread over its neighbours."""
    targets = np.zeros((count, 2), np.float16)
    for beat in beats:
        centre = beat.start / FRAME_S
        for frame in range(max(0, int(centre) - 1), min(count, int(centre) + 3) if beat.position >= 0 else 0):
            targets[frame, : 1 + (beat.position == 0)] = np.clip(1.25 - abs(frame - centre) / 1.6, 0, 1)
    return targets
