"""The transitions between (key, chord) states, laid out for the searches.

P(k, c | j, b) = P(k | j) · P(c | k, b), so a step is taken in two stages: from every previous key with the
chord held, then from every previous chord with the key held. That is 83 thousand operations instead of
1.3 million.

Each stage is stored by diagonals. Diagonal d holds, for all states at once, the weight of coming from the
key (or chord) d places further on, cyclically. A stage is then a few dozen passes over one flat array of
all the states, which vectorise far better than rows of 24 would, and diagonal 0 is staying put.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chordrec.jit import kernel
from chordrec.observations import Floats

# Segments between checkpoints: nearly seven minutes, so that a song is searched once, in 10 MB an array.
CHUNK = 2048
CACHE_LINE_BYTES = 64

Stages = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Trellis:
    shape: tuple[int, int]  # keys, chords
    forward: Stages  # key stage, then chord stage
    backward: Stages  # chord stage, then key stage, against time
    log_forward: Stages

    @classmethod
    def of(cls, key_transitions: Floats, chord_transitions: Floats) -> Trellis:
        """From probabilities indexed [previous key, key] and [key, previous chord, chord]."""
        keys, chords = chord_transitions.shape[:2]
        by_chord = np.broadcast_to(key_transitions, (chords, keys, keys))
        forward = _diagonals(by_chord), _diagonals(chord_transitions)
        backward = _diagonals(chord_transitions.swapaxes(1, 2)), _diagonals(by_chord.swapaxes(1, 2))
        return cls(
            (keys, chords), forward, backward, (aligned(np.log(forward[0])), aligned(np.log(forward[1])))
        )


def _diagonals(tables: Floats) -> Floats:
    """From [held, source, target] to [d, target × held], where source = target + d."""
    targets = np.arange(tables.shape[1])
    sources = (targets + targets[:, None]) % len(targets)
    diagonals = tables[:, sources, targets].transpose(1, 2, 0)
    return aligned(diagonals.reshape(len(targets), -1))


def aligned(values: Floats) -> Floats:
    """A float32 copy that starts on a cache line, which makes the stages a quarter faster."""
    buffer = np.empty(values.size + CACHE_LINE_BYTES // 4, np.float32)
    start = -buffer.ctypes.data % CACHE_LINE_BYTES // 4
    buffer[start : start + values.size] = values.ravel()
    return buffer[start : start + values.size].reshape(values.shape)


def chunks(count: int) -> Iterator[slice]:
    return (slice(start, min(start + CHUNK, count)) for start in range(0, count, CHUNK))


@kernel
def transpose_twice(source: Floats, rows: int, columns: int, target: Floats) -> None:
    """Turn a flat table on its side, and write it twice over so that a cyclic shift is a plain slice."""
    for column in range(columns):
        line, start = target[column * rows :], source[column:]
        for row in range(rows):
            line[row] = start[np.uint32(row * columns)]  # unsigned, to spare the test for a negative index
    again = target[rows * columns :]
    for i in range(rows * columns):
        again[i] = target[i]
