"""Lists of files as people save them."""

from pathlib import Path

import pytest

from chordrec.errors import LabelError
from chordrec.formats.reading import is_text, read_list

NAMES = ["a.wav", "sub/Café, live; 2.mp3", "#1.wav"]


@pytest.fixture(autouse=True)
def songs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sub").mkdir()
    for name in NAMES:
        Path(name).write_bytes(b"RIFF\0\0")


def listed(content, name="list.txt"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return [str(path) for path in read_list(name)]


def lines(pattern):
    return "".join(pattern.format(name) + "\n" for name in NAMES)


SAME_LIST = {
    "plain": lines("{}"),
    "padded, with blank lines and CRLF": lines(" {}\t\r\n\r"),
    **{encoding: lines("{}").encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "a title, a header and comments": "My songs\npath\n" + lines("# gone.wav\n{}"),
    "quoted": lines('"{}"'),
    "a spreadsheet": "id,file,key\n" + lines('1,"{}",A minor') + ",,\n",
    "tabs": lines("{}\tA minor"),
    "backslashes": lines("{}").replace("/", "\\"),
    "decomposed accents": lines("{}").replace("é", "e\u0301"),
    "M3U": "#EXTM3U\n" + lines("#EXTINF:1,AC/DC - x.mp3\n{}"),
}


@pytest.mark.parametrize("form", SAME_LIST)
def test_every_form_gives_the_same_paths(form):
    assert listed(SAME_LIST[form]) == NAMES
    assert is_text("list.txt")


def test_file_addresses_and_names_that_are_not_utf_8(tmp_path):
    Path("caf\udce9.wav").touch()
    assert listed(b"caf\xe9.wav") == ["caf\udce9.wav"]
    assert listed((tmp_path / NAMES[1]).as_uri()) == [str(tmp_path / NAMES[1])]


def test_missing_files_are_kept_for_the_caller_to_report():
    assert listed('gone.wav\n"gone, too.wav"\ngone, three.wav\n1,four.wav,Am\nfive\n') == [
        *("gone.wav", "gone, too.wav", "gone, three.wav", "four.wav", "five")
    ]


def test_a_missing_file_is_not_taken_for_one_that_is_part_of_its_name():
    assert listed("Take 2, a.wav") == ["Take 2, a.wav"]


def test_a_path_may_be_relative_to_the_list_or_to_the_working_folder():
    assert listed("Café, live; 2.mp3\na.wav", "sub/list.txt") == [NAMES[1], "a.wav"]


def test_a_path_that_could_be_either_is_ambiguous_except_in_a_playlist():
    Path("sub/a.wav").touch()
    with pytest.raises(LabelError, match=r'sub/list\.txt, line 2: "a\.wav" is both beside the list and in'):
        listed("\na.wav", "sub/list.txt")
    assert listed("a.wav", "sub/list.m3u") == ["sub/a.wav"]


def test_a_list_of_nothing_and_audio_are_refused():
    with pytest.raises(LabelError, match=r"list\.txt: the list names no files"):
        listed("# none\n")
    with pytest.raises(LabelError, match=r"a\.wav: this is not a text file"):
        read_list("a.wav")
    assert not any(map(is_text, ["a.wav", "sub", "nope"]))
