from itertools import product

import numpy as np
import pytest

from chordrec.backend.boundaries import BoundaryModel
from chordrec.backend.naming import NAMES, NamingModel, _best_names, named
from chordrec.theory import QUALITIES, TRIADS, Chord, reduce_chord


def test_every_quality_can_be_named_and_lies_over_its_triad():
    chords = {(triad, named(triad, name)) for triad in range(48) for name in range(len(NAMES[triad // 12]))}
    assert {chord.quality for _, chord in chords} == set(QUALITIES)
    for triad, chord in chords:
        assert Chord.parse(str(chord)) == chord
        assert chord.quality.startswith("sus") or reduce_chord(chord, "triads") == TRIADS[triad]


@pytest.mark.parametrize("seed", range(5))
def test_the_second_viterbi_equals_trying_every_path(seed):
    scores = np.random.default_rng(seed).normal(size=(7, 3)).astype(np.float32)
    triads, names = np.array([0, 0, 0, 0, 5, 5, 5]), np.zeros(7, np.intp)

    def total(path):
        return scores[range(7), path].sum() - 0.8 * ((np.diff(path) != 0) & (np.diff(triads) == 0)).sum()

    _best_names(scores, triads, 0.8, np.zeros(3), np.zeros((7, 3), np.uint8), names)
    assert list(names) == list(max(product(range(3), repeat=7), key=total))


@pytest.mark.parametrize(("segments", "expected"), [(1, {"C:maj"}), (10, {"C:maj", "C:7"})])
def test_a_seventh_must_last_to_be_named(segments, expected):
    quality, bass = np.zeros((30, len(QUALITIES), 12), np.float32), np.eye(12, dtype=np.float32)[[0] * 30]
    quality[:, [0, QUALITIES.index("7")], 0] = 0.95, 0.05
    quality[10 : 10 + segments, [0, QUALITIES.index("7")], 0] = 0.05, 0.95
    assert {
        str(named(0, name)) for name in NamingModel().names(np.zeros(30, np.intp), quality, bass)
    } == expected


def test_boundaries_move_to_the_evidence_but_never_cross():
    change = np.full(200, -9.0, np.float32)
    change[[57, 112]] = 0
    times = BoundaryModel(lead_s=0).times(np.array([0, 5, 10, 11]), change)
    assert times == pytest.approx([0, 1.14, 2.0, 2.24])
