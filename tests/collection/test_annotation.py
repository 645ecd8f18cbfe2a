"""What is written, and what is redone. Most of these run the task in this process, for speed."""

import csv
import json
import os
import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import chordrec
from chordrec import files, presets
from chordrec.collection import annotation, worker
from chordrec.collection.folder import locked
from chordrec.collection.manifest import MANIFEST_NAME, Entry, Manifest
from chordrec.errors import AudioError, OutputError, UsageError
from tests.collection.support import contents, song

OUT = Path("out")


@pytest.fixture(autouse=True)
def music(tmp_path, monkeypatch):
    def run_here(task, paths, **options):
        for path in paths:
            yield replace(pickle.loads(worker._attempt(pickle.dumps(task), path.absolute())), path=path)

    monkeypatch.setattr(annotation, "run_each", run_here)
    monkeypatch.chdir(tmp_path)
    song(Path("music/a.wav"))
    song(Path("music/live/b.flac"), "D")


def annotate(inputs="music", **options):
    return {outcome.path.name: outcome.status for outcome in chordrec.annotate(inputs, OUT, **options)}


def redone(**options):
    return [name for name, status in annotate(**options).items() if status != "unchanged"]


def summary():
    with open(OUT / "summary.csv", encoding="utf-8-sig", newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def test_results_mirror_the_tree_and_equal_those_of_recognize():
    first, second = chordrec.annotate(["music"], "out", formats=["lab", "npz"], vocabulary="majmin", key="D")
    assert contents(OUT).keys() == {"a.lab", "a.npz", "live/b.lab", "live/b.npz", "summary.csv"}
    assert (first.path, first.outputs) == (Path("music/a.wav"), (OUT / "a.lab", OUT / "a.npz"))
    assert (str(first.key), second.duration) == ("D major", 4.0)
    chordrec.recognize(second.path, vocabulary="majmin", key="D").save("alone.lab")
    assert Path("alone.lab").read_bytes() == second.outputs[0].read_bytes()
    assert len(np.load(second.outputs[1])["times"]) == 20


def test_the_summary_has_every_file_and_is_safe_in_a_spreadsheet():
    Path("music/=cmd();@x.mp3").touch()
    Path("music/cut.wav").write_bytes(Path("music/a.wav").read_bytes()[:32044])
    assert annotate(tuning_hz=440)["=cmd();@x.mp3"] == "failed"
    cut = "the file is cut short, or its header overstates its length; 2.0 s were analysed"
    assert [list(row.values()) for row in summary().values()] == [
        ["'=cmd();'@x.mp3", "", "", "", "failed", "the file is empty"],
        ["a.wav", "C major", "440.0", "4.000", "ok", ""],
        ["cut.wav", summary()["cut.wav"]["key"], "440.0", "2.000", "ok", cut],
        ["live/b.flac", "D major", "440.0", "4.000", "ok", ""],
    ]


def test_only_what_changed_is_redone(monkeypatch):
    both = ["a.wav", "b.flac"]
    assert redone() == both
    before = contents(OUT)
    assert redone() == []
    assert contents(OUT) == before
    song(Path("music/a.wav"), "D")
    assert redone() == ["a.wav"]
    assert summary()["a.wav"]["key"] == "D major"
    (OUT / "live/b.lab").unlink()
    assert redone() == ["b.flac"]
    assert redone(formats="lab,json") == both
    assert redone() == redone(formats="json") == []
    assert redone(force=True) == both
    assert redone(vocabulary="majmin") == both
    assert redone(formats="json", vocabulary="majmin") == both
    monkeypatch.setattr(presets.Preset, "model", "new weights")
    assert redone(formats="json", vocabulary="majmin") == both


def test_a_library_that_has_moved_or_was_offline_is_not_redone():
    paths = ["music/a.wav", "music/live/b.flac"]
    annotate(paths)
    os.rename("music", "moved")
    assert set(annotate(paths).values()) == {"failed"}
    assert redone(inputs="moved") == []
    assert {row["status"] for row in summary().values()} == {"ok"}


def test_namesakes_never_overwrite_each_other_even_in_separate_runs():
    annotate("music/a.wav")
    before = contents(OUT)["a.lab"]
    annotate(song(Path("music/a.flac"), "D"))
    (refused,) = chordrec.annotate(song(Path("other/a.wav"), "D"), OUT)
    assert "holds the results of" in refused.message
    assert contents(OUT)["a.lab"] == before != contents(OUT)["a.flac.lab"]
    assert {name: row["key"] for name, row in summary().items()} == {"a.flac": "D major", "a.wav": "C major"}
    assert annotate("other/a.wav", force=True) == {"a.wav": "done"}
    assert contents(OUT)["a.lab"] != before


def test_files_that_we_did_not_write_are_replaced_only_by_force():
    OUT.mkdir()
    (OUT / "summary.csv").write_text("mine")
    with pytest.raises(OutputError, match=r"summary\.csv exists, and is not from an earlier run"):
        annotate()
    os.rename(OUT / "summary.csv", OUT / "a.lab")
    assert annotate() == {"a.wav": "failed", "b.flac": "done"}
    assert (OUT / "a.lab").read_text() == "mine"
    assert annotate(force=True)["a.wav"] == "done"


def test_an_input_is_not_replaced_even_by_force():
    OUT.mkdir()
    for name in ("a.wav", "x.lab"):
        shutil.copy("music/a.wav", OUT / name)
    os.rename(OUT / "a.wav", OUT / "x.wav")
    annotate(OUT / "x.lab", force=True)
    annotate(OUT, force=True)
    assert (OUT / "x.lab").read_bytes() == Path("music/a.wav").read_bytes()
    with pytest.raises(UsageError, match="also an input"):
        annotate(OUT / "summary.csv", force=True)


@pytest.mark.parametrize("writes", range(7))
@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_stop_at_any_write_leaves_only_whole_files_and_the_same_call_carries_on(fault, writes, monkeypatch):
    chordrec.annotate("music", "whole", formats="lab,csv")
    whole, left, real = contents(Path("whole")), iter(range(writes)), files.os.replace

    def failing(*paths):
        if next(left, None) is None:
            raise fault
        real(*paths)

    with monkeypatch.context() as patch, pytest.raises((OutputError, KeyboardInterrupt)):
        patch.setattr(files.os, "replace", failing)
        annotate(formats="lab,csv")
    assert contents(OUT).items() <= whole.items()
    assert redone(formats="lab,csv") == ["a.wav"] * (writes < 3) + ["b.flac"] * (writes < 5)
    assert contents(OUT) == whole


def test_a_run_with_other_options_that_is_stopped_early_spoils_only_what_it_reached():
    def stop(outcome, finished, total):
        raise KeyboardInterrupt

    annotate()
    with pytest.raises(KeyboardInterrupt):
        annotate(key="Eb", progress=stop)
    assert [row["status"] for row in summary().values()] == ["ok", "pending"]
    assert redone() == ["a.wav"]


def test_what_a_kill_leaves_is_cleared_away():
    annotate()
    whole, lines = contents(OUT), (OUT / MANIFEST_NAME).read_text().splitlines()
    unfinished = json.dumps(json.loads(lines[2]) | {"results": {"lab": ""}})
    (OUT / MANIFEST_NAME).write_text("\n".join([*lines[:2], unfinished, lines[2][:50]]))
    (OUT / "live" / f"{files.PARTIAL_PREFIX}1").write_text("0.0")
    assert redone() == ["b.flac"]
    assert contents(OUT) == whole


STORED = """\
{"format": "chordrec-manifest", "version": 1}
{"name": "x/a.mp3", "source": "/m/x/a.mp3", "stem": "x/a", "audio": "5:7", "results": {"lab": "0f"}, \
"key": "A minor", "tuning_hz": 440.0, "duration": 1.5, "error": "", "warning": "cut"}
"""


def test_version_1_of_the_manifest_is_read_and_written():
    Path(MANIFEST_NAME).write_text(STORED)
    manifest = Manifest(Path())
    wanted = Entry("x/a.mp3", "/m/x/a.mp3", "x/a", "5:7", {"lab": "0f"}, "A minor", 440.0, 1.5, "", "cut")
    assert manifest.entries == {"x/a.mp3": wanted}
    manifest.rewrite()
    assert Path(MANIFEST_NAME).read_text() == STORED


@pytest.mark.parametrize(
    ("old", "new"),
    [('"x/a"', '"../a"'), ('"x/a"', '"/a"'), ("440.0", '"A"'), ('{"lab": "0f"}', "[]"), ("A minor", "H")],
)
def test_a_damaged_entry_is_forgotten(old, new):
    Path(MANIFEST_NAME).write_text(STORED.replace(old, new))
    assert Manifest(Path()).entries == {}


def test_a_newer_manifest_is_refused():
    Path(MANIFEST_NAME).write_text(STORED.replace('"version": 1', '"version": 2'))
    with pytest.raises(OutputError, match="a newer chordrec"):
        Manifest(Path())


def test_two_runs_cannot_share_a_folder():
    with locked(OUT), pytest.raises(OutputError, match="another run"):
        annotate()


@pytest.mark.parametrize(
    "options",
    [
        {"formats": "doc"},
        {"formats": []},
        {"preset": "x"},
        {"vocabulary": "x"},
        {"tuning_hz": 4},
        {"jobs": 0},
        {"bpm": 1},
        {"notation": "x"},
    ],
)
def test_a_wrong_option_is_refused_before_anything_is_written(options):
    with pytest.raises(UsageError):
        annotate(**options)
    assert not OUT.exists()


def test_no_audio_at_all_is_an_error():
    Path("empty").mkdir()
    with pytest.raises(AudioError, match="empty: no audio files found"):
        annotate("empty")
