"""A process that works on one file at a time, so that a crash or a hang costs only that file.

It is a plain subprocess, not `multiprocessing`'s: that would run an unguarded script again in each worker,
and could not limit the threads of its libraries before they load.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, Any, Generic, TypeVar

from chordrec.errors import ChordrecError, ChordrecWarning
from chordrec.files import cause_of, printable

Value = TypeVar("Value")

# A file's default time limit. It allows for a first run, a busy machine, and a day of audio at 6 kbit/s.
PATIENCE_S = 300.0
PATIENCE_S_PER_MB = 20.0

_TICK_S = 0.25
_ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


@dataclass(frozen=True)
class Done(Generic[Value]):
    """What came of one file: a value or an error. The messages leave out the file's name."""

    path: Path
    value: Value | None = None
    error: str | None = None
    warnings: tuple[str, ...] = ()


class Worker:
    """Starts its process when first needed, and again after a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._is_closed = False

    def run(self, pickled_task: bytes, path: Path, timeout_s: float | None) -> Done[Any]:
        limit_s = timeout_s or _patience_s(path)
        process = self._started()
        with contextlib.suppress(OSError, ValueError):  # if it has died, the reply says so
            assert process.stdin
            _send(process.stdin, pickle.dumps((pickled_task, path.absolute())))
        waited_s = 0.0
        while waited_s < limit_s:  # counted in ticks, since a clock would run on while a laptop sleeps
            try:
                reply = self._replies.get(timeout=_TICK_S)
            except queue.Empty:
                waited_s += _TICK_S
                continue
            if reply is None:
                return Done(path, error=f"its worker {_death(process.wait())}")
            return replace(pickle.loads(reply), path=path)
        _end(process)
        return Done(path, error=f"its worker was stopped after {limit_s:.0f} s without a result")

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            if self._process:
                _end(self._process)

    def _started(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._is_closed:
                raise ChordrecError("the run has ended")
            if self._process is None or self._process.poll() is not None:
                if self._process:
                    _end(self._process)
                self._process, self._replies = _start(), queue.SimpleQueue()
                _relay(self._process.stdout, self._replies.put, then=partial(self._replies.put, None))
            return self._process


def _patience_s(path: Path) -> float:
    with contextlib.suppress(OSError):
        return PATIENCE_S + PATIENCE_S_PER_MB * os.path.getsize(path) / 1e6
    return PATIENCE_S


def _start() -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
        )
    except OSError as error:
        raise ChordrecError(f"cannot start a worker: {cause_of(error)}; try fewer jobs") from None


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    with contextlib.suppress(OSError):
        assert process.stdin
        process.stdin.close()


def _death(status: int) -> str:
    if status >= 0:
        return f"crashed with exit status {status}"
    if status == -signal.SIGKILL:
        return "was killed, perhaps for lack of memory"
    return f"crashed: {(signal.strsignal(-status) or 'unknown signal').lower()}"


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8, "little") + message)
    pipe.flush()


def _relay(pipe: Any, deliver: Callable[[bytes], None], then: Callable[[], None]) -> None:
    """Deliver whole messages from a thread until the pipe closes. Not every system can wait on a pipe."""

    def read() -> None:
        with pipe:
            while (size := int.from_bytes(pipe.read(8), "little")) and len(
                message := pipe.read(size)
            ) == size:
                deliver(message)
        then()

    threading.Thread(target=read, daemon=True).start()


def serve() -> None:
    """The worker's side. It ends when its parent does, even in the middle of a file."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a task prints must not pass for a reply
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    _relay(os.fdopen(os.dup(0), "rb"), requests.put, then=partial(os._exit, 0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    while True:
        _send(replies, _attempt(*pickle.loads(requests.get())))


@lru_cache(maxsize=1)
def _task(pickled: bytes) -> Callable[[Path], Any]:
    return pickle.loads(pickled)


def _attempt(pickled_task: bytes, path: Path) -> bytes:
    def without_name(message: object) -> str:
        return printable(message).removeprefix(f"{printable(path)}: ")

    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ChordrecWarning)
            value = _task(pickled_task)(path)
        notes = (without_name(note.message) for note in caught if issubclass(note.category, ChordrecWarning))
        return pickle.dumps(Done(path, value, warnings=tuple(dict.fromkeys(notes))))
    except ChordrecError as error:
        return pickle.dumps(Done(path, error=without_name(error)))
    except Exception as error:
        return pickle.dumps(Done(path, error=f"unexpected {type(error).__name__}: {printable(error)}"))


class Workers:
    """Lends each thread an idle worker, and makes one when there is none."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._lock = threading.Lock()
        self._is_closed = False

    def run(self, pickled_task: bytes, path: Path, timeout_s: float | None) -> Done[Any]:
        with self._lock:
            if self._is_closed:
                raise ChordrecError("the run has ended")
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
        try:
            return worker.run(pickled_task, path, timeout_s)
        finally:
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)

    def close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            for worker in (*self._idle, *self._busy):
                worker.close()
