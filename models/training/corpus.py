"""Shards of generated music, stored as the features that the networks hear and the answers wanted."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator

from chordrec.frontend.nnls import bass_and_treble
from chordrec.frontend.onsets import OnsetAnalyser
from chordrec.frontend.spectra import SpectrumAnalyser
from chordrec.frontend.tuning import survey
from chordrec.observations import STANDARD_TUNING_HZ, Floats
from models.training import pop909, targets
from models.training.band import arranger, others, passages
from models.training.band.instruments import Instruments
from models.training.band.song import pick
from models.training.bank import RATE, Bank
from models.training.batches import Example
from models.training.charts import Chart, ChartBeat

CLIP_S = 24
KINDS = {"chart": 61, "vamp": 16, "pianist": 10, "single_chords": 2.5, "exercise": 6, "no_chords": 4.5}
OTHERS = {"single_chords": others.single_chords, "exercise": others.exercise, "no_chords": others.no_chords}
TUNING_ERROR_CENTS = 5.0


@dataclass(frozen=True)
class Material:
    bank: Bank
    charts: Sequence[Chart]
    performances: Sequence[pop909.Performance]


def make_clip(rng: Generator, material: Material) -> tuple[Floats, list[ChartBeat]]:
    """Its sound at `RATE`, and its beats with their bars, chords and keys."""
    instruments, kind = Instruments(rng, material.bank, CLIP_S), pick(rng, list(KINDS), list(KINDS.values()))
    if kind == "pianist":
        return pop909.play(pick(rng, material.performances), instruments)
    if kind in OTHERS:
        return OTHERS[kind](instruments)
    song = (
        passages.chart_song(rng, material.charts, CLIP_S)
        if kind == "chart"
        else passages.vamp_song(rng, CLIP_S)
    )
    return arranger.perform(song, instruments), song.beats


def write_shard(folder: Path, material: Material, seed: Sequence[int], clips: int) -> None:
    """The folder appears only when it is complete, and one that exists is kept."""
    if folder.exists():
        return
    columns: dict[str, list] = {name: [] for name in ("spectra", "chroma", "onsets", "chords", "beats")}
    for index in range(clips):
        rng = np.random.default_rng([*seed, index])
        sound, beats = make_clip(rng, material)
        surveyed = survey([sound], RATE)
        tuning_hz = STANDARD_TUNING_HZ * 2 ** (rng.normal(0, TUNING_ERROR_CENTS) / 1200)
        spectra = SpectrumAnalyser(surveyed, tuning_hz).push(sound, last=True)
        onsets = OnsetAnalyser(surveyed.level).push(sound, last=True)
        columns["spectra"].append(np.stack(spectra, axis=1).astype(np.float16))
        columns["chroma"].append(bass_and_treble(spectra.whitened).astype(np.float16))
        columns["onsets"].append(onsets.astype(np.float16))
        columns["chords"].append(targets.chord_targets(beats, len(spectra.long)))
        columns["beats"].append(targets.pulse_targets(beats, len(onsets)))
    partial = folder.with_suffix(".part")
    partial.mkdir(parents=True, exist_ok=True)
    for name, arrays in columns.items():
        np.save(partial / name, np.stack(arrays))
    partial.rename(folder)


def examples(shards: Sequence[Path], heard: str) -> list[Example]:
    """The clips' ``spectra``, ``chroma`` or ``onsets``, each with its targets."""
    wanted = "beats" if heard == "onsets" else "chords"
    return [
        example
        for shard in shards
        for example in zip(
            np.load(shard / f"{heard}.npy", "r"), np.load(shard / f"{wanted}.npy"), strict=True
        )
    ]
