"""The harmonic pitch class profile (HPCP) of Gómez (2006): spectral peaks only, folded through a window.

The defaults are those of Wang, "Chroma feature: estimation and applications of the harmonic pitch class
profile".
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from chordrec.frontend.extractor import Extractor, unit_maximum
from chordrec.frontend.peaks import Peaks, fold, interpolated_peaks, semitones_above_c
from chordrec.observations import Floats


@dataclass(frozen=True)
class Hpcp(Extractor):
    sample_rate: int = 44100
    frame_size: int = 4096
    hop: int = 512
    fft_size: int = 4096
    window: str = "blackman-harris"
    highest_hz: float = 5000.0
    bins: int = 12
    width: float = 4 / 3  # semitones: l, the whole width of the squared cosine around a bin's centre
    harmonics: int = 1  # a peak is also credited to the notes of which it may be the 2nd, 3rd, … harmonic
    harmonic_decay: float = 0.6  # each of those notes gets this share of what the one before got

    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        bin_hz = self.sample_rate / self.fft_size
        needed = int(self.highest_hz / bin_hz) + 2
        for spectra in self.framing.spectra(blocks):
            peaks = interpolated_peaks(np.abs(spectra[:, :needed]), bin_hz, self.lowest_hz, self.highest_hz)
            yield unit_maximum(self.fold(peaks, len(spectra), tuning_hz))

    def total(self, blocks: Iterable[Floats], tuning_hz: float) -> Floats:
        """The sum of all frames. Silent ones add nothing, so there is no need to trim them off."""
        return np.sum([batch.sum(axis=0) for batch in self.batches(blocks, tuning_hz)], axis=0, dtype=float)

    def fold(self, peaks: Peaks, frame_count: int, tuning_hz: float) -> Floats:
        """A peak of amplitude a, d semitones from a bin's centre, adds a²·cos²(π·d/l) where |d| ≤ l/2."""
        per_semitone = self.bins / 12
        width = self.width * per_semitone
        semitones = semitones_above_c(peaks.frequencies.astype(np.float32), float(tuning_hz))
        profile = np.zeros((frame_count, self.bins), np.float32)
        for harmonic in range(1, self.harmonics + 1):
            places = (semitones - np.float32(12 * np.log2(harmonic))) * per_semitone
            energies = peaks.amplitudes**2 * self.harmonic_decay ** (harmonic - 1)
            first = np.ceil(places - width / 2)
            for step in range(int(np.ceil(width))):
                distances = np.minimum((first + step - places) / width, 0.5)
                weights = energies * np.cos(np.pi * distances) ** 2
                profile += fold(peaks.frames, first.astype(int) + step, weights, frame_count, self.bins)
        return profile
