"""Samples that are already in memory."""

from __future__ import annotations

from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chordrec.audio.sound import CHUNK_FRAMES, Chunk, Sound, check_layout, check_length
from chordrec.errors import AudioError, UsageError

LOUDEST_FLOAT = 100.0  # 40 dB over full scale; floats beyond it are integers that were cast, not scaled


def open_array(source: object, sample_rate: float | None) -> Sound:
    """Take integers or floats, with one dimension or two. The shorter of two holds the channels."""
    samples = as_array(source)
    if sample_rate is None:
        raise UsageError("an array of samples needs its sample_rate")
    if not isinstance(sample_rate, Real):
        raise UsageError(f"sample_rate must be a number of hertz, not {sample_rate!r}")
    if samples.size == 0:
        raise AudioError("the audio has no samples")
    channels = np.atleast_2d(samples)
    if samples.ndim == 2 and samples.shape[0] >= samples.shape[1]:
        channels = samples.T
    rate = float(sample_rate)
    check_layout(len(channels), rate)
    check_length(channels.shape[1] / rate)
    return Sound(_chunks(channels, rate), expected_s=channels.shape[1] / rate)


def as_array(source: object) -> NDArray[Any]:
    if isinstance(source, bytes | bytearray):
        raise UsageError("audio is a path, a binary file or an array: wrap a file's bytes in io.BytesIO")
    try:
        samples = np.asarray(source)
    except ValueError:
        raise UsageError("the channels of the audio differ in length") from None
    if samples.ndim == 0:
        raise UsageError(f"audio is a path, a binary file or an array, not {type(source).__name__}")
    if samples.dtype.kind not in "iuf":
        raise UsageError(f"samples must be integers or floats, not {samples.dtype}")
    if samples.ndim > 2:
        raise UsageError(f"samples must have one dimension or two, not the shape {samples.shape}")
    return samples


def _chunks(channels: NDArray[Any], rate: float) -> Iterator[Chunk]:
    full_scale = _full_scale(channels)
    for start in range(0, channels.shape[1], CHUNK_FRAMES):
        with np.errstate(over="ignore"):  # what overflows is refused with the other infinities
            part = channels[:, start : start + CHUNK_FRAMES].astype(np.float32, copy=False)
        yield Chunk(part - full_scale if channels.dtype.kind == "u" else part, rate, full_scale)


def _full_scale(samples: NDArray[Any]) -> float:
    """Wide types often hold narrower samples: a list of 16-bit values becomes int64."""
    kind, bits = samples.dtype.kind, samples.dtype.itemsize * 8
    if kind == "u" or (kind == "i" and bits <= 16):
        return 2.0 ** (bits - 1)
    peak = max(float(samples.max()), -float(samples.min()))
    if kind == "f" and not LOUDEST_FLOAT < peak <= 2.0**31:
        return 1.0
    return next(2.0**power for power in (15, 23, 31, 63) if peak <= 2.0**power)
