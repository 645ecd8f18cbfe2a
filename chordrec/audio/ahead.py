"""Decoding on a second core while the first one analyses."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator, Iterator
from typing import TypeVar

from chordrec.cores import usable_cores

Item = TypeVar("Item")

_DEPTH = 4  # items that may wait; enough to ride out a slow one


def has_spare_core() -> bool:
    """``OMP_NUM_THREADS=1`` is how users, schedulers and our own workers ask for a single thread."""
    return os.environ.get("OMP_NUM_THREADS") != "1" and usable_cores() > 1


def read_ahead(items: Iterator[Item]) -> Generator[Item, None, None]:
    """The same items, and the same exception, produced in another thread. None of them may be None."""
    from concurrent.futures import ThreadPoolExecutor

    thread = ThreadPoolExecutor(1, "chordrec-decoder")
    try:
        waiting = deque(thread.submit(next, items, None) for _ in range(_DEPTH))
        while (item := waiting.popleft().result()) is not None:
            waiting.append(thread.submit(next, items, None))
            yield item
    finally:
        thread.shutdown(cancel_futures=True)
