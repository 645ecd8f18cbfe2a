"""The accuracy tables, as Markdown: ``python benchmarks/accuracy.py SETS [--only TABLE...]``.

SETS holds the folders beatles-test, beatles-dev, gtzan and guitar. Each has audio/, and its labels under the
same names in chords/, keys/, local-keys/ and beats/.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from statistics import fmean

import numpy as np
import soxr

import chordrec
from chordrec import Analysis
from chordrec.analysis import merge_repeats
from chordrec.audio import open_mono
from chordrec.evaluation import overall, score_chords, score_key, score_local_keys
from chordrec.evaluation.calibration import calibration_error, chord_outcomes, key_outcomes
from chordrec.evaluation.keys import key_credit
from chordrec.evaluation.tracks import by_kind, score_track
from chordrec.frontend.learned import LearnedFrontEnd
from chordrec.observations import Floats
from chordrec.presets import DEFAULT, PRESETS

RATE_HZ = 16000
MINOR_BIASES = (0.0, 1.0, 1.5, 2.0, 2.5)
PEERS = json.loads(Path(__file__).with_name("peers.json").read_text())
CHORD_MEASURES = (
    "root",
    "majmin",
    "majmin_inv",
    "sevenths",
    "sevenths_inv",
    "seg",
    "f_sevenths",
    "f_inversions",
)
OTHER_MEASURES = (("beatles-test", "key_weighted"), ("gtzan", "key_weighted"), ("guitar", "longest_triad"))
BEAT_MEASURES = tuple(
    (name, measure) for name in ("beatles-test", "gtzan") for measure in ("beat_f", "downbeat_f")
)

Listen = Callable[[Path], Analysis]
Row = tuple[object, ...]


def samples_of(path: Path) -> Floats:
    with open_mono(path, rate=RATE_HZ) as audio:
        return np.concatenate(list(audio.blocks()))


def retuned(path: Path, cents: float) -> Analysis:
    """Played faster or slower until it lies `cents` from A = 440 Hz; the times are then moved back."""
    samples = samples_of(path)
    speed = 440 * 2 ** (cents / 1200) / (chordrec.recognize(samples, sample_rate=RATE_HZ).tuning_hz or 440)
    found = chordrec.recognize(soxr.resample(samples, RATE_HZ * speed, RATE_HZ), sample_rate=RATE_HZ)
    return Analysis(0, tuple(type(s)(s.start * speed, s.end * speed, s.chord) for s in found.chords))


def quiet(path: Path) -> Analysis:
    return chordrec.recognize(np.round(samples_of(path) * 2**15 / 100).astype(np.int16), sample_rate=RATE_HZ)


def resampled(path: Path, rate: int) -> Analysis:
    return chordrec.recognize(soxr.resample(samples_of(path), RATE_HZ, rate), sample_rate=rate)


def live(path: Path, delay: float) -> Analysis:
    stream = chordrec.Stream(RATE_HZ, delay=delay)
    return Analysis(0, merge_repeats([*stream.push(samples_of(path)), *stream.close()]))


def analysed(folder: Path, listen: Listen) -> dict[str, Analysis]:
    paths = sorted((folder / "audio").iterdir())
    with ProcessPoolExecutor() as pool:
        return dict(zip((path.stem for path in paths), pool.map(listen, paths, chunksize=5), strict=True))


def paired(folder: Path, kind: str, found: dict[str, Analysis]) -> Iterator[tuple[Analysis, Analysis]]:
    return ((chordrec.load(p), found[p.stem]) for p in sorted((folder / kind).glob("*")) if p.stem in found)


@cache
def by_preset(folder: Path, preset: str) -> dict[str, Analysis]:
    wants_beats = preset == "default" and (folder / "beats").is_dir()
    return analysed(folder, partial(chordrec.recognize, preset=preset, beats=wants_beats))


@cache
def scores(folder: Path, preset: str) -> dict[str, float | None]:
    found = by_preset(folder, preset)
    tallies = [score_key(true.key, ours.key) for true, ours in paired(folder, "keys", found)]
    tallies += [score_local_keys(true.keys, ours.keys) for true, ours in paired(folder, "local-keys", found)]
    for kind in ("chords", "beats"):
        tallies += [score_track(by_kind(true), by_kind(ours)) for true, ours in paired(folder, kind, found)]
    return overall(tallies)


def compared(sets: Path, presets: Iterable[str], measures: Iterable[tuple[str, str]]) -> Iterator[Row]:
    for preset in presets:
        yield (
            f"chordrec `{preset}`",
            *(scores(sets / name, preset).get(measure) for name, measure in measures),
        )
    for peer, figures in PEERS.items():
        row = [figures.get(name, {}).get(measure) for name, measure in measures]
        if any(figure is not None for figure in row):
            yield peer, *(figure and figure / 100 for figure in row)


def main_table(sets: Path) -> Iterator[Row]:
    yield "", *CHORD_MEASURES, "key", "GTZAN key", "guitar"
    yield from compared(sets, PRESETS, [*(("beatles-test", m) for m in CHORD_MEASURES), *OTHER_MEASURES])


def beats_table(sets: Path) -> Iterator[Row]:
    yield "", "Beatles beats", "Beatles downbeats", "GTZAN beats", "GTZAN downbeats"
    yield from compared(sets, ["default"], BEAT_MEASURES)


def confidence_table(sets: Path) -> Iterator[Row]:
    yield "", "chord calibration error", "local key calibration error", "local key, weighted"
    folder = sets / "beatles-test"
    for preset in PRESETS:
        found = by_preset(folder, preset)
        chords = [chord_outcomes(true.chords, ours.chords) for true, ours in paired(folder, "chords", found)]
        keys = [key_outcomes(true.keys, ours.keys) for true, ours in paired(folder, "local-keys", found)]
        errors = (calibration_error(np.concatenate(outcomes)) for outcomes in (chords, keys))
        yield f"`{preset}`", *errors, scores(folder, preset)["local_key_weighted"]


def minor_bias_table(sets: Path) -> Iterator[Row]:
    """Each GTZAN genre is scored with the bias that suits the other genres and the development albums."""
    credits: dict[float, dict[str, dict[str, float]]] = {}
    yield "Bias to minor", "Key, development albums", "Key, GTZAN"
    for bias in MINOR_BIASES:
        preset = replace(DEFAULT, front_end=replace(LearnedFrontEnd(), minor_bias=bias))
        credits[bias] = {}
        for folder in (sets / "beatles-dev", sets / "gtzan"):
            found = analysed(folder, partial(chordrec.recognize, preset=preset))
            truths = {path.stem: chordrec.load(path).key for path in (folder / "keys").iterdir()}
            credits[bias][folder.name] = {
                name: key_credit(key, found[name].key) for name, key in truths.items()
            }
        yield f"{bias:g}", *(fmean(each.values()) for each in credits[bias].values())

    def held_out(clip: str) -> float:
        def merit(bias: float) -> float:
            others = (
                c for name, c in credits[bias]["gtzan"].items() if name.split("_")[0] != clip.split("_")[0]
            )
            return fmean(others) + fmean(credits[bias]["beatles-dev"].values())

        return credits[max(MINOR_BIASES, key=merit)]["gtzan"][clip]

    yield "Cross-validated by genre", None, fmean(map(held_out, credits[MINOR_BIASES[0]]["gtzan"]))


def majmin_table(sets: Path, listeners: dict[str, Listen]) -> Iterator[Row]:
    folder = sets / "beatles-test"
    yield "", "majmin"
    yield "The files as they are, offline", scores(folder, "default")["majmin"]
    for name, listen in listeners.items():
        pairs = paired(folder, "chords", analysed(folder, listen))
        yield name, overall(score_chords(true.chords, ours.chords) for true, ours in pairs)["majmin"]


ALTERATIONS: dict[str, Listen] = {
    "Retuned to 35 cents flat": partial(retuned, cents=-35),
    "Retuned to 35 cents sharp": partial(retuned, cents=35),
    "40 dB quieter, in 16 bits": quiet,
    "Resampled to 8 kHz": partial(resampled, rate=8000),
    "Resampled to 48 kHz": partial(resampled, rate=48000),
}
STREAMS: dict[str, Listen] = {
    f"Live, {delay} s of delay": partial(live, delay=delay) for delay in (0.8, 1.0, 2.0)
}
TABLES: dict[str, Callable[[Path], Iterator[Row]]] = {
    "main": main_table,
    "minor": minor_bias_table,
    "beats": beats_table,
    "confidence": confidence_table,
    "robustness": partial(majmin_table, listeners=ALTERATIONS),
    "live": partial(majmin_table, listeners=STREAMS),
}


def print_table(rows: Iterable[Row]) -> None:
    """The first row is the heading. Fractions are shown as per cent."""
    for index, row in enumerate(rows):
        cells = (f"{100 * cell:.1f}" if isinstance(cell, float) else cell or "" for cell in row)
        print("|", " | ".join(map(str, cells)), "|", flush=True)
        if index == 0:
            print("|---|" + "---:|" * (len(row) - 1))
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(TABLES), default=list(TABLES), metavar="TABLE")
    args = parser.parse_args()
    for name in args.only:
        print_table(TABLES[name](args.sets))


if __name__ == "__main__":
    main()
