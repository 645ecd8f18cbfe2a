import io
from dataclasses import replace

import mido
import pytest

from chordrec import formats
from chordrec.analysis import Beat
from chordrec.formats.midi import voicing
from chordrec.theory import QUALITIES, Chord
from tests.songs import full_example, song, with_chords, without_pulse


def read(analysis):
    return mido.MidiFile(file=io.BytesIO(formats.render(analysis, "midi")), charset="utf-8")


def events(analysis, kind):
    """The messages of one kind, each with its place in quarter notes and in seconds."""
    file, found, tick, seconds = read(analysis), [], 0, 0.0
    for in_ticks, in_seconds in zip(file.merged_track, file, strict=True):
        tick, seconds = tick + in_ticks.time, seconds + in_seconds.time
        if in_ticks.type == kind:
            found.append((in_ticks, tick / file.ticks_per_beat, seconds))
    return found


def signatures(analysis):
    return [(m.numerator, m.denominator, quarter) for m, quarter, _ in events(analysis, "time_signature")]


@pytest.mark.parametrize("quality", QUALITIES)
def test_a_voicing_holds_the_whole_chord_over_its_bass(quality):
    chord = Chord.parse(f"Eb:{quality}")
    assert {note % 12 for note in voicing(chord)} == chord.pitch_classes
    assert min(voicing(chord)) == 39


def test_notes_markers_keys_and_title():
    example = full_example()
    assert [m.text for m, _, _ in events(example, "marker")] == ["F", "Bbmaj7/D", "Gm7", "C7", "D"]
    assert [(m.key, round(s, 3)) for m, _, s in events(example, "key_signature")] == [("F", 0), ("D", 6.25)]
    assert [m.note for m, _, s in events(example, "note_on") if round(s, 3) == 2.25] == [38, 57, 58, 62, 65]
    assert len(events(example, "note_on")) == len(events(example, "note_off"))
    assert read(example).tracks[0].name == "Café 夜"
    assert read(example).length == pytest.approx(example.duration, abs=0.002)


@pytest.mark.parametrize("start", [0.0, 0.03, 0.1, 0.3, 0.9, 1.3, 2.0, 7.7])
def test_bars_lie_on_the_grid_and_in_time_while_the_tempo_drifts(start):
    times = [start + 0.5 * n + 0.001 * n * n for n in range(65)]
    rows = [(0.0, "N")] * (start > 0) + [(time, "CG"[n % 2]) for n, time in enumerate(times[:-1:4])]
    beats = tuple(Beat(time, n % 4 + 1) for n, time in enumerate(times[:-1]))
    analysis = with_chords(replace(song("C"), duration=times[-1], beats=beats), *rows)
    *_, (count, unit, bar_line) = signatures(analysis)
    markers = events(analysis, "marker")
    assert (count, unit) == (4, 4)
    assert {(quarter - bar_line) % 4 for _, quarter, _ in markers} == {0}
    assert [seconds for _, _, seconds in markers][1:] == pytest.approx(times[4:-1:4], abs=0.001)
    assert markers[0][2] == pytest.approx(start, abs=0.035)
    assert max(mido.tempo2bpm(m.tempo) for m, _, _ in events(analysis, "set_tempo")) < 990
    assert len(signatures(analysis)) == 1 or start < 0.3


def test_an_odd_bar_changes_the_time_signature():
    assert signatures(song("C | F . | G | C")) == [(4, 4, 0), (2, 4, 4), (4, 4, 6)]


def test_six_beats_are_eighth_notes():
    jig = song("C | G | C", metre=6, beat_s=0.25)
    assert signatures(jig) == [(6, 8, 0)]
    assert [(quarter, seconds) for _, quarter, seconds in events(jig, "marker")] == [(0, 0), (3, 1.5), (6, 3)]


def test_without_a_pulse_chords_keep_their_times():
    free = without_pulse(with_chords(song("C | C"), (0, "C"), (1.37, "G")))
    assert [seconds for _, _, seconds in events(free, "marker")] == pytest.approx([0, 1.37], abs=0.001)


def test_a_key_with_no_signature_is_respelled():
    assert events(song("Eb", key="D# major"), "key_signature")[0][0].key == "Eb"
