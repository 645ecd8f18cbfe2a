import io
import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import soundfile

import chordrec
from chordrec import pipeline
from chordrec.cli import main, sources
from tests.songs import VERSE, song
from tests.synthesis import chord_audio

AUDIO = chord_audio(["C", "Am", "F", "G", "C"])


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", AUDIO, 22050)


@pytest.fixture
def calls(monkeypatch):
    """What the command asks of the recogniser, which answers at once."""
    made = []

    def recognize(source, **settings):
        made.append(settings)
        return song(VERSE)

    monkeypatch.setattr(pipeline, "recognize", recognize)
    return made


def printed(capsys, *words):
    assert main(words) == 0
    return capsys.readouterr().out


def labels(text):
    return [line.split("\t")[2] for line in text.splitlines() if not line.endswith("N")]


def test_piped_it_prints_harte_lines(capsys):
    text = printed(capsys, "song.wav", "--vocabulary", "majmin")
    assert labels(text) == ["C:maj", "A:min", "F:maj", "G:maj", "C:maj"]
    assert (text.split()[0], text.split()[-2]) == ("0.000", "10.000")


def test_standard_input_gives_the_same(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("song.wav").read_bytes())))
    assert printed(capsys, "-") == printed(capsys, "song.wav")


def test_several_outputs_come_from_one_hearing_and_all_are_transposed(capsys, calls):
    text = printed(capsys, "song.wav", "--transpose", "5", "-o", "a.json", "-o", "a.txt", "-o", "-")
    assert len(calls) == 1
    assert labels(text)[:3] == ["F:maj", "D:min", "Bb:maj"]
    assert "|  F | Dm | Bb" in Path("a.txt").read_text()
    stored = chordrec.load("a.json")
    assert (str(stored.key), stored.provenance.options["transpose"]) == ("F major", 5)


@pytest.mark.parametrize(
    ("words", "beats"),
    [
        ("", False),
        ("-o a.json", False),
        ("--beats", True),
        ("--bpm 90", True),
        ("-o a.mid", True),
        ("--format text", True),
    ],
)
def test_beats_are_tracked_only_when_needed(calls, words, beats):
    assert main(["song.wav", *words.split()]) == 0
    assert calls[0]["beats"] is beats


def test_the_options_reach_the_recogniser(calls):
    main("song.wav --preset mirex2008 --vocabulary triads --tuning 432 --key 8A --bpm 90 --metre 3".split())  # noqa: SIM905
    wanted = {"preset": "mirex2008", "vocabulary": "triads", "tuning_hz": 432, "bpm": 90, "metre": 3}
    assert calls[0] == {**wanted, "key": chordrec.Key.parse("A minor"), "beats": True, "progress": None}


def test_a_terminal_gets_a_chart_in_bars(capsys, calls, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    text = printed(capsys, "song.wav", "--roman", "--notation", "camelot")
    assert calls[0]["beats"]
    assert all(word in text for word in ("8B", "vi", "120 bpm"))
    assert main(["song.wav", "--format", "midi"]) == 2


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("", 2, "give a recording"),
        ("song.wav song.lab", 2, "give one recording"),
        ("anotate song.wav", 2, 'did you mean "annotate"'),
        ("song.wav --trans 2", 2, "unrecognized arguments"),
        ("song.wav --capo 12", 2, "from 0 to 11"),
        ("song.wav --bpm nan", 2, "from 30 to 300"),
        ("song.wav --key H", 2, '"H" is not a key'),
        ("song.wav -o a.pdf", 2, "a.pdf: cannot tell the format"),
        ("song.wav -o a.lab -o ./a.lab", 2, "named twice"),
        ("song.wav -o song.wav --format lab", 2, "also an input"),
        ("song.wav -o link.lab", 2, "also an input"),
        ("song.wav --chords fixed.lab -o fixed.lab", 2, "also an input"),
        ("fixed.lab -o a.mid", 1, "saved chords go with --chords"),
        ("song.wav -o a.lab a.json", 2, "give one recording"),
        ("other.wav -o song.wav --format lab", 2, "names a recording"),
        ("song.wav --reference fixed.lab", 2, "drawn in a picture"),
        ("song.wav -o a.lab -o nowhere/a.json", 1, "nowhere/a.json: cannot write: its folder does not exist"),
        ("song.wav -o . --format lab", 1, "this is a folder"),
        ("song.wav --chords missing.lab", 1, "missing.lab: no such file"),
        ("song.wav --chords a.key", 1, "a.key: the file holds no chords"),
        ("--chords fixed.lab --metre 3", 2, "--metre needs the recording"),
        ("--chords fixed.lab --roman --format srt", 2, "--roman needs a key"),
        ("--chords fixed.lab -o a.json -o a.npz", 1, "only from listening"),
    ],
)
def test_a_wrong_call_gets_one_line_before_any_listening(capsys, calls, words, status, message):
    Path("fixed.lab").write_text("0 2 C\n")
    Path("a.key").write_text("A minor\n")
    os.link("song.wav", "link.lab")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(words.split()) == status
    out, errors = capsys.readouterr()
    assert (out, errors.count("\n"), calls) == ("", 1, [])
    assert message in errors
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("content", [None, b"", b"not music"])
def test_a_bad_recording_gets_one_line_and_leaves_no_output(capsys, content):
    if content is not None:
        Path("bad.mp3").write_bytes(content)
    assert main(["bad.mp3", "-o", "bad.lab"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("chordrec: bad.mp3: ")
    assert not Path("bad.lab").exists()


def test_a_missing_extra_is_named_before_any_listening(capsys, calls, monkeypatch):
    monkeypatch.setattr("chordrec.formats.find_spec", lambda name: None)
    assert (main(["song.wav", "-o", "a.png"]), calls) == (1, [])
    assert "chordrec[plot]" in capsys.readouterr().err


def test_a_capo_that_changes_nothing_is_pointed_out(capsys, calls):
    assert main(["song.wav", "--capo", "2"]) == 0
    out, errors = capsys.readouterr()
    assert labels(out)[0] == "C:maj"
    assert "--capo changes only charts and sheets" in errors


def test_corrected_chords_take_the_key_and_length_from_the_recording():
    Path("fixed.lab").write_text("0 2 Cmaj7\n2 6 Am7/G\n")
    assert main(["song.wav", "--chords", "fixed.lab", "-o", "a.json"]) == 0
    stored = chordrec.load("a.json")
    assert [(span.end, span.label) for span in stored.chords] == [(2, "C:maj7"), (6, "A:min7/b7"), (10, "N")]
    assert (str(stored.key), stored.title, stored.provenance.options["corrected"]) == (
        "C major",
        "song",
        True,
    )


def test_labels_for_a_longer_recording_are_cut_with_a_warning(capsys):
    Path("fixed.lab").write_text("0 50 C\n50 60 G\n")
    assert main(["song.wav", "--chords", "fixed.lab"]) == 0
    out, errors = capsys.readouterr()
    assert out == "0.000\t10.000\tC:maj\n"
    assert "the labels run to 60 s" in errors


def test_beats_are_found_for_the_corrected_chords(capsys, monkeypatch):
    def with_rhythm(analysis, source, bpm, metre):
        assert (analysis.chords[0].label, source, bpm, metre) == ("D:maj", "song.wav", None, 4)
        return replace(analysis, beats=song("C | C | C | C | C").beats)

    monkeypatch.setattr(pipeline, "with_rhythm", with_rhythm)
    Path("fixed.lab").write_text("0 2 D\n2 4 A\n")
    assert "|  D | A |" in printed(
        capsys, "song.wav", "--chords", "fixed.lab", "--format", "text", "--metre", "4"
    )


def test_labels_alone_make_a_sheet_at_a_steady_tempo(capsys):
    Path("fixed.lab").write_text("1 3 Am7\n3 5 E7\n")
    words = "--chords fixed.lab --bpm 90 --metre 3 --key Am --vocabulary majmin --format text"
    text = printed(capsys, *words.split())
    assert "Key: A minor   Time: 3/4   Tempo: 90 bpm" in text
    assert "|  Am | E |" in text


def test_a_recording_becomes_a_sheet_in_bars(capsys):
    soundfile.write("long.wav", chord_audio(["C", "Am", "F", "G"] * 3), 22050)
    text = printed(
        capsys, "long.wav", "--format", "text", "--vocabulary", "triads", "--bpm", "120", "--metre", "4"
    )
    assert "Key: C major   Time: 4/4   Tempo: 120 bpm" in text
    assert "|: C | Am | F | G :|  x3" in text


def test_a_reference_reaches_the_picture_transposed_like_ours(calls, monkeypatch):
    monkeypatch.setattr("chordrec.views.plot.render_svg", lambda _, view: view.reference.chords[0].label)
    Path("theirs.lab").write_text("0 2 C\n")
    assert main(["song.wav", "--reference", "theirs.lab", "--transpose", "2", "-o", "a.svg"]) == 0
    assert Path("a.svg").read_text() == "D:maj"


def test_a_long_job_shows_progress_on_a_terminal_and_wipes_it(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sources, "QUIET_S", 0)
    assert main(["song.wav"]) == 0
    out, errors = capsys.readouterr()
    *_, bar, blank, _ = errors.split("\r")
    assert (bar[:11], blank) == ("Listening [", " " * len(bar))
    assert "Listening" not in out
