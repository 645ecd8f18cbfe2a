"""The likeliest sequence of keys and chords."""

from typing import NamedTuple

import numpy as np

from chordrec.backend.trellis import Trellis, aligned, chunks, transpose_twice
from chordrec.jit import kernel
from chordrec.observations import Floats, Ints


class Path(NamedTuple):
    keys: Ints
    chords: Ints


def viterbi(trellis: Trellis, chord_scores: Floats, key_scores: Floats) -> Path:
    """The best path, given log scores of shape (segments, chords) and (segments, keys).

    Every state is equally likely at the start, and a tie goes to staying put. Only one chunk's
    back-pointers are held at a time; earlier chunks are searched again from their checkpoints.
    """
    checkpoints: list[tuple[slice, Floats | None]] = []
    totals = None
    for chunk in chunks(len(chord_scores)):
        checkpoints.append((chunk, totals))
        totals, pointers = advance(trellis, totals, chord_scores[chunk], key_scores[chunk])
    path = Path(np.zeros(len(chord_scores), np.intp), np.zeros(len(chord_scores), np.intp))
    if totals is None:
        return path
    state = best_state(totals)
    for chunk, totals in reversed(checkpoints):
        if chunk.stop < len(chord_scores):
            _, pointers = advance(trellis, totals, chord_scores[chunk], key_scores[chunk])
        (path.keys[chunk], path.chords[chunk]), state = backtrack(trellis, pointers, state)
    return path


def advance(
    trellis: Trellis, totals: Floats | None, chord_scores: Floats, key_scores: Floats
) -> tuple[Floats, Ints]:
    """Search some more segments. Returns the new totals, and byte back-pointers for each segment.

    `totals` is None at the start. After that it is the score of the best path into each (key, chord),
    relative to the best of all. The back-pointers of successive calls may be concatenated.
    """
    is_start = totals is None
    totals = np.zeros(trellis.shape, np.float32) if totals is None else totals.copy()
    pointers = np.zeros((len(chord_scores), 2, totals.size), np.uint8)
    chord_scores, key_scores = (np.array(s, np.float32, order="C") for s in (chord_scores, key_scores))
    work = aligned(np.zeros((3, 2 * totals.size)))
    _advance(totals.ravel(), is_start, *trellis.log_forward, chord_scores, key_scores, pointers, work)
    return totals, pointers


def best_state(totals: Floats) -> tuple[int, int]:
    """The key and chord in which the best path so far ends."""
    return divmod(int(totals.argmax()), totals.shape[1])


def backtrack(trellis: Trellis, pointers: Ints, state: tuple[int, int]) -> tuple[Path, tuple[int, int]]:
    """The path that ends in `state`, and the state just before its first segment."""
    (keys, chords), (key, chord) = trellis.shape, state
    path = Path(np.empty(len(pointers), np.intp), np.empty(len(pointers), np.intp))
    for t in reversed(range(len(pointers))):
        path.keys[t], path.chords[t] = key, chord
        chord = (chord + pointers.item(t, 1, chord * keys + key)) % chords
        key = (key + pointers.item(t, 0, key * chords + chord)) % keys
    return path, (key, chord)


@kernel
def _advance(
    totals: Floats,
    is_start: bool,
    key_stage: Floats,
    chord_stage: Floats,
    chord_scores: Floats,
    key_scores: Floats,
    pointers: Ints,
    work: Floats,
) -> None:
    keys, chords, size = len(key_stage), len(chord_stage), len(totals)
    twice, moved, origins = work[0], work[1], work[2]
    for t in range(len(chord_scores)):
        for i in range(size):
            twice[i] = twice[size + i] = totals[i]
        if t > 0 or not is_start:
            _best_moves(twice, key_stage, moved, origins, pointers[t, 0])
            transpose_twice(moved, keys, chords, twice)
            _best_moves(twice, chord_stage, moved, origins, pointers[t, 1])
            transpose_twice(moved, chords, keys, twice)
        best = np.float32(-np.inf)
        for k in range(keys):
            row = twice[k * chords :]
            for c in range(chords):
                row[c] += key_scores[t, k] + chord_scores[t, c]
                best = row[c] if row[c] > best else best
        for i in range(size):  # staying near zero keeps single precision exact enough for hours
            totals[i] = twice[i] - best


@kernel
def _best_moves(twice: Floats, diagonals: Floats, best: Floats, origins: Floats, pointers: Ints) -> None:
    """One stage. The origins are floats until the end, to share the scores' vector width."""
    count, size = diagonals.shape
    for i in range(size):
        best[i], origins[i] = -np.inf, 0
    for d in range(count):
        sources, weights, origin = twice[d * (size // count) :], diagonals[d], np.float32(d)
        for i in range(size):
            score, held, held_origin = sources[i] + weights[i], best[i], origins[i]
            origins[i] = origin if score > held else held_origin
            best[i] = score if score > held else held
    for i in range(size):
        pointers[i] = np.int32(origins[i])
