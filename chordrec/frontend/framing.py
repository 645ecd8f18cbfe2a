"""From blocks of samples to batches of short-time spectra, in bounded memory."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from chordrec.observations import Floats
from chordrec.sliding import Sliding

BATCH_SAMPLES = 2**18  # of padded frames: a batch and its spectra stay in the processor's cache

_COSINE_TERMS = {
    "rectangular": (1.0,),
    "hann": (0.5, 0.5),
    "hamming": (0.54, 0.46),
    "blackman-harris": (0.35875, 0.48829, 0.14128, 0.01168),
}


def window(name: str, size: int) -> Floats:
    """A periodic ``rectangular``, ``hann``, ``hamming`` or ``blackman-harris`` window."""
    phase = 2 * np.pi * np.arange(size) / size - np.pi
    terms = [weight * np.cos(k * phase) for k, weight in enumerate(_COSINE_TERMS[name])]
    return np.sum(terms, axis=0).astype(np.float32)


@dataclass(frozen=True)
class Framing:
    """Frames of `size` samples every `hop`. Frame i is centred on the middle of the i-th hop, and zeros
    stand in beyond both ends, so n samples give ceil(n / hop) frames however they are cut into blocks."""

    size: int
    hop: int
    fft_size: int  # at least `size`; the rest is zeros
    window: str = "hann"

    def times(self, count: int, sample_rate: int) -> Floats:
        """The centres of the first `count` frames, in seconds."""
        return (np.arange(count) + 0.5) * self.hop / sample_rate

    def frequencies(self, sample_rate: int) -> Floats:
        """The centre of each bin, in Hz."""
        return np.fft.rfftfreq(self.fft_size, 1 / sample_rate)

    def frames(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """Read-only batches of shape (frames, size), not yet windowed."""
        before = (self.size - self.hop) // 2
        sliding = Sliding(before, self.size - self.hop - before, self.hop)
        for block in blocks:
            yield from self._batches(*sliding.push(block))
        yield from self._batches(*sliding.push(np.zeros(0, np.float32), last=True))

    def spectra(self, blocks: Iterable[Floats]) -> Iterator[NDArray[np.complexfloating[Any, Any]]]:
        """Complex64 batches of shape (frames, bins). A sinusoid of amplitude 1 peaks at 1."""
        taper = window(self.window, self.size)
        taper *= 2 * self.fft_size / taper.sum()
        # NumPy transforms several rows at once, in single precision, only if they come padded and `norm`
        # gives it a single-precision factor.
        padded = np.zeros((self._batch_size, self.fft_size), np.float32)
        for frames in self.frames(blocks):
            np.multiply(frames, taper, out=padded[: len(frames), : self.size])
            yield np.fft.rfft(padded[: len(frames)], norm="forward").astype(np.complex64, copy=False)

    def amplitudes(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """The magnitudes of `spectra`, as float32."""
        return map(np.abs, self.spectra(blocks))

    @property
    def _batch_size(self) -> int:
        return max(4, BATCH_SAMPLES // self.fft_size)

    def _batches(self, samples: Floats, count: int) -> Iterator[Floats]:
        if count:
            frames = sliding_window_view(samples, self.size)[:: self.hop][:count]
            for start in range(0, count, self._batch_size):
                yield frames[start : start + self._batch_size]
