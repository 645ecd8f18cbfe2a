"""From a state in each segment to named spans of time."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from chordrec.analysis import Analysis, ChordSpan, KeySpan, merge_repeats
from chordrec.backend.acoustic import NO_CHORD_STATE
from chordrec.backend.decoder import Decoder, Decoding
from chordrec.backend.naming import named
from chordrec.observations import FRAME_S, SEGMENT_S, Chromagram, Floats, Ints, Observations
from chordrec.theory import KEYS, NO_CHORD, PITCH_CLASS_NAMES, TRIADS, Key

CHORD_STATES = (*TRIADS, NO_CHORD)
CHORD_LABELS = tuple(map(str, CHORD_STATES))
KEY_SNAP_S = 0.5


def label(decoding: Decoding, observations: Observations, decoder: Decoder) -> Analysis:
    """Name the path. A span's confidence is its state's mean posterior, calibrated.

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
        chords=chord_spans(decoding, observations, decoder),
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
    keys, confidence = (
        key_spans(decoding, analysis.chords, decoder),
        float(decoder.key_calibration(confidence)),
    )
    return replace(analysis, keys=keys, key=key, key_confidence=confidence, runner_up_key=runner_up)


def chord_spans(decoding: Decoding, observations: Observations, decoder: Decoder) -> tuple[ChordSpan, ...]:
    """A chord is spelled in the key at its middle. Its confidence is in its triad."""
    triads, names = decoding.chords, np.zeros_like(decoding.chords)
    if observations.quality is not None and observations.bass is not None:
        names = decoder.naming.names(triads, observations.quality, observations.bass)
    starts = _starts(triads, names)
    times = np.round(starts * SEGMENT_S, 6)
    if observations.change is not None:
        times = decoder.boundaries.times(starts, observations.change)
    edges = np.append(times, observations.duration)
    if len(starts) > 1 and edges[-1] - edges[-2] < FRAME_S:  # the last segment may hold a single sample
        starts, edges = starts[:-1], np.delete(edges, -2)
    certainty = decoding.chord_posteriors
    if observations.triads is not None and observations.chroma.any():
        certainty = certainty * observations.triads  # the Gaussians make a sure answer of a doubtful one
    confidences = decoder.chord_calibration(_means(certainty, triads, starts))
    spans = []
    for index, (start, stop) in enumerate(pairwise([*starts, len(triads)])):
        key = decoding.forced_key or KEYS[decoding.keys[(start + stop) // 2]]
        chord = named(int(triads[start]), int(names[start])).spelled_in(key)
        spans.append(
            ChordSpan(float(edges[index]), float(edges[index + 1]), chord, float(confidences[index]))
        )
    return merge_repeats(spans)  # a suspension has one name under major and minor alike


def key_spans(decoding: Decoding, chords: tuple[ChordSpan, ...], decoder: Decoder) -> tuple[KeySpan, ...]:
    """A change of key that is close to a change of chord is moved onto it."""
    starts = _starts(decoding.keys)
    confidences = decoder.key_calibration(_means(decoding.key_posteriors, decoding.keys, starts))
    changes, edges = np.array([span.start for span in chords]), [0.0]
    for time in np.round(starts[1:] * SEGMENT_S, 6).tolist():
        nearest = float(changes[np.abs(changes - time).argmin()])
        edges.append(nearest if abs(nearest - time) < KEY_SNAP_S and nearest > edges[-1] else time)
    edges = np.maximum.accumulate([*edges, chords[-1].end]).tolist()
    spans = map(KeySpan, edges, edges[1:], [KEYS[k] for k in decoding.keys[starts]], confidences.tolist())
    return tuple(span for span in spans if span.end > span.start)


def main_key(path: Ints, posteriors: Floats) -> tuple[Key, float, Key]:
    """The key that the path holds longest, its mean posterior, and the likeliest other key."""
    main = int(np.bincount(path).argmax())
    means = posteriors.mean(axis=0, dtype=np.float64)
    runner_up = next(index for index in np.argsort(-means) if index != main)
    return KEYS[main], min(1.0, float(means[main])), KEYS[runner_up]


def _starts(*paths: Ints) -> Ints:
    """The first segment, and each in which any of the paths changes."""
    return np.append(0, np.flatnonzero(np.diff(paths).any(axis=0)) + 1)


def _means(posteriors: Floats, path: Ints, starts: Ints) -> Floats:
    """The mean posterior of the path from each start to the next."""
    sums = np.add.reduceat(posteriors[np.arange(len(path)), path].astype(np.float64), starts)
    return np.asarray(np.minimum(sums / np.diff(starts, append=len(path)), 1))


def _without_chords(decoding: Decoding) -> Decoding:
    chords = np.full_like(decoding.chords, NO_CHORD_STATE)
    return replace(
        decoding, chords=chords, chord_posteriors=np.eye(len(CHORD_STATES), dtype=np.float32)[chords]
    )
