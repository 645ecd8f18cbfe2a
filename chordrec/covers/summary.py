"""A few hundred bytes for each song, by which a large collection is cut down to a shortlist.

A summary says which pitch classes follow which. It is compared in all twelve transpositions at once, so
the key plays no part.
"""

import numpy as np

from chordrec.covers.comparison import LOWERED
from chordrec.covers.song import Song, unit_length
from chordrec.observations import Floats, Ints

LAGS = (1, 2, 4, 8)  # frames
SUMMARY_SIZE = len(LAGS) * 12 * 12


def summarise(song: Song) -> Ints:
    """`SUMMARY_SIZE` signed bytes."""
    frames = song.frames - song.frames.mean(axis=0)
    products = np.array([(frames[:-lag].T @ frames[lag:]).ravel() for lag in LAGS])
    follows = unit_length(np.sign(products) * np.sqrt(np.abs(products))).ravel()  # let rare chords count
    return np.rint(127 * follows / (np.abs(follows).max() or 1)).astype(np.int8)


def resemblances(query: Ints, summaries: Ints) -> Floats:
    """The cosine between `query` and each row of `summaries`, in the transposition that suits it best."""
    matrices = unit_length(query.astype(np.float32)).reshape(-1, 12, 12)
    transposed = np.array([matrices[:, order][:, :, order].ravel() for order in LOWERED])
    return (unit_length(summaries.astype(np.float32)) @ transposed.T).max(axis=1)
