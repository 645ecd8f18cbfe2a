"""Songs made straight from chords, without any sound."""

import numpy as np

from chordrec.covers.song import Song

TRIADS = [(0, 4, 7), (2, 5, 9), (4, 7, 11), (5, 9, 0), (7, 11, 2), (9, 0, 4)]
LABELS = ["C", "D:min", "E:min", "F", "G", "A:min"]


def progression(seed, count=40):
    """Places in `TRIADS`, each different from the last."""
    return list(np.cumsum(np.random.default_rng(seed).choice([1, 3, 3, 4, 5], count)) % 6)


def song(chords, frames_each=4, up=0, seed=0):
    clean = np.array([[(pc - up) % 12 in TRIADS[chord] for pc in range(12)] for chord in chords])
    frames = clean[(np.arange(int(len(chords) * frames_each)) / frames_each).astype(int)]
    return Song((200 * frames + np.random.default_rng(seed).integers(56, size=frames.shape)).astype(np.uint8))
