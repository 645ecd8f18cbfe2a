"""All against all in groups of versions, for each way of transposing: Serrà, Gómez and Herrera's test."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from chordrec.covers.comparison import ALIGNER, CHANCE, ranked_transpositions, score
from chordrec.covers.song import Song, front_end_for, recipe
from chordrec.errors import ChordrecError
from chordrec.evaluation.experiments.bench import Arrays, Bench, Cache, Track
from chordrec.evaluation.experiments.key import hpcp_key
from chordrec.evaluation.experiments.sets import recordings
from chordrec.evaluation.experiments.tables import per_cent, table
from chordrec.files import printable
from chordrec.observations import Floats, Ints

RECALLED = 5  # answers that count for the recall: the other versions in a group of six


def run(folder: Path, bench: Bench, features: Sequence[str]) -> str:
    paths, works = grouped(folder)
    tonics, versions = zip(
        *bench.measure(partial(_read, cache=bench.cache, features=features), paths), strict=True
    )
    columns, fifths = [], []
    for name, songs in zip(features, zip(*versions, strict=True), strict=True):
        setting = ("pairs", recipe(name), ALIGNER, CHANCE)
        pairs = bench.cache.get(paths, setting, partial(_all_pairs, songs, bench))
        ways = _ways(pairs["scores"], pairs["ranked"], np.array(tonics))
        columns.append(
            {way: "{:.3f} / {:.3f}".format(*retrieval(scores, works)) for way, scores in ways.items()}
        )
        fifths.append(f"{per_cent(_share_of_fifths(pairs['ranked']))}% with `{name}`")
    rows = [[way, *(column[way] for column in columns)] for way in columns[0]]
    return (
        f"{table([f'Recall at {RECALLED} / MAP', *(f'`{name}`' for name in features)], rows)}\n\n"
        f"{len(paths)} recordings of {len(set(works))} works. "
        f"The second and third indices lie a fourth or a fifth from the first in {', '.join(fifths)}."
    )


def grouped(folder: Path) -> tuple[list[Path], Ints]:
    """The recordings, and a number for each one's work: ``WORK__ANYTHING`` or ``WORK/ANYTHING`` names it."""
    names = recordings(folder)
    works = [
        name.partition("__")[0] if "__" in name else name.rpartition("/")[0] or name
        for name in names.values()
    ]
    if max(Counter(works).values()) < 2:
        raise ChordrecError(
            f"{printable(folder)}: no work has two versions; name them WORK__ARTIST or WORK/ARTIST"
        )
    return list(names), np.unique(works, return_inverse=True)[1]


def retrieval(scores: Floats, works: Ints) -> tuple[float, float]:
    """Recall and mean average precision, over the songs that have another version. A tie counts against."""
    recalls, precisions = [], []
    for query in np.flatnonzero(np.bincount(works)[works] > 1):
        is_version = np.delete(works == works[query], query)
        ranks = 1 + np.flatnonzero(is_version[np.lexsort((is_version, -np.delete(scores[query], query)))])
        recalls.append(np.mean(ranks <= RECALLED))
        precisions.append(np.mean(np.arange(1, len(ranks) + 1) / ranks))
    return float(np.mean(recalls)), float(np.mean(precisions))


def _ways(scores: Floats, ranked: Ints, tonics: Ints) -> dict[str, Floats]:
    """The (songs, songs) scores of each way to choose a transposition."""

    def at(intervals: Ints) -> Floats:
        return np.take_along_axis(scores, intervals[..., None] % 12, axis=2)[..., 0]

    best = np.maximum.accumulate(np.take_along_axis(scores, ranked, axis=2), axis=2)
    names = {1: "OTI (NTIC = 1)", 12: "all twelve (NTIC = 12)"}
    return {
        "random": at(np.random.default_rng(0).integers(12, size=scores.shape[:2])),
        "none": scores[..., 0],
        "by estimated key": at(tonics - tonics[:, None]),
        **{names.get(ntic, f"NTIC = {ntic}"): best[..., ntic - 1] for ntic in range(1, 13)},
    }


def _share_of_fifths(ranked: Ints) -> float:
    pairs = ranked[np.triu_indices(len(ranked), 1)]
    return float(np.isin((pairs[:, 1:3] - pairs[:, :1]) % 12, (5, 7)).mean())


def _all_pairs(songs: Sequence[Song], bench: Bench) -> Arrays:
    """(songs, songs, 12): the score at each interval, and the intervals in their ranking."""
    scores = np.zeros((len(songs), len(songs), 12), np.float32)
    ranked = np.zeros(scores.shape, np.int8)
    for done, (i, j) in enumerate(pairs := list(combinations(range(len(songs)), 2))):
        scores[i, j] = [score(songs[i], songs[j], interval) for interval in range(12)]
        ranked[i, j] = ranked_transpositions(songs[i], songs[j])
        scores[j, i], ranked[j, i] = scores[i, j, -np.arange(12)], -ranked[i, j] % 12
        if bench.progress:
            bench.progress(done / len(pairs))
    return {"scores": scores, "ranked": ranked}


def _read(path: Path, cache: Cache, features: Sequence[str]) -> tuple[int, list[Song]]:
    """The tonic of the estimated key, or of its relative major; and the song in each kind of features."""
    track = Track(path, cache)
    key = hpcp_key(track, track.tuning_hz)
    songs = [Song.of(track.chromagram(front_end_for(name)), track.duration) for name in features]
    return (7 * key.sharps % 12 if key else 0), songs
