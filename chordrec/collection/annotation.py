"""Annotating a collection."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from chordrec.collection.discovery import Found, as_paths, discover
from chordrec.collection.folder import SUMMARY_NAME, Folder, locked
from chordrec.collection.runner import check_workers, run_each
from chordrec.collection.task import Result, Task
from chordrec.collection.worker import Done
from chordrec.errors import AudioError, ChordrecError, OutputError, UsageError
from chordrec.files import DiskFullError, StrPath, printable, refuse_overwrite
from chordrec.formats import ViewOptions
from chordrec.formats.reading.names import key_named
from chordrec.theory import Key

if TYPE_CHECKING:
    from chordrec.presets import Preset

Status = Literal["done", "unchanged", "failed"]


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one recording."""

    path: Path
    status: Status  # "done", "unchanged" since an earlier run, or "failed"
    outputs: tuple[Path, ...] = ()  # one for each format
    key: Key | None = None
    tuning_hz: float | None = None
    duration: float | None = None  # seconds
    message: str = ""  # why it failed, or a warning


def annotate(
    inputs: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    formats: str | Iterable[str] = ("lab",),
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    timeout: float | None = None,
    progress: Callable[[Outcome, int, int], None] | None = None,
    preset: str | Preset = "default",
    vocabulary: str = "full",
    tuning_hz: float | None = None,
    key: str | Key | None = None,
    beats: bool = False,
    bpm: float | None = None,
    metre: int | None = None,
    capo: int = 0,
    roman: bool = False,
    notation: str = "long",
) -> list[Outcome]:
    """Analyse many recordings into a folder that mirrors their tree, and return each one's outcome.

    Results that are up to date are left alone, so the same call carries on after any kind of stop.
    A recording that fails does not raise: its outcome says why.

    Parameters
    ----------
    inputs
        Folders, audio files, and lists of either.
    output
        The folder for the results and ``summary.csv``.
    formats
        Names of formats, such as ``["lab", "jams", "npz"]``.
    jobs, scheduler
        How many processes to use (one a core by default), or else the address of a Dask scheduler.
    force
        Analyse everything again, and replace files that no earlier run wrote.
    timeout
        Seconds after which one recording is given up. By default, five minutes and 20 s a megabyte.
    progress
        Called for each recording that is analysed or fails, with its outcome, the number of those so far,
        and their total.
    preset, vocabulary, tuning_hz, key, beats, bpm, metre
        As for `recognize`.
    capo, roman, notation
        How sheets and pictures show chords and keys.

    Raises
    ------
    ChordrecError
        If an option is wrong, there is no audio, the disk is full, or the scheduler cannot be reached.
    """
    check_workers(jobs, scheduler, timeout)
    options = {"preset": preset, "vocabulary": vocabulary, "tuning_hz": tuning_hz, "key": key}
    options |= {"beats": beats, "bpm": bpm, "metre": metre}
    task = Task.checked(formats, options, ViewOptions(capo=capo, roman=roman, notation=notation))
    if not os.fspath(output):
        raise UsageError("the name of the output folder is empty")
    sources = as_paths(inputs)
    refuse_overwrite(Path(output, SUMMARY_NAME), sources)
    if not (found := discover(sources)):
        raise AudioError(
            f"{printable(', '.join(map(str, sources[:3])) or 'the inputs')}: no audio files found"
        )
    with locked(Path(output)):
        run = _Run(Folder(Path(output), task, force=force), found, progress)
        try:
            waiting = run.plan()
            with closing(
                run_each(task, waiting, jobs=jobs, scheduler=scheduler, timeout_s=timeout)
            ) as finished:
                for done in finished:
                    run.collect(done)
        except BaseException:
            with suppress(ChordrecError):  # the first cause is the one to report
                run.finish()
            raise
        return run.finish()


class _Run:
    """The bookkeeping of one call."""

    def __init__(
        self, folder: Folder, found: list[Found], progress: Callable[[Outcome, int, int], None] | None
    ) -> None:
        self._folder, self._progress = folder, progress
        self._entries = dict(zip((each.path for each in found), folder.entries_for(found), strict=True))
        self._waiting: dict[Path, str] = {}  # with the state of each one's audio before it was read
        self._outcomes: dict[Path, Outcome] = {}
        self._reported = self._total = 0

    def plan(self) -> list[Path]:
        """Settle what needs no analysis, and return the rest."""
        refused = []
        for path, entry in self._entries.items():
            try:
                self._folder.adopt(entry, path)
                entry.error = ""  # what failed before is tried again
                if self._folder.is_current(entry, audio := _state_of(path)):
                    self._outcomes[path] = self._outcome(path, "unchanged")
                else:
                    self._folder.check_ownership(entry)
                    self._waiting[path] = audio
            except OutputError as error:
                if entry.source == os.path.abspath(path):  # or else it is the other recording's entry
                    entry.error = str(error)
                refused.append(Outcome(path, "failed", message=str(error)))
        self._total = len(refused) + len(self._waiting)
        for outcome in refused:
            self._report(outcome)
        return list(self._waiting)

    def collect(self, done: Done[Result]) -> None:
        entry, audio = self._entries[done.path], self._waiting.pop(done.path)
        try:
            if done.value is None:
                raise AudioError(done.error)
            self._folder.save(entry, audio, done.value, "; ".join(done.warnings))
        except DiskFullError as error:
            raise DiskFullError(f"{error}; make room, and run again to carry on") from None
        except ChordrecError as error:
            entry.error = str(error)
        failed = Outcome(done.path, "failed", message=entry.error)
        self._report(failed if entry.error else self._outcome(done.path, "done"))

    def finish(self) -> list[Outcome]:
        self._folder.finish({entry.name: path in self._outcomes for path, entry in self._entries.items()})
        return [self._outcomes[path] for path in self._entries if path in self._outcomes]

    def _outcome(self, path: Path, status: Status) -> Outcome:
        entry = self._entries[path]
        outputs = tuple(map(Path, self._folder.outputs(entry).values()))
        key = key_named(entry.key or "N")
        return Outcome(path, status, outputs, key, entry.tuning_hz, entry.duration, entry.warning)

    def _report(self, outcome: Outcome) -> None:
        self._outcomes[outcome.path] = outcome
        self._reported += 1
        if self._progress:
            self._progress(outcome, self._reported, self._total)


def _state_of(path: Path) -> str:
    """As for make and rsync, a file is the same while its size and its time are."""
    try:
        status = os.stat(path)
    except OSError:
        return "missing"
    return f"{status.st_size}:{status.st_mtime_ns}"
