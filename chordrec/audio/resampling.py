"""Changing the sample rate of audio that arrives in pieces."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Literal, Protocol

import numpy as np
import soxr

from chordrec.errors import UsageError
from chordrec.observations import Floats

ResamplerName = Literal["soxr", "resampy"]

# The cheapest that is flat to 3.6 kHz at 8 kHz: 0.1 dB down there, where "LQ" is 21 dB down.
_SOXR_QUALITY = "MQ"
_KAISER_FAST_REACH = 32  # samples of the slower rate to each side; the filter has 24 zero crossings
_RESAMPY_BLOCK_S = 10  # resampy prepares its filter anew on every call


class Resampler(Protocol):
    def __call__(self, samples: Floats, *, last: bool = False) -> Floats:
        """The output that is now ready; with `last`, all the rest."""


def make_resampler(name: ResamplerName, from_rate: float, to_rate: int) -> Resampler:
    if name not in ("soxr", "resampy"):
        raise UsageError(f'"{name}" is not a resampler: choose soxr or resampy')
    if from_rate == to_rate:
        return lambda samples, last=False: samples
    if name == "resampy":
        return _KaiserFast(round(from_rate), to_rate)
    stream = soxr.ResampleStream(from_rate, to_rate, 1, quality=_SOXR_QUALITY)
    return lambda samples, last=False: stream.resample_chunk(samples, last=last)


class _KaiserFast:
    """resampy, which does not stream, on overlapping blocks.

    Every block starts where an input and an output sample coincide, so the filter keeps its phase and the
    result is that of resampling in one piece.
    """

    def __init__(self, from_rate: int, to_rate: int) -> None:
        self._from_rate, self._to_rate = from_rate, to_rate
        self._ratio = Fraction(to_rate, from_rate)
        self._period = self._ratio.denominator  # input samples from one coincidence to the next
        self._margin = (
            math.ceil(_KAISER_FAST_REACH / min(1.0, to_rate / from_rate) / self._period) * self._period
        )
        self._held: list[Floats] = []
        self._context = 0  # how many of the held samples have had their output already

    def __call__(self, samples: Floats, *, last: bool = False) -> Floats:
        self._held.append(samples)
        if not last and sum(map(len, self._held)) < _RESAMPY_BLOCK_S * self._from_rate:
            return samples[:0]
        block = np.concatenate(self._held)
        end = len(block) if last else (len(block) - self._margin) // self._period * self._period
        first, stop = int(self._context * self._ratio), int(end * self._ratio)
        self._held, self._context = [block[end - self._margin :]], self._margin
        if stop <= first:
            return samples[:0]
        import resampy

        # resampy's filter is in double precision, and it is much quicker on samples that are too.
        resampled = resampy.resample(
            block.astype(np.float64), self._from_rate, self._to_rate, filter="kaiser_fast"
        )
        return resampled[first:stop].astype(np.float32)
