import re
import shutil
import subprocess
from dataclasses import replace
from itertools import groupby
from xml.etree import ElementTree

import music21
import pytest

from chordrec import formats
from chordrec.formats import ViewOptions
from chordrec.theory import QUALITIES, Chord
from tests.songs import CHORUS, POP_SONG, VERSE, modulating, song, without_pulse

ODD_SONG = modulating(
    song("N . . F | Bb | Bb | Eb F | Gm . . F | Eb . | G | C | D", key="Bb major"), 11, "G major"
)
UNRULY_TITLE = "</work-title> & {soc}\n{new_song} [Am] %{x} \x1b[2J\\"


def sheet(analysis, name, **view):
    return formats.render(analysis, name, ViewOptions(**view)).decode()


def score(analysis, **view):
    return music21.converter.parseData(sheet(analysis, "musicxml", **view), format="musicxml")


def sounding(symbols):
    return [(s.root().pitchClass, s.bass().pitchClass, {p.pitchClass for p in s.pitches}) for s in symbols]


def expected(chords):
    return [(c.root.pitch_class, c.bass_note.pitch_class, c.pitch_classes) for c in chords]


def test_a_song_as_text():
    assert sheet(song(POP_SONG), "text").splitlines() == [
        "Song",
        "Key: C major   Time: 4/4   Tempo: 120 bpm",
        "",
        "[Intro]  0:00",
        "|  C  | %  | Csus4 | %  |",
        "",
        "[A]  0:08  x2",
        "|  C  | Am | F     | G  |",
        "|  C  | Em | Dm G  | C  |",
        "",
        "[B]  0:40",
        "|  F  | G  | E7    | Am |",
        "|  F  | D7 | Gsus4 | G7 |",
        "",
        "[A]  0:56  as above",
        "",
        "[B]  1:12  as above",
        "",
        "[C]  1:28",
        "|  Ab | Eb | Bb    | Fm |",
        "|  Ab | Eb | Bb    | G  |",
        "",
        "[B]  1:44  as above",
        "",
        "[Ending]  2:00",
        "|  Fm | C  |",
    ]


def test_text_shows_a_pickup_an_odd_bar_and_a_key_change():
    assert sheet(ODD_SONG, "text").splitlines()[-3:] == [
        "Pickup: F",
        "|  Bb       | % | Eb F | Gm . . F |",
        "|  (2/4) Eb | G | C    | D        |  to G major in bar 2",
    ]


def test_a_line_that_repeats_has_repeat_signs():
    assert "|: C | Am | F | G :|  x4" in sheet(song(" | ".join(["C | Am | F | G"] * 4)), "text")


def test_a_capo_is_suggested_and_applied():
    flat = song("Bb | Eb | F | Gm", key="Bb major")
    assert "easiest with capo 3 (G shapes)" in sheet(flat, "text")
    with_capo = sheet(flat, "text", capo=3, notation="short")
    assert all(part in with_capo for part in ("Key: Bb ", "Capo 3 (G shapes)", "|  G | C | D | Em |"))
    assert "{key: G}\n{capo: 3}" in sheet(flat, "chordpro", capo=3)
    assert score(flat, capo=3).flatten()[music21.key.KeySignature][0].sharps == 1


def test_numerals_follow_the_local_key():
    assert re.search(r"\(2/4\) IV +\| I +\| IV +\| V ", sheet(ODD_SONG, "text", roman=True))


def test_a_song_as_a_chordpro_grid():
    assert sheet(ODD_SONG, "chordpro", capo=0).splitlines()[2:] == [
        "{key: Bb}",
        "{time: 4/4}",
        "{tempo: 120}",
        "",
        "{comment: 0:01}",
        "{start_of_grid: 0+17+4}",
        "| F | Bb . . . | % . . . | Eb . F . | Gm . . F | pickup",
        "| Eb . | G . . . | C . . . | D . . . | with 2/4, to G major in bar 2",
        "{end_of_grid}",
    ]


@pytest.mark.parametrize(("name", "line"), [("text", "0:00 C    0:02 G"), ("chordpro", "[C]0:00    [G]0:02")])
def test_without_a_pulse_a_sheet_says_so_and_gives_times(name, line):
    content = sheet(without_pulse(song("C | G")), name)
    assert "No steady pulse" in content
    assert line in content.splitlines()


@pytest.mark.parametrize("name", ["text", "chordpro", "musicxml"])
def test_silence_makes_a_sheet_that_says_so(name):
    assert "No chords were heard" in sheet(song("N | N", key=None), name)


def test_a_title_stays_text():
    plain = song(VERSE)
    unruly = replace(plain, title=UNRULY_TITLE)
    for name in ("text", "chordpro"):
        assert sheet(unruly, name).splitlines()[1:] == sheet(plain, name).splitlines()[1:]
        assert "\x1b" not in sheet(unruly, name)
    assert re.fullmatch(r"\{title: [^{}<>\[\]\\]+\}", sheet(unruly, "chordpro").splitlines()[0])
    title = ElementTree.fromstring(sheet(unruly, "musicxml")).findtext("work/work-title")
    assert title.startswith("</work-title> & {soc} {new_song}")


def test_music21_reads_every_chord_back():
    labels = [f"{root}:{quality}" for quality in QUALITIES for root in ("C", "F#", "Eb")]
    labels += [
        "C/E",
        "Ab7/Gb",
        "Bm7/A",
        "C/D",
        "D9",
        "Gadd9",
        "E5",
        "Am(maj7)",
        "G7sus4",
        "C7b5",
        "E7#9",
        "C6/9",
    ]
    analysis = song(" | ".join(labels))
    symbols = score(analysis).flatten()[music21.harmony.ChordSymbol]
    assert sounding(symbols) == expected(map(Chord.parse, labels))


@pytest.mark.parametrize(
    "chart", [POP_SONG, " | ".join([VERSE, CHORUS] * 3), " | ".join(["C | G | Am | F"] * 5)]
)
def test_a_score_plays_through_its_repeats_as_the_song_does(chart):
    analysis = song(chart)
    written = score(analysis)
    played = written.expandRepeats().flatten()
    changes = [next(run) for _, run in groupby(played[music21.harmony.ChordSymbol], lambda s: s.figure)]
    assert written.highestTime < played.highestTime == len(analysis.beats)
    assert sounding(changes) == expected(span.chord for span in analysis.chords)
    assert [symbol.offset / 2 for symbol in changes] == [span.start for span in analysis.chords]


def test_a_score_has_its_pickup_signatures_and_tempo():
    flat = score(ODD_SONG).flatten()
    times = [(each.offset, each.ratioString) for each in flat[music21.meter.TimeSignature]]
    assert times == [(0, "4/4"), (17, "2/4"), (19, "4/4")]
    assert [(each.offset, each.sharps) for each in flat[music21.key.KeySignature]] == [(0, -2), (19, 1)]
    assert flat[music21.tempo.MetronomeMark][0].number == 120
    assert [note.name for note in flat[music21.note.Note]][18:20] == ["B-", "B"]  # so no accidental shows


def test_six_beats_make_six_eight():
    flat = score(song("C | N | G", metre=6, beat_s=0.25)).flatten()
    assert (flat.timeSignature.ratioString, flat.highestTime) == ("6/8", 9)
    assert flat[music21.tempo.MetronomeMark][0].getQuarterBPM() == 120
    assert [symbol.offset for symbol in flat[music21.harmony.NoChord]] == [3]


@pytest.mark.skipif(not shutil.which("musescore3"), reason="needs MuseScore 3")
def test_musescore_sets_four_minutes_on_one_page(tmp_path):
    formats.save(song(f"{POP_SONG} | {POP_SONG}"), tmp_path / "song.musicxml")
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}
    command = [shutil.which("musescore3"), "-o", "song.svg", "song.musicxml"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert "Error at line" not in done.stderr
    assert [page.name for page in tmp_path.glob("song*.svg")] == ["song-1.svg"]
