"""From a posterior to the share of the time that such an answer is right."""

from dataclasses import dataclass

import numpy as np

from chordrec.observations import Floats


@dataclass(frozen=True)
class Calibration:
    """A monotone map, as straight lines between points."""

    posteriors: tuple[float, ...]
    accuracies: tuple[float, ...]

    def __call__(self, posteriors: Floats | float) -> Floats:
        return np.asarray(np.interp(posteriors, self.posteriors, self.accuracies))


UNCALIBRATED = Calibration((0.0, 1.0), (0.0, 1.0))
