"""A recording named on the command line, and the progress of listening to it."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

STANDARD_STREAM = "-"
QUIET_S = 1.0  # a job that ends sooner needs no progress bar
REDRAW_S = 0.1
BAR_WIDTH = 20  # characters


@contextmanager
def opened(name: str) -> Iterator[Path | str]:
    """The name itself, or for ``-`` a temporary file that holds standard input."""
    if name != STANDARD_STREAM:
        yield name
        return
    from chordrec.audio import spooled_stdin

    with spooled_stdin() as path:
        yield path


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None] | None]:
    """A callback for the share that is done. It draws only on a terminal, and leaves no trace there."""
    if not sys.stderr.isatty():
        yield None
        return
    due, width, passes, reached = time.monotonic() + QUIET_S, 0, 1, 0.0

    def draw(share: float) -> None:
        nonlocal due, width, passes, reached
        passes, reached = passes + (share < reached), share  # tuning, chords and beats each take a pass
        if time.monotonic() >= due:
            line = f"Listening [{'#' * round(share * BAR_WIDTH):.<{BAR_WIDTH}}] {share:4.0%} of pass {passes}"
            due, width = time.monotonic() + REDRAW_S, len(line)
            # The cursor goes back to the margin, so that a warning is written over the bar, not after it.
            print(line, end="\r", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)
