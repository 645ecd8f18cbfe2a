"""One task on many files."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path

from chordrec.collection.worker import Done, Value, Workers
from chordrec.cores import usable_cores
from chordrec.errors import UsageError


def run_each(
    task: Callable[[Path], Value],
    paths: Iterable[Path],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout_s: float | None = None,
) -> Generator[Done[Value], None, None]:
    """Yield what `task` makes of each path, in the order that they finish.

    `task` must pickle, and be importable from a module. It runs in `jobs` single-threaded processes (one a
    core by default), or on the Dask cluster at `scheduler`. A file that raises, crashes its process or takes
    over `timeout_s` gets an error, and the rest go on. Close the generator to stop early.
    """
    check_workers(jobs, scheduler, timeout_s)
    try:
        pickled = pickle.dumps(task)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise UsageError(f"the options cannot be sent to a worker process: {error}") from None
    if scheduler is None:
        return _run_locally(pickled, paths, jobs or usable_cores(), timeout_s)
    from chordrec.collection.cluster import run_on_cluster

    return run_on_cluster(pickled, paths, scheduler, timeout_s)


def check_workers(jobs: int | None, scheduler: str | None, timeout_s: float | None) -> None:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise UsageError(f"jobs must be a whole number from 1 up, not {jobs}")
    if timeout_s is not None and not timeout_s > 0:
        raise UsageError(f"the timeout must be more than 0 seconds, not {timeout_s:g}")
    if jobs is not None and scheduler is not None:
        raise UsageError("give jobs or a scheduler, not both: a cluster uses all its workers")


def _run_locally(
    task: bytes, paths: Iterable[Path], jobs: int, timeout_s: float | None
) -> Generator[Done[Value], None, None]:
    workers, threads, waiting = Workers(), ThreadPoolExecutor(jobs, "chordrec-worker"), iter(paths)
    running: set[Future[Done[Value]]] = set()
    try:
        while True:
            for path in islice(waiting, 2 * jobs - len(running)):  # a few at a time, to keep memory flat
                running.add(threads.submit(workers.run, task, path, timeout_s))
            if not running:
                return
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in finished)
    finally:
        workers.close()
        threads.shutdown(cancel_futures=True)
