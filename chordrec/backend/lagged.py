"""Decoding with a fixed lag: each segment is settled when a few more have been heard."""

from collections import deque
from typing import NamedTuple

import numpy as np

from chordrec.backend import posteriors, viterbi
from chordrec.backend.acoustic import NO_CHORD_STATE
from chordrec.backend.decoder import Decoder, trellis_of
from chordrec.backend.naming import named
from chordrec.observations import Floats, Ints, Observations
from chordrec.theory import KEYS, Chord, Key

NAMING_SEGMENTS = 25  # how far back the evidence for a seventh or a bass is pooled


class Settled(NamedTuple):
    chord: Chord
    confidence: float
    key: Key | None  # None until the first chord
    key_confidence: float | None
    changes_next: bool  # whether the following segment seems to have another triad


class _Pending(NamedTuple):
    pointers: Ints
    prior: Floats
    chord_likelihoods: Floats
    key_likelihoods: Floats
    heard: Floats  # the front-end's own probabilities


class LaggedDecoder:
    """The offline models and searches, with only `lag` segments of hindsight. Its memory is constant."""

    def __init__(self, decoder: Decoder, lag: int, key: Key | None = None) -> None:
        self._decoder, self._lag, self._key = decoder, lag, key
        self._trellis = trellis_of(decoder.tonality, True, key)
        self._totals: Floats | None = None
        self._prior: Floats | None = None
        self._pending: deque[_Pending] = deque()
        self._triads: deque[int] = deque(maxlen=NAMING_SEGMENTS)
        self._details: deque[tuple[Floats, Floats]] = deque(maxlen=NAMING_SEGMENTS + lag + 1)
        self._has_sounded = key is not None

    def push(self, segment: Observations) -> list[Settled]:
        """Take one segment of the learned front-end's."""
        assert segment.triads is not None and segment.quality is not None and segment.bass is not None
        chord_scores = self._decoder.acoustic.chord_scores(segment)
        key_scores = self._decoder.acoustic.key_scores(segment)[
            :, [self._key.index] if self._key else slice(None)
        ]
        self._totals, pointers = viterbi.advance(self._trellis, self._totals, chord_scores, key_scores)
        chords, keys = (
            posteriors.likelihoods(s, self._decoder.temperature) for s in (chord_scores, key_scores)
        )
        self._prior, prior = posteriors.forward(self._trellis, self._prior, chords, keys)
        self._pending.append(_Pending(pointers, prior, chords, keys, segment.triads))
        self._details.append((segment.quality, segment.bass))
        return [self._settle()] if len(self._pending) > self._lag else []

    def flush(self) -> list[Settled]:
        return [self._settle() for _ in range(len(self._pending))]

    def _settle(self) -> Settled:
        assert self._totals is not None
        pointers, *evidence, heard = map(np.concatenate, zip(*self._pending, strict=True))
        path, _ = viterbi.backtrack(self._trellis, pointers, viterbi.best_state(self._totals))
        _, likely = posteriors.smooth(self._trellis, None, *evidence)
        triad, state = int(path.chords[0]), int(path.keys[0])
        triads = np.array([*self._triads, *path.chords], np.intp)
        quality, bass = (
            np.concatenate(column)[-len(triads) :] for column in zip(*self._details, strict=True)
        )
        name = int(self._decoder.naming.names(triads, quality, bass)[len(self._triads)])
        self._pending.popleft()
        self._triads.append(triad)
        self._has_sounded |= triad != NO_CHORD_STATE
        key = (self._key or KEYS[state]) if self._has_sounded else None
        key_confidence = 1.0 if self._key else float(self._decoder.key_calibration(likely.keys[0, state]))
        return Settled(
            named(triad, name).spelled_in(key),
            float(self._decoder.chord_calibration(likely.chords[0, triad] * heard[0, triad])),
            key,
            key_confidence if key else None,
            changes_next=bool((path.chords[1:2] != triad).any()),
        )
