"""Bass and treble chroma by approximate transcription (Mauch and Dixon, ISMIR 2010).

The McGill Billboard project published this feature for its songs in place of their audio. Computing it
here lets a network that has learned from those real recordings listen to ours.
"""

from functools import lru_cache

import numpy as np

from chordrec.frontend.spectra import BIN_COUNT, BINS_PER_SEMITONE, LOWEST_PITCH
from chordrec.jit import kernel
from chordrec.observations import Floats

PITCHES = np.arange(21, 105)
HARMONICS = np.arange(1, 21)
HARMONIC_DECAY = 0.7
BASS_SEMITONES = 37.33  # the width of the bass window; the treble window spans all the pitches
SWEEPS = 6  # of coordinate descent; more change the chroma by less than one per cent


@lru_cache(maxsize=1)
def _model() -> tuple[Floats, Floats, Floats]:
    """Each note's spectrum as a column, their inner products, and the folding into 2 × 12 classes."""
    partials = BINS_PER_SEMITONE * (PITCHES[:, None] - LOWEST_PITCH + 12 * np.log2(HARMONICS))
    distance = (np.arange(BIN_COUNT)[:, None, None] - partials) / (BINS_PER_SEMITONE / 2)
    pulses = np.zeros(distance.shape)
    near = np.abs(distance) < 1
    pulses[near] = 0.5 + 0.5 * np.cos(np.pi * distance[near])
    notes = pulses @ HARMONIC_DECAY ** (HARMONICS - 1)
    place = np.arange(len(PITCHES)) + 0.5
    windows = np.sin(np.pi * np.minimum(place / [[BASS_SEMITONES], [len(PITCHES)]], 1)) ** 2
    folding = windows.T[:, :, None] * np.eye(12)[PITCHES % 12, None]
    return notes.astype(np.float32), (notes.T @ notes).astype(np.float32), folding.reshape(-1, 24).astype("f")


def bass_and_treble(whitened: Floats) -> Floats:
    """(spectra, BIN_COUNT) to (spectra, 2, 12), with pitch classes from C."""
    notes, products, folding = _model()
    strengths = np.zeros((len(whitened), len(PITCHES)), np.float32)
    _non_negative_fit(whitened @ notes, products, SWEEPS, strengths)
    return (strengths @ folding).reshape(-1, 2, 12)


@kernel
def _non_negative_fit(unexplained: Floats, products: Floats, sweeps: int, strengths: Floats) -> None:
    """Coordinate descent from the lowest note up, so that a fundamental claims its harmonics first."""
    for row in range(len(unexplained)):
        for _ in range(sweeps):
            for note in range(len(products)):
                step = max(unexplained[row, note] / products[note, note], -strengths[row, note])
                if step != 0:
                    strengths[row, note] += step
                    for other in range(len(products)):
                        unexplained[row, other] -= step * products[note, other]
