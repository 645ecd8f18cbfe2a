import json
import os

import numpy as np
import pytest
import soundfile

from chordrec.cli import main
from tests.synthesis import chord_audio

SONGS = {"a": chord_audio(["Am", "Dm", "E", "Am", "Am"]), "b": chord_audio(["Eb", "Ab", "Bb", "Eb", "Eb"])}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("music")
    for name, audio in SONGS.items():
        soundfile.write(f"music/{name}.wav", audio, 22050)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("music/a.wav", "A minor\n"),
        ("music/a.wav --method hpcp", "A minor\n"),
        ("music/a.wav --notation openkey --preset mirex2008", "1m\n"),
        ("music/b.wav --notation short music/a.wav", "music/b.wav\tEb\nmusic/a.wav\tAm\n"),
        ("music --notation camelot", "music/a.wav\t8A\nmusic/b.wav\t5B\n"),
    ],
)
def test_one_file_gives_just_its_key_and_several_are_named(capsys, words, expected):
    assert main(["key", *words.split()]) == 0
    assert capsys.readouterr() == (expected, "")


def test_json_has_a_line_for_each_file(capsys):
    assert main(["key", "music", "--json"]) == 0
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert list(first) == ["file", "key", "runner_up", "confidence", "tuning_hz"]
    assert (first["file"], first["key"], second["key"]) == ("music/a.wav", "A minor", "Eb major")
    assert first["runner_up"] != first["key"]


def test_a_bad_file_does_not_stop_the_rest(capsys):
    assert main(["key", "missing.wav", "music/a.wav"]) == 1
    assert capsys.readouterr() == ("music/a.wav\tA minor\n", "chordrec: missing.wav: no such file\n")


@pytest.mark.parametrize("method", ["decoder", "hpcp"])
def test_silence_has_no_key(capsys, method):
    soundfile.write("silence.wav", np.zeros(8000), 8000)
    assert main(["key", "silence.wav", "--method", method]) == 0
    assert capsys.readouterr().out == "no key\n"


def test_notes_that_a_wildcard_brings_along_are_passed_over(capsys):
    with open("lyrics.txt", "w") as file:
        file.write("la la la\nlo lo lo\n")
    assert main(["key", "lyrics.txt", "music/a.wav"]) == 0
    out, errors = capsys.readouterr()
    assert (out, errors.count("\n")) == ("music/a.wav\tA minor\n", 1)


def test_a_folder_without_recordings_is_reported(capsys):
    os.mkdir("empty")
    assert main(["key", "empty"]) == 1
    assert "empty: there are no recordings" in capsys.readouterr().err
