from pathlib import Path

import numpy as np
import pytest

import chordrec
from chordrec.errors import ChordrecError
from chordrec.evaluation import score_chords, values
from chordrec.frontend import nnls, weights
from chordrec.frontend.key_profiles import correlate_notes
from chordrec.frontend.network import ChordNetwork, interval_bases
from chordrec.frontend.pulse import pulse_evidence
from chordrec.frontend.spectra import SpectrumAnalyser
from chordrec.frontend.tuning import estimate_tuning_hz, survey
from chordrec.sliding import with_last
from chordrec.theory import KEYS
from tests.synthesis import chord_audio

RATE = 8000
SONG = ["C", "Am", "F", "G"]
EXAMPLE = Path(chordrec.__file__).with_name("example.ogg")


def labels(names, **options):
    analysis = chordrec.recognize(chord_audio(names, rate=RATE), sample_rate=RATE, **options)
    return [span.chord.symbol() for span in analysis.chords]


@pytest.mark.parametrize("rate", [8000, 44100])
@pytest.mark.parametrize("cents", [-48, -20, 0, 7, 35, 48])
def test_the_tuning_is_found_over_the_whole_semitone(rate, cents):
    found = estimate_tuning_hz([chord_audio(SONG, 1.0, rate, 440 * 2 ** (cents / 1200))], rate)
    assert 1200 * np.log2(found / 440) == pytest.approx(cents, abs=2)


@pytest.mark.parametrize("cents", [-40, 40])
def test_detuned_music_keeps_its_chords(cents):
    tuning_hz = 440 * 2 ** (cents / 1200)
    analysis = chordrec.recognize(chord_audio(SONG, 2.0, RATE, tuning_hz), sample_rate=RATE)
    assert [span.chord.symbol() for span in analysis.chords] == SONG
    assert analysis.tuning_hz == pytest.approx(tuning_hz, abs=0.6)


def test_seventeen_products_make_a_circular_convolution():
    forward, backward = interval_bases()
    a, b = np.random.default_rng(0).normal(size=(2, 12))
    plain = [sum(a[m] * b[(n - m) % 12] for m in range(12)) for n in range(12)]
    np.testing.assert_allclose(backward @ ((forward @ a) * (forward @ b)), plain, atol=1e-5)


def test_the_chroma_fit_is_the_non_negative_least_squares_solution():
    from scipy.optimize import nnls as exact

    audio = chord_audio(SONG, 0.5, RATE)
    whitened = SpectrumAnalyser(survey([audio], RATE)).push(audio, last=True).whitened
    notes, _, folding = nnls._model()
    expected = np.array([exact(notes, row)[0] for row in whitened]) @ folding
    np.testing.assert_allclose(nnls.bass_and_treble(whitened).reshape(-1, 24), expected, atol=0.15)


@pytest.mark.parametrize("name", ["spectra", "chroma", "spectra-live", "chroma-live", "pulse"])
def test_pieces_give_the_same_answers_as_the_whole(name):
    audio = chord_audio(SONG * 3, rate=RATE)
    surveyed, learned = survey([audio], RATE), weights.load_weights(name)

    def answers(blocks):
        if name == "pulse":
            return pulse_evidence(blocks, surveyed.level, learned)
        analyser, network = SpectrumAnalyser(surveyed), ChordNetwork(learned)
        return np.concatenate(
            [network.push(analyser.push(b, last=last), last=last) for b, last in with_last(blocks)]
        )

    np.testing.assert_allclose(
        answers(np.split(audio, [1, 900, 5000, 70_001, 70_002])), answers([audio]), atol=0.01
    )


@pytest.mark.parametrize("name", ["spectra-live", "chroma-live"])
def test_the_live_networks_look_at_most_400_ms_ahead(name):
    surveyed = survey([chord_audio(SONG, rate=RATE)], RATE)

    def answers(ending):
        audio = np.concatenate([chord_audio(["C"], 4.4, RATE), chord_audio([ending], 2.0, RATE)])
        return ChordNetwork(weights.load_weights(name)).push(
            SpectrumAnalyser(surveyed).push(audio, last=True), last=True
        )

    difference = np.abs(answers("F#") - answers("Ab")).max(axis=(1, 2))  # for each tenth of a second
    assert difference[:40].max() < 1e-3 < difference[42]


def test_a_change_of_seventh_or_bass_is_a_change_of_chord():
    names = ["C", "Cmaj7", "C7", "F", "G", "G/B", "Am", "Am7"]
    assert labels(names) == names


@pytest.mark.parametrize("name", ["Bdim", "Caug", "Bm7b5", "Gsus4", "Dm7", "C/E", "Fmaj7"])
def test_rich_chords_are_named(name):
    assert labels(["C", "F", name, "G", "C"])[2] == name


def test_a_vocabulary_reduces_the_names_and_joins_the_spans():
    assert labels(["C", "Cmaj7", "C7", "F", "G", "G/B"], vocabulary="majmin") == ["C", "F", "G"]


def test_a_scale_correlates_best_with_its_own_key():
    c_major, a_minor = np.array(
        [[2, 0, 1, 0, 2, 1, 0, 2, 0, 1, 0, 1], [2, 0, 1, 0, 2, 1, 0, 0, 1, 2, 0, 1]], "f"
    )
    correlations = correlate_notes(np.array([np.roll(c_major, 3), a_minor, 0 * c_major]))
    assert [str(KEYS[row.argmax()]) for row in correlations[:2]] == ["Eb major", "A minor"]
    assert correlations[:2].max() <= 1 and not correlations[2].any()


def test_a_chord_that_is_hard_to_hear_is_less_sure():
    clear = chord_audio(["C"] * 3, rate=RATE)
    sure, muddled = (
        chordrec.recognize(audio, sample_rate=RATE).chords[0].confidence
        for audio in (clear, clear + chord_audio(["Cm"] * 3, rate=RATE))
    )
    assert sure > 0.9 and muddled < 0.8


def test_a_pause_has_no_chord():
    assert labels(["C", "G", "N", "N", "F", "C"]) == ["C", "G", "N.C.", "F", "C"]


def test_boundaries_leave_the_grid_for_the_onset():
    audio = np.concatenate([np.zeros(RATE // 10, np.float32), chord_audio(SONG, rate=RATE)])
    ends = [span.end for span in chordrec.recognize(audio, sample_rate=RATE).chords if span.end > 1]
    assert ends == pytest.approx([2.1, 4.1, 6.1, 8.1], abs=0.05)


def unpitched(kind):
    rng = np.random.default_rng(0)
    noise, time = rng.normal(0, 0.1, 12 * RATE), np.arange(12 * RATE) / RATE
    if kind == "drums":
        return noise * np.exp(-30 * (time % 0.25)) + np.sin(40 * np.exp(-20 * (time % 0.5))) / 3
    if kind == "applause":
        return np.convolve(rng.random(len(time)) < 0.004, noise[:200] * np.exp(-time[:200] * 200))
    return noise if kind == "hiss" else np.convolve(noise, 0.98 ** np.arange(300)) / 10


@pytest.mark.parametrize("preset", ["default", "fast"])
@pytest.mark.parametrize("kind", ["hiss", "rumble", "drums", "applause"])
def test_sound_without_pitch_has_no_chord_and_no_key(kind, preset):
    analysis = chordrec.recognize(unpitched(kind), sample_rate=RATE, preset=preset)
    assert ([span.label for span in analysis.chords], analysis.key) == (["N"], None)


def test_the_example_recording_is_recognised():
    analysis = chordrec.recognize(EXAMPLE, beats=True)
    truth = chordrec.load(Path(__file__).parents[1] / "example.lab")
    assert values(score_chords(truth.chords, analysis.chords))["majmin_inv"] > 0.95
    assert (str(analysis.key), analysis.metre, round(analysis.tempo_bpm)) == ("G major", 4, 112)
    assert analysis.runner_up_key not in (None, analysis.key)
    np.testing.assert_allclose(analysis.chord_probabilities.values.sum(axis=1), 1, atol=1e-3)


def test_the_weights_are_small():
    assert 0 < sum(path.stat().st_size for path in weights.FOLDER.glob("*.npz")) < 5e6


@pytest.mark.parametrize("arrays", [{"format_version": 2}, {"stem": np.array([object()])}])
def test_foreign_or_pickled_weights_are_refused(tmp_path, arrays):
    np.savez(tmp_path / "odd.npz", **arrays)
    with pytest.raises(ChordrecError, match=r"odd\.npz"):
        weights.load_weights(str(tmp_path / "odd.npz"))
