"""The command as a process: its start, its streams and its end."""

import os
import signal
import subprocess
import sys
import warnings

import pytest
import soundfile

from chordrec import __version__, cli
from chordrec.errors import ChordrecWarning
from tests.songs import song
from tests.synthesis import chord_audio

COMMAND = [sys.executable, "-m", "chordrec"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and pipes")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    song("C | G").save("song.json")


@pytest.mark.parametrize("verb", ["", "key"])
def test_help_gives_examples_without_importing_numpy(verb):
    command = [sys.executable, "-X", "importtime", "-m", "chordrec", *verb.split(), "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "examples:" in done.stdout
    assert "chordrec.formats" in done.stderr or "chordrec.theory" in done.stderr
    assert not {"numpy", "numba", "rich"} & {line.split()[-1] for line in done.stderr.splitlines()}


def test_version(capsys):
    assert cli.main(["--version"]) == 0
    assert capsys.readouterr().out == f"chordrec {__version__}\n"


def test_a_warning_is_one_harmless_line(monkeypatch, capsys):
    def run(args):
        warnings.warn("a\nb\x1b[2J", ChordrecWarning, stacklevel=1)
        return 0

    monkeypatch.setattr("chordrec.cli.analyse.run", run)
    assert cli.main(["x"]) == 0
    assert capsys.readouterr() == ("", "chordrec: warning: a b\ufffd[2J\n")


def test_names_may_begin_with_a_dash():
    os.rename("song.json", "-odd one.json")
    assert cli.main(["--chords", "-odd one.json", "-o", "-out.lab", "-oup.lab", "--transpose", "-2"]) == 0
    assert sorted(os.listdir()) == ["-odd one.json", "-out.lab", "up.lab"]
    with open("-out.lab") as file:
        assert file.read().split()[2] == "Bb:maj"


@posix_only
def test_any_name_works_in_an_ascii_locale():
    name = "-100% é 夜.wav"
    soundfile.write(name, chord_audio(["C", "F", "G", "C"]), 22050)
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run([*COMMAND, "key", name, "né.wav"], env=environment, capture_output=True)
    assert (done.returncode, done.stdout.decode()) == (1, f"./{name}\tC major\n")
    assert done.stderr.decode() == "chordrec: né.wav: no such file\n"


@posix_only
def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "--chords", "song.json"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (cli.CLOSED_PIPE, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_under_standard_output_is_one_line():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "--chords", "song.json"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"chordrec: No space left on device\n")


@posix_only
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_traceback_and_no_file(tmp_path, stop):
    with subprocess.Popen(
        [*COMMAND, "-", "-o", "song.lab"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "TMPDIR": str(tmp_path)},
    ) as process:
        process.stdin.write(bytes(3 << 20))  # more than a pipe holds, so the command is reading by now
        process.send_signal(stop)
        _, errors = process.communicate()
    assert (process.returncode, errors) == (-stop if stop == signal.SIGINT else 128 + stop, b"")
    assert os.listdir() == ["song.json"]
