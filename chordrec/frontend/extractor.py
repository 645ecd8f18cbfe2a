"""What the hand-made chroma extractors have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from chordrec.audio import Recording
from chordrec.audio.resampling import make_resampler
from chordrec.frontend.base import FrontEnd, Resampler, to_segments
from chordrec.frontend.framing import Framing
from chordrec.frontend.tuning import estimate_tuning_hz
from chordrec.observations import SEGMENT_S, STANDARD_TUNING_HZ, Chromagram, Floats, Observations
from chordrec.theory import PITCH_CLASS_NAMES

TUNING_RATE = 8000  # Hz; one rate for every method, so that all follow the same estimate
SURELY_NO_CHORD = 2.0  # log odds


@dataclass(frozen=True)
class Extractor(ABC):
    """A front-end that turns each frame into chroma by itself. It follows the estimated tuning.

    The defaults are the multi-pitch front-end's, so that a comparison with it is one of ideas only.
    """

    sample_rate: int = 8000
    resampler: Resampler = "soxr"
    frame_size: int = 1200  # samples: 150 ms
    hop: int = 160  # samples: 20 ms
    fft_size: int = 2048
    window: str = "hamming"
    lowest_hz: float = 100.0
    highest_hz: float = 1600.0  # whole octaves favour no pitch class; a fifth octave did worse on beatles-dev

    def __call__(self, audio: Recording, *, tuning_hz: float | None = None) -> Observations:
        tuning_hz = tuning_hz or tuning_of(audio)
        chromagram = self.chromagram(audio.blocks(), tuning_hz)
        return to_segments(chromagram, audio.duration, tuning_hz)

    @property
    def framing(self) -> Framing:
        return Framing(self.frame_size, self.hop, self.fft_size, self.window)

    def chromagram(self, blocks: Iterable[Floats], tuning_hz: float = STANDARD_TUNING_HZ) -> Chromagram:
        """The chroma of every frame of `blocks`, which are at `sample_rate` and hold at least a sample."""
        values = np.concatenate(list(self.batches(blocks, tuning_hz)), dtype=np.float32)
        labels = bin_labels(values.shape[1])
        return Chromagram(self.framing.times(len(values), self.sample_rate), values, labels)

    @abstractmethod
    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        """Arrays of shape (frames, bins), with the first bin centred on C."""

    def band(self) -> tuple[slice, Floats]:
        """The FFT bins from `lowest_hz` to `highest_hz`, and their frequencies."""
        frequencies = self.framing.frequencies(self.sample_rate)
        bins = slice(*np.searchsorted(frequencies, [self.lowest_hz, self.highest_hz]))
        return bins, frequencies[bins]


def tuning_of(audio: Recording) -> float:
    """The estimated pitch of A, in Hz."""
    resample = make_resampler("soxr", audio.sample_rate, TUNING_RATE)
    return estimate_tuning_hz(map(resample, audio.blocks()), TUNING_RATE)


def chromagram_of(front_end: FrontEnd, audio: Recording, tuning_hz: float | None = None) -> Chromagram:
    """Any front-end's chroma at the finest step that it has, following the tuning unless one is given."""
    if hasattr(front_end, "chromagram"):
        return front_end.chromagram(audio.blocks(), tuning_hz or tuning_of(audio))
    heard = front_end(audio, tuning_hz=tuning_hz)
    chroma = heard.chroma
    if heard.no_chord is not None:  # a network names its best guess at a triad even in silence
        chroma = chroma * (heard.no_chord < SURELY_NO_CHORD)[:, None]
    return Chromagram((np.arange(len(chroma)) + 0.5) * SEGMENT_S, chroma, PITCH_CLASS_NAMES)


def sums_between(chromagram: Chromagram, starts: Floats, ends: Floats) -> Floats:
    """The integral of the chroma over each span of seconds. A frame holds for one hop around its time."""
    hop_s = 2 * chromagram.times[0]  # the first frame is centred on the first hop
    edges = np.arange(len(chromagram.times) + 1) * hop_s
    totals = np.cumsum(np.pad(chromagram.values, ((1, 0), (0, 0))), axis=0, dtype=np.float64) * hop_s
    sums = [np.interp(ends, edges, column) - np.interp(starts, edges, column) for column in totals.T]
    return np.maximum(np.column_stack(sums), 0)


def bin_labels(bins: int) -> tuple[str, ...]:
    """``C``, ``C#``, … for 12 bins. Finer bins add their offset in cents: ``C``, ``C+33``, ``C#-33``, …"""
    semitones = np.arange(bins) * 12 / bins
    notes = np.rint(semitones).astype(int)
    cents = np.rint(100 * (semitones - notes)).astype(int)
    return tuple(
        PITCH_CLASS_NAMES[note % 12] + (f"{offset:+}" if offset else "")
        for note, offset in zip(notes, cents, strict=True)
    )


def folding_matrix(semitones: Floats, weights: Floats | float = 1.0) -> Floats:
    """(bins, 12): gives each bin, at `semitones` above C, to its nearest pitch class with its weight."""
    nearest = np.eye(12)[np.rint(semitones).astype(int) % 12]
    return (nearest * np.reshape(weights, (-1, 1))).astype(np.float32)


def unit_maximum(values: Floats) -> Floats:
    """Scale each row so that its largest value is 1. Rows of zeros stay so."""
    largest = values.max(axis=-1, keepdims=True)
    return values / np.where(largest > 0, largest, 1)
