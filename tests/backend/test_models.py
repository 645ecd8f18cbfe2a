import numpy as np
import pytest

from chordrec.backend import AcousticModel, Decoder, TonalityModel
from chordrec.errors import UsageError
from chordrec.observations import Observations
from chordrec.theory import TRIADS, Chord, Key

MODEL = TonalityModel()


def state(name):
    return TRIADS.index(Chord.parse(name))


@pytest.mark.parametrize(
    ("table", "shape", "stay"),
    [
        (MODEL.key_transitions(), (24, 24), MODEL.key_stay),
        (MODEL.chord_transitions(), (24, 48, 48), MODEL.chord_stay),
        (MODEL.chord_transitions(no_chord=True), (24, 49, 49), MODEL.chord_stay),
    ],
)
def test_every_transition_row_sums_to_one(table, shape, stay):
    assert table.shape == shape
    assert table.min() > 0
    np.testing.assert_allclose(table.sum(axis=-1), 1)
    np.testing.assert_allclose(np.diagonal(table, axis1=-2, axis2=-1), stay)


def test_key_changes_fall_off_with_lerdahls_distance():
    from_c = MODEL.key_transitions()[0]
    assert from_c[Key.parse("G").index] / from_c[Key.parse("F#").index] == pytest.approx(
        np.exp(21 / MODEL.key_tau)
    )


def test_chord_changes_follow_the_distance_and_favour_the_tonic_and_dominant():
    from_d = MODEL.chord_transitions()[Key.parse("D").index, state("D")]
    assert from_d[state("A")] / from_d[state("Bm")] == pytest.approx(np.exp(2 / MODEL.chord_tau))
    assert from_d[state("A")] / from_d[state("Em")] == pytest.approx(
        np.exp(3 / MODEL.chord_tau) * MODEL.tonic_or_dominant_weight
    )
    assert from_d[state("F")] == from_d[state("Caug")] < from_d[state("Em")]


@pytest.mark.parametrize(("major_dominant", "more"), [(False, []), (True, ["E"])])
def test_the_diatonic_triads_of_a_minor_key(major_dominant, more):
    states = TonalityModel(major_dominant=major_dominant).diatonic_triads(Key.parse("Am"))
    assert set(states) == set(map(state, ["Am", "Bdim", "C", "Dm", "Em", "F", "G", *more]))


def test_chord_scores_are_sums_of_single_sided_gaussians():
    chroma = np.random.default_rng(0).dirichlet(np.full(12, 0.2), 5)
    scores = AcousticModel(0.1, 0.3).chord_scores(Observations(chroma, 1.0))
    for row, found in zip(chroma, scores, strict=True):
        misfits = [
            [max(0, 1 / 3 - x) / 0.1 if pc in triad.pitch_classes else x / 0.3 for pc, x in enumerate(row)]
            for triad in TRIADS
        ]
        np.testing.assert_allclose(found, -0.5 * np.square(misfits).sum(axis=1), atol=1e-4)


def test_side_evidence_is_weighted():
    heard = Observations(np.eye(12)[:2], 0.4, no_chord=np.array([1.0, -2.0]), key=np.full((2, 24), -3.0))
    model = AcousticModel(no_chord_weight=2, no_chord_bias=0.5, key_weight=0.5)
    scores = model.chord_scores(heard)
    np.testing.assert_allclose(scores[:, 48] - scores[:, :48].max(axis=1), [2.5, -3.5], atol=1e-5)
    assert (model.key_scores(heard) == -1.5).all()


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        (TonalityModel, {"key_stay": 1}),
        (TonalityModel, {"chord_tau": 0}),
        (AcousticModel, {"other_tone_sigma": 0}),
        (Decoder, {"temperature": 0}),
    ],
)
def test_impossible_parameters_are_refused(kind, values):
    with pytest.raises(UsageError):
        kind(**values)
