"""How far a recording is from A = 440 Hz, over the full ±50 cents, and how loud it is."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from chordrec.frontend.framing import window
from chordrec.observations import STANDARD_TUNING_HZ, Floats
from chordrec.sliding import Sliding, with_last

WINDOW_S = 0.384
LOWEST_PEAK_HZ = 100.0  # below this a bin is too wide to say much about cents
HIGHEST_PEAK_HZ = 2000.0  # above this the peaks are high harmonics, which are not equal-tempered
PEAK_RANGE = 20.0  # peaks under this fraction of their frame's highest are mostly noise
TYPICAL_LEVEL_QUANTILE = 0.8  # silence and fades do not pull it down

_CENTS = np.arange(-50, 50, 0.5)
# The peaks' distances from equal temperament lie on a circle, and are smoothed round it. The top of their
# density is less pulled than their mean by the flat fifth and seventh harmonics.
_SMOOTHING = np.cos(np.pi * (_CENTS[:, None] - _CENTS) / 100) ** 8
_LEVEL_EDGES = np.geomspace(1e-12, 1e12, 2401)  # a histogram in steps of 0.2 dB keeps memory flat


@dataclass
class Survey:
    """Running estimates of tuning and level, from frames of `WINDOW_S` seconds."""

    memory: float = 1.0  # what is left of the evidence after each further frame
    _distances: Floats = field(default_factory=lambda: np.zeros(len(_CENTS)))
    _levels: Floats = field(default_factory=lambda: np.zeros(len(_LEVEL_EDGES) + 1))

    def add(self, magnitudes: Floats) -> None:
        """Take in amplitude spectra, (frames, bins)."""
        band = magnitudes[:, round(LOWEST_PEAK_HZ * WINDOW_S) : round(HIGHEST_PEAK_HZ * WINDOW_S)]
        left, middle, right = band[:, :-2], band[:, 1:-1], band[:, 2:]
        is_strong = middle > band.max(axis=1, keepdims=True) / PEAK_RANGE
        is_peak = (middle > left) & (middle > right) & is_strong
        rows, columns = np.divmod(np.flatnonzero(is_peak), is_peak.shape[1])
        places = rows * magnitudes.shape[1] + columns + round(LOWEST_PEAK_HZ * WINDOW_S) + 1
        below, top, above = (magnitudes.take(places + side) for side in (-1, 0, 1))
        offset = 2 * (above - below) / (below + 2 * top + above)  # exact for a Hann window
        hz = (places - rows * magnitudes.shape[1] + offset) / WINDOW_S
        steps = np.round(len(_CENTS) * (12 * np.log2(hz / STANDARD_TUNING_HZ) + 0.5)).astype(int)
        fading = self.memory ** len(magnitudes)
        self._distances = self._distances * fading + np.bincount(
            steps % len(_CENTS), np.sqrt(top), len(_CENTS)
        )
        levels = band.mean(axis=1)
        self._levels *= fading
        np.add.at(self._levels, np.searchsorted(_LEVEL_EDGES, levels[levels > 0]), 1)

    @property
    def tuning_hz(self) -> float:
        """The standard, until some peak has been heard."""
        cents = _CENTS[(_SMOOTHING @ self._distances).argmax()] if self._distances.any() else 0
        return STANDARD_TUNING_HZ * 2 ** (float(cents) / 1200)

    @property
    def level(self) -> float:
        """The mean amplitude of a bin in a typically loud frame."""
        counts = np.cumsum(self._levels)
        return float(_LEVEL_EDGES[np.searchsorted(counts[:-2], TYPICAL_LEVEL_QUANTILE * counts[-1])])


def amplitudes(windowed: Floats) -> Floats:
    """The spectrum of each row, on a scale that does not depend on its length."""
    return np.abs(np.fft.rfft(windowed, norm="forward"))  # this `norm` also keeps NumPy in single precision


def survey(blocks: Iterable[Floats], sample_rate: int) -> Survey:
    """Go through a whole recording once, in frames that do not overlap."""
    length = round(WINDOW_S * sample_rate)
    taper, frames, result = window("hann", length), Sliding(0, 0, length), Survey()
    for block, last in with_last(blocks):
        samples, count = frames.push(block, last=last)
        result.add(amplitudes(samples[: count * length].reshape(count, length) * taper))
    return result


def estimate_tuning_hz(blocks: Iterable[Floats], sample_rate: int) -> float:
    """The frequency of A4, within a quarter-tone of 440 Hz."""
    return survey(blocks, sample_rate).tuning_hz
