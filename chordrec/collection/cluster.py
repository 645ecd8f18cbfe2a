"""The same work on a Dask cluster.

Each Dask thread hands its file to a process of ours, as a local run does. So a bad file cannot take a Dask
worker down, and the results do not depend on how the cluster was started.
"""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from chordrec.collection.worker import Done, Workers
from chordrec.errors import ChordrecError, ChordrecWarning, UsageError
from chordrec.files import cause_of, printable

_CONNECT_TIMEOUT_S = 10
_QUEUED_PER_THREAD = 4  # enough to hide the network's delay, and few enough to keep the scheduler small

_workers = Workers()  # one set in each Dask worker


def run_on_cluster(
    task: bytes, paths: Iterable[Path], address: str, timeout_s: float | None
) -> Generator[Done[Any], None, None]:
    waiting = iter(paths)
    if (first := next(waiting, None)) is None:
        return
    with _connect(address) as client:
        try:
            yield from _run_all(client, task, chain([first], waiting), timeout_s)
        except (OSError, CancelledError):
            raise ChordrecError(
                f"{printable(address)}: the scheduler was lost; run again to carry on"
            ) from None
        finally:
            with contextlib.suppress(Exception):
                if client.status == "running":
                    client.run(_release_workers, on_error="ignore")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError("a cluster needs Dask: pip install 'chordrec[cluster]'") from None
    if fault := _fault_in(address):
        raise UsageError(f'cannot use the scheduler "{printable(address)}": {fault}')
    try:
        return Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except OSError as error:
        raise ChordrecError(f"{printable(address)}: cannot reach the scheduler: {cause_of(error)}") from None


def _fault_in(address: str) -> str | None:
    """Dask's client must not meet these: it would hang while closing, and then print a traceback."""
    from distributed.comm import get_address_host_port, parse_address
    from distributed.security import Security

    try:
        host, port = get_address_host_port(address)
    except (ValueError, NotImplementedError):
        host, port = "", 0
    if not host or not 0 < port < 65536:
        return "write its address like tcp://HOST:8786"
    try:
        settings = Security().get_connection_args("client")
    except (OSError, ValueError) as error:
        return f"Dask's TLS files cannot be loaded: {cause_of(error)}"
    is_encrypted = parse_address(address)[0] in ("tls", "wss")
    if is_encrypted and settings["ssl_context"] is None:
        return "Dask's configuration names no TLS certificates"
    if settings["require_encryption"] and not is_encrypted:
        return "Dask's configuration requires a tls:// address"
    return None


def _run_all(client: Any, task: bytes, paths: Iterator[Path], timeout_s: float | None) -> Iterator[Done[Any]]:
    from distributed import as_completed

    if not client.nthreads():
        warnings.warn("the cluster has no workers yet; waiting for one", ChordrecWarning, stacklevel=2)
    running: dict[Any, Path] = {}
    finished = as_completed(loop=client.loop)
    while True:
        room = _QUEUED_PER_THREAD * max(1, sum(client.nthreads().values())) - len(running)
        for path in islice(paths, max(0, room)):
            future = client.submit(_run_one, task, path.absolute(), timeout_s, pure=False)
            running[future] = path
            finished.add(future)
        if not running:
            return
        for future in finished.next_batch():
            yield _collected(future, running.pop(future))


def _collected(future: Any, path: Path) -> Done[Any]:
    try:
        return replace(future.result(), path=path)
    except (OSError, CancelledError):
        raise
    except Exception as error:  # such as a file that was on hand each time a machine went down
        return Done(path, error=f"the cluster failed on it: {type(error).__name__}: {printable(error)[:200]}")


def _run_one(task: bytes, path: Path, timeout_s: float | None) -> Done[Any]:
    return _workers.run(task, path, timeout_s)


def _release_workers() -> None:
    _workers.close_idle()
