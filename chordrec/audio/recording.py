"""A recording as a front-end sees it: mono, at one rate, in blocks, as often as it likes."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator, Iterator
from itertools import count, groupby
from pathlib import Path

import numpy as np

from chordrec.audio.ahead import has_spare_core, read_ahead
from chordrec.audio.mixing import Mixer
from chordrec.audio.resampling import ResamplerName, make_resampler
from chordrec.audio.sound import Chunk, Sound, check_length
from chordrec.audio.store import BlockStore
from chordrec.errors import AudioError, ChordrecWarning
from chordrec.files import printable
from chordrec.observations import Floats

BLOCK_S = 30  # shorter blocks cost more calls, and longer ones leave the processor's cache
LONG_S = 600  # from this length on, a thread for decoding is worth starting
_LARGE_BYTES = 16 << 20
_LOUDEST = 1e6  # times full scale; the squares of louder samples overflow in a float32 spectrum


class Recording:
    """Made by `open_mono`. The first pass over `blocks` decodes; later ones replay what it kept."""

    def __init__(
        self,
        sound: Sound,
        *,
        name: str,
        path: Path | None,
        rate: int,
        resampler: ResamplerName,
        progress: Callable[[float], None] | None,
    ) -> None:
        self.name, self.path, self.sample_rate = name, path, rate
        self.title = printable(sound.title).strip()
        self.duration = 0.0  # seconds of input, counted as they are decoded
        self._sound, self._resampler, self._progress = sound, resampler, progress
        self._store = BlockStore()
        _keep_freed_memory()
        self._failure: BaseException | None = None
        self._is_complete = False
        self._fresh = _in_blocks(self._resampled(), BLOCK_S * rate)
        if sound.expected_s > LONG_S and has_spare_core():
            self._fresh = read_ahead(self._fresh)

    def blocks(self) -> Iterator[Floats]:
        """One pass: float32 blocks of `BLOCK_S` seconds, the last one shorter. Do not write to them.

        There is always at least one sample. `progress` hears how much of the pass is done, from 0 to 1.
        """
        for index in count():
            if index == len(self._store) and not self._decode_block():
                break
            yield self._store[index]
            total_s = self.duration if self._is_complete else self._sound.expected_s
            if self._progress and (index + 1) * BLOCK_S < total_s:
                self._progress((index + 1) * BLOCK_S / total_s)
        if self._progress:
            self._progress(1.0)

    def close(self) -> None:
        self._fresh.close()
        self._store.close()

    def _decode_block(self) -> bool:
        if self._failure:  # a second pass must not mistake it for the end
            raise self._failure
        if self._is_complete:
            return False
        try:
            if (block := next(self._fresh, None)) is not None:
                self._store.append(block)
                return True
        except AudioError as error:
            self._failure = AudioError(f"{self.name}: {error}")
            raise self._failure from None
        self._is_complete = True
        if self._sound.complaints:
            message = f"{self.name}: {self._sound.complaints[0]}; {self.duration:.1f} s were analysed"
            warnings.warn(message, ChordrecWarning, stacklevel=2)
        return False

    def _resampled(self) -> Iterator[Floats]:
        for (rate, full_scale), chunks in groupby(self._sound.chunks, key=_rate_and_scale):
            resample, gain = (
                make_resampler(self._resampler, rate, self.sample_rate),
                np.float32(1 / full_scale),
            )
            for total in self._summed(chunks):
                yield resample(total) * gain
            yield resample(np.zeros(0, np.float32), last=True) * gain
        if self.duration == 0:
            raise AudioError("the audio has no samples")

    def _summed(self, chunks: Iterator[Chunk]) -> Iterator[Floats]:
        mix, earlier_s, frames = Mixer(), self.duration, 0
        for chunk in chunks:
            total = mix(chunk.channels)
            if chunk.full_scale == 1:  # integers are always in range
                check_range(total)
            frames += len(total)
            self.duration = earlier_s + frames / chunk.rate
            check_length(self.duration)
            yield total


def _keep_freed_memory() -> None:
    """glibc gives freed memory back to the system, and each block then faults it in again, until it has
    seen one large allocation freed. This one is never touched, so it costs nothing."""
    np.empty(_LARGE_BYTES, np.uint8)


def _rate_and_scale(chunk: Chunk) -> tuple[float, float]:
    """The scale is that of the channels' sum."""
    return chunk.rate, chunk.full_scale * len(chunk.channels)


def check_range(samples: Floats) -> None:
    """Before resampling, which would smear one NaN over its neighbours."""
    if not (samples.min(initial=0) > -_LOUDEST and samples.max(initial=0) < _LOUDEST):
        fault = "far beyond full scale" if np.isfinite(samples).all() else "NaN or infinite"
        raise AudioError(f"some samples are {fault}")


def _in_blocks(pieces: Iterator[Floats], size: int) -> Generator[Floats, None, None]:
    """Regroup, so that the blocks are the same whichever decoder made the pieces."""
    block, filled, is_first = np.empty(size, np.float32), 0, True
    for piece in pieces:
        while len(piece) >= size - filled:
            block[filled:], piece = piece[: size - filled], piece[size - filled :]
            yield block
            block, filled, is_first = np.empty(size, np.float32), 0, False
        block[filled : filled + len(piece)] = piece
        filled += len(piece)
    if filled:
        yield block[:filled]
    elif is_first:  # the audio is shorter than one sample at the new rate
        yield np.zeros(1, np.float32)
