"""Fit the confidence maps of ``presets.py`` on SETS/beatles-dev: ``python benchmarks/calibrate.py SETS``."""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from accuracy import analysed, paired
from scipy.optimize import isotonic_regression

import chordrec
from chordrec.backend.calibration import UNCALIBRATED, Calibration
from chordrec.evaluation.calibration import chord_outcomes, key_outcomes
from chordrec.observations import Floats
from chordrec.presets import DEFAULT, FAST


def fitted(outcomes: Floats, shares: list[float]) -> Calibration:
    """Cut the time at these shares, by rising posterior, and give each part its accuracy."""
    posterior, is_right, seconds = outcomes[outcomes[:, 0].argsort()].T
    parts = np.searchsorted(shares, seconds.cumsum() / seconds.sum())
    weights = np.bincount(parts, seconds)
    posteriors, accuracies = (
        np.bincount(parts, seconds * values) / weights for values in (posterior, is_right)
    )
    accuracies = isotonic_regression(accuracies, weights=weights).x
    return Calibration((0.0, *posteriors.round(6).tolist()), (0.0, *accuracies.round(2).tolist()))


def main(folder: Path) -> None:
    for preset in (DEFAULT, FAST):
        plain = replace(preset.decoder, chord_calibration=UNCALIBRATED, key_calibration=UNCALIBRATED)
        found = analysed(folder, partial(chordrec.recognize, preset=replace(preset, decoder=plain)))
        chords = [chord_outcomes(true.chords, ours.chords) for true, ours in paired(folder, "chords", found)]
        keys = [key_outcomes(true.keys, ours.keys) for true, ours in paired(folder, "local-keys", found)]
        print(preset.name, "chords", fitted(np.concatenate(chords), [0.02, 0.06, 0.15, 0.3, 0.6]))
        print(preset.name, "keys", fitted(np.concatenate(keys), [0.12, 0.4]))


if __name__ == "__main__":
    main(Path(sys.argv[1], "beatles-dev"))
