"""Three of the multi-pitch paper's rivals, which start from the short-time Fourier transform.

That paper gives only the idea of each, so the parameters are ours.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from chordrec.frontend.extractor import Extractor, folding_matrix
from chordrec.frontend.framing import window
from chordrec.frontend.peaks import fold, semitones_above_c
from chordrec.observations import Floats


@dataclass(frozen=True)
class Stft(Extractor):
    """Each linear bin's amplitude is shared between the two nearest semitones, and folded."""

    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        bins, frequencies = self.band()
        below, fraction = np.divmod(semitones_above_c(frequencies, tuning_hz), 1)
        shares = folding_matrix(below, 1 - fraction) + folding_matrix(below + 1, fraction)
        return (np.abs(spectra[:, bins]) @ shares for spectra in self.framing.spectra(blocks))


@dataclass(frozen=True)
class InstantaneousFrequency(Extractor):
    """After Ellis and Poliner (2007). The phase derivative places each bin's amplitude.

    The bins around a steady sinusoid all give its frequency, so only bins that agree with their
    neighbours count.
    """

    window: str = "hann"  # it ends at zero, so its derivative has no steps
    steepest_slope: float = 0.375  # of instantaneous against bin frequency: 0 for a tone, 1 for a click

    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        bins, centres = self.band()
        taper = window(self.window, self.frame_size)
        tapers = np.stack([taper, np.gradient(taper)])[:, None] * (2 * self.fft_size / taper.sum())
        for frames in self.framing.frames(blocks):
            padded = np.zeros((2, len(frames), self.fft_size), np.float32)  # see Framing.spectra
            np.multiply(frames, tapers, out=padded[..., : self.frame_size])
            spectra, derivatives = np.fft.rfft(padded, norm="forward")[..., bins]
            amplitudes = np.abs(spectra)
            radians = (derivatives * spectra.conj()).imag / np.maximum(amplitudes**2, 1e-30)
            frequencies = centres.astype(np.float32) - radians * (self.sample_rate / (2 * np.pi))
            slopes = np.gradient(frequencies, self.sample_rate / self.fft_size, axis=1)
            steady = (np.abs(slopes) < self.steepest_slope) & (frequencies > self.lowest_hz)
            notes = np.rint(semitones_above_c(frequencies[steady], tuning_hz)).astype(int)
            yield fold(np.nonzero(steady)[0], notes, amplitudes[steady], len(frames))


@dataclass(frozen=True)
class SubharmonicSummation(Extractor):
    """After Catteau, Martens and Leman (2007). A log-frequency spectrum loses its background, and each
    pitch then collects its harmonics. No peaks are picked, and no pitch is eliminated."""

    fft_size: int = 4096
    bins_per_semitone: int = 7
    background_semitones: int = 12  # the width of the running mean
    harmonics: int = 5
    harmonic_decay: float = 0.75

    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        bins, frequencies = self.band()
        linear = semitones_above_c(frequencies, tuning_hz)
        grid = np.arange(*np.rint(linear[[0, -1]] * self.bins_per_semitone)) / self.bins_per_semitone
        # Where linear bins lie further apart than the grid's, the triangles widen to reach them.
        reach = np.maximum(np.gradient(linear), 1 / self.bins_per_semitone)[:, None]
        to_grid = _unit_columns(np.maximum(0, 1 - np.abs(linear[:, None] - grid) / reach))
        apart = np.minimum(np.abs(grid[:, None] - grid) / self.background_semitones, 0.5)
        background = _unit_columns(np.cos(np.pi * apart) ** 2)
        to_foreground = (to_grid - to_grid @ background).astype(np.float32)
        to_chroma = self._summation(grid)
        for spectra in self.framing.spectra(blocks):
            yield np.maximum(np.abs(spectra[:, bins]) @ to_foreground, 0) @ to_chroma

    def _summation(self, grid: Floats) -> Floats:
        """(grid, 12): each bin goes to the classes of the pitches in range whose harmonic it may be."""
        matrix = np.zeros((len(grid), 12), np.float32)
        for harmonic in range(1, self.harmonics + 1):
            pitches = grid - 12 * np.log2(harmonic)
            matrix += folding_matrix(pitches, (pitches >= grid[0]) * self.harmonic_decay ** (harmonic - 1))
        return matrix


def _unit_columns(matrix: Floats) -> Floats:
    return matrix / matrix.sum(axis=0)
