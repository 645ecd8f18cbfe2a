"""The multi-pitch paper's two rivals that start from a constant-Q transform. The parameters are ours."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from chordrec.frontend.extractor import Extractor, folding_matrix
from chordrec.frontend.framing import window
from chordrec.frontend.peaks import A_ABOVE_C, semitones_above_c
from chordrec.observations import STANDARD_TUNING_HZ, Floats

BINS_PER_OCTAVE = 36
QUALITY = 1 / (2 ** (1 / BINS_PER_OCTAVE) - 1)  # Q: the periods that each bin's window holds


@dataclass(frozen=True)
class ConstantQ(Extractor):
    """Brown's (1991) constant-Q transform over whole octaves, folded."""

    frame_size: int = 4800  # samples: room for the lowest bin's window, at any tuning down to 400 Hz
    window: str = "hann"

    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        folding = folding_matrix(self.semitones())
        return (amplitudes @ folding for amplitudes in self.amplitudes(blocks, tuning_hz))

    def semitones(self) -> Floats:
        """Each bin's place above C: three to a note, from the note nearest to `lowest_hz`."""
        lowest = np.rint(semitones_above_c(np.array(self.lowest_hz), STANDARD_TUNING_HZ))
        octaves = round(np.log2(self.highest_hz / self.lowest_hz))
        return lowest + (np.arange(octaves * BINS_PER_OCTAVE) - 1) * 12 / BINS_PER_OCTAVE

    def amplitudes(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        """Batches of shape (frames, bins). Each octave is one product with the middle of the frames."""
        frequencies = tuning_hz * 2 ** ((self.semitones() - A_ABOVE_C) / 12)
        octaves = [self._filters(octave) for octave in frequencies.reshape(-1, BINS_PER_OCTAVE)]
        for frames in self.framing.frames(blocks):
            products = [np.ascontiguousarray(frames[:, middle]) @ filters for middle, filters in octaves]
            yield np.abs(np.concatenate(products, axis=1).view(np.complex64))

    def _filters(self, frequencies: Floats) -> tuple[slice, Floats]:
        """The part of a frame that the filters need, and their real and imaginary parts in turn."""
        lengths = np.minimum(2 * np.rint(QUALITY * self.sample_rate / frequencies / 2), self.frame_size)
        longest = int(lengths.max())
        filters = np.zeros((longest, len(frequencies)), np.complex64)
        for column, (frequency, length) in enumerate(zip(frequencies, lengths.astype(int), strict=True)):
            taper = window(self.window, length)
            wave = np.exp(-2j * np.pi * frequency / self.sample_rate * np.arange(length))
            # The square root gives white noise the same amplitude in every bin.
            filters[_middle(longest, length), column] = wave * taper * np.sqrt(length) / taper.sum()
        return _middle(self.frame_size, longest), filters.view(np.float32)


@dataclass(frozen=True)
class EnhancedPcp(ConstantQ):
    """After Lee (2006): each bin is multiplied by those whole octaves above it, and then folded.

    A note's third and fifth harmonics have less above them than the note itself, so they fade.
    """

    highest_hz: float = 3200.0  # five octaves
    octaves_above: int = 1

    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        semitones = self.semitones()[: -self.octaves_above * BINS_PER_OCTAVE]
        folding = folding_matrix(semitones)
        starts = range(0, (self.octaves_above + 1) * BINS_PER_OCTAVE, BINS_PER_OCTAVE)
        for amplitudes in self.amplitudes(blocks, tuning_hz):
            yield (
                np.prod([amplitudes[:, start : start + len(semitones)] for start in starts], axis=0) @ folding
            )


def _middle(whole: int, part: int) -> slice:
    return slice((whole - part) // 2, (whole + part) // 2)
