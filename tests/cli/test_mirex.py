import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from chordrec.cli import main
from tests.synthesis import chord_audio

SCRIPTS = Path(__file__).parents[2] / "mirex"
LABELS = ["F:maj", "Bb:maj", "C:maj", "F:maj"]

needs_a_shell = pytest.mark.skipif(os.name != "posix", reason="the wrappers are shell scripts")


@pytest.fixture(autouse=True)
def song(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("my song.wav", chord_audio(LABELS, rate=8000), 8000)


def labels(path):
    return [line.split()[2] for line in Path(path).read_text().splitlines()]


def chords(*arguments):
    return main(["mirex", "chords", "--preset", "mirex2008", *arguments])


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        (["my song.wav", "out.lab"], "out.lab"),
        (["do_chord_identification", "my song.wav", "out.txt"], "out.txt"),
        (["list.txt", "scratch", "new/results"], "new/results/my song.wav.txt"),
        (["list.txt", "results"], "results/my song.wav.txt"),
        (["my song.wav", "."], "my song.wav.txt"),
    ],
)
def test_every_form_of_call(arguments, output):
    Path("list.txt").write_text("my song.wav\n")
    assert chords(*arguments) == 0
    assert labels(output) == LABELS


def test_prepare_succeeds_quietly(capsys):
    assert chords("prepare") == 0
    assert capsys.readouterr() == ("", "")


def test_the_published_system_writes_diminished_and_augmented_as_one_no_chord():
    soundfile.write("odd.wav", chord_audio(["C", "Bdim", "Caug", "Am"], rate=8000), 8000)
    assert chords("odd.wav", "out.lab") == 0
    assert labels("out.lab") == ["C:maj", "N", "A:min"]


@pytest.mark.parametrize("content", [None, b"", b"Dear diary\nsee song.wav\n", bytes(range(256))])
def test_bad_input_gets_one_line_and_leaves_no_output(content, capsys):
    if content is not None:
        Path("bad.wav").write_bytes(content)
    assert chords("bad.wav", "out.lab") == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("chordrec: bad.wav: ")
    assert not Path("out.lab").exists()


def test_a_list_goes_on_after_a_failure_and_never_overwrites_a_namesakes_result(capsys):
    Path("other").mkdir()
    soundfile.write("other/my song.wav", chord_audio(["E"], rate=8000), 8000)
    Path("list.txt").write_text("absent.wav\nmy song.wav\nother/my song.wav\n")
    assert chords("list.txt", "results") == 1
    assert len(capsys.readouterr().err.splitlines()) == 2
    assert os.listdir("results") == ["my song.wav.txt"]
    assert labels("results/my song.wav.txt") == LABELS


@pytest.mark.parametrize(
    "arguments", [["my song.wav"], ["my song.wav", "my song.wav"], ["--preset", "best", "my song.wav", "out"]]
)
def test_wrong_calls(arguments):
    assert chords(*arguments) == 2


def test_silence_has_no_key(capsys):
    soundfile.write("silence.wav", np.zeros(8000), 8000)
    assert main(["mirex", "key", "silence.wav", "out.txt"]) == 0
    assert Path("out.txt").read_text() == "X\n"
    assert "no key" in capsys.readouterr().err


@needs_a_shell
def test_the_wrappers_work_through_links_and_with_spaces(tmp_path):
    soundfile.write("cd.wav", chord_audio(LABELS, rate=44100), 44100, "PCM_16")
    Path("my bin").mkdir()
    Path("my bin/far").symlink_to(SCRIPTS / "doChordID.sh")
    Path("my bin/near").symlink_to("far")
    environment = {**os.environ, "CHORDREC_PYTHON": sys.executable}
    subprocess.run(
        ["my bin/near", "--preset", "mirex2008", "cd.wav", "my out.lab"], env=environment, check=True
    )
    subprocess.run([SCRIPTS / "doKeyID.sh", "my song.wav", "my key.txt"], env=environment, check=True)
    assert labels("my out.lab") == LABELS
    assert Path("my key.txt").read_text() == "F\tmajor\n"


# Stand-ins for `python -m venv` and for the new environment's Python, so that nothing is downloaded.
FAKE_VENV = """
import pathlib, shutil, sys
folder = pathlib.Path(sys.argv[1], "bin")
folder.mkdir()
for name in ("python", "pip"):
    shutil.copy("fake-python", folder / name)
"""
FAKE_PYTHON = """#!/bin/sh
if [ "$2" = pip ]; then
    for last; do :; done
    echo "$last" >> installs
    sleep 0.2
    [ ! -e offline ]
else
    echo "ran $*"
fi
"""


@pytest.fixture
def clone(tmp_path):
    root = tmp_path / "a clone"
    shutil.copytree(SCRIPTS, root / "mirex")
    (root / "pyproject.toml").write_text(
        'dependencies = [\n  "not-installed>=1",  # [why]\n]\nplot = ["b"]\ntest = ["chordrec[plot]", "c"]\n'
    )
    (root / "venv.py").write_text(FAKE_VENV)
    (root / "fake-python").write_text(FAKE_PYTHON)
    (root / "fake-python").chmod(0o755)
    return root


def start(clone, *arguments):
    environment = {**os.environ, "CHORDREC_PYTHON": sys.executable, "PYTHONPATH": str(clone)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([clone / "mirex/python.sh", *arguments], env=environment, **pipes)


def output(clone, *arguments):
    return start(clone, *arguments).communicate()[0]


@needs_a_shell
def test_parallel_first_runs_install_once_and_an_extra_once_more(clone):
    assert [run.communicate()[0] for run in [start(clone, "job") for _ in range(3)]] == ["ran job\n"] * 3
    assert [output(clone, "--extra", extra, "job") for extra in ("test", "plot")] == ["ran job\n"] * 2
    assert (clone / "installs").read_text() == ".\n.[test]\n"


@needs_a_shell
def test_a_half_finished_install_is_made_afresh(clone):
    (clone / "offline").touch()
    failed = start(clone, "job")
    assert "pip could not install" in failed.communicate()[1]
    assert failed.returncode == 1
    (clone / "offline").rename(clone / ".venv/debris")
    assert output(clone, "job") == "ran job\n"
    assert not (clone / ".venv/debris").exists()


@needs_a_shell
def test_a_venv_that_the_user_made_is_never_emptied(clone):
    (clone / ".venv").mkdir()
    (clone / ".venv/theirs").touch()
    assert "has no pip" in start(clone, "job").communicate()[1]
    assert (clone / ".venv/theirs").exists()


@needs_a_shell
def test_a_python_that_has_the_dependencies_is_used_as_it_is(clone):
    (clone / "pyproject.toml").write_text('dependencies = ["numpy>=1.9"]\n')
    assert output(clone, "-c", "import sys; print(sys.prefix)") == sys.prefix + "\n"
    assert not (clone / ".venv").exists()
