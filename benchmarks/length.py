"""Time and peak memory of a whole chordrec process, from a song up to three hours.

A song is looped to each length as 44.1 kHz stereo. Three hours of WAV need 1.9 GB in the temporary folder.
Options that this script does not know, such as --beats, are passed to chordrec.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from processes import EXAMPLE, run_chordrec, stereo, write_looped


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--song", type=Path, default=EXAMPLE)
    parser.add_argument("--minutes", type=float, nargs="+", default=[4, 30, 60, 180])
    parser.add_argument("--extension", choices=("wav", "flac", "mp3"), default="wav")
    parser.add_argument("--repeats", type=int, default=3, help="the quickest counts, and the largest")
    args, options = parser.parse_known_args()
    samples = stereo(args.song)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"long.{args.extension}")

        def measure(seconds: float) -> tuple[float, float]:
            write_looped(path, samples, seconds)
            runs = [run_chordrec(path, "-o", Path(folder, "out.lab"), *options) for _ in range(args.repeats)]
            return min(run.seconds for run in runs), max(run.peak_mb for run in runs)

        measure(5)  # compiles the kernels, if they are not cached yet
        start_up, _ = measure(5)
        print(f"Five seconds of audio take {start_up:.2f} s, which is nearly all start-up.\n")
        print(
            "| Minutes | Time (s) | Beyond start-up (s an hour) | Peak memory (MB) |\n|---:|---:|---:|---:|"
        )
        for minutes in args.minutes:
            seconds, peak_mb = measure(60 * minutes)
            hourly = (seconds - start_up) * 60 / minutes
            print(f"| {minutes:g} | {seconds:.2f} | {hourly:.1f} | {peak_mb:.0f} |", flush=True)


if __name__ == "__main__":
    main()
