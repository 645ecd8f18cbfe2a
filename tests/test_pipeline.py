from dataclasses import replace

import numpy as np
import pytest
import soundfile

import chordrec
from chordrec.backend import TonalityModel
from chordrec.errors import LabelError, UsageError
from chordrec.presets import MIREX_2008, PRESETS, get_preset
from chordrec.theory import Chord, Key
from tests.synthesis import chord_audio

RATE = 8000
SONG = ["C", "Am", "Dm", "G", "C", "F", "G", "C"]

every_preset = pytest.mark.parametrize("preset", PRESETS)


def recognize(samples, **options):
    return chordrec.recognize(samples, **{"sample_rate": RATE, "vocabulary": "triads", **options})


def moved(names, semitones):
    return [Chord.parse(name).transposed(semitones) for name in names]


def play(chords, **options):
    return chord_audio(list(map(str, chords)), rate=RATE, **options)


def chords_of(analysis):
    return [span.chord for span in analysis.chords]


@every_preset
@pytest.mark.parametrize("semitones", [0, 1, 5, 10])
def test_transposing_the_audio_transposes_the_chords_and_the_key(preset, semitones):
    analysis = recognize(play(moved(SONG, semitones)), preset=preset)
    assert chords_of(analysis) == moved(SONG, semitones)
    assert [span.end for span in analysis.chords] == pytest.approx(range(2, 18, 2), abs=0.21)
    assert analysis.key == Key.parse("C major").transposed(semitones)


@every_preset
@pytest.mark.parametrize("gain", [0.01, 3.0])
def test_gain_changes_nothing(preset, gain):
    plain, scaled = (recognize(g * play(SONG[:4]), preset=preset) for g in (1, gain))
    assert [(s.end, s.label) for s in scaled.chords] == [(s.end, s.label) for s in plain.chords]
    assert scaled.key == plain.key
    np.testing.assert_allclose(scaled.chroma.values, plain.chroma.values, atol=0.01)


@every_preset
def test_a_modulation_is_found(preset):
    analysis = recognize(play(3 * SONG + 3 * moved(SONG, 4), seconds_each=1.0), preset=preset)
    assert [span.label for span in analysis.keys] == ["C major", "E major"]
    assert analysis.keys[1].start == pytest.approx(24, abs=2)


@every_preset
def test_a_given_tuning_names_baroque_pitch_rightly(preset):
    analysis = recognize(play(SONG[:4], tuning_hz=415.0), preset=preset, tuning_hz=415)
    assert (chords_of(analysis), analysis.tuning_hz) == (moved(SONG[:4], 0), 415)


@every_preset
@pytest.mark.parametrize("length", [1, 3 * RATE])
def test_silence_has_no_chord_and_no_key(preset, length):
    analysis = recognize(np.zeros(length, np.float32), preset=preset)
    assert [(s.start, s.end, s.label) for s in analysis.chords] == [(0, length / RATE, "N")]
    assert analysis.key is None


def test_an_analysis_says_what_made_it(tmp_path):
    path = tmp_path / "take 1.wav"
    soundfile.write(path, chord_audio(["A#", "F"]), 22050)
    analysis = chordrec.recognize(path, preset="mirex2008", key="F", vocabulary="majmin")
    assert [span.label for span in analysis.chords] == ["Bb:maj", "F:maj"]
    assert (analysis.title, analysis.source, analysis.duration) == ("take 1", path, 4.0)
    assert analysis.provenance.preset == "mirex2008"
    assert {"vocabulary": "majmin", "key": "F major"}.items() <= analysis.provenance.options.items()


@pytest.mark.parametrize(
    "options",
    [{"preset": "best"}, {"vocabulary": "jazz"}, {"tuning_hz": 0}, {"tuning_hz": float("nan")}, {"key": "H"}],
)
def test_a_wrong_option_is_refused_before_the_audio_is_opened(options):
    with pytest.raises((UsageError, LabelError)):
        chordrec.recognize("absent.wav", **options)


def test_the_fingerprint_follows_the_parameters():
    other = replace(MIREX_2008, decoder=replace(MIREX_2008.decoder, tonality=TonalityModel(chord_stay=0.123)))
    assert (
        get_preset(other).fingerprint
        != get_preset("mirex2008").fingerprint
        == replace(MIREX_2008).fingerprint
    )
