"""The result of listening to a recording."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chordrec._version import __version__
from chordrec.theory import Chord, Key, reduce_chord

if TYPE_CHECKING:
    from chordrec.observations import Chromagram


@dataclass(frozen=True)
class ChordSpan:
    """One chord, from `start` to `end` seconds. Labels that were read from a file have no confidence."""

    start: float
    end: float
    chord: Chord
    confidence: float | None = None

    @property
    def label(self) -> str:
        """In Harte syntax, such as ``A:min7/b3``; ``N`` for no chord."""
        return str(self.chord)


@dataclass(frozen=True)
class KeySpan:
    """One local key, from `start` to `end` seconds."""

    start: float
    end: float
    key: Key | None
    confidence: float | None = None

    @property
    def label(self) -> str:
        """Such as ``A minor``; ``N`` for no key."""
        return "N" if self.key is None else str(self.key)


@dataclass(frozen=True)
class Beat:
    time: float  # seconds
    position: int  # in its bar, counted from 1


@dataclass(frozen=True)
class Provenance:
    """What made an analysis. The answers of a preset may improve between versions."""

    preset: str | None = None
    model: str | None = None  # a digest of the weights
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    version: str = __version__


@dataclass(frozen=True)
class Analysis:
    """The chords and keys of one recording. `chords` and `keys` run without gaps from 0 to `duration`."""

    duration: float
    chords: tuple[ChordSpan, ...]
    keys: tuple[KeySpan, ...] = ()
    key: Key | None = None
    key_confidence: float | None = None
    runner_up_key: Key | None = None
    tuning_hz: float | None = None
    beats: tuple[Beat, ...] | None = None  # None if not asked for; empty if there is no steady pulse
    tempo_bpm: float | None = None
    metre: int | None = None  # beats in a bar
    title: str = ""
    provenance: Provenance = Provenance()
    # What follows is not stored with the analysis.
    source: Path | None = field(default=None, compare=False, repr=False)
    chroma: Chromagram | None = field(default=None, compare=False, repr=False)
    chord_probabilities: Chromagram | None = field(default=None, compare=False, repr=False)

    def key_at(self, time: float) -> Key | None:
        """The local key at `time` seconds, or else the main key."""
        index = bisect_right(self.keys, time, key=lambda span: span.start) - 1
        return (self.keys[index].key if index >= 0 else None) or self.key

    def transposed(self, semitones: int) -> Analysis:
        """The same analysis with its chords, keys and chroma moved up by `semitones`."""
        if semitones % 12 == 0:
            return self

        def moved(key: Key | None) -> Key | None:
            return key and key.transposed(semitones)

        in_new_keys = replace(
            self,
            keys=tuple(replace(span, key=moved(span.key)) for span in self.keys),
            key=moved(self.key),
            runner_up_key=moved(self.runner_up_key),
            chroma=self.chroma and self.chroma.transposed(semitones),
            chord_probabilities=self.chord_probabilities and self.chord_probabilities.transposed(semitones),
        )
        return in_new_keys._renamed(lambda chord, key: chord.transposed(semitones).spelled_in(key))

    def reduced(self, vocabulary: str) -> Analysis:
        """The same analysis with simpler chords: ``sevenths``, ``triads`` or ``majmin``."""
        if vocabulary == "full":
            return self
        return self._renamed(lambda chord, key: reduce_chord(chord, vocabulary, key))

    def _renamed(self, rename: Callable[[Chord, Key | None], Chord]) -> Analysis:
        spans = (replace(s, chord=rename(s.chord, self.key_at((s.start + s.end) / 2))) for s in self.chords)
        return replace(self, chords=merge_repeats(spans))

    def save(self, path: str | PathLike[str], *, format: str | None = None) -> None:
        """Write the analysis atomically. The extension picks the format, unless `format` names one."""
        import_module("chordrec.formats").save(self, path, format=format)

    def plot(self, *, reference: Analysis | str | PathLike[str] | None = None) -> Any:
        """A Matplotlib figure of the chroma, chords and keys, beside a `reference` if one is given."""
        return import_module("chordrec.views.plot").plot(self, reference=reference)

    def _repr_html_(self) -> str:
        return str(import_module("chordrec.views.notebook").html(self))


def merge_repeats(spans: Iterable[ChordSpan]) -> tuple[ChordSpan, ...]:
    """Join neighbours that hold the same chord. Their confidences are averaged by duration."""
    merged = []
    for _, group in groupby(spans, key=lambda span: span.chord):
        run = list(group)
        rated = [(s.confidence, s.end - s.start) for s in run if s.confidence is not None and s.end > s.start]
        confidence = run[0].confidence
        if len(rated) > 1:
            confidence = sum(value * length for value, length in rated) / sum(length for _, length in rated)
        merged.append(replace(run[0], end=run[-1].end, confidence=confidence))
    return tuple(merged)
