"""Measuring many recordings on all cores, and keeping what was measured."""

from __future__ import annotations

import io
import os
import warnings
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from chordrec._version import __version__
from chordrec.audio import Recording, open_mono
from chordrec.collection import run_each
from chordrec.errors import AudioError, ChordrecWarning
from chordrec.files import printable, write_atomically
from chordrec.frontend.base import FrontEnd, unit_sum
from chordrec.frontend.extractor import chromagram_of, tuning_of
from chordrec.frontend.methods import describe
from chordrec.observations import Chromagram, Floats
from chordrec.theory import PITCH_CLASS_NAMES

Value = TypeVar("Value")
Arrays = dict[str, Any]

CACHE_VERSION = 1
DECODING_RATE = 44100  # Hz: the highest that any method asks for


@dataclass(frozen=True)
class Cache:
    """Arrays on disk, named by a digest of all that went into them. Without a folder it keeps nothing."""

    folder: Path | None = None

    def get(self, inputs: Sequence[Path], recipe: object, compute: Callable[[], Arrays]) -> Arrays:
        """What `compute` gave for these files, as they are now, and this `recipe`."""
        if self.folder is None:
            return compute()
        stamps = [(os.path.realpath(path), path.stat().st_size, path.stat().st_mtime_ns) for path in inputs]
        name = sha256(ascii((CACHE_VERSION, __version__, stamps, recipe)).encode()).hexdigest()[:32]
        path = self.folder / f"{name}.npz"
        try:
            with open(path, "rb") as stored:
                return dict(np.load(stored))
        except (OSError, ValueError, EOFError, zipfile.BadZipFile, zlib.error):  # missing or damaged
            arrays, file = compute(), io.BytesIO()
        np.savez(file, **arrays)
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(path, file.getvalue())
        return arrays


@dataclass(frozen=True)
class Bench:
    cache: Cache = Cache()
    jobs: int | None = None
    progress: Callable[[float], None] | None = None

    def measure(self, task: Callable[[Path], Value], paths: Sequence[Path]) -> list[Value]:
        """The result for each path, in order. One failure ends it: a score on the rest would mislead."""
        results = {}
        with closing(run_each(task, paths, jobs=self.jobs)) as outcomes:
            for done in outcomes:
                if done.value is None:
                    raise AudioError(f"{printable(done.path)}: {done.error}")
                for warning in done.warnings:
                    warnings.warn(f"{printable(done.path)}: {warning}", ChordrecWarning, stacklevel=2)
                results[done.path] = done.value
                if self.progress:
                    self.progress(len(results) / len(paths))
        return [results[path] for path in paths]


@dataclass(frozen=True)
class Track:
    """A recording that is decoded once for all methods, and not at all if the cache has their results."""

    path: Path
    cache: Cache

    def remembered(self, recipe: object, compute: Callable[[], Arrays]) -> Arrays:
        return self.cache.get([self.path], recipe, compute)

    def open(self, rate: int) -> AbstractContextManager[Recording]:
        return open_mono(self._samples, sample_rate=DECODING_RATE, rate=rate)

    @property
    def duration(self) -> float:
        return float(self._survey["duration"])

    @property
    def tuning_hz(self) -> float:
        return float(self._survey["tuning_hz"])

    def chromagram(self, front_end: FrontEnd, tuning_hz: float | None = None) -> Chromagram:
        """Twelve bins that sum to 1 in each frame, at the estimated tuning unless one is given."""
        tuning_hz = tuning_hz or self.tuning_hz

        def compute() -> Arrays:
            with self.open(front_end.sample_rate) as audio:
                chroma = chromagram_of(front_end, audio, tuning_hz)
            return {"times": chroma.times, "values": unit_sum(chroma.values).astype(np.float16)}

        stored = self.remembered((describe(front_end), tuning_hz), compute)
        return Chromagram(stored["times"], stored["values"].astype(np.float32), PITCH_CLASS_NAMES)

    @cached_property
    def _samples(self) -> Floats:
        with open_mono(self.path, rate=DECODING_RATE) as audio:
            return np.concatenate(list(audio.blocks()))

    @cached_property
    def _survey(self) -> Arrays:
        def compute() -> Arrays:
            with self.open(DECODING_RATE) as audio:
                return {"tuning_hz": tuning_of(audio), "duration": audio.duration}

        return self.remembered("survey", compute)
