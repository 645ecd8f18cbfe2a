"""The table of formats, and the simple ones among them, each through a reader that is not ours."""

import csv
import io
from dataclasses import replace

import av
import mir_eval
import numpy as np
import pytest

import chordrec
from chordrec import formats
from chordrec.analysis import Analysis, ChordSpan
from chordrec.errors import ChordrecWarning, OutputError, UsageError
from chordrec.formats import ViewOptions
from chordrec.observations import Chromagram
from chordrec.theory import NO_CHORD
from tests.songs import full_example

EXAMPLE = full_example()
LABELS = ["N", "F:maj", "Bb:maj7/3", "G:min7", "C:7", "D:maj"]


def saved(folder, name, analysis=EXAMPLE, **view):
    formats.save(analysis, folder / name, view=ViewOptions(**view))
    return str(folder / name)


@pytest.mark.parametrize(
    ("path", "named", "expected"),
    [
        ("a.LAB", None, "lab"),
        ("a.keys.lab", None, "keys-lab"),
        ("a.txt", None, "text"),
        ("a.txt", "audacity", "audacity"),
        ("a.midi", None, "midi"),
        (None, "cho", "chordpro"),
    ],
)
def test_a_name_or_else_the_extension_picks_the_format(path, named, expected):
    assert formats.format_for(path, named) == expected


def test_each_formats_own_extension_picks_it():
    assert [formats.format_for("a" + entry.extension) for entry in formats.FORMATS.values()] == [
        *formats.FORMATS
    ]


@pytest.mark.parametrize(("path", "named"), [("a.pdf", None), ("a", None), ("a.lab", "pdf")])
def test_an_unknown_format_lists_the_known_ones(path, named):
    with pytest.raises(UsageError, match="musicxml"):
        formats.format_for(path, named)


def test_mir_eval_reads_chords_keys_and_beats(tmp_path):
    intervals, labels = mir_eval.io.load_labeled_intervals(saved(tmp_path, "a.lab", capo=2, roman=True))
    assert (labels, intervals[2].tolist()) == (LABELS, [2.25, 4.25])
    assert mir_eval.io.load_labeled_intervals(saved(tmp_path, "a.keys.lab"))[1] == ["F major", "D major"]
    times, positions = mir_eval.io.load_labeled_events(saved(tmp_path, "a.beats"))
    assert (times[3:5].tolist(), positions[3:5]) == ([1.75, 2.25], ["4", "1"])


@pytest.mark.parametrize("name", ["a.lab", "a.csv", "a.audacity.txt"])
def test_tables_of_chords_are_read_back(tmp_path, name):
    back = chordrec.load(saved(tmp_path, name))
    assert back.chords == tuple(replace(span, confidence=None) for span in EXAMPLE.chords)


@pytest.mark.parametrize("notation", ["long", "short", "camelot", "openkey"])
def test_local_keys_are_read_back_in_any_notation(tmp_path, notation):
    assert chordrec.load(saved(tmp_path, "a.keys.lab", notation=notation)).keys == EXAMPLE.keys


def test_one_sample_still_has_a_length():
    analysis = Analysis(1 / 48000, (ChordSpan(0.0, 1 / 48000, NO_CHORD),))
    assert formats.render(analysis, "lab") == b"0.000000\t0.000021\tN\n"


def test_csv_has_a_header_and_no_cell_that_a_spreadsheet_would_run():
    content = formats.render(replace(EXAMPLE, title="=1+1"), "csv", ViewOptions(notation="camelot"))
    rows = list(csv.reader(io.StringIO(content.decode())))
    assert rows[0] == ["start", "end", "chord", "symbol", "key", "confidence"]
    assert rows[3] == ["2.250", "4.250", "Bb:maj7/3", "Bbmaj7/D", "7B", "0.875"]
    assert all(cell[0].isalnum() for row in rows for cell in row)


def test_ffmpeg_reads_the_subtitles(tmp_path):
    with av.open(saved(tmp_path, "a.srt", capo=5)) as container:
        cues = [(packet.pts, packet.duration, bytes(packet)) for packet in container.demux() if packet.size]
    assert (len(cues), cues[:2]) == (5, [(250, 2000, b"C"), (2250, 2000, b"Fmaj7/A")])


def test_numpy_reads_the_probabilities(tmp_path):
    probabilities = Chromagram(np.array([0.1]), np.array([[0.25, 0.75]]), ("C:maj", "N"))
    with np.load(saved(tmp_path, "a.npz", replace(EXAMPLE, chord_probabilities=probabilities))) as file:
        arrays = {name: file[name].tolist() for name in file}
    assert arrays == {"version": 1, "times": [0.1], "values": [[0.25, 0.75]], "labels": ["C:maj", "N"]}


@pytest.mark.parametrize("name", ["a.npz", "a.beats"])
def test_what_an_analysis_lacks_is_not_written(tmp_path, name):
    with pytest.raises(OutputError, match="recording"):
        saved(tmp_path, name, replace(EXAMPLE, beats=None))
    assert not list(tmp_path.iterdir())


def test_a_format_that_needs_beats_finds_them_in_the_recording(tmp_path, monkeypatch):
    (tmp_path / "a.wav").touch()
    found = lambda analysis, source: replace(analysis, beats=EXAMPLE.beats)  # noqa: E731
    monkeypatch.setattr("chordrec.pipeline.with_rhythm", found)
    bare = replace(EXAMPLE, beats=None, source=tmp_path / "a.wav")
    assert formats.render(bare, "text") == formats.render(EXAMPLE, "text")


def test_a_sheet_with_neither_beats_nor_recording_says_so():
    with pytest.warns(ChordrecWarning, match="chords go by time"):
        assert b"0:02 Bbmaj7/D" in formats.render(replace(EXAMPLE, beats=None), "text")


def test_an_analysis_is_never_saved_over_its_recording(tmp_path):
    (recording := tmp_path / "a.wav").write_bytes(b"music")
    with pytest.raises(UsageError, match="also an input"):
        replace(EXAMPLE, source=recording).save(recording, format="lab")
    assert recording.read_bytes() == b"music"
