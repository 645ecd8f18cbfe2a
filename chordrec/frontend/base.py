"""What every front-end is, and the adapter that lets any chromagram feed the decoder."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np

from chordrec.observations import SEGMENT_S, STANDARD_TUNING_HZ, Chromagram, Floats, Observations

if TYPE_CHECKING:
    from chordrec.audio import Recording

Resampler = Literal["soxr", "resampy"]


class FrontEnd(Protocol):
    """A frozen dataclass that listens to a recording at its own sample rate.

    One that has trained weights also has a `model` attribute: a digest of them.
    """

    @property
    def sample_rate(self) -> int: ...

    @property
    def resampler(self) -> Resampler: ...

    def __call__(self, audio: Recording, *, tuning_hz: float | None = None) -> Observations: ...


def segment_count(duration: float) -> int:
    """How many segments cover `duration` seconds. The last may be cut short."""
    return max(1, math.ceil(round(duration / SEGMENT_S, 6)))


def to_segments(
    chromagram: Chromagram, duration: float, tuning_hz: float = STANDARD_TUNING_HZ
) -> Observations:
    """Scale each frame to sum to 1 (silence stays 0), and average the frames of each segment.

    The bins must count from C, with the first centred on it, and be 12 or an odd multiple of 12. A segment
    in which no frame is centred takes the next frame, or else the last.
    """
    count, frames = segment_count(duration), unit_sum(semitone_bins(chromagram.values))
    if len(frames) == 0:
        return Observations(np.zeros((count, 12), np.float32), duration, tuning_hz)
    edges = np.searchsorted(chromagram.times, np.arange(count + 1) * SEGMENT_S - 1e-9)
    starts = np.minimum(edges[:-1], len(frames) - 1)
    sums = np.add.reduceat(frames[: max(edges[-1], starts[-1] + 1)], starts, axis=0)
    chroma = sums / np.maximum(np.diff(edges), 1)[:, None]
    return Observations(chroma.astype(np.float32), duration, tuning_hz)


def semitone_bins(values: Floats) -> Floats:
    """Add each of a frame's finer bins to the nearest of the twelve pitch classes."""
    fine = values.shape[1] // 12
    return values if fine == 1 else np.roll(values, fine // 2, axis=1).reshape(-1, 12, fine).sum(axis=2)


def unit_sum(values: Floats) -> Floats:
    """Scale each row to sum to 1. Rows of zeros stay so."""
    totals = values.sum(axis=1, keepdims=True)
    return values / np.where(totals > 0, totals, 1)
