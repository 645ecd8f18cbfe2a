"""The distance-weighted pitch class profile (PCP).

Cabral, Briot and Pachet, "Impact of distance in pitch class profile computation".
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from chordrec.frontend.extractor import Extractor, folding_matrix
from chordrec.frontend.peaks import semitones_above_c
from chordrec.observations import Floats

# x runs from 0 on a note to 1 half-way to the next. The paper only draws the last four: these formulas
# are ours, and all fall from 1 to at most 0.02.
WEIGHTINGS: dict[str, Callable[[Floats], Floats]] = {
    "uniform": np.ones_like,
    "discrete": lambda x: np.where(x < 0.2, 1.0, 0.0),
    "linear": lambda x: 1 - x,
    "anti-quadratic": lambda x: 1 - x**2,
    "exponential": lambda x: np.exp(-4 * x),
    "gaussian": lambda x: np.exp(-8 * x**2),
}


@dataclass(frozen=True)
class Pcp(Extractor):
    fft_size: int = 8192  # bins of 1 Hz, so that even the lowest note has one within a tenth of a semitone
    weighting: str = "linear"  # the authors' advice where the tuning is uncertain

    def batches(self, blocks: Iterable[Floats], tuning_hz: float) -> Iterator[Floats]:
        weights = self.weights(tuning_hz)
        return (powers @ weights for powers in self.powers(blocks))

    def powers(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        """|X|² of the bins in range, which is the same for every weighting."""
        bins, _ = self.band()
        return (np.abs(spectra[:, bins]) ** 2 for spectra in self.framing.spectra(blocks))

    def weights(self, tuning_hz: float) -> Floats:
        """(bins, 12): f(x) / Σ f(x), the sum being over the bins of each pitch class."""
        semitones = semitones_above_c(self.band()[1], tuning_hz)
        distances = 2 * np.abs(semitones - np.rint(semitones))
        matrix = folding_matrix(semitones, WEIGHTINGS[self.weighting](distances))
        return matrix / matrix.sum(axis=0)
