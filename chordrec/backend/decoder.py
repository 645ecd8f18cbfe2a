"""The models put together: observations in, states and their probabilities out."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from chordrec.backend.acoustic import AcousticModel
from chordrec.backend.boundaries import BoundaryModel
from chordrec.backend.calibration import UNCALIBRATED, Calibration
from chordrec.backend.naming import NamingModel
from chordrec.backend.posteriors import Posteriors, posteriors
from chordrec.backend.tonality import TonalityModel
from chordrec.backend.trellis import Trellis
from chordrec.backend.viterbi import viterbi
from chordrec.errors import UsageError
from chordrec.observations import Floats, Ints, Observations
from chordrec.theory import KEYS, Key


@dataclass(frozen=True)
class Decoder:
    """All the parameters of the back-end."""

    acoustic: AcousticModel = field(default_factory=AcousticModel)
    tonality: TonalityModel = field(default_factory=TonalityModel)
    temperature: float = 1.0  # above 1 it softens the posteriors; it never changes the path
    joint_posteriors: bool = True  # or else those of the keys alone, and of the chords in the main key
    naming: NamingModel = field(default_factory=NamingModel)
    boundaries: BoundaryModel = field(default_factory=BoundaryModel)
    chord_calibration: Calibration = UNCALIBRATED
    key_calibration: Calibration = UNCALIBRATED

    def __post_init__(self) -> None:
        if not self.temperature > 0:
            raise UsageError("the temperature must be above 0")


@dataclass(frozen=True, eq=False)
class Decoding:
    """The best state of each segment, and how probable every state is."""

    chords: Ints  # (segments,) places in `theory.TRIADS`, or `NO_CHORD_STATE`
    keys: Ints  # (segments,) places in `theory.KEYS`
    chord_posteriors: Floats  # (segments, 48), or 49 with no-chord
    key_posteriors: Floats  # (segments, 24)
    forced_key: Key | None = None


def decode(observations: Observations, decoder: Decoder, key: Key | None = None) -> Decoding:
    """Find the chords and keys together, or the chords alone if `key` holds throughout."""
    chord_scores = decoder.acoustic.chord_scores(observations)
    key_scores = decoder.acoustic.key_scores(observations)
    if key is not None:
        key_scores = key_scores[:, [key.index]]
    no_chord = observations.no_chord is not None
    trellis = trellis_of(decoder.tonality, no_chord, key)
    path = viterbi(trellis, chord_scores, key_scores)
    if decoder.joint_posteriors or key is not None:
        likely = posteriors(trellis, chord_scores, key_scores, decoder.temperature)
    else:
        in_main_key = trellis_of(decoder.tonality, no_chord, KEYS[np.bincount(path.keys).argmax()])
        likely = _separate_posteriors(decoder, in_main_key, chord_scores, key_scores)
    if key is None:
        return Decoding(path.chords, path.keys, likely.chords, likely.keys)
    keys = np.full_like(path.keys, key.index)
    return Decoding(path.chords, keys, likely.chords, np.eye(len(KEYS), dtype=np.float32)[keys], key)


def _separate_posteriors(
    decoder: Decoder, in_main_key: Trellis, chord_scores: Floats, key_scores: Floats
) -> Posteriors:
    """Two small models in place of their product, at a tenth of the cost."""
    nothing = np.zeros((len(chord_scores), 1), np.float32)
    return Posteriors(
        posteriors(_key_trellis(decoder.tonality), nothing, key_scores, decoder.temperature).keys,
        posteriors(in_main_key, chord_scores, nothing, decoder.temperature).chords,
    )


@lru_cache(maxsize=8)
def _key_trellis(tonality: TonalityModel) -> Trellis:
    return Trellis.of(tonality.key_transitions(), np.ones((len(KEYS), 1, 1)))


@lru_cache(maxsize=32)
def trellis_of(tonality: TonalityModel, no_chord: bool, key: Key | None = None) -> Trellis:
    """The trellis of all keys, or of `key` alone."""
    chords = tonality.chord_transitions(no_chord=no_chord)
    if key is None:
        return Trellis.of(tonality.key_transitions(), chords)
    return Trellis.of(np.ones((1, 1)), chords[[key.index]])
