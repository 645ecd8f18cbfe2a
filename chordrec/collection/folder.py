"""The output folder: what is current in it, and how results are put there safely."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from chordrec.collection.discovery import Found
from chordrec.collection.manifest import UNFINISHED, Entry, Manifest
from chordrec.collection.naming import SUMMARY_STEM, stems_for
from chordrec.collection.summary import summary_lines
from chordrec.collection.task import Result, Task
from chordrec.errors import OutputError, UsageError
from chordrec.files import PARTIAL_PREFIX, cannot_write, printable, refuse_overwrite, write_atomically
from chordrec.formats import FORMATS

SUMMARY_NAME = f"{SUMMARY_STEM}.csv"


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Make the folder, and keep other runs out of it. The system lifts the lock however this one ends."""
    if os.path.lexists(path) and not os.path.isdir(path):
        raise UsageError(f"{printable(path)}: the output must be a folder, and this is not one")
    _make_folder(path)
    with contextlib.ExitStack() as cleanup:
        if sys.platform != "win32":
            import fcntl

            try:
                cleanup.callback(os.close, descriptor := os.open(path, os.O_RDONLY))
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise OutputError(f"{printable(path)}: another run is writing to this folder") from None
            except OSError:  # some network file systems have no locks
                pass
        yield


class Folder:
    def __init__(self, path: Path, task: Task, *, force: bool) -> None:
        self.path, self._formats, self._settings, self._force = path, task.formats, task.settings, force
        self._manifest = Manifest(path)
        if not (force or self._manifest.existed) and os.path.lexists(path / SUMMARY_NAME):
            raise OutputError(_not_ours(path / SUMMARY_NAME))
        self._manifest.rewrite()
        self._sweep()

    def entries_for(self, found: list[Found]) -> list[Entry]:
        """An entry for each recording, with the earlier one's results if there are any."""
        known = self._manifest.entries
        stems = stems_for([each.name for each in found], {name: entry.stem for name, entry in known.items()})
        return [
            known.setdefault(each.name, Entry(each.name, os.path.abspath(each.path), stem))
            for each, stem in zip(found, stems, strict=True)
        ]

    def outputs(self, entry: Entry) -> dict[str, str]:
        return {name: os.path.join(self.path, entry.stem + FORMATS[name].extension) for name in self._formats}

    def is_current(self, entry: Entry, audio: str) -> bool:
        if self._force or entry.audio != audio:
            return False
        outputs = self.outputs(entry).items()
        return all(
            entry.results.get(name) == self._settings and os.path.isfile(path) for name, path in outputs
        )

    def adopt(self, entry: Entry, recording: Path) -> None:
        """Follow a recording that has moved, but give no recording's results to another of the same name."""
        source = os.path.abspath(recording)
        if source != entry.source and entry.results and _are_two_files(source, entry.source):
            if not self._force:
                raise OutputError(
                    f"{printable(self.path)} holds the results of {printable(entry.source)} under this name; "
                    "use another folder, or --force to replace them"
                )
            entry.audio = ""
        entry.source = source

    def check_ownership(self, entry: Entry) -> None:
        """Only our own files may be replaced: a .lab beside a song may be someone's work."""
        for name, path in self.outputs(entry).items():
            if name not in entry.results and not self._force and os.path.lexists(path):
                raise OutputError(_not_ours(path))

    def save(self, entry: Entry, audio: str, result: Result, warning: str) -> None:
        """The journal hears of each file before it is written and after, so a stop at any point is safe."""
        outputs = self.outputs(entry)
        for path in outputs.values():
            refuse_overwrite(path, [entry.source])
        still_true = entry.audio == audio and self._settings in entry.results.values()
        entry.results |= dict.fromkeys([*outputs, *(() if still_true else entry.results)], UNFINISHED)
        self._manifest.record(entry)
        for name, path in outputs.items():
            _make_folder(Path(path).parent)
            write_atomically(path, result.contents[name])
        entry.results |= dict.fromkeys(outputs, self._settings)
        entry.audio, entry.warning, entry.key = audio, warning, result.key
        entry.tuning_hz, entry.duration = result.tuning_hz and float(result.tuning_hz), float(result.duration)
        self._manifest.record(entry)

    def finish(self, is_settled: dict[str, bool]) -> None:
        """Write the summary of this run's names, and of earlier runs' while their recordings exist."""
        entries = self._manifest.entries.values()
        shown = (entry for entry in entries if entry.name in is_settled or os.path.exists(entry.source))
        pending = {name for name, settled in is_settled.items() if not settled}
        write_atomically(self.path / SUMMARY_NAME, summary_lines(shown, pending))
        self._manifest.rewrite()

    def _sweep(self) -> None:
        """Remove what a killed run was in the middle of writing."""
        unfinished = (
            entry for entry in self._manifest.entries.values() if UNFINISHED in entry.results.values()
        )
        for folder in {self.path, *(self.path / os.path.dirname(entry.stem) for entry in unfinished)}:
            with contextlib.suppress(OSError):
                for partial in folder.glob(f"{PARTIAL_PREFIX}*"):
                    partial.unlink()


def _make_folder(path: Path) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None


def _are_two_files(one: str, other: str) -> bool:
    try:
        return not os.path.samefile(one, other)
    except (OSError, ValueError):
        return False


def _not_ours(path: Path | str) -> str:
    return f"{printable(path)} exists, and is not from an earlier run; move it, or use --force to replace it"
