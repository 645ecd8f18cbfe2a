"""Samples that arrive as they are played: in blocks of any size, from a microphone, or from a pipe."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chordrec.audio.arrays import as_array
from chordrec.audio.mixing import Mixer
from chordrec.audio.recording import check_range
from chordrec.audio.resampling import make_resampler
from chordrec.audio.sound import check_layout
from chordrec.errors import AudioError, UsageError
from chordrec.observations import FRAME_S, Floats

READ_S = 0.05


class LiveInput:
    """Mixes and resamples in pieces of one fixed size, so the sizes of the blocks cannot matter."""

    def __init__(self, from_rate: int, to_rate: int) -> None:
        check_layout(1, from_rate)
        self.seconds, self._rate, self._frames = 0.0, from_rate, 0
        self._piece = round(FRAME_S * from_rate)
        self._mix, self._resample = Mixer(), make_resampler("soxr", from_rate, to_rate)
        self._held: Floats | None = None

    def push(self, block: ArrayLike) -> list[Floats]:
        """`block` is (frames,) or (frames, channels). One that is refused leaves no trace."""
        samples = _scaled(as_array(block))
        if samples.size == 0:
            return []
        samples = samples.reshape(len(samples), -1)
        check_layout(samples.shape[1], self._rate)
        check_range(samples)
        if self._held is not None and self._held.shape[1] != samples.shape[1]:
            raise UsageError(f"the stream had {self._held.shape[1]} channels, and now has {samples.shape[1]}")
        self._frames += len(samples)
        self.seconds = self._frames / self._rate
        samples = samples if self._held is None else np.concatenate([self._held, samples])
        whole = len(samples) // self._piece * self._piece
        self._held = samples[whole:].copy()
        return [self._mono(samples[start : start + self._piece]) for start in range(0, whole, self._piece)]

    def flush(self) -> list[Floats]:
        return [] if self._held is None else [self._mono(self._held, last=True)]

    def _mono(self, piece: Floats, *, last: bool = False) -> Floats:
        return self._resample(self._mix(piece.T) / np.float32(piece.shape[1]), last=last)


def _scaled(samples: NDArray[Any]) -> Floats:
    """By type alone, since a block's own peak says nothing of the next one's."""
    kind, full_scale = samples.dtype.kind, 2.0 ** (min(samples.dtype.itemsize, 4) * 8 - 1)
    with np.errstate(over="ignore"):  # what overflows is refused with the other infinities
        return (samples if kind == "f" else samples / full_scale - (kind == "u")).astype(np.float32)


def pcm_blocks(pipe: BufferedIOBase) -> Iterator[NDArray[np.int16]]:
    """Little-endian 16-bit mono, as soon as it arrives."""
    odd = b""
    while data := pipe.read1():
        data = odd + data
        odd = data[len(data) // 2 * 2 :]
        yield np.frombuffer(data, "<i2", len(data) // 2)


@contextmanager
def microphone(rate: int | None) -> Iterator[tuple[int, Iterator[Floats]]]:
    """The default input device's sample rate and its blocks."""
    advice = "or pipe 16-bit mono PCM to `chordrec listen -`"
    try:
        import sounddevice
    except ImportError:
        raise AudioError(f'listening needs `pip install "chordrec[microphone]"`; {advice}') from None
    except OSError:
        raise AudioError(f"listening needs the PortAudio library (libportaudio2); {advice}") from None
    try:
        rate = rate or round(sounddevice.query_devices(kind="input")["default_samplerate"])
        device = sounddevice.InputStream(samplerate=rate, channels=1, dtype="float32")
    except (sounddevice.PortAudioError, ValueError) as error:
        raise AudioError(f"no microphone could be opened ({error}); connect one, {advice}") from None
    try:
        with device:
            yield rate, (device.read(frames)[0] for frames in repeat(round(READ_S * rate)))
    except sounddevice.PortAudioError as error:
        raise AudioError(f"the microphone failed ({error})") from None
