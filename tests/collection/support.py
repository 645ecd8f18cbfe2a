import sys
import time

import psutil
import soundfile

from tests.synthesis import chord_audio

CHORDREC = [sys.executable, "-m", "chordrec"]


def song(path, tonic="C"):
    """Four seconds in a major key."""
    chords = {"C": ["C", "F", "G", "C"], "D": ["D", "G", "A", "D"]}[tonic]
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, chord_audio(chords, 1.0, 8000), 8000)
    return path


def contents(folder):
    """Every file but the manifest, which holds absolute paths."""
    files = (path for path in folder.rglob("*") if path.is_file() and "manifest" not in path.name)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
