"""A real `dask scheduler` and two `dask worker` processes, all on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

import chordrec
from chordrec.cli import main
from chordrec.collection import cluster, run_each
from chordrec.errors import UsageError
from tests.collection.support import contents, song, wait_until

distributed = pytest.importorskip("distributed")


def kill(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


@pytest.fixture
def dask(tmp_path):
    def start(*words):
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True)
        cleanup.callback(kill, process)
        return process

    with ExitStack() as cleanup:
        yield start


def test_a_cluster_that_loses_a_worker_gives_what_a_local_run_does(dask, tmp_path, monkeypatch):
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
    work = tmp_path / "work"  # not the workers' folder, so relative paths would be lost on them
    for number in range(24):
        song(work / "music" / f"{number % 3}" / f"{number}.wav", "CD"[number % 2])
    (work / "music" / "bad.mp3").touch()
    monkeypatch.chdir(work)
    file = tmp_path / "scheduler.json"
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    chordrec.annotate("music", "local", formats="lab,json", jobs=1)

    def kill_one_half_way(outcome, finished, total):
        if finished == total // 2:
            kill(workers[0])

    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        chordrec.annotate(
            "music", "remote", formats="lab,json", scheduler=address, progress=kill_one_half_way
        )
        assert len(client.nthreads()) == 1
    assert len(contents(Path("remote"))) == 2 * 24 + 1
    assert contents(Path("remote")) == contents(Path("local"))

    monkeypatch.setattr(cluster, "_CONNECT_TIMEOUT_S", 2)
    with pytest.raises(chordrec.ChordrecError, match="the scheduler was lost; run again to carry on"):
        chordrec.annotate("music", "lost", scheduler=address, progress=lambda *news: kill(scheduler))


def test_a_scheduler_that_does_not_answer_is_one_line(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(cluster, "_CONNECT_TIMEOUT_S", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        words = [str(song(tmp_path / "a.wav")), "-o", str(tmp_path / "out"), "--scheduler", address]
        assert main(["annotate", *words]) == 1
    (line,) = capfd.readouterr().err.splitlines()
    assert line.startswith(f"chordrec: {address}: cannot reach the scheduler")


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("", "like tcp://"),
        ("nonsense://a:1", "like tcp://"),
        ("tcp://a", "like tcp://"),
        ("tls://a:1", "no TLS"),
    ],
)
def test_a_wrong_address_is_refused_before_any_connection(address, cause, monkeypatch):
    monkeypatch.setattr(distributed, "Client", None)
    with pytest.raises(UsageError, match=cause):
        list(run_each(str, [Path("a")], scheduler=address))
