import numpy as np
import pytest

import chordrec
from chordrec.analysis import ChordSpan
from chordrec.errors import UsageError
from chordrec.observations import FRAME_S
from chordrec.rhythm.tracker import RhythmModel
from chordrec.theory import Chord
from tests.synthesis import chord_audio


def pulse_at(times, downbeats=()):
    pulse = np.full((round(times[-1] / FRAME_S) + 10, 2), -5.0, np.float32)
    pulse[np.round(np.array(times) / FRAME_S).astype(int)] = 2, -3 if len(downbeats) else -1
    pulse[np.round(np.array(downbeats) / FRAME_S).astype(int), 1] = 1
    return pulse


def test_a_drifting_tempo_is_followed():
    times = np.cumsum(np.linspace(0.62, 0.45, 80))
    rhythm = RhythmModel().track(pulse_at(times), [])
    assert [beat.time for beat in rhythm.beats] == pytest.approx(times, abs=0.02)


@pytest.mark.parametrize("metre", [2, 3, 4, 6])
def test_the_metre_and_a_pickup_are_found(metre):
    times = 0.5 * np.arange(1, 62)
    rhythm = RhythmModel().track(pulse_at(times, times[1::metre]), [])
    assert (rhythm.metre, rhythm.tempo_bpm) == (metre, 120)
    assert [beat.position for beat in rhythm.beats] == [(index - 1) % metre + 1 for index in range(61)]


def test_changes_of_chord_place_the_bars_where_the_accents_do_not():
    times = 0.5 * np.arange(1, 49)
    chords = [ChordSpan(t, t + 2, Chord.parse("CG"[i % 2])) for i, t in enumerate(times[2::4])]
    rhythm = RhythmModel().track(pulse_at(times), chords)
    assert [beat.time for beat in rhythm.beats if beat.position == 1] == pytest.approx(times[2::4], abs=0.02)


def test_an_odd_bar_does_not_upset_the_rest():
    times = 0.5 * np.arange(1, 67)
    downbeats = [*times[:33:4], *times[34::4]]
    rhythm = RhythmModel().track(pulse_at(times, downbeats), [])
    assert [beat.time for beat in rhythm.beats if beat.position == 1] == pytest.approx(downbeats, abs=0.02)


@pytest.mark.parametrize("bpm", [60, 240])
def test_a_given_tempo_and_metre_overrule_the_evidence(bpm):
    times = 0.5 * np.arange(1, 61)
    rhythm = RhythmModel().track(pulse_at(times, times[::4]), [], bpm=bpm * 1.05, metre=3)
    assert (rhythm.tempo_bpm, rhythm.metre) == (pytest.approx(bpm, rel=0.02), 3)


@pytest.mark.parametrize("preset", ["default", "fast", "mirex2008"])
def test_beats_are_heard_in_audio(preset):
    analysis = chordrec.recognize(
        chord_audio(["C", "Am", "F", "G"] * 2), sample_rate=22050, beats=True, preset=preset
    )
    assert (analysis.tempo_bpm, analysis.metre) == (pytest.approx(120, abs=1), 4)
    bars = [beat.time for beat in analysis.beats if beat.position == 1 and 1 < beat.time < 15]
    assert bars == pytest.approx(range(2, 16, 2), abs=0.05)


@pytest.mark.parametrize("length", [1, 3000, 120_000])
@pytest.mark.parametrize("sound", ["silence", "noise", "drone"])
def test_sound_without_a_pulse_has_no_beats(sound, length):
    drone = np.sin(np.outer(np.arange(length) / 8000 * 2 * np.pi, [131, 165, 196, 262])).sum(axis=1) / 8
    samples = {"silence": 0 * drone, "noise": np.random.default_rng(0).normal(0, 0.1, length), "drone": drone}
    analysis = chordrec.recognize(samples[sound], sample_rate=8000, beats=True)
    assert (analysis.beats, analysis.tempo_bpm, analysis.metre) == ((), None, None)


@pytest.mark.parametrize("options", [{"bpm": 0}, {"bpm": float("nan")}, {"metre": 5}])
def test_an_impossible_tempo_or_metre_is_refused(options):
    with pytest.raises(UsageError):
        chordrec.recognize("absent.wav", **options)


def test_the_chords_tell_the_beat_from_a_louder_off_beat():
    times = 0.5 * np.arange(1, 49)
    pulse = pulse_at(times + 0.24)
    pulse[np.round(times / FRAME_S).astype(int), 0] = 1
    bars = enumerate(times[::4])
    chords = [ChordSpan(start, start + 2, Chord.parse("CG"[bar % 2])) for bar, start in bars]
    for given, expected in (([], times + 0.24), (chords, times)):
        beats = [beat.time for beat in RhythmModel().track(pulse, given).beats]
        assert beats[:40] == pytest.approx(expected[:40], abs=0.02)
