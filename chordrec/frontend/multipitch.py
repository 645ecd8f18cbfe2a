"""Multi-pitch chroma: find the notes first, and fold only those.

Varewyck, Pauwels and Martens, "A novel chroma representation of polyphonic music based on multiple pitch
tracking techniques", ACM Multimedia 2008. Comments give the paper's symbols.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from chordrec.frontend.base import Resampler, to_segments
from chordrec.frontend.framing import Framing
from chordrec.frontend.peaks import Peaks, fold, salient_peaks, semitones_above_c
from chordrec.jit import kernel
from chordrec.observations import STANDARD_TUNING_HZ, Chromagram, Floats, Ints, Observations
from chordrec.theory import PITCH_CLASS_NAMES

if TYPE_CHECKING:
    from chordrec.audio import Recording


@dataclass(frozen=True)
class MultiPitchFrontEnd:
    """The published front-end. Every default is the paper's, except the window, which it leaves open."""

    sample_rate: int = 8000
    resampler: Resampler = "resampy"
    frame_size: int = 1200  # samples: 150 ms
    hop: int = 160  # samples: 20 ms
    fft_size: int = 8192
    window: str = "hamming"  # the narrowest common taper, nearest to the paper's width of about 7 Hz
    background_bins: int = 80  # of the running median
    drop_db: float = 3.0  # H
    valley_hz: float = 7.0
    above_background_db: float = 6.0  # L
    lowest_pitch_hz: float = 100.0  # F_L; lower notes are bass lines, which often leave the chord
    harmonics: int = 5  # K
    tolerance: float = 0.03  # ε, as a share of the pitch: half a semitone
    fundamental_share: float = 0.5  # α
    harmonic_decay: float = 0.75  # γ
    fold_width: float = 0.03  # a pitch this far from its note, as a share of the note, counts for nothing

    def __call__(self, audio: Recording, *, tuning_hz: float | None = None) -> Observations:
        tuning_hz = tuning_hz or STANDARD_TUNING_HZ
        chromagram = self.chromagram(audio.blocks(), tuning_hz)
        return to_segments(chromagram, audio.duration, tuning_hz)

    @property
    def framing(self) -> Framing:
        return Framing(self.frame_size, self.hop, self.fft_size, self.window)

    def chromagram(self, blocks: Iterable[Floats], tuning_hz: float = STANDARD_TUNING_HZ) -> Chromagram:
        """The folded saliences of every frame of `blocks`, which are at `sample_rate`."""
        batches = [self.fold(self.pitches(a), len(a), tuning_hz) for a in self.framing.amplitudes(blocks)]
        values = np.concatenate([np.zeros((0, 12), np.float32), *batches])
        return Chromagram(self.framing.times(len(values), self.sample_rate), values, PITCH_CLASS_NAMES)

    def pitches(self, amplitudes: Floats) -> Peaks:
        """The notes in a batch of spectra. Their amplitudes are saliences, which sum to 1 in each frame."""
        peaks = salient_peaks(
            amplitudes,
            self.sample_rate / self.fft_size,
            lowest_hz=self.lowest_pitch_hz,
            drop_db=self.drop_db,
            valley_hz=self.valley_hz,
            background_bins=self.background_bins,
            above_background_db=self.above_background_db,
        )
        evidence = self._evidence(peaks)
        supported = np.flatnonzero(evidence)
        ranked = supported[np.lexsort((-evidence[supported], peaks.frames[supported]))]
        is_kept = np.ones(len(ranked), np.bool_)
        _eliminate(peaks.frames[ranked], peaks.frequencies[ranked], self.harmonics, self.tolerance, is_kept)
        kept = np.sort(ranked[is_kept])
        frames = peaks.frames[kept]
        saliences = evidence[kept] / np.bincount(frames, evidence[kept])[frames]
        return Peaks(frames, peaks.frequencies[kept], saliences)

    def fold(self, pitches: Peaks, frame_count: int, tuning_hz: float) -> Floats:
        """Add each salience to its nearest note's class, weighted by a triangle around that note."""
        semitones = semitones_above_c(pitches.frequencies, tuning_hz)
        notes = np.rint(semitones).astype(np.int64)
        closeness = np.maximum(0, 1 - np.abs(2 ** ((semitones - notes) / 12) - 1) / self.fold_width)
        return fold(pitches.frames, notes, closeness * pitches.amplitudes, frame_count)

    def _evidence(self, peaks: Peaks) -> Floats:
        """E = (√A0)^α · (Σ √A·γ^k / Σ γ^k)^(1−α), or 0 for a candidate that no harmonic supports."""
        roots = np.sqrt(peaks.amplitudes, dtype=np.float64)
        weights = self.harmonic_decay ** np.arange(self.harmonics + 1.0)
        support = np.zeros(len(roots))
        _mean_support(peaks.frames, peaks.frequencies, roots, weights, self.tolerance, support)
        return (support > 0) * roots**self.fundamental_share * support ** (1 - self.fundamental_share)


@kernel
def _mean_support(
    frames: Ints, frequencies: Floats, roots: Floats, weights: Floats, tolerance: float, support: Floats
) -> None:
    for low in range(len(frames)):
        pitch, total, weight = frequencies[low], 0.0, 0.0
        for high in range(low + 1, len(frames)):
            k = int(frequencies[high] / pitch + 0.5)
            if frames[high] != frames[low] or k >= len(weights):
                break
            if k >= 2 and abs(frequencies[high] - k * pitch) < k * tolerance * pitch:
                total += roots[high] * weights[k]
                weight += weights[k]
        if weight > 0:
            support[low] = total / weight


@kernel
def _eliminate(
    frames: Ints, frequencies: Floats, harmonics: int, tolerance: float, is_kept: NDArray[np.bool_]
) -> None:
    """Candidates come by falling evidence. Each that is kept strikes out its harmonics and subharmonics."""
    for strong in range(len(frames)):
        if not is_kept[strong]:
            continue
        pitch = frequencies[strong]
        for weak in range(strong + 1, len(frames)):
            if frames[weak] != frames[strong]:
                break
            other = frequencies[weak]
            for k in range(1, harmonics + 1):
                if abs((other / k if other > pitch else other * k) - pitch) < tolerance * pitch:
                    is_kept[weak] = False
