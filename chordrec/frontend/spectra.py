"""What the chord networks hear: log-frequency spectra, ten times a second, at 8 kHz."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordrec.frontend.framing import window
from chordrec.frontend.tuning import WINDOW_S, Survey, amplitudes
from chordrec.observations import STANDARD_TUNING_HZ, Floats
from chordrec.sliding import Sliding

SAMPLE_RATE = 8000
HOP = 800  # samples; two spectra make a segment
LONG_WINDOW = round(WINDOW_S * SAMPLE_RATE)  # resolves bass notes
SHORT_WINDOW = LONG_WINDOW // 2  # places changes in time
BINS_PER_SEMITONE = 3
LOWEST_PITCH = 20  # the MIDI number at the centre of the first bin
BIN_COUNT = 256  # up to 3520 Hz
LEVEL_SPECTRA = 25  # the local level looks 2.5 s back and not ahead, so it serves live input too
LEVEL_FLOOR = 0.05  # of the typical level; quieter passages are not raised any further
WHITENING_BINS = 19  # half an octave

Bands = list[tuple[int, Floats]]  # a banded matrix as dense blocks of columns, each with its first row

_BAND = 32  # columns in a block
_BIN_HZ = STANDARD_TUNING_HZ * 2 ** ((LOWEST_PITCH - 69 + np.arange(BIN_COUNT) / BINS_PER_SEMITONE) / 12)
_TILT = np.sqrt(np.maximum(_BIN_HZ / 130, 1)).astype(np.float32)  # a wide bin dilutes a partial


class Spectra(NamedTuple):
    """Each is (spectra, BIN_COUNT). The amplitudes are in units of the local level."""

    long: Floats
    short: Floats
    whitened: Floats  # the long spectrum's excess over its surroundings, in standard deviations


class SpectrumAnalyser:
    """Turns blocks of any size into pairs of spectra. Spectrum ``i`` is centred on ``(i + 0.5) * HOP``."""

    def __init__(self, survey: Survey, tuning_hz: float | None = None, *, running: bool = False) -> None:
        """With `running`, the survey is not complete, and takes in the audio as it passes."""
        self._survey, self._tuning_hz, self._running = survey, tuning_hz, running
        self._frames = Sliding((LONG_WINDOW - HOP) // 2, (LONG_WINDOW - HOP) // 2, 2 * HOP)
        self._levels = Sliding(LEVEL_SPECTRA - 1, 0)
        self._windows = window("hann", LONG_WINDOW), window("hann", SHORT_WINDOW)

    @property
    def tuning_hz(self) -> float:
        return self._tuning_hz or self._survey.tuning_hz

    def push(self, block: Floats, *, last: bool = False, detailed: bool = True) -> Spectra:
        """Unless `detailed`, only the whitened spectra are worked out, and the others are empty."""
        samples, count = self._frames.push(block, last=last)
        if count == 0:
            return Spectra(*np.zeros((3, 0, BIN_COUNT), np.float32))
        frames = sliding_window_view(samples, LONG_WINDOW)[::HOP][: 2 * count]
        linear = amplitudes(frames * self._windows[0])
        if self._running:
            self._survey.add(linear)
        cents, scale = round(1200 * np.log2(self.tuning_hz / STANDARD_TUNING_HZ)), 1 / self._survey.level
        long = _log_bins(linear, cents) * scale
        whitened = _whitened(long)
        if not detailed:
            return Spectra(long[:0], long[:0], whitened)
        margin = (LONG_WINDOW - SHORT_WINDOW) // 2
        short = _log_bins(amplitudes(frames[:, margin:-margin] * self._windows[1]), cents) * (_TILT * scale)
        long *= _TILT
        levels, _ = self._levels.push(long.mean(axis=1))
        gain = 1 / (sliding_window_view(levels, LEVEL_SPECTRA).mean(axis=1, keepdims=True) + 2 * LEVEL_FLOOR)
        return Spectra(long * gain, short * gain, whitened)


def _banded_product(values: Floats, blocks: Bands) -> Floats:
    result = np.empty((len(values), BIN_COUNT), np.float32)
    for index, (first, weights) in enumerate(blocks):
        np.matmul(values[:, first : first + len(weights)], weights, out=result[:, index * _BAND :][:, :_BAND])
    return result


def _log_bins(magnitudes: Floats, cents: int) -> Floats:
    return _banded_product(magnitudes, _filter_bank(magnitudes.shape[1], cents))


@lru_cache(maxsize=64)
def _filter_bank(linear_bins: int, cents: int) -> Bands:
    """Raised-cosine averages, never narrower than a linear bin."""
    centres = _BIN_HZ * 2 ** (cents / 1200) * (linear_bins - 1) / (SAMPLE_RATE / 2)
    widths = np.hypot(centres * (2 ** (1 / 12 / BINS_PER_SEMITONE) - 1), 1)
    blocks = []
    for centre, width in zip(centres.reshape(-1, _BAND), widths.reshape(-1, _BAND), strict=True):
        first = min(max(0, int(centre[0] - width[0])), linear_bins - 1)
        rows = np.arange(first, min(int(centre[-1] + width[-1]) + 2, linear_bins))
        weights = 1 + np.cos(np.pi * np.clip((rows[:, None] - centre) / width, -1, 1))
        blocks.append((first, (weights / (weights.sum(axis=0) + 1e-9)).astype(np.float32)))
    return blocks


@lru_cache(maxsize=1)
def _surroundings() -> Bands:
    """The matrix of a Hamming-weighted running mean, held constant where it would pass an end."""
    half = WHITENING_BINS // 2
    matrix = np.zeros((BIN_COUNT, BIN_COUNT), np.float32)
    weights = np.hamming(WHITENING_BINS)
    for column, centre in enumerate(np.clip(np.arange(BIN_COUNT), half, BIN_COUNT - 1 - half)):
        matrix[centre - half : centre + half + 1, column] = weights / weights.sum()
    starts = [(column, max(0, column - half)) for column in range(0, BIN_COUNT, _BAND)]
    return [
        (row, matrix[row : column + _BAND + half, column : column + _BAND].copy()) for column, row in starts
    ]


def _whitened(spectra: Floats) -> Floats:
    excess = spectra - _banded_product(spectra, _surroundings())
    deviation = np.sqrt(_banded_product(np.square(excess), _surroundings()) + np.float32(1e-8))
    return np.asarray(np.maximum(excess, 0) / deviation)
