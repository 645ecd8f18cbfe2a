"""What a front-end hands to the decoder, and the time grid that they share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]

FRAME_S = 0.02
FRAMES_PER_SEGMENT = 10
SEGMENT_S = FRAME_S * FRAMES_PER_SEGMENT  # segment n covers n * SEGMENT_S to (n + 1) * SEGMENT_S
STANDARD_TUNING_HZ = 440.0


@dataclass(frozen=True, eq=False)
class Chromagram:
    """Values over time: ``values[i, j]`` is the strength of ``labels[j]`` around ``times[i]`` seconds."""

    times: Floats
    values: Floats
    labels: tuple[str, ...]

    def transposed(self, semitones: int) -> Chromagram:
        """Move the values up by `semitones`. Columns that name no pitch, such as ``N``, stay put."""
        width = 36 if len(self.labels) == 36 else 12  # one octave of bins, or one quality's twelve roots
        order = np.arange(len(self.labels))
        pitched = len(order) // width * width
        order[:pitched] = np.roll(order[:pitched].reshape(-1, width), semitones * width // 12, axis=1).ravel()
        return Chromagram(self.times, self.values[:, order], self.labels)


@dataclass(frozen=True, eq=False)
class Observations:
    """The chroma of each segment, and whatever other evidence the front-end has.

    Pitch classes count from C. Keys are in the order of `theory.KEYS`, qualities in that of
    `theory.QUALITIES`.
    """

    chroma: Floats  # (segments, 12); a row sums to at most 1, and to 0 where no pitch was found
    duration: float  # seconds
    tuning_hz: float = STANDARD_TUNING_HZ
    no_chord: Floats | None = None  # (segments,) log odds of no chord against the likeliest triad
    triads: Floats | None = None  # (segments, 49) probabilities of each triad and of no chord, for confidence
    key: Floats | None = None  # (segments, 24) log evidence
    quality: Floats | None = None  # (segments, qualities, 12) probabilities of each quality on each root
    bass: Floats | None = None  # (segments, 12) probabilities
    change: Floats | None = None  # (frames,) log evidence that a chord begins in each frame
    pulse: Floats | None = None  # (frames, 2) log odds of a beat and of a downbeat
