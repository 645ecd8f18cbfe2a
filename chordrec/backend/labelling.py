"""From a state in each segment to named spans of time."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from chordrec.analysis import Analysis, ChordSpan, KeySpan
from chordrec.backend.acoustic import NO_CHORD_STATE
from chordrec.backend.decoder import Decoding
from chordrec.observations import SEGMENT_S, Chromagram, Floats, Ints, Observations
from chordrec.theory import KEYS, NO_CHORD, PITCH_CLASS_NAMES, TRIADS, Key

CHORD_STATES = (*TRIADS, NO_CHORD)
CHORD_LABELS = tuple(map(str, CHORD_STATES))


def label(decoding: Decoding, observations: Observations) -> Analysis:
    """Name the path. A span's confidence is its state's mean posterior.

    A recording in which no pitch is found has no chord. One with no chord has no key, unless that is forced.
    """
    if not observations.chroma.any():
        decoding = _without_chords(decoding)
    duration = observations.duration
    edges = np.append(np.round(np.arange(len(decoding.chords)) * SEGMENT_S, 6), duration)
    times = (edges[:-1] + edges[1:]) / 2
    probabilities = decoding.chord_posteriors
    if probabilities.shape[1] < len(CHORD_STATES):
        probabilities = np.pad(probabilities, ((0, 0), (0, 1)))
    analysis = Analysis(
        duration=duration,
        chords=chord_spans(decoding, edges),
        keys=(KeySpan(0.0, duration, None),),
        tuning_hz=observations.tuning_hz,
        chroma=Chromagram(times, observations.chroma, PITCH_CLASS_NAMES),
        chord_probabilities=Chromagram(times, probabilities, CHORD_LABELS),
    )
    if decoding.forced_key is not None:
        forced = decoding.forced_key
        return replace(analysis, keys=(KeySpan(0.0, duration, forced, 1.0),), key=forced, key_confidence=1.0)
    sounding = (decoding.chords != NO_CHORD_STATE) & observations.chroma.any(axis=1)
    if not sounding.any():
        return analysis
    key, confidence, runner_up = main_key(decoding.keys[sounding], decoding.key_posteriors[sounding])
    keys = key_spans(decoding, edges)
    return replace(analysis, keys=keys, key=key, key_confidence=confidence, runner_up_key=runner_up)


def chord_spans(decoding: Decoding, edges: Floats) -> tuple[ChordSpan, ...]:
    """Segment n runs from ``edges[n]`` to ``edges[n + 1]``. A chord is spelled in the key at its middle."""
    spans = []
    for start, stop, state, confidence in runs(decoding.chords, decoding.chord_posteriors):
        key = decoding.forced_key or KEYS[decoding.keys[(start + stop) // 2]]
        chord = CHORD_STATES[state].spelled_in(key)
        spans.append(ChordSpan(float(edges[start]), float(edges[stop]), chord, confidence))
    return tuple(spans)


def key_spans(decoding: Decoding, edges: Floats) -> tuple[KeySpan, ...]:
    return tuple(
        KeySpan(float(edges[start]), float(edges[stop]), KEYS[state], confidence)
        for start, stop, state, confidence in runs(decoding.keys, decoding.key_posteriors)
    )


def main_key(path: Ints, posteriors: Floats) -> tuple[Key, float, Key]:
    """The key that the path holds longest, its mean posterior, and the likeliest other key."""
    main = int(np.bincount(path).argmax())
    means = posteriors.mean(axis=0, dtype=np.float64)
    runner_up = next(index for index in np.argsort(-means) if index != main)
    return KEYS[main], min(1.0, float(means[main])), KEYS[runner_up]


def runs(path: Ints, posteriors: Floats) -> Iterator[tuple[int, int, int, float]]:
    """The start, stop, state and mean posterior of each stretch that stays in one state."""
    changes = (np.flatnonzero(np.diff(path)) + 1).tolist()
    for start, stop in pairwise([0, *changes, len(path)]):
        state = int(path[start])
        yield start, stop, state, min(1.0, float(posteriors[start:stop, state].mean()))


def _without_chords(decoding: Decoding) -> Decoding:
    chords = np.full_like(decoding.chords, NO_CHORD_STATE)
    return replace(
        decoding, chords=chords, chord_posteriors=np.eye(len(CHORD_STATES), dtype=np.float32)[chords]
    )
