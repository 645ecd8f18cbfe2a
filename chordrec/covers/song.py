"""A recording as cover detection sees it: two frames of chroma a second."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

import numpy as np

from chordrec.audio import AudioSource, open_mono
from chordrec.covers.choices import FEATURES
from chordrec.errors import AudioError, ChordrecWarning, UsageError
from chordrec.frontend.base import FrontEnd, unit_sum
from chordrec.frontend.extractor import chromagram_of, sums_between, unit_maximum
from chordrec.frontend.methods import describe, make_front_end
from chordrec.observations import Chromagram, Floats, Ints

STEP_S = 0.5  # a whole second blurs quick chords and tunes, and finds fewer covers
MOST_FRAMES = 3600  # half an hour; the matrices of two such songs take 50 MB each
FEWEST_FRAMES = 10  # any fewer could all match by chance

# Frames are averaged anyway, so they can lie about 0.1 s apart. The paper's HPCP credits harmonics.
_CHANGES: dict[str, dict[str, int]] = {
    "hpcp": {"sample_rate": 11025, "frame_size": 1024, "fft_size": 1024, "hop": 1024, "harmonics": 8},
    "if": {"hop": 800},
    "multipitch": {"hop": 800},
}


@dataclass(frozen=True, eq=False)
class Song:
    levels: Ints  # (frames, 12) bytes: the square root of the chroma, with each frame's largest at 255

    @classmethod
    def of(cls, chromagram: Chromagram, duration: float) -> Song:
        starts = np.arange(min(math.ceil(duration / STEP_S), MOST_FRAMES)) * STEP_S
        evened = replace(chromagram, values=unit_sum(chromagram.values))  # loud frames count no more
        sums = sums_between(evened, starts, starts + STEP_S)
        return cls(np.rint(255 * np.sqrt(unit_maximum(sums))).astype(np.uint8))

    @cached_property
    def length(self) -> int:
        """The frames that are not silent."""
        return int(self.frames.any(axis=1).sum())

    @cached_property
    def profile(self) -> Floats:
        """The paper's g: the sum of the frames, divided by its maximum."""
        return unit_maximum(np.square(self.levels, dtype=np.float32).sum(axis=0))

    @cached_property
    def frames(self) -> Floats:
        """Unit vectors whose dot products say how alike two moments are; zeros for silence."""
        values = self.levels.astype(np.float32)
        return unit_length(values - values.mean(axis=1, keepdims=True))


def unit_length(values: Floats) -> Floats:
    lengths = np.linalg.norm(values, axis=-1, keepdims=True)
    return values / np.where(lengths > 0, lengths, 1)


def front_end_for(features: str) -> FrontEnd:
    if features not in FEATURES:
        raise UsageError(f'"{features}" is not a choice of features: choose from {", ".join(FEATURES)}')
    return replace(make_front_end(features), **_CHANGES.get(features, {}))  # type: ignore[type-var]


def recipe(features: str) -> str:
    """A digest that changes whenever a parameter or a weight behind `features` does."""
    return sha256(describe(front_end_for(features)).encode()).hexdigest()[:16]


def read_song(source: AudioSource, features: str, *, sample_rate: int | None = None) -> Song:
    """Raises `AudioError` for a recording with too little music to be compared."""
    front_end = front_end_for(features)
    with open_mono(source, rate=front_end.sample_rate, sample_rate=sample_rate) as audio:
        song = Song.of(chromagram_of(front_end, audio), audio.duration)
    if song.length < FEWEST_FRAMES:
        raise AudioError(f"{audio.name}: too little to compare: under {FEWEST_FRAMES * STEP_S:g} s of music")
    if audio.duration > MOST_FRAMES * STEP_S:
        message = f"{audio.name}: only the first {MOST_FRAMES * STEP_S / 60:g} minutes are compared"
        warnings.warn(message, ChordrecWarning, stacklevel=2)
    return song
