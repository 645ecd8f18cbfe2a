import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from chordrec import Chord
from chordrec.cli import main
from chordrec.covers import search, song
from tests.covers.songs import LABELS, progression
from tests.synthesis import chord_audio


def record(path, seed, up=0, seconds_each=1.5):
    labels = [str(Chord.parse(LABELS[chord]).transposed(up)) for chord in progression(seed, 24)]
    soundfile.write(path, chord_audio(labels, seconds_each, 8000), 8000)


@pytest.fixture(scope="module")
def indexed(tmp_path_factory):
    home = tmp_path_factory.mktemp("covers")
    (home / "music").mkdir()
    for seed in range(3):
        record(home / f"music/{seed}.wav", seed)
    record(home / "cover.wav", 1, up=3, seconds_each=2.0)
    assert main(["covers", "index", str(home / "music"), "-o", str(home / "songs.index"), "--jobs", "1"]) == 0
    return home


@pytest.fixture
def covers(indexed, monkeypatch, capsys):
    monkeypatch.chdir(indexed)
    capsys.readouterr()
    return lambda *words: (main(["covers", *map(str, words)]), *capsys.readouterr())


def test_compare_gives_the_score_the_transposition_and_the_passages(covers):
    result = json.loads(covers("compare", "music/1.wav", "cover.wav", "--json")[1])
    assert result["score"] > 0.5
    assert result["transposition"] == 3
    ((first, second),) = (passage.values() for passage in result["passages"])
    np.testing.assert_allclose([first, second], [(0, 36), (0, 48)], atol=3)
    text = covers("compare", "cover.wav", "music/1.wav", "--features", "hpcp")[1]
    assert "a likely cover" in text
    assert "3 semitones lower" in text


def test_find_ranks_the_cover_first(covers, indexed):
    matches = json.loads(covers("find", "cover.wav", "songs.index", "--json")[1])
    assert [list(match) for match in matches] == [["path", "score", "transposition"]] * 3
    assert (matches[0]["path"], matches[0]["transposition"]) == (str(indexed.resolve() / "music/1.wav"), -3)
    assert matches[0]["score"] > 2 * matches[1]["score"] >= 2 * matches[2]["score"]
    _, only = covers("find", "cover.wav", "songs.index", "--top", 1)[1].splitlines()
    assert only.split()[1:3] == ["likely", "-3"]


def test_a_song_is_not_its_own_cover(covers):
    matches = json.loads(covers("find", "music/1.wav", "songs.index", "--json")[1])
    assert {Path(match["path"]).name for match in matches} == {"0.wav", "2.wav"}


def test_an_update_reads_only_what_has_changed(covers, tmp_path, monkeypatch):
    music, index = shutil.copytree("music", tmp_path / "music"), tmp_path / "songs.index"
    (music / "broken.mp3").write_text("not found")
    update = ("index", music, "-o", index, "--jobs", 1, "--features", "hpcp")
    status, _, messages = covers(*update)
    assert status == 1
    assert "broken.mp3: " in messages
    assert "3 added, 0 unchanged, 0 removed, 1 failed" in messages

    os.remove(music / "broken.mp3")
    os.remove(music / "0.wav")
    shutil.copy("cover.wav", music / "2.wav")
    assert "1 added, 1 unchanged, 1 removed, 0 failed" in covers(*update)[2]
    assert json.loads(covers("find", "cover.wav", index, "--json")[1])[0]["score"] == 1

    monkeypatch.setattr(search, "recipe", lambda features: "a newer model")
    assert "2 added, 0 unchanged" in covers(*update)[2]


def test_an_interrupted_update_keeps_what_it_had_finished(covers, tmp_path, monkeypatch):
    update = ("index", "music", "-o", tmp_path / "songs.index", "--jobs", 1, "--features", "hpcp")
    put = search.Index.put

    def put_and_stop(*arguments):
        put(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(search.Index, "put", put_and_stop)
        assert covers(*update)[0] == 130
    assert "2 added, 1 unchanged" in covers(*update)[2]


def test_a_very_long_recording_is_cut_with_a_warning(covers, monkeypatch):
    monkeypatch.setattr(song, "MOST_FRAMES", 60)
    _, out, err = covers("compare", "cover.wav", "cover.wav")
    assert "only the first 0.5 minutes" in err
    assert "0:00-0:30 matches 0:00-0:30" in out


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["find", "cover.wav", "missing.index"], 1, "missing.index: no such file"),
        (["find", "songs.index", "cover.wav"], 1, "cover.wav: this is not an index"),
        (["find", "cover.wav", "music"], 1, "music: this is not a file"),
        (["compare", "cover.wav", "silent.wav"], 1, "silent.wav: too little to compare"),
        (["index", "music", "-o", "music/0.wav"], 2, "also an input"),
        (["index", "music", "-o", "songs.index", "--features", "hpcp"], 2, "start a new index"),
        (["index", "music", "-o", "nowhere/songs.index"], 1, "no such file or directory"),
        ([], 2, "ACTION"),
    ],
)
def test_a_fault_gets_one_line(covers, words, status, cause):
    soundfile.write("silent.wav", np.zeros(80000), 8000)
    found, out, err = covers(*words)
    assert (found, out, err.count("\n")) == (status, "", 1)
    assert cause in err
    assert not Path("missing.index").exists()
