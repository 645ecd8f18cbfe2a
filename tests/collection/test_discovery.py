import os
from pathlib import Path

import pytest

from chordrec.collection import discover
from chordrec.collection.naming import stems_for
from chordrec.errors import ChordrecWarning, UsageError


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(*names, content=b"\0"):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)


def names(*inputs):
    return [found.name for found in discover(inputs)]


def test_a_folder_gives_its_audio_by_name_or_by_content():
    make("m/b.MP3", "m/a/z.flac", "m/...Baby.m4a", "m/cover.jpg", "m/._b.MP3", "m/.Trash-1/x.mp3", "m/a.txt")
    make("m/memo", content=b"RIFF\0\0\0\0WAVE")
    os.mkfifo("m/pipe.wav")
    assert names("m") == ["...Baby.m4a", "b.MP3", "memo", "a/z.flac"]
    assert discover("m")[-1].path == Path("m/a/z.flac")


def test_links_are_followed_but_loops_are_not():
    make("m/real/a.wav", "elsewhere/b.wav", "outside.wav")
    links = {
        "m/alias": "real",
        "m/more": "../elsewhere",
        "m/real/back": "..",
        "m/up": "..",
        "m/l.wav": "l.wav",
    }
    for link, target in (links | {"elsewhere/m": "../m", "m/gone.wav": "nowhere"}).items():
        os.symlink(target, link)
    assert names("m") == ["gone.wav", "real/a.wav", "more/b.wav"]


def test_several_inputs_are_named_from_the_folder_that_holds_them_all():
    make("m/x/1.wav", "m/y/1.wav", "m/y/2.wav")
    Path("list.txt").write_text("m/y/2.wav\nm/x\nm/y/gone.wav\n")
    assert names("m/x/1.wav") == ["1.wav"]
    assert names("m/x", "m/y", "m/y/../x/1.wav") == ["x/1.wav", "y/1.wav", "y/2.wav"]
    assert names("list.txt") == ["y/2.wav", "x/1.wav", "y/gone.wav"]


def test_a_mistyped_input_does_not_move_the_others():
    make("m/x/1.wav")
    assert names("m/x", "typo")[0] == "1.wav"


def test_notes_that_a_shells_star_brings_are_passed_over():
    make("a.wav", "._a.wav")
    make("notes.txt", "page.mp3", content=b"See AC/DC.\n")
    make("rip.log", content=b"Filename C:/a.wav\n")
    with pytest.warns(ChordrecWarning, match="neither audio nor a list") as caught:
        assert names("a.wav", "._a.wav", "notes.txt", "page.mp3", "rip.log") == ["a.wav", "page.mp3"]
    assert len(caught) == 2


@pytest.mark.parametrize("name", ["", "-"])
def test_no_name_is_not_the_working_folder(name):
    with pytest.raises(UsageError):
        discover([name])


@pytest.mark.parametrize(
    ("files", "earlier", "stems"),
    [
        (["a.mp3", "x/a.mp3", "No. 1"], {}, ["a", "x/a", "No. 1"]),
        (["a.mp3", "a.flac"], {}, ["a.mp3", "a.flac"]),
        (["a.mp3", "a.flac"], {"a.mp3": "a"}, ["a", "a.flac"]),
        (["a.flac"], {"a.mp3": "a"}, ["a.flac"]),
        (["é.mp3", "E\u0301.mp3"], {}, ["é.mp3", "E\u0301.mp3 (2)"]),
        (["a.mp3.wav", "a.mp3", "a.flac"], {}, ["a.mp3", "a.mp3 (2)", "a.flac"]),
        (["a.mp3", "a.keys.mp3"], {}, ["a", "a.keys.mp3"]),
        (["summary.mp3"], {}, ["summary.mp3"]),
    ],
)
def test_no_two_recordings_share_a_result(files, earlier, stems):
    assert list(stems_for(files, earlier)) == stems
