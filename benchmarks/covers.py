"""How well and how fast covers are found.

INDEX is an index of full-length recordings, in which versions of one work are named WORK__ARTIST. GROUPS is
a set for `chordrec experiment covers`. The comparison with essentia is left out if that is not installed.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from itertools import combinations, cycle, islice, pairwise
from pathlib import Path

import numpy as np

from chordrec.covers.choices import COVER_SCORE, SHORTLIST
from chordrec.covers.comparison import compare
from chordrec.covers.index import open_index
from chordrec.covers.search import find
from chordrec.covers.song import Song, front_end_for
from chordrec.covers.summary import resemblances, summarise
from chordrec.evaluation.experiments.bench import Cache, Track
from chordrec.evaluation.experiments.covers import grouped, retrieval
from chordrec.observations import Floats, Ints

COLLECTION_SIZE = 1000
TIMED_RUNS = 5
TIMED_PAIRS = 20

Measure = Callable[[Song, Song], float]


def ours(first: Song, second: Song) -> float:
    return compare(first, second).score


def essentias(first: Song, second: Song) -> float:
    """Its defaults, on the same frames, divided by the square root of the length as it does itself."""
    from essentia.standard import ChromaCrossSimilarity, CoverSongSimilarity

    chromas = (np.square(song.levels / np.float32(255)) for song in (first, second))
    _, best = CoverSongSimilarity(distanceType="symmetric")(ChromaCrossSimilarity()(*chromas))
    return best / np.sqrt(len(first.levels) * len(second.levels))


def report_real_pairs(index_path: Path, songs: dict[Path, Song]) -> None:
    def work(path: Path) -> str:
        return path.name.partition("__")[0]

    strangers: list[float] = []
    with open_index(index_path) as index:
        for query in sorted(path for path in songs if "__" in path.name):
            matches = [match for match in find(songs[query], index) if match.path != query]
            rank = next((n for n, match in enumerate(matches, 1) if work(match.path) == work(query)), None)
            others = [match.score for match in matches if work(match.path) != work(query)]
            partner = f"rank {rank}, score {matches[rank - 1].score:.3f}" if rank else "not found"
            print(f"{query.stem}: {partner}; best of {len(others)} strangers {max(others):.3f}")
            strangers += others
    print(f"Strangers from {COVER_SCORE} up: {sum(s >= COVER_SCORE for s in strangers)} of {len(strangers)}")


def report_query_time(songs: dict[Path, Song], features: str) -> None:
    """The collection is filled up with transposed copies, which cost as much to align as other songs."""
    query = min(songs, key=lambda path: abs(len(songs[path].levels) - 420))  # three and a half minutes
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "large.index")
        with open_index(path, create_with=features) as index:
            for number, song in enumerate(islice(cycle(songs.values()), COLLECTION_SIZE)):
                index.put(Path(scratch, str(number)), "", Song(np.roll(song.levels, number, axis=1)))
        command = [sys.executable, "-m", "chordrec", "covers", "find", str(query), str(path)]
        seconds = []
        for _ in range(TIMED_RUNS):
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            seconds.append(time.perf_counter() - start)
        size = f"{path.stat().st_size / 1e6:.1f} MB"
    print(
        f"The whole `covers find` command on {COLLECTION_SIZE} songs ({size}): {min(seconds):.2f} s at best"
    )


def report_shortlist(versions: Sequence[Song], works: Ints) -> None:
    summaries = np.array([summarise(song) for song in versions])
    kept = []
    for query, summary in enumerate(summaries):
        order = np.argsort(-np.delete(resemblances(summary, summaries), query))
        ranks = np.flatnonzero(np.delete(works, query)[order] == works[query])
        kept += list(ranks < len(order) * SHORTLIST / COLLECTION_SIZE)
    print(f"A shortlist of {SHORTLIST / COLLECTION_SIZE:.0%} keeps {np.mean(kept):.1%} of the versions")


def all_pairs(measure: Measure, songs: Sequence[Song]) -> Floats:
    scores = np.zeros((len(songs), len(songs)))
    for i, j in combinations(range(len(songs)), 2):
        scores[i, j] = scores[j, i] = measure(songs[i], songs[j])
    return scores


def milliseconds_a_pair(measure: Measure, songs: Sequence[Song]) -> float:
    pairs = list(islice(pairwise(songs), TIMED_PAIRS))
    measure(*pairs[0])
    start = time.process_time()
    for first, second in pairs:
        measure(Song(first.levels), Song(second.levels))  # new songs have nothing prepared
    return 1000 * (time.process_time() - start) / len(pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path, metavar="INDEX")
    parser.add_argument("groups", type=Path, metavar="GROUPS")
    parser.add_argument("--cache", type=Path, help="the experiments' cache")
    args = parser.parse_args()
    with open_index(args.index) as index:
        songs = dict(sorted(pair for numbers, _ in index.summaries() for pair in index.songs(numbers)))
    report_real_pairs(args.index, songs)
    report_query_time(songs, index.features)

    paths, works = grouped(args.groups)
    tracks = (Track(path, Cache(args.cache)) for path in paths)
    versions = [Song.of(track.chromagram(front_end_for(index.features)), track.duration) for track in tracks]
    report_shortlist(versions, works)
    measures = {"chordrec": ours} | ({"essentia": essentias} if find_spec("essentia") else {})
    for name, measure in measures.items():
        speed, scores = milliseconds_a_pair(measure, list(songs.values())), all_pairs(measure, versions)
        print(f"{name}: {speed:.2f} ms a full-length pair; MAP {retrieval(scores, works)[1]:.3f} on GROUPS")


if __name__ == "__main__":
    main()
