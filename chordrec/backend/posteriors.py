"""The probability of each chord and key in each segment, by the forward-backward algorithm."""

from typing import NamedTuple

import numpy as np

from chordrec.backend.trellis import Stages, Trellis, aligned, chunks, transpose_twice
from chordrec.jit import kernel
from chordrec.observations import Floats

# Both floors are too low to show in a result. They keep products clear of subnormal numbers, which are slow.
LOWEST_LOG_LIKELIHOOD = -28.0
LOWEST_PROBABILITY = 1e-24


class Posteriors(NamedTuple):
    keys: Floats  # (segments, keys)
    chords: Floats  # (segments, chords)


def posteriors(
    trellis: Trellis, chord_scores: Floats, key_scores: Floats, temperature: float = 1.0
) -> Posteriors:
    """Given all the segments. The log scores, but not the transitions, are divided by `temperature`.

    Only one chunk's forward pass is held at a time; earlier ones are repeated from their checkpoints.
    """

    def evidence(chunk: slice) -> tuple[Floats, Floats]:
        return likelihoods(chord_scores[chunk], temperature), likelihoods(key_scores[chunk], temperature)

    checkpoints: list[tuple[slice, Floats | None]] = []
    prior = priors = None
    for chunk in chunks(len(chord_scores)):
        checkpoints.append((chunk, prior))
        prior, priors = forward(trellis, prior, *evidence(chunk))
    result = Posteriors(np.empty(key_scores.shape, np.float32), np.empty(chord_scores.shape, np.float32))
    future = None
    for chunk, prior in reversed(checkpoints):
        chords, keys = evidence(chunk)
        if priors is None:
            priors = forward(trellis, prior, chords, keys)[1]
        future, (result.keys[chunk], result.chords[chunk]) = smooth(trellis, future, priors, chords, keys)
        priors = None
    return result


def likelihoods(scores: Floats, temperature: float = 1.0) -> Floats:
    """From log scores to likelihoods, scaled so that the best in each segment is 1."""
    relative = (scores - scores.max(axis=1, keepdims=True)) / temperature
    return np.ascontiguousarray(np.exp(np.maximum(relative, LOWEST_LOG_LIKELIHOOD)), np.float32)


def forward(trellis: Trellis, prior: Floats | None, chords: Floats, keys: Floats) -> tuple[Floats, Floats]:
    """Take in the `likelihoods` of some more segments.

    A segment's prior, of shape (keys, chords), is in proportion to each state's probability given all
    earlier segments; it is None at the start. Returns the next segment's prior, and those of these segments.
    """
    return _sweep(trellis.forward, prior, keys, chords)


def smooth(
    trellis: Trellis, future: Floats | None, priors: Floats, chords: Floats, keys: Floats
) -> tuple[Floats, Posteriors]:
    """Go backward over segments whose `priors` and `likelihoods` are known.

    `future` sums up all later segments, and is None where there are none (yet). Returns the same for the
    segments before these, and the posteriors of these.
    """
    future, futures = _sweep(trellis.backward, future, chords[::-1].copy(), keys[::-1].copy())
    by_key, by_chord = np.zeros_like(keys), np.zeros_like(chords)
    _marginals(priors, futures, keys, chords, by_key, by_chord)
    return future, Posteriors(*(sums / sums.sum(axis=1, keepdims=True) for sums in (by_key, by_chord)))


def _sweep(stages: Stages, belief: Floats | None, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """The two directions differ only in whether keys or chords are the rows."""
    shape = rows.shape[1], columns.shape[1]
    belief = np.ones(shape, np.float32) if belief is None else belief.copy()
    beliefs, work = np.empty((len(rows), belief.size), np.float32), aligned(np.zeros((2, 2 * belief.size)))
    _propagate(belief.ravel(), *stages, rows, columns, beliefs, work)
    return belief, beliefs.reshape(-1, *shape)


@kernel
def _propagate(
    belief: Floats,
    row_stage: Floats,
    column_stage: Floats,
    row_likelihoods: Floats,
    column_likelihoods: Floats,
    beliefs: Floats,
    work: Floats,
) -> None:
    rows, columns, size = len(row_stage), len(column_stage), len(belief)
    twice, moved = work[0], work[1]
    for t in range(len(beliefs)):
        total = np.float32(0)
        for r in range(rows):
            before, after = belief[r * columns :], moved[r * columns :]
            for c in range(columns):
                after[c] = before[c] * row_likelihoods[t, r] * column_likelihoods[t, c]
                total += after[c]
        for i in range(size):
            beliefs[t, i] = belief[i]
            twice[i] = twice[size + i] = moved[i] / total + np.float32(LOWEST_PROBABILITY)
        _summed_moves(twice, row_stage, moved)
        transpose_twice(moved, rows, columns, twice)
        _summed_moves(twice, column_stage, moved)
        transpose_twice(moved, columns, rows, twice)
        for i in range(size):
            belief[i] = twice[i]


@kernel
def _summed_moves(twice: Floats, diagonals: Floats, sums: Floats) -> None:
    count, size = diagonals.shape
    shift, odd = size // count, count % 4
    for i in range(size):
        sums[i] = 0
    for d in range(odd):
        sources = twice[d * shift :]
        for i in range(size):
            sums[i] += sources[i] * diagonals[d, i]
    for d in range(odd, count, 4):  # four diagonals to each reading and writing of the sums
        a, b, c, e = (
            twice[d * shift :],
            twice[(d + 1) * shift :],
            twice[(d + 2) * shift :],
            twice[(d + 3) * shift :],
        )
        for i in range(size):
            first = a[i] * diagonals[d, i] + b[i] * diagonals[d + 1, i]
            sums[i] += first + c[i] * diagonals[d + 2, i] + e[i] * diagonals[d + 3, i]


@kernel
def _marginals(
    priors: Floats, futures: Floats, keys: Floats, chords: Floats, by_key: Floats, by_chord: Floats
) -> None:
    for t in range(len(priors)):
        future = futures[len(priors) - 1 - t]
        for k in range(keys.shape[1]):
            total = 0.0
            for c in range(chords.shape[1]):
                joint = np.float64(priors[t, k, c]) * future[c, k] * keys[t, k] * chords[t, c]
                by_chord[t, c] += joint
                total += joint
            by_key[t, k] = total
