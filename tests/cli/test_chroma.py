import csv
from pathlib import Path

import numpy as np
import pytest
import soundfile

import chordrec
from chordrec.cli import main
from tests.synthesis import chord_audio


@pytest.fixture(autouse=True)
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("song.wav", chord_audio(["D", "B:min"], rate=8000), 8000)


def test_csv_and_npz_hold_what_the_library_gives(capsys):
    options = ["chroma", "song.wav", "--method", "pcp", "--weighting", "gaussian"]
    assert main([*options, "-o", "a.csv", "-o", "a.NPZ"]) == main(options) == 0
    expected = chordrec.chromagram("song.wav", method="pcp", weighting="gaussian")
    assert capsys.readouterr().out == Path("a.csv").read_text()
    header, *rows = csv.reader(Path("a.csv").read_text().splitlines())
    assert header == ["time", "C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"]
    np.testing.assert_allclose(
        np.array(rows, float), np.column_stack([expected.times, expected.values]), 1e-4
    )
    with np.load("a.NPZ") as stored:
        assert (stored.files, stored["version"]) == (["version", "times", "values", "labels"], 1)
        assert tuple(stored["labels"]) == expected.labels
        np.testing.assert_array_equal(stored["values"], expected.values)


def test_36_bins_can_be_drawn_and_decoded():
    pytest.importorskip("matplotlib")
    assert main(["chroma", "song.wav", "--method", "hpcp", "--bins", "36", "-o", "a.png", "-o", "a.lab"]) == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert [span.label for span in chordrec.load("a.lab").chords] == ["D:maj", "B:min"]


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["song.wav", "-o", "a.xls"], 2, "cannot tell the format"),
        (["song.wav", "-o", "song.wav"], 2, "also an input"),
        (["song.wav", "--bins", "36", "-o", "a.csv"], 2, "cannot give 36 bins"),
        (["missing.wav", "-o", "a.csv"], 1, "missing.wav: "),
    ],
)
def test_a_fault_gets_one_line_and_leaves_no_file(capsys, words, status, cause):
    assert main(["chroma", "--method", "stft", *words]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert [path.name for path in Path().iterdir()] == ["song.wav"]
