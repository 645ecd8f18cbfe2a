import numpy as np
import pytest

import chordrec
from chordrec import ChordrecError, Key
from chordrec.frontend.key_profiles import correlate_keys, key_profile
from chordrec.frontend.methods import METHODS
from chordrec.profiles import preset_for
from chordrec.theory import KEYS
from tests.synthesis import chord_audio

RATE = 16000
IN_D = ["D", "G", "A", "D", "B:min", "G", "A", "D"]


def strongest(chroma, start, end):
    mean = chroma.values[(chroma.times > start) & (chroma.times < end)].mean(axis=0)
    return {chroma.labels[i] for i in np.argsort(mean)[-3:]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("played_hz", "told_hz"), [(440, None), (451, None), (415, 415)])
def test_every_method_shows_the_notes_of_each_chord(method, played_hz, told_hz):
    music = chord_audio(["D", "F:min"], rate=RATE, tuning_hz=played_hz)
    chroma = chordrec.chromagram(music, sample_rate=RATE, method=method, tuning_hz=told_hz)
    assert strongest(chroma, 0.3, 1.7) == {"D", "F#", "A"}
    assert strongest(chroma, 2.3, 3.7) == {"F", "Ab", "C"}
    assert chroma.times[-1] == pytest.approx(4, abs=0.11)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_can_feed_the_decoder(method):
    labels = ["D:maj", "B:min", "G:maj", "A:maj"]
    analysis = chordrec.recognize(chord_audio(labels, rate=RATE), sample_rate=RATE, preset=preset_for(method))
    assert [span.label for span in analysis.reduced("majmin").chords] == labels


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("length", [1, RATE])
def test_silence_of_any_length_gives_zeros(method, length):
    chroma = chordrec.chromagram(np.zeros(length), sample_rate=RATE, method=method)
    assert chroma.values.shape == (len(chroma.times), 12)
    assert len(chroma.times) > 0
    assert not chroma.values.any()


@pytest.mark.parametrize(("told_hz", "label"), [(None, "A"), (440, "A+33")])
def test_giving_440_switches_the_tuning_correction_off(told_hz, label):
    tone = np.sin(2 * np.pi * 448.5 * np.arange(RATE) / RATE)
    chroma = chordrec.chromagram(tone, sample_rate=RATE, method="hpcp", bins=36, tuning_hz=told_hz)
    assert chroma.labels[chroma.values.sum(axis=0).argmax()] == label


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "nnls"}, "not a chroma method"),
        ({"method": "cqt", "bins": 36}, "cqt cannot give 36 bins"),
        ({"method": "hpcp", "weighting": "linear"}, "only pcp"),
        ({"method": "pcp", "weighting": "cubic"}, "not a weighting"),
        ({"method": "pcp", "tuning_hz": 0}, "pitch of A"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, cause):
    with pytest.raises(ChordrecError, match=cause):
        chordrec.chromagram(np.zeros(10), sample_rate=RATE, **options)


@pytest.mark.parametrize(
    ("labels", "played_hz", "told_hz", "key"),
    [
        (IN_D, 440, None, "D major"),
        (["F:min", "Bb:min", "C", "F:min"], 440, None, "F minor"),
        (IN_D, 450, None, "D major"),
        (IN_D, 415, None, "Db major"),
        (IN_D, 415, 415, "D major"),
        (IN_D, 466, 466, "D major"),
    ],
)
def test_hpcp_finds_the_key(labels, played_hz, told_hz, key):
    music = chord_audio(labels, 0.5, RATE, played_hz)
    correlations = chordrec.key_correlations(music, sample_rate=RATE, tuning_hz=told_hz)
    assert next(iter(correlations)) == Key.parse(key)
    assert set(correlations) == set(KEYS)
    assert list(correlations.values()) == sorted(correlations.values(), reverse=True)


def test_silence_has_no_key_and_changes_none():
    assert chordrec.key_correlations(np.zeros(RATE), sample_rate=RATE) == {}
    music = chord_audio(IN_D, 0.5, RATE)
    plain, padded = (chordrec.key_correlations(np.pad(music, n), sample_rate=RATE) for n in (0, 2 * RATE))
    assert padded == pytest.approx(plain, abs=0.02)


def test_each_profile_correlates_best_with_its_own_key():
    for key in KEYS:
        assert next(iter(correlate_keys(key_profile(key, 36)).items())) == (key, pytest.approx(1))
