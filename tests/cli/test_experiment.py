from pathlib import Path

import pytest
import soundfile

from chordrec import Chord
from chordrec.cli import main
from tests.covers.songs import LABELS, progression
from tests.synthesis import chord_audio


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(name, labels, seconds_each=1.0, tuning_hz=440.0, folder="set", **label_files):
    Path(folder, "audio").mkdir(parents=True, exist_ok=True)
    soundfile.write(f"{folder}/audio/{name}.wav", chord_audio(labels, seconds_each, 8000, tuning_hz), 8000)
    for kind, text in label_files.items():
        Path(folder, kind).mkdir(exist_ok=True)
        Path(folder, kind, f"{name}.txt").write_text(text)


def rows(capsys, *words):
    assert main(["experiment", *words, "--jobs", "1", "--cache", "cache"]) == 0
    lines = [line.strip("| ") for line in capsys.readouterr().out.splitlines() if line.startswith("|")]
    return {name: cells for name, *cells in (map(str.strip, line.split(" | ")) for line in lines)}


def test_chroma_ranks_the_extractors_and_finds_that_the_labels_are_early(capsys):
    put("a", ["N", "C", "F#", "D:min", "N"], chords="0 0.9 N\n0.9 1.9 C\n1.9 2.9 F#\n2.9 3.9 Dm\n3.9 5 N")
    found = rows(capsys, "chroma", "set", "--methods", "stft,multipitch", "--grid", "set")
    cosine, _, _, rank, shift, _ = map(float, found["`multipitch`"])
    assert cosine > max(0.85, float(found["`stft`"][0]))
    assert rank > 0.8
    assert shift > 0
    assert float(found["100"][1]) == pytest.approx(cosine, abs=0.03)


def test_key_scores_each_method_and_passes_the_tuning_on(capsys):
    put("right", ["D", "G", "A", "D"], tuning_hz=415, folder="a|b", keys="D major")
    put("a fifth off", ["D", "G", "A", "D"], tuning_hz=415, folder="a|b", keys="A major")
    found = rows(capsys, "key", "a|b", "--tuning", "415")
    assert found["a\\|b, told 415 Hz"] == ["2", "50.0 / 75.0", "0.0 / 0.0", "50.0 / 75.0", "50.0 / 75.0"]


def test_pcp_names_held_out_chords_and_those_of_another_set(capsys):
    for take in range(6):
        for label in ("A", "Am", "G"):
            put(f"{label}{take}", [label], 0.5, 437 + take, chords=label)
    put("known", ["Am"], folder="real", chords="A:min")
    put("unknown", ["E"], folder="real", chords="E")
    found = rows(capsys, "pcp", "set", "--real", "real")
    assert found["linear"] == ["100.0", "none", "100.0", "100.0", "50.0", "50.0"]


def test_covers_shows_that_transposing_helps(capsys):
    for work in range(3):
        for up in (0, 3):
            labels = [str(Chord.parse(LABELS[chord]).transposed(up)) for chord in progression(work, 16)]
            put(f"{work}__{up}", labels, 1.5 + up / 6)
    found = rows(capsys, "covers", "set", "--features", "hpcp")
    assert found["OTI (NTIC = 1)"] == found["all twelve (NTIC = 12)"] == ["1.000 / 1.000"]
    none, by_key = (float(found[way][0].split("/")[1]) for way in ("none", "by estimated key"))
    assert none < 0.5 < by_key


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["key", "nowhere"], 1, "no such folder"),
        (["key", "set"], 1, "no label files"),
        (["chroma", "set"], 1, "chords with their times"),
        (["covers", "set"], 1, "no work has two versions"),
        (["pcp", "set"], 1, "a.wav: "),
        (["chroma", "set", "--methods", "cqt,nnls"], 2, '"nnls" is not one of'),
    ],
)
def test_a_fault_gets_one_line(capsys, words, status, cause):
    put("a", ["C"], chords="C")
    Path("set/audio/a.wav").write_text("")
    assert main(["experiment", *words]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
