from dataclasses import replace

import numpy as np
import pytest

from chordrec.backend import Decoder, decode, label
from chordrec.observations import Observations
from chordrec.theory import Chord, Key


def hear(names, each=10):
    chroma = [[(pc in Chord.parse(name).pitch_classes) / 3 for pc in range(12)] for name in names.split()]
    return Observations(np.repeat(chroma, each, axis=0), len(chroma) * each / 5 - 0.05)


def analyse(observations, key=None, **parameters):
    decoder = Decoder(**parameters)
    return label(decode(observations, decoder, key), observations, decoder)


def labels(spans):
    return [span.label for span in spans]


def test_separate_posteriors_keep_the_path_and_are_near_the_joint_ones():
    heard = hear("C F G C Am Dm G C")
    heard = replace(heard, key=np.log(np.tile(np.eye(24)[0] + 0.3, (len(heard.chroma), 1))))
    joint, separate = (decode(heard, Decoder(joint_posteriors=choice)) for choice in (True, False))
    assert np.array_equal([joint.chords, joint.keys], [separate.chords, separate.keys])
    np.testing.assert_allclose(separate.chord_posteriors, joint.chord_posteriors, atol=0.02)
    np.testing.assert_allclose(separate.key_posteriors, joint.key_posteriors, atol=0.02)


def test_spans_cover_the_recording_and_confidence_is_the_mean_posterior():
    analysis = analyse(hear("C Bdim Am"))
    assert [(s.start, s.end, s.label) for s in analysis.chords] == [
        (0, 2, "C:maj"),
        (2, 4, "B:dim"),
        (4, 5.95, "A:min"),
    ]
    probabilities = analysis.chord_probabilities
    assert probabilities.values.shape == (30, 49)
    assert probabilities.labels[-1] == "N"
    mean = probabilities.values[10:20, probabilities.labels.index("B:dim")].mean()
    assert analysis.chords[1].confidence == pytest.approx(mean)


def test_chords_are_spelled_in_their_local_key():
    analysis = analyse(hear("Db Gb Ab Db Bbm Ebm Ab Db " * 4 + "B E F# B G#m C#m F# B " * 6))
    assert labels(analysis.keys) == ["Db major", "B major"]
    assert (analysis.chords[1].label, analysis.chords[-2].label) == ("Gb:maj", "F#:maj")
    assert (str(analysis.key), str(analysis.runner_up_key)) == ("B major", "Db major")
    assert 0.4 < analysis.key_confidence < 0.65


def test_key_evidence_settles_what_the_chords_leave_open():
    for name in ("C major", "A minor"):
        evidence = np.full((40, 24), -5.0)
        evidence[:, Key.parse(name).index] = 0
        assert str(analyse(replace(hear("Am F C G"), key=evidence)).key) == name


@pytest.mark.parametrize(("key", "chord"), [("E major", "F#:min"), ("Gb major", "Gb:maj")])
def test_a_forced_key_holds_and_decides_the_third_and_the_spelling(key, chord):
    analysis = analyse(hear("B F#5"), Key.parse(key))
    assert (labels(analysis.keys), analysis.chords[-1].label) == ([key], chord)
    assert (analysis.key_confidence, analysis.runner_up_key) == (1, None)


def test_no_chord_is_a_state_only_where_there_is_evidence_for_it():
    heard = hear("C C G")
    assert labels(analyse(heard).chords) == ["C:maj", "G:maj"]
    assert labels(analyse(replace(heard, no_chord=np.repeat([-4.0, 4, -4], 10))).chords) == [
        "C:maj",
        "N",
        "G:maj",
    ]


@pytest.mark.parametrize("heard", [hear("N N"), replace(hear("C G"), no_chord=np.full(20, 9.0))])
def test_a_recording_without_a_chord_has_no_key(heard):
    analysis = analyse(heard)
    assert labels(analysis.chords) == labels(analysis.keys) == ["N"]
    assert analysis.key is analysis.key_confidence is analysis.runner_up_key is None


def test_a_long_silence_does_not_outvote_the_music():
    analysis = analyse(hear("C F G C Am Dm G C " * 6 + "E A B E C#m F#m B E " * 3 + "N " * 40))
    assert labels(analysis.keys)[-1] == "E major"
    assert str(analysis.key) == "C major"


def test_temperature_lowers_confidence_and_leaves_the_path():
    cold, warm = (analyse(hear("C F G"), temperature=t).chords for t in (1, 10))
    assert labels(cold) == labels(warm)
    assert all(a.confidence > b.confidence for a, b in zip(cold, warm, strict=True))
