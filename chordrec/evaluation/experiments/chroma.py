"""How near each extractor's chroma comes to the annotated chords: Varewyck, Pauwels and Martens's test."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product
from pathlib import Path

import numpy as np
from scipy.stats import rankdata, wilcoxon

from chordrec.analysis import ChordSpan
from chordrec.errors import LabelError
from chordrec.evaluation import Tally, overall, score_chords
from chordrec.evaluation.experiments.bench import Arrays, Bench, Cache, Track
from chordrec.evaluation.experiments.sets import labelled
from chordrec.evaluation.experiments.tables import per_cent, table
from chordrec.files import printable
from chordrec.formats.reading import read_chords
from chordrec.frontend.base import unit_sum
from chordrec.frontend.extractor import sums_between
from chordrec.frontend.multipitch import MultiPitchFrontEnd
from chordrec.observations import Chromagram, Floats
from chordrec.presets import Preset
from chordrec.profiles import chords_in, preset_for
from chordrec.theory import PITCH_CLASS_NAMES

SHIFTS_S = np.arange(-10, 11) * 0.02  # by which an extractor's chroma may lag behind the labels
LOWEST_PITCHES_HZ, HARMONICS, FUNDAMENTAL_SHARES = (80.0, 100.0, 120.0), (5, 10), (0.3, 0.5, 0.7)
EXCERPT_S = 30.0  # the grid hears the middle of each recording, as the paper's heard excerpts

GRID = tuple(
    MultiPitchFrontEnd(lowest_pitch_hz=lowest, harmonics=harmonics, fundamental_share=share)
    for lowest, harmonics, share in product(LOWEST_PITCHES_HZ, HARMONICS, FUNDAMENTAL_SHARES)
)


def run(folder: Path, bench: Bench, methods: Sequence[str], grid_folder: Path | None = None) -> str:
    labels, grid_labels = _checked_labels(folder), grid_folder and _checked_labels(grid_folder)
    results = _quality_table(labels, bench, methods)
    return f"{results}\n\n{_grid_table(grid_labels, bench)}" if grid_labels else results


def _quality_table(labels: dict[Path, Path], bench: Bench, methods: Sequence[str]) -> str:
    songs = bench.measure(_Quality(labels, tuple(map(preset_for, methods)), bench.cache), list(labels))
    by_method = list(zip(*songs, strict=True))
    shifted = np.array(
        [np.concatenate([song["cosines"] for song in results], axis=1) for results in by_method]
    )
    best_shifts = shifted.mean(axis=2).argmax(axis=1)
    best = shifted[np.arange(len(methods)), best_shifts]  # (methods, chords)
    reciprocal_ranks = mean_reciprocal_ranks(best)
    order = np.argsort(-best.mean(axis=1), kind="stable")
    rows = [
        [
            f"`{methods[i]}`",
            *(f"{value:.3f}" for value in (best[i].mean(), *np.percentile(best[i], [30, 70]))),
            f"{reciprocal_ranks[i]:.3f}",
            f"{1000 * SHIFTS_S[best_shifts[i]]:.0f}",
            per_cent(overall({"majmin": Tally(*song["majmin"])} for song in by_method[i])["majmin"]),
        ]
        for i in order
    ]
    header = ["Extractor", "Cosine", "30th percentile", "70th", "MRR", "Shift, ms", "majmin, %"]
    tests = [_wilcoxon(methods[i], methods[j], best[i] - best[j]) for i, j in pairwise(order[:3])]
    return "\n\n".join(
        [table(header, rows), " ".join([f"{len(songs)} recordings, {best.shape[1]} chords.", *tests])]
    )


def _grid_table(labels: dict[Path, Path], bench: Bench) -> str:
    """The mean cosine of the multi-pitch chroma for each of the paper's 18 settings."""
    found = np.concatenate(bench.measure(_Grid(labels, bench.cache), list(labels)), axis=1)
    if found.size == 0:
        raise LabelError(f"in the grid's set, no chord lies within a recording's middle {EXCERPT_S:g} s")
    means = found.mean(axis=1).reshape(len(LOWEST_PITCHES_HZ), -1)
    header = ["F_L, Hz", *(f"K = {k}, α = {share}" for k, share in product(HARMONICS, FUNDAMENTAL_SHARES))]
    rows = [
        [f"{hz:g}", *(f"{mean:.3f}" for mean in row)]
        for hz, row in zip(LOWEST_PITCHES_HZ, means, strict=True)
    ]
    return f"{table(header, rows)}\n\n{len(labels)} excerpts, {found.shape[1]} chords."


def cosines(chroma: Chromagram, spans: Sequence[ChordSpan], shift_s: float = 0.0) -> Floats:
    """Between each chord's mean frame and its 0/1 template; 0 for a zero vector. No-chord has none."""
    chords = [span for span in spans if span.chord.pitch_classes]
    templates = np.array([[pc in span.chord.pitch_classes for pc in range(12)] for span in chords]).reshape(
        -1, 12
    )
    starts, ends = np.array([(span.start, span.end) for span in chords]).reshape(-1, 2).T + shift_s
    sums = sums_between(chroma, starts, ends)
    lengths = np.linalg.norm(sums, axis=1) * np.sqrt(templates.sum(axis=1))
    return (sums * templates).sum(axis=1) / np.where(lengths > 0, lengths, 1)


def mean_reciprocal_ranks(scores: Floats) -> Floats:
    """For each row of (methods, chords). Methods that tie on a chord share their mean rank."""
    return (1 / rankdata(-scores, axis=0)).mean(axis=1)


def _wilcoxon(better: str, worse: str, differences: Floats) -> str:
    p = wilcoxon(differences).pvalue if differences.any() else 1.0
    chance = "p < 1e-100" if p < 1e-100 else f"p = {p:.2g}"
    return (
        f"`{better}` beats `{worse}` on {per_cent((differences > 0).mean())}% of them (Wilcoxon, {chance})."
    )


def _checked_labels(folder: Path) -> dict[Path, Path]:
    """A fault in a label file should not come to light only after minutes of listening."""
    labels = labelled(folder, "chords")
    spans = [span for path in labels.values() for span in read_chords(path)]
    if not any(span.chord.pitch_classes for span in spans) or any(span.end == 0 for span in spans):
        raise LabelError(f"{printable(folder / 'chords')}: this experiment needs chords with their times")
    return {path.absolute(): file for path, file in labels.items()}  # as the workers will name them


@dataclass(frozen=True)
class _Quality:
    labels: dict[Path, Path]
    presets: tuple[Preset, ...]
    cache: Cache

    def __call__(self, path: Path) -> list[Arrays]:
        track, labels = Track(path, self.cache), self.labels[path]
        return [
            self.cache.get(
                [path, labels], ("quality", preset.fingerprint), partial(_quality, track, labels, preset)
            )
            for preset in self.presets
        ]


def _quality(track: Track, labels: Path, preset: Preset) -> Arrays:
    chroma, reference = track.chromagram(preset.front_end), read_chords(labels)
    estimate = chords_in(chroma, track.duration, preset.decoder).chords
    return {
        "cosines": np.array([cosines(chroma, reference, shift) for shift in SHIFTS_S]),
        "majmin": np.array(score_chords(reference, estimate)["majmin"]),
    }


@dataclass(frozen=True)
class _Grid:
    labels: dict[Path, Path]
    cache: Cache

    def __call__(self, path: Path) -> Floats:
        compute = partial(_grid, Track(path, self.cache), self.labels[path])
        return self.cache.get([path, self.labels[path]], ("grid", GRID, EXCERPT_S), compute)["cosines"]


def _grid(track: Track, labels: Path) -> Arrays:
    rate, framing = GRID[0].sample_rate, GRID[0].framing
    start_s = max(0.0, (track.duration - EXCERPT_S) / 2)
    spans = [
        span for span in read_chords(labels) if start_s <= span.start and span.end <= start_s + EXCERPT_S
    ]
    with track.open(rate) as audio:
        excerpt = np.concatenate(list(audio.blocks()))[round(start_s * rate) :][: round(EXCERPT_S * rate)]
    spectra = np.concatenate(list(framing.amplitudes([excerpt])))
    times, rows = framing.times(len(spectra), rate), []
    for setting in GRID:
        values = unit_sum(setting.fold(setting.pitches(spectra), len(spectra), track.tuning_hz))
        rows.append(cosines(Chromagram(times, values, PITCH_CLASS_NAMES), spans, -start_s))
    return {"cosines": np.array(rows)}
