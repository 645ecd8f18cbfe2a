"""How well each chord and each key explains each segment."""

from dataclasses import dataclass

import numpy as np

from chordrec.errors import UsageError
from chordrec.observations import Floats, Observations
from chordrec.theory import KEYS, TRIADS

NO_CHORD_STATE = len(TRIADS)
CHORD_TONE_SHARE = 1 / 3  # of the chroma, in an ideal triad

_IN_TRIAD = np.array([[pc in triad.pitch_classes for triad in TRIADS] for pc in range(12)], np.float32)


@dataclass(frozen=True)
class AcousticModel:
    """Single-sided Gaussians on the chroma, and the weights of whatever other evidence there is."""

    chord_tone_sigma: float = 0.16
    other_tone_sigma: float = 0.3
    no_chord_weight: float = 1.0
    no_chord_bias: float = 0.0
    key_weight: float = 0.3  # below 1, because neighbouring segments repeat each other's evidence

    def __post_init__(self) -> None:
        if not (self.chord_tone_sigma > 0 and self.other_tone_sigma > 0):
            raise UsageError("the acoustic model's widths must be above 0")

    def chord_scores(self, observations: Observations) -> Floats:
        """Log likelihoods up to a constant: (segments, 48), or 49 if there is evidence for no-chord."""
        chroma = observations.chroma.astype(np.float32, copy=False)
        # More than a third on a chord tone is no evidence against the chord, so the density is flat there.
        as_chord_tone = -0.5 * (np.minimum(chroma - CHORD_TONE_SHARE, 0) / self.chord_tone_sigma) ** 2
        as_other_tone = -0.5 * (chroma / self.other_tone_sigma) ** 2
        scores = (as_chord_tone - as_other_tone) @ _IN_TRIAD
        scores += as_other_tone.sum(axis=1, keepdims=True)
        if observations.no_chord is None:
            return scores
        no_chord = scores.max(axis=1) + self.no_chord_weight * observations.no_chord + self.no_chord_bias
        return np.column_stack([scores, no_chord.astype(np.float32)])

    def key_scores(self, observations: Observations) -> Floats:
        """(segments, 24); all zeros where the front-end has no evidence of its own for the key."""
        if observations.key is None:
            return np.broadcast_to(np.float32(0), (len(observations.chroma), len(KEYS)))
        return (self.key_weight * observations.key).astype(np.float32, copy=False)
