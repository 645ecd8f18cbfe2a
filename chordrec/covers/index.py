"""The index of a collection: one SQLite file, in which each song is a transaction of its own."""

from __future__ import annotations

import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from chordrec.covers.choices import FEATURES
from chordrec.covers.song import MOST_FRAMES, Song
from chordrec.covers.summary import SUMMARY_SIZE, summarise
from chordrec.errors import ChordrecError
from chordrec.files import StrPath, cause_of, printable
from chordrec.observations import Ints

APPLICATION_ID = int.from_bytes(b"CHRC", "big")
VERSION = 1  # covers the tables, and the meaning of `Song.levels` and of a summary
BUSY_S = 30.0  # how long to wait for another process's transaction
BATCH = 4096  # summaries that are held at once

# A path is absolute, and is the file system's bytes. `stamp` tells whether the song must be read again.
_TABLES = (
    "CREATE TABLE settings (features TEXT)",
    "CREATE TABLE songs (path BLOB PRIMARY KEY, stamp TEXT, summary BLOB, checksum INTEGER, levels BLOB)",
)


class _Unusable(Exception):
    """The cause, before `open_index` adds the file's name."""


def _damaged() -> _Unusable:
    return _Unusable("the index is damaged; delete it and index the collection again")


class Index:
    """Made by `open_index`."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self.features = self._checked_features()

    def stamps(self) -> dict[Path, str]:
        rows = self._database.execute("SELECT path, stamp FROM songs")
        return {_path(path): stamp for path, stamp in rows}

    def put(self, path: Path, stamp: str, song: Song) -> None:
        name, summary, levels = os.fsencode(path), summarise(song).tobytes(), song.levels.tobytes()
        row = (name, stamp, summary, zlib.crc32(name + summary + levels), levels)
        self._database.execute("INSERT OR REPLACE INTO songs VALUES (?, ?, ?, ?, ?)", row)

    def remove(self, path: Path) -> None:
        self._database.execute("DELETE FROM songs WHERE path = ?", (os.fsencode(path),))

    def summaries(self) -> Iterator[tuple[list[int], Ints]]:
        """Batches of songs' numbers, and their summaries as rows."""
        cursor = self._database.execute("SELECT rowid, summary FROM songs")
        while rows := cursor.fetchmany(BATCH):
            if not all(isinstance(summary, bytes) and len(summary) == SUMMARY_SIZE for _, summary in rows):
                raise _damaged()
            summaries = np.frombuffer(b"".join(summary for _, summary in rows), np.int8)
            yield [number for number, _ in rows], summaries.reshape(len(rows), SUMMARY_SIZE)

    def songs(self, numbers: list[int]) -> Iterator[tuple[Path, Song]]:
        """Passes over a song that another process has removed since `summaries` gave its number."""
        query = "SELECT checksum, path, summary, levels FROM songs WHERE rowid = ?"
        for number in numbers:
            for checksum, *parts in self._database.execute(query, (number,)).fetchall():
                if (
                    not all(isinstance(part, bytes) for part in parts)
                    or zlib.crc32(b"".join(parts)) != checksum
                ):
                    raise _damaged()
                path, _, levels = parts
                if len(levels) not in range(12, 12 * MOST_FRAMES + 1, 12):
                    raise _damaged()
                yield _path(path), Song(np.frombuffer(levels, np.uint8).reshape(-1, 12))

    def _checked_features(self) -> str:
        if self._column("PRAGMA application_id") != [APPLICATION_ID]:
            raise _Unusable("this is not an index of songs")
        (version,) = self._column("PRAGMA user_version")
        if version > VERSION:
            raise _Unusable(f"the index has version {version}, which needs a newer chordrec")
        # Anything more, such as a view or a trigger, would be a stranger's code to run.
        schema = self._column("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY name")
        if version != VERSION or schema != list(_TABLES):
            raise _damaged()
        features = self._column("SELECT features FROM settings")
        if len(features) != 1 or not isinstance(features[0], str):
            raise _damaged()
        if features[0] not in FEATURES:
            raise _Unusable(f'its features, "{printable(features[0][:40])}", need a newer chordrec')
        return features[0]

    def _column(self, query: str) -> list[Any]:
        return [row[0] for row in self._database.execute(query)]


@contextmanager
def open_index(path: StrPath, *, create_with: str | None = None) -> Iterator[Index]:
    """Open an index, or start one with the features `create_with` if the file is missing or empty.

    Whatever goes wrong with the file, now or inside the block, raises a `ChordrecError` that names it.
    """
    try:
        with closing(_connect(Path(path), may_create=create_with is not None)) as database:
            if create_with is not None:
                _create_if_empty(database, Path(path), create_with)
            yield Index(database)
    except (_Unusable, sqlite3.Error, UnicodeDecodeError) as error:
        raise ChordrecError(f"{printable(path)}: {_cause(error)}") from None


def _connect(path: Path, *, may_create: bool) -> sqlite3.Connection:
    if os.path.exists(path) and not os.path.isfile(path):
        raise _Unusable("this is not a file; an index is one file, such as songs.index")
    try:  # SQLite would not say why it cannot open a file
        open(path, "ab" if may_create and not os.path.exists(path) else "rb").close()
    except (OSError, ValueError) as error:
        raise _Unusable(cause_of(error)) from None
    # Even a reader asks to write, to roll back what a killed update left; a read-only file still opens.
    address = f"{path.absolute().as_uri()}?mode=rw"
    return sqlite3.connect(address, timeout=BUSY_S, isolation_level=None, uri=True)


def _create_if_empty(database: sqlite3.Connection, path: Path, features: str) -> None:
    with database:
        database.execute("BEGIN IMMEDIATE")
        if path.stat().st_size > 0:
            database.rollback()
            return
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {VERSION}")
        for table in _TABLES:
            database.execute(table)
        database.execute("INSERT INTO settings VALUES (?)", (features,))


def _path(stored: object) -> Path:
    if not isinstance(stored, bytes) or b"\0" in stored:
        raise _damaged()
    return Path(os.fsdecode(stored))


def _cause(error: Exception) -> str:
    message = str(error)
    if isinstance(error, _Unusable):
        return message
    if "not a database" in message:
        return "this is not an index of songs"
    is_the_systems = message.startswith(
        ("database is locked", "database or disk", "disk I/O", "unable to open")
    )
    return message if is_the_systems or "readonly" in message else str(_damaged())
