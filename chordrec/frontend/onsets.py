"""What the pulse network hears: new energy and loudness in a few bands, every 20 ms."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordrec.frontend.framing import window
from chordrec.frontend.spectra import SAMPLE_RATE
from chordrec.frontend.tuning import amplitudes
from chordrec.observations import FRAME_S, Floats
from chordrec.sliding import Sliding

HOP = round(FRAME_S * SAMPLE_RATE)
WINDOW = 384  # 48 ms
FINE_BANDS = 72  # narrow enough that a new note shows even when the loudness does not change
BANDS = 12
FEATURE_COUNT = 2 * BANDS


class OnsetAnalyser:
    """Turns blocks of any size into (frames, FEATURE_COUNT). Frame ``i`` is centred on ``i * FRAME_S``."""

    def __init__(self, level: float) -> None:
        self._window = window("hann", WINDOW) / np.float32(level)
        self._frames = Sliding(WINDOW // 2, WINDOW // 2 - HOP, HOP)
        self._earlier = Sliding(2, 0)

    def push(self, block: Floats, *, last: bool = False) -> Floats:
        samples, count = self._frames.push(block, last=last)
        if count == 0:
            return np.zeros((0, FEATURE_COUNT), np.float32)
        fine, coarse = _bands()
        magnitudes = amplitudes(sliding_window_view(samples, WINDOW)[::HOP] * self._window)
        loudness, _ = self._earlier.push(np.log(1 + magnitudes @ fine))
        rise = np.maximum(loudness[2:] - np.maximum(loudness[1:-1], loudness[:-2]), 0)
        return np.concatenate([rise @ (4 * coarse), loudness[2:] @ (coarse / 2)], axis=1)


@lru_cache(maxsize=1)
def _bands() -> tuple[Floats, Floats]:
    """Triangles over the linear bins, one bin apart at the bottom and wider above, and their grouping."""
    bins = np.arange(WINDOW // 2 + 1)
    edges = np.geomspace(38, 38 + bins[-1] * 0.93, FINE_BANDS + 2) - 37
    fine = np.stack([np.interp(bins, edges[i : i + 3], [0, 1, 0]) for i in range(FINE_BANDS)], axis=1)
    starts = np.round(np.geomspace(6, 6 + FINE_BANDS, BANDS + 1)[:-1] - 6)
    coarse = np.eye(BANDS)[np.searchsorted(starts, np.arange(FINE_BANDS), side="right") - 1]
    return (2 * fine / fine.sum(axis=0)).astype(np.float32), (coarse / coarse.sum(axis=0)).astype(np.float32)
