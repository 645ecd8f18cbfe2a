"""The probability of each chord over time, as NumPy arrays that load without pickle."""

import io

import numpy as np

from chordrec.analysis import Analysis
from chordrec.errors import OutputError
from chordrec.rhythm.chart import ViewOptions

VERSION = 1


def render(analysis: Analysis, view: ViewOptions) -> bytes:
    if (probabilities := analysis.chord_probabilities) is None:
        raise OutputError("chord probabilities come only from listening to a recording, not from labels")
    file = io.BytesIO()
    np.savez_compressed(
        file,
        version=VERSION,
        times=probabilities.times,
        values=probabilities.values.astype(np.float32),
        labels=np.array(probabilities.labels),
    )
    return file.getvalue()
