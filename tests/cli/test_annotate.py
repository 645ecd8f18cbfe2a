"""`chordrec annotate` as a process, with real workers."""

import os
import pty
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.collection.support import CHORDREC, contents, song, wait_until

SONGS = 12


@pytest.fixture(autouse=True)
def music(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = song(Path("music/0.wav"))
    for number in range(1, SONGS):
        shutil.copy(first, f"music/{number}.wav")


def start(*words, **options):
    command = [*CHORDREC, "annotate", *words, "-o", "out", "--jobs", "1"]
    return subprocess.Popen(command, **{"stderr": subprocess.PIPE, "text": True} | options)


def finish(process):
    lines = process.communicate()[1].splitlines()
    return process.returncode, lines


def test_a_bad_file_is_reported_and_the_rest_are_finished():
    Path("music/\x1b[2Jbad.mp3").touch()
    status, lines = finish(start("music", "--notation", "camelot"))
    assert status == 1
    assert "chordrec: music/\ufffd[2Jbad.mp3: the file is empty" in lines
    assert re.fullmatch(r"\[5/13\] music/\d+\.wav: 8B \(0:\d\d:\d\d left\)", lines[4])
    assert lines[-1] == f"chordrec: {SONGS} done, 0 unchanged, 1 failed; see out/summary.csv"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_carries_on_after_a_signal(stop):
    os.mkfifo("music/slow.wav")  # nobody writes to it, so the run is still going when the signal comes
    inputs = [*(f"music/{n}.wav" for n in range(4)), "music/slow.wav", "music"]
    process = start(*inputs, start_new_session=True)
    wait_until(Path("out/3.lab").exists)
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    status, lines = finish(process)
    assert status == -stop
    assert all(line.startswith("[") for line in lines)

    os.unlink("music/slow.wav")
    shutil.copy("music/0.wav", "music/slow.wav")
    status, lines = finish(start(*inputs))
    assert status == 0
    assert re.search("(9 done, 4|10 done, 3) unchanged", lines[-1])
    results = contents(Path("out"))
    assert results.pop("summary.csv").count(b",ok,") == len(results) == SONGS + 1
    assert len(set(results.values())) == 1


def test_a_terminal_gets_a_bar_with_the_time_left():
    screen, terminal = pty.openpty()
    os.mkfifo("slow.wav")
    process = start(
        "music", "slow.wav", stderr=terminal, env=os.environ | {"TERM": "xterm", "LANG": "C.UTF-8"}
    )
    os.close(terminal)
    shown = bytearray()
    try:
        wait_until(
            lambda: shown.extend(os.read(screen, 4096)) or re.search(rb"12/13.*\d:\d\d:\d\d left", shown)
        )
    finally:
        process.kill()
        process.wait()
        os.close(screen)
    assert "━".encode() in shown
    assert b"[1/" not in shown
