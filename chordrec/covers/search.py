"""Keeping an index up to date, and finding a song's covers in it."""

from __future__ import annotations

import os
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from chordrec.covers.choices import SHORTLIST
from chordrec.covers.comparison import compare
from chordrec.covers.index import Index
from chordrec.covers.song import Song, read_song, recipe
from chordrec.covers.summary import resemblances, summarise

if TYPE_CHECKING:
    from chordrec.collection import Done


class Match(NamedTuple):
    path: Path
    score: float  # from 0 to 1
    transposition: int  # semitones above the query


def find(query: Song, index: Index, *, shortlist: int = SHORTLIST) -> list[Match]:
    """Align the `shortlist` songs whose summaries are most like the query's. Best first."""
    summary, numbers, likenesses = summarise(query), [], [np.zeros(0, np.float32)]
    for batch, summaries in index.summaries():
        numbers += batch
        likenesses.append(resemblances(summary, summaries))
    chosen = [numbers[place] for place in np.argsort(-np.concatenate(likenesses), kind="stable")[:shortlist]]
    matches = [Match(path, *compare(query, song)) for path, song in index.songs(chosen)]
    matches.sort(key=lambda match: -match.score)
    return [match._replace(score=max(0.0, match.score)) for match in matches]


def outdated(index: Index, paths: Sequence[Path]) -> dict[Path, str]:
    """Those of `paths` that are new, have changed, or were read by another model, with their new stamps."""
    known, method = index.stamps(), recipe(index.features)
    named = {absolute(path): path for path in reversed(paths)}  # a song counts once, by its first name
    stamps = {path: _stamp(path, method) for path in reversed(named.values())}
    return {path: stamp for path, stamp in stamps.items() if known.get(absolute(path)) != stamp}


def add(
    index: Index, stamps: dict[Path, str], *, jobs: int | None = None
) -> Generator[Done[Song], None, None]:
    """Read the songs that `outdated` named, and yield each outcome once it is safely stored."""
    from chordrec.collection import run_each

    with closing(run_each(partial(read_song, features=index.features), stamps, jobs=jobs)) as outcomes:
        for done in outcomes:
            if done.value is None:
                index.remove(absolute(done.path))  # what it held before is no longer in that file
            else:
                index.put(absolute(done.path), stamps[done.path], done.value)
            yield done


def forget_deleted(index: Index, folders: Sequence[Path]) -> int:
    """Remove the songs under `folders` that no longer exist, and return how many there were."""
    roots = [os.path.realpath(folder) for folder in folders if os.path.isdir(folder)]
    gone = [path for path in index.stamps() if any(map(path.is_relative_to, roots)) and _is_deleted(path)]
    for path in gone:
        index.remove(path)
    return len(gone)


def absolute(path: Path) -> Path:
    """A song's name in an index. Links to folders are resolved; a link to a file keeps its own name."""
    return Path(os.path.realpath(path.parent), path.name)


def _stamp(path: Path, method: str) -> str:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return "unreadable"  # reading it will say why
    return f"{method} {status.st_size} {status.st_mtime_ns}"


def _is_deleted(path: Path) -> bool:
    """Not merely out of reach."""
    try:
        path.stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False
