"""The main key by HPCP, with and without tuning correction, and by the decoder: Wang's test."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from chordrec.evaluation import overall, score_key
from chordrec.evaluation.experiments.bench import Arrays, Bench, Cache, Track
from chordrec.evaluation.experiments.sets import labelled, name_of
from chordrec.evaluation.experiments.tables import escaped, per_cent, table
from chordrec.formats.reading import read_key
from chordrec.frontend.key_profiles import correlate_keys
from chordrec.observations import STANDARD_TUNING_HZ
from chordrec.pipeline import recognize
from chordrec.presets import DEFAULT
from chordrec.profiles import KEY_HPCP, chords_in, preset_for
from chordrec.theory import KEYS, Key

COLUMNS = ("HPCP", "HPCP held at 440 Hz", "Decoder, `multipitch`", "Decoder, default")


def run(folders: Sequence[Path], bench: Bench, tuning_hz: float | None = None) -> str:
    """`tuning_hz` is told to every method but the one that is held at 440 Hz."""
    sets = [{path: read_key(file) for path, file in labelled(folder, "keys").items()} for folder in folders]
    rows = []
    for folder, truths in zip(folders, sets, strict=True):
        found = bench.measure(partial(_keys, cache=bench.cache, tuning_hz=tuning_hz), list(truths))
        scores = [overall(map(score_key, truths.values(), keys)) for keys in zip(*found, strict=True)]
        cells = [f"{per_cent(score['key_exact'])} / {per_cent(score['key_weighted'])}" for score in scores]
        told = f", told {tuning_hz:g} Hz" if tuning_hz else ""
        rows.append([escaped(name_of(folder)) + told, str(len(truths)), *cells])
    return table(["Keys right / weighted, %", "Pieces", *COLUMNS], rows)


def _keys(path: Path, cache: Cache, tuning_hz: float | None) -> list[Key | None]:
    track, published = Track(path, cache), preset_for("multipitch")
    chroma = track.chromagram(published.front_end, tuning_hz)
    return [
        hpcp_key(track, tuning_hz or track.tuning_hz),
        hpcp_key(track, STANDARD_TUNING_HZ),
        chords_in(chroma, track.duration, published.decoder).key,
        _default_key(track, tuning_hz),
    ]


def hpcp_key(track: Track, tuning_hz: float) -> Key | None:
    def compute() -> Arrays:
        with track.open(KEY_HPCP.sample_rate) as audio:
            return {"total": KEY_HPCP.total(audio.blocks(), tuning_hz)}

    return next(iter(correlate_keys(track.remembered((KEY_HPCP, tuning_hz), compute)["total"])), None)


def _default_key(track: Track, tuning_hz: float | None) -> Key | None:
    def compute() -> Arrays:
        key = recognize(track.path, tuning_hz=tuning_hz).key
        return {"keys": np.array([key.index] if key else [], int)}

    return next(
        (KEYS[i] for i in track.remembered(("key", DEFAULT.fingerprint, tuning_hz), compute)["keys"]), None
    )
