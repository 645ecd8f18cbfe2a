import pytest

from chordrec.analysis import ChordSpan, KeySpan
from chordrec.evaluation.calibration import calibration_error, chord_outcomes, key_outcomes
from chordrec.theory import Chord, Key


@pytest.mark.parametrize(("confidence", "error"), [(0.8, 0.0), (1.0, 0.2), (0.5, 0.3)])
def test_the_error_is_the_gap_between_confidence_and_accuracy(confidence, error):
    truth = [ChordSpan(a, b, Chord.parse(name)) for a, b, name in [(0, 8, "C"), (8, 10, "G"), (10, 15, "X")]]
    found = [ChordSpan(0, 15, Chord.parse("C7"), confidence)]
    assert calibration_error(chord_outcomes(truth, found)) == pytest.approx(error)


def test_time_without_a_true_key_is_left_out():
    truth = [KeySpan(0, 5, None), KeySpan(5, 9, Key.parse("Am"))]
    assert key_outcomes(truth, [KeySpan(0, 9, Key.parse("C"), 0.6)]).tolist() == [[0.6, 0, 4]]
