"""How `chordrec annotate` scales with workers and with files.

The songs are links to one recording, looped to a song's length as a 44.1 kHz stereo MP3, and the short files
are links to two seconds of it as WAV. So the disk's speed plays no part. Times include start-up.
"""

from __future__ import annotations

import argparse
import os
import tempfile
from pathlib import Path

from processes import EXAMPLE, run_chordrec, stereo, write_looped

SHORT_S = 2
FILES_IN_A_FOLDER = 100


def library(folder: Path, recording: Path, count: int) -> Path:
    for number in range(count):
        album = folder / f"album {number // FILES_IN_A_FOLDER}"
        album.mkdir(parents=True, exist_ok=True)
        os.symlink(recording, album / f"track {number}{recording.suffix}")
    return folder


def compare_workers(folder: Path, song: Path, count: int, jobs: int) -> None:
    songs = library(folder / "songs", song, count)
    print(f"| Workers on {count} songs | Time (s) | Against one |\n|---:|---:|---:|")
    seconds = {}
    for workers in (1, jobs):
        seconds[workers] = run_chordrec(
            "annotate", songs, "-o", folder / f"by {workers}", "--jobs", workers
        ).seconds
        print(f"| {workers} | {seconds[workers]:.1f} | {seconds[1] / seconds[workers]:.2f} |", flush=True)


def compare_counts(folder: Path, short: Path, most: int, jobs: int) -> None:
    print("| Short files | First run (s) | Main process (MB) | A worker (MB) | Second run (s) |")
    print("|---:|---:|---:|---:|---:|")
    for count in (most // 10, most):
        files = library(folder / f"{count} files", short, count)
        first, second = (
            run_chordrec("annotate", files, "-o", folder / f"{count} results", "--jobs", jobs)
            for _ in range(2)
        )
        memory = f"{max(first.peak_mb, second.peak_mb):.0f} | {first.worker_peak_mb:.0f}"
        print(f"| {count} | {first.seconds:.1f} | {memory} | {second.seconds:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--song", type=Path, default=EXAMPLE)
    parser.add_argument("--songs", type=int, default=300, help="how many, to compare workers on; 0 to skip")
    parser.add_argument("--minutes", type=float, default=3.5, help="the length of each")
    parser.add_argument("--files", type=int, default=10_000, help="how many short files; 0 to skip")
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    samples = stereo(args.song)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        short = write_looped(folder / "short.wav", samples, SHORT_S)
        run_chordrec(short)  # compiles the kernels, if they are not cached yet
        if args.songs:
            song = write_looped(folder / "song.mp3", samples, 60 * args.minutes)
            compare_workers(folder, song, args.songs, args.jobs)
            print()
        if args.files:
            compare_counts(folder, short, args.files, args.jobs)


if __name__ == "__main__":
    main()
