"""Spectral peaks: finding them, and folding them into pitch classes."""

from typing import NamedTuple

import numpy as np

from chordrec.jit import kernel
from chordrec.observations import Floats, Ints

A_ABOVE_C = 9  # semitones


class Peaks(NamedTuple):
    """The peaks of a batch of frames, in order of frame and then of frequency."""

    frames: Ints
    frequencies: Floats  # Hz
    amplitudes: Floats


def interpolated_peaks(amplitudes: Floats, bin_hz: float, lowest_hz: float, highest_hz: float) -> Peaks:
    """Every local maximum in a range, placed by a parabola through its three log amplitudes."""
    low = max(1, int(np.ceil(lowest_hz / bin_hz)))
    high = min(amplitudes.shape[1] - 1, int(highest_hz / bin_hz) + 1)
    middle = amplitudes[:, low:high]
    is_peak = (middle > amplitudes[:, low - 1 : high - 1]) & (middle >= amplitudes[:, low + 1 : high + 1])
    frames, bins = np.nonzero(is_peak)
    bins += low
    height = amplitudes[frames, bins]
    # Beside an exact zero the parabola would shoot up without bound.
    left, right = (np.log(np.maximum(amplitudes[frames, bins + side] / height, 1e-3)) for side in (-1, 1))
    offset = 0.5 * (left - right) / np.minimum(left + right, -1e-12)
    return Peaks(frames, (bins + offset) * bin_hz, height * np.exp(-0.25 * (left - right) * offset))


def salient_peaks(
    amplitudes: Floats,
    bin_hz: float,
    *,
    lowest_hz: float,
    drop_db: float,
    valley_hz: float,
    background_bins: int,
    above_background_db: float,
) -> Peaks:
    """The maxima that stand clear both of their neighbours and of the spectrum's running median.

    On each side the spectrum must fall by more than `drop_db`, and stay there for `valley_hz`, before it
    rises above the maximum.
    """
    found = np.empty(amplitudes.size // 2 + 1, np.int64)
    count = _find_salient(
        amplitudes,
        int(lowest_hz / bin_hz) + 1,
        10 ** (-drop_db / 20),
        int(np.ceil(valley_hz / bin_hz)),
        background_bins,
        10 ** (-above_background_db / 20),
        found,
        np.empty((2, amplitudes.shape[1]), np.int32),
    )
    frames, bins = np.divmod(found[:count], amplitudes.shape[1])
    return Peaks(frames, bins * bin_hz, amplitudes[frames, bins])


@kernel
def _find_salient(
    amplitudes: Floats,
    first: int,
    drop: float,
    valley: int,
    width: int,
    margin: float,
    found: Ints,
    work: Ints,
) -> int:
    count, size, is_maximum, maxima = 0, amplitudes.shape[1], work[0], work[1]
    for frame in range(len(amplitudes)):
        row, candidates = amplitudes[frame], 0
        for at in range(size - 2):
            is_maximum[at + 1] = (row[at + 1] > row[at]) & (row[at + 1] >= row[at + 2])
        for at in range(first, size - 1):  # without a branch, which noise would make unpredictable
            maxima[np.uint32(candidates)] = at
            candidates += is_maximum[np.uint32(at)]
        for candidate in range(candidates):
            at = maxima[candidate]
            around = row[max(0, at - width // 2) : at + (width + 1) // 2]
            if _exceeds_median(row[at] * margin, around) and _has_valleys(row, at, drop, valley):
                found[count] = frame * size + at
                count += 1
    return count


@kernel
def _exceeds_median(level: float, values: Floats) -> bool:
    """Counting settles this without sorting, unless exactly half of the values lie below."""
    threshold, below = np.float32(level), 0
    for i in range(len(values)):
        below += values[i] < threshold
    if 2 * below != len(values):
        return 2 * below > len(values)
    lower, upper = 0.0, np.inf
    for i in range(len(values)):
        if values[i] < threshold:
            lower = values[i] if values[i] > lower else lower
        elif values[i] < upper:
            upper = values[i]
    return 2 * level > lower + upper


@kernel
def _has_valleys(row: Floats, peak: int, drop: float, valley: int) -> bool:
    for step in range(-1, 2, 2):
        at, run = peak + step, 0
        while run < valley:
            if at < 0 or at >= len(row) or row[at] > row[peak]:
                return False
            run = run + 1 if row[at] < drop * row[peak] else 0
            at += step
    return True


def semitones_above_c(frequencies: Floats, tuning_hz: float) -> Floats:
    """Fractional semitones above the C below `tuning_hz`; modulo 12 they are pitch classes."""
    return 12 * np.log2(frequencies / tuning_hz) + A_ABOVE_C


def fold(frames: Ints, bins: Ints, weights: Floats, frame_count: int, bin_count: int = 12) -> Floats:
    """Add each weight to its frame and its bin, modulo the octave. Returns (frame_count, bin_count)."""
    sums = np.bincount(frames * bin_count + bins % bin_count, weights, frame_count * bin_count)
    return sums.reshape(frame_count, bin_count).astype(np.float32)
