import os
import stat

import pytest

from chordrec import cores
from chordrec.errors import OutputError, UsageError
from chordrec.files import DiskFullError, printable, refuse_overwrite, write_atomically


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Café 夜 🎸", "Café 夜 🎸"),
        ("a\x1b[2J\x9b\u202e", "a\ufffd[2J\ufffd\ufffd"),
        ("two\nlines", "two lines"),
        ("caf\udce9", "caf\ufffd"),
        ("caf\udcc3\udca9", "café"),
        ("\udcc2\udc9b \ud800", "\ufffd\ufffd \ufffd"),
    ],
)
def test_printable_text_is_one_harmless_line(text, shown):
    assert printable(text) == shown


def test_writing_keeps_a_files_link_and_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "é\n")
    assert (tmp_path / "real").read_bytes() == b"\xc3\xa9\n"
    assert stat.S_IMODE((tmp_path / "real").stat().st_mode) == 0o600
    assert sorted(os.listdir(tmp_path)) == ["link", "real"]


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "Full"), DiskFullError)]
)
def test_a_write_that_stops_leaves_the_old_file_and_nothing_else(fault, raised, tmp_path):
    def pieces():
        yield b"new"
        raise fault

    (tmp_path / "a").write_text("old")
    with pytest.raises(raised):
        write_atomically(tmp_path / "a", pieces())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(tmp_path / "pipe", b"hello")
    assert os.read(reader, 9) == b"hello"
    os.close(reader)


@pytest.mark.parametrize(("name", "cause"), [("no/a", "its folder does not exist"), (".", "is a directory")])
def test_a_path_that_cannot_be_written_is_named(name, cause, tmp_path):
    with pytest.raises(OutputError, match=f": cannot write: {cause}$"):
        write_atomically(tmp_path / name, b"")


def test_an_input_is_known_under_any_name(tmp_path):
    (tmp_path / "in").touch()
    os.link(tmp_path / "in", tmp_path / "out")
    refuse_overwrite(tmp_path / "new", [tmp_path / "in", None])
    with pytest.raises(UsageError, match="out: this is also an input"):
        refuse_overwrite(tmp_path / "out", [None, tmp_path / "in"])


@pytest.mark.parametrize(("quota", "usable"), [("max 100000", 8), ("150000 100000", 2)])
def test_a_containers_quota_limits_the_cores(quota, usable, tmp_path, monkeypatch):
    (tmp_path / "cpu.max").write_text(quota)
    monkeypatch.setattr(cores, "_CONTAINER_QUOTA", tmp_path / "cpu.max")
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(8), raising=False)
    assert cores.usable_cores() == usable
