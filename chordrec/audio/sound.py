"""What every decoder gives, and the limits on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chordrec.errors import AudioError
from chordrec.observations import Floats

CHUNK_FRAMES = 65536  # few enough to stay in the processor's cache while they are mixed and resampled

MAX_HOURS = 24
MAX_CHANNELS = 64
MIN_RATE_HZ = 2000
MAX_RATE_HZ = 768_000

CUT_SHORT = "the file is cut short, or its header overstates its length"


class Chunk(NamedTuple):
    channels: Sequence[Floats] | Floats  # a row of float32 for each, with any stride
    rate: float
    full_scale: float = 1.0  # integers are scaled after resampling, when there are fewer of them


@dataclass
class Sound:
    """An open decoder. Its errors and complaints leave out the file's name, which the caller adds."""

    chunks: Iterator[Chunk]
    expected_s: float = 0.0  # the header's word, good only for showing progress; 0 if unknown
    title: str = ""
    complaints: list[str] = field(default_factory=list)  # complete once `chunks` is exhausted


def check_layout(channels: int, rate: float) -> None:
    if channels > MAX_CHANNELS:
        raise AudioError(f"the audio has {channels} channels; the limit is {MAX_CHANNELS}")
    if not MIN_RATE_HZ <= rate <= MAX_RATE_HZ:
        raise AudioError(f"the sample rate is {rate:g} Hz; the limits are {MIN_RATE_HZ} and {MAX_RATE_HZ} Hz")


def check_length(seconds: float) -> None:
    if seconds > MAX_HOURS * 3600:
        raise AudioError(f"the audio is longer than the limit of {MAX_HOURS} hours; split it first")
