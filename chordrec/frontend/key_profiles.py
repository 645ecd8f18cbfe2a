"""Key profiles, and how well a chroma correlates with them: Gómez's for the HPCP, Temperley's for notes."""

from functools import cache

import numpy as np

from chordrec.observations import Floats
from chordrec.theory import KEYS, Key

# Krumhansl and Kessler's (1982) probe-tone ratings, from the tonic up.
RATINGS = {
    "major": (6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88),
    "minor": (6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17),
}
# Tonic, subdominant and dominant, root first. The dominant is major in both modes.
MAIN_TRIADS = {"major": ((0, 4, 7), (5, 9, 0), (7, 11, 2)), "minor": ((0, 3, 7), (5, 8, 0), (7, 11, 2))}
HARMONICS = 4
HARMONIC_DECAY = 0.6
# How often each degree sounds in the Kostka-Payne corpus, as counted by Temperley.
FREQUENCIES = {
    "major": (0.748, 0.060, 0.488, 0.082, 0.670, 0.460, 0.096, 0.715, 0.104, 0.366, 0.057, 0.400),
    "minor": (0.712, 0.084, 0.474, 0.618, 0.049, 0.460, 0.105, 0.747, 0.404, 0.067, 0.133, 0.330),
}


def key_profile(key: Key, bins: int) -> Floats:
    """Each main triad's notes get the rating of its root, and pass a share on to their harmonics."""
    profile = np.zeros(12)
    for triad in MAIN_TRIADS[key.mode]:
        for harmonic in range(1, HARMONICS + 1):
            classes = (key.tonic.pitch_class + np.array(triad) + round(12 * np.log2(harmonic))) % 12
            profile[classes] += RATINGS[key.mode][triad[0]] * HARMONIC_DECAY ** (harmonic - 1)
    return np.interp(np.arange(bins) * 12 / bins, np.arange(12), profile, period=12)


def correlate_keys(mean_chroma: Floats) -> dict[Key, float]:
    """Pearson's correlation with each of the 24 profiles, best first. Empty if the chroma is flat."""
    if np.ptp(mean_chroma) == 0:
        return {}
    profiles = np.array([key_profile(key, len(mean_chroma)) for key in KEYS])
    correlations = np.corrcoef(mean_chroma, profiles)[0, 1:]
    return {KEYS[index]: float(correlations[index]) for index in np.argsort(-correlations, kind="stable")}


def correlate_notes(chroma: Floats) -> Floats:
    """From (moments, 12) strengths of notes, without their harmonics, to (moments, 24) correlations."""
    return _standardised(chroma) @ _note_profiles()


@cache
def _note_profiles() -> Floats:
    profiles = [np.roll(FREQUENCIES[key.mode], key.tonic.pitch_class) for key in KEYS]
    return _standardised(np.array(profiles, np.float32)).T


def _standardised(rows: Floats) -> Floats:
    centred = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(centred / (np.linalg.norm(centred, axis=1, keepdims=True) + 1e-9))
