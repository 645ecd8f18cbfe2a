"""Annotate folders, files and lists of recordings, on all cores.

The results mirror the inputs' tree, beside a summary.csv. Run the same command again to carry on after a
stop, or to catch up with what has changed.
"""

from __future__ import annotations

import argparse
import logging
import sys
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chordrec.cli import FAILED_INPUT, report
from chordrec.cli.options import add_analysis_options, add_view_options, analysis_options, number
from chordrec.files import printable
from chordrec.formats import FORMATS

if TYPE_CHECKING:
    from chordrec.collection import Outcome

MOST_JOBS = 1024


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = __doc__
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="a folder, a recording, or a list of them")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the folder for the results")
    parser.add_argument(
        "--format",
        action="append",
        metavar="F,...",
        help=f"what to write, lab by default: {', '.join(FORMATS)}",
    )
    parser.add_argument(
        "--jobs", type=number(int, 1, MOST_JOBS), metavar="N", help="processes to use; one a core by default"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.add_argument(
        "--timeout",
        type=number(float, 1, 1e6),
        metavar="SECONDS",
        help="give a file up after this long; by default five minutes, and 20 s more for each megabyte",
    )
    parser.add_argument(
        "--force", action="store_true", help="redo everything, and replace files that no earlier run wrote"
    )
    add_analysis_options(parser)
    add_view_options(parser)


def run(args: argparse.Namespace) -> int:
    from chordrec.collection import annotate
    from chordrec.collection.folder import SUMMARY_NAME

    with ExitStack() as cleanup:
        if args.scheduler is not None:  # Dask logs a traceback for each fault that we report in a line
            logging.disable(logging.CRITICAL)
            cleanup.callback(logging.disable, logging.NOTSET)
        outcomes = annotate(
            args.inputs,
            args.output,
            formats=args.format or "lab",
            jobs=args.jobs,
            scheduler=args.scheduler,
            force=args.force,
            timeout=args.timeout,
            progress=_Progress(cleanup, args.notation),
            capo=args.capo,
            roman=args.roman,
            notation=args.notation,
            **analysis_options(args),
        )
    counts = Counter(outcome.status for outcome in outcomes)
    totals = ", ".join(f"{counts[status]} {status}" for status in ("done", "unchanged", "failed"))
    report(f"{totals}; see {Path(args.output, SUMMARY_NAME)}")
    return FAILED_INPUT if counts["failed"] else 0


class _Progress:
    """A bar on a terminal, and elsewhere a line for each file."""

    def __init__(self, cleanup: ExitStack, notation: str) -> None:
        self._notation = notation
        self._first: float | None = None
        self._bar = cleanup.enter_context(_bar()) if sys.stderr.isatty() else None

    def __call__(self, outcome: Outcome, finished: int, total: int) -> None:
        name, left = printable(outcome.path), self._time_left(finished, total)
        if outcome.message:
            self._say(
                f"chordrec: {'' if outcome.status == 'failed' else 'warning: '}{name}: {outcome.message}"
            )
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=finished, total=total, description=left)
        elif outcome.status != "failed":
            key = outcome.key.name(self._notation) if outcome.key else "no key"
            self._say(f"[{finished}/{total}] {name}: {key}" + (f" ({left})" if left else ""))

    def _say(self, line: str) -> None:
        if self._bar:
            self._bar.console.out(printable(line), highlight=False)
        else:
            print(printable(line), file=sys.stderr, flush=True)

    def _time_left(self, finished: int, total: int) -> str:
        """Timed from the first result, which also had to wait for the workers to start."""
        now = time.monotonic()
        self._first = self._first or now
        if not 1 < finished < total:
            return ""
        minutes, seconds = divmod(round((now - self._first) / (finished - 1) * (total - finished)), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02} left"


def _bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    columns = (BarColumn(), MofNCompleteColumn(), "{task.description}")
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("starting", total=None)
    return bar
