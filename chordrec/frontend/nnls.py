"""Bass and treble chroma by approximate transcription (Mauch and Dixon, ISMIR 2010).

The McGill Billboard project published this feature for its songs in place of their audio. Computing it
here lets a network that has learned from those real recordings listen to ours.
"""

from functools import lru_cache

import numpy as np

from chordrec.frontend.spectra import BIN_COUNT, BINS_PER_SEMITONE, LOWEST_PITCH
from chordrec.jit import kernel
from chordrec.observations import Floats

PITCHES = np.arange(21, 105)  # a multiple of four
HARMONICS = np.arange(1, 21)
HARMONIC_DECAY = 0.7
BASS_SEMITONES = 37.33  # the width of the bass window; the treble window spans all the pitches
SWEEPS = 6  # of coordinate descent; more change the chroma by less than one per cent

_VECTOR = 16  # a whole number of the widest vectors leaves no slow remainder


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
    wanted = np.zeros((len(PITCHES), len(whitened) + -len(whitened) % _VECTOR), np.float32)
    wanted[:, : len(whitened)] = (whitened @ notes).T
    strengths = np.zeros_like(wanted)
    _non_negative_fit(wanted, products, SWEEPS, strengths, np.empty(wanted.shape[1], np.float32))
    return (strengths.T[: len(whitened)] @ folding).reshape(-1, 2, 12)


@kernel
def _non_negative_fit(wanted: Floats, products: Floats, sweeps: int, strengths: Floats, left: Floats) -> None:
    """Coordinate descent from the lowest note up, so that a fundamental claims its harmonics first.

    The arrays are (notes, spectra), so that all the spectra are fitted at once, in vectors.
    """
    for sweep in range(sweeps):
        for note in range(len(products)):
            for i in range(len(left)):
                left[i] = wanted[note, i]
            for first in range(0, len(products) if sweep else note, 4):  # four notes to each pass
                a, b, c, d = (
                    strengths[first],
                    strengths[first + 1],
                    strengths[first + 2],
                    strengths[first + 3],
                )
                p = products[note, first:]
                w, x, y, z = p[0], p[1], p[2], p[3]
                if w + x + y + z > 0:
                    for i in range(len(left)):
                        left[i] -= w * a[i] + x * b[i] + y * c[i] + z * d[i]
            own, scale = strengths[note], np.float32(1) / products[note, note]
            for i in range(len(left)):
                own[i] = max(own[i] + left[i] * scale, np.float32(0))
