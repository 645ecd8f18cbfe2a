"""Timing a chordrec process, and making long or many recordings out of one song."""

from __future__ import annotations

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
import soundfile

from chordrec.audio import open_mono
from chordrec.observations import Floats

EXAMPLE = Path(__file__).parents[1] / "chordrec" / "example.ogg"
RATE_HZ = 44100
_LOOK_S = 0.01


class Usage(NamedTuple):
    seconds: float
    peak_mb: float  # of the process itself
    worker_peak_mb: float  # of the largest process that it started


def run_chordrec(*words: object) -> Usage:
    """Run the command in a new process, which must succeed."""
    with tempfile.TemporaryFile() as messages:
        began = time.perf_counter()
        command = [sys.executable, "-m", "chordrec", *map(str, words)]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=messages)
        peak = worker_peak = 0.0
        children, looked = [], began
        while process.poll() is None:
            with contextlib.suppress(psutil.Error, OSError):
                peak = max(peak, _peak_mb(process))
                if time.perf_counter() - looked > 50 * _LOOK_S:  # finding children is costly
                    children, looked = process.children(), time.perf_counter()
                worker_peak = max(worker_peak, 0.0, *map(_peak_mb, children))
            time.sleep(_LOOK_S)
        seconds = time.perf_counter() - began
        if process.returncode:
            messages.seek(0)
            sys.exit(messages.read()[-2000:].decode(errors="replace"))
    return Usage(seconds, peak, worker_peak)


def _peak_mb(process: psutil.Process) -> float:
    """Linux keeps the high-water mark; elsewhere a short peak between two looks is missed."""
    if sys.platform != "linux":
        return float(process.memory_info().rss / 1e6)
    mark = Path(f"/proc/{process.pid}/status").read_text().partition("VmHWM:")[2]
    return int(mark.split()[0]) * 1024 / 1e6 if mark else 0.0


def stereo(song: Path) -> Floats:
    with open_mono(song, rate=RATE_HZ) as audio:
        mono = np.concatenate(list(audio.blocks())).clip(-1, 1)
    return np.stack([mono, 0.8 * mono], axis=1)


def write_looped(path: Path, samples: Floats, seconds: float) -> Path:
    """A file of any length, in the format of its extension; 16-bit if that is WAV."""
    with soundfile.SoundFile(path, "w", RATE_HZ, 2) as file:
        for frames_left in range(round(seconds * RATE_HZ), 0, -len(samples)):
            file.write(samples[:frames_left])
    return path
