"""A passage of a chart, laid on a grid of steps for the players to read."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from chordrec.observations import Floats
from chordrec.theory import Chord, Key
from models.training.charts import Chart, ChartBeat

Item = TypeVar("Item")


def pick(rng: Generator, items: Sequence[Item], weights: Sequence[float] | Floats | None = None) -> Item:
    if weights is None:
        return items[int(rng.integers(len(items)))]
    totals = np.cumsum(weights)
    return items[int(np.searchsorted(totals, rng.random() * totals[-1]))]


class Played(NamedTuple):
    """One note."""

    start: float
    length: float
    pitch: float  # MIDI number
    gain: float = 1.0


class Harmony(NamedTuple):
    """What a player needs to know of a chord, in pitch classes."""

    root: int
    bass: int
    tones: frozenset[int]
    third: int  # semitones above the root, like the fifth; suspensions stand in for the third
    fifth: int
    scale: frozenset[int]  # the key's, bent to fit the chord
    blues: frozenset[int]  # the minor pentatonic of the key


@cache
def harmony_of(chord: Chord, tonic: int, mode: str) -> Harmony | None:
    if chord.root is None:
        return None
    root = chord.root.pitch_class
    tonic = tonic if tonic >= 0 else root
    tones = frozenset((chord.root + degree).pitch_class for degree in chord.degrees) or frozenset({root})
    scale = set(Key.of(tonic, mode or "minor").scale)
    for foreign in tones - scale:
        is_flattened = (foreign - tonic) % 12 in ((3, 8, 10) if mode == "major" else (1,))
        scale.discard((foreign + (1 if is_flattened else -1)) % 12)
    third = next((step for step in (4, 3, 5, 2) if (root + step) % 12 in tones), 7)
    fifth = next((step for step in (7, 6, 8) if (root + step) % 12 in tones), 7)
    blues = frozenset((tonic + step) % 12 for step in (0, 3, 5, 7, 10))
    return Harmony(root, (chord.root + chord.bass).pitch_class, tones, third, fifth, tones | scale, blues)


class Song:
    """Steps are sixteenths, or a third of a beat in compound time. Lists hold one entry for each step."""

    def __init__(self, rng: Generator, chart: Chart, beats: list[ChartBeat], heard: Floats | None) -> None:
        """`heard` is the real recording's chroma in each quarter of each beat, if there is one."""
        self.rng, self.beats = rng, beats
        self.beat_s = float(np.median([beat.end - beat.start for beat in beats]))
        self.division = 3 if chart.compound else 4
        self.eighth = 1 if chart.compound else 2
        self.count = len(beats) * self.division
        self.is_swung = not chart.compound and rng.random() < 0.2
        self.is_busy = self.beat_s > 0.5 and not self.is_swung and rng.random() < 0.6  # sixteenths are played
        late = rng.uniform(0.08, 0.19) * self.is_swung
        places = (
            np.arange(3) / 3
            if chart.compound
            else np.array([0, 0.25 + late / 2, 0.5 + late, 0.75 + late / 2])
        )
        times = [beat.start + place * (beat.end - beat.start) for beat in beats for place in places]
        self.times: list[float] = [*times, beats[-1].end]
        self.places = [b.position * self.division + step for b in beats for step in range(self.division)]
        self.bars: list[int] = np.cumsum(np.array(self.places) == 0).tolist()
        self.bar_steps = int(np.median([beat.bar_length for beat in beats])) * self.division
        self.harmony = [harmony_of(b.chord, b.tonic, b.mode) for b in beats for _ in range(self.division)]
        self.heard = None if heard is None else heard[:, : self.division].reshape(-1, 2, 12)
        self._anticipate(pick(rng, [0, 0, 0, 0.15, 0.4, 0.9]))

    def _anticipate(self, chance: float) -> None:
        """Bands often reach a chord an eighth early. Annotators still mark the beat, and so do we."""
        habits = self.rng.random((2, 8)) < chance
        for step in range(self.division, self.count, self.division):
            if self.is_change(step) and habits[self.bars[step] % 2, self.places[step] // self.division % 8]:
                self.harmony[step - self.eighth : step] = [self.harmony[step]] * self.eighth

    def is_change(self, step: int) -> bool:
        return step == 0 or self.harmony[step] != self.harmony[step - 1]

    def seconds(self, step: int, end: int) -> float:
        return self.times[min(end, self.count)] - self.times[step]

    def chord_end(self, step: int, limit: int) -> int:
        """The step at which the chord changes, or `limit` if that is sooner."""
        limit = min(limit, self.count)
        return next(
            (later for later in range(step + 1, limit) if self.harmony[later] != self.harmony[step]), limit
        )

    def accent(self, step: int) -> float:
        place = self.places[step]
        return 1.15 if place == 0 else 1.0 if place % self.division == 0 else 0.8

    def syncopated(self, density: float) -> str:
        """A new two-bar rhythm, as a string with ``x`` on each step that is played."""
        weights = (
            [1.2, 0.25 * self.is_busy, 0.75, 0.4 * self.is_busy] if self.division == 4 else [1.3, 0.2, 0.7]
        )
        chances = np.resize(weights, self.bar_steps) * density
        chances[0] = 0.85
        first = self.rng.random(self.bar_steps) < chances
        second = first if self.rng.random() < 0.6 else self.rng.random(self.bar_steps) < chances
        return "".join(".x"[int(played)] for played in (*first, *second))

    def strikes(self, rhythm: str, *, on_changes: bool = True) -> Iterator[tuple[int, int]]:
        """Each step on which `rhythm` plays, with the step of the next. A new chord is struck too."""
        steps: list[int] = []
        for step, place in enumerate(self.places):
            in_rhythm = rhythm[(self.bars[step] % 2 * self.bar_steps + place) % len(rhythm)] == "x"
            is_tied = (
                place % self.division == 0 and step >= self.eighth and self.is_change(step - self.eighth)
            )
            if (in_rhythm and not is_tied and self.rng.random() > 0.03) or (
                on_changes and self.is_change(step)
            ):
                steps.append(step)
        return zip(steps, [*steps[1:], self.count], strict=False)

    def rhythm(self, straight: Sequence[str], density: float) -> str:
        """One of the common-time `straight` rhythms where they fit, or a new one."""
        fitting = [r for r in straight if self.is_busy or "x" not in r[1::2]]
        if self.division == 4 and fitting and self.rng.random() < 0.7:
            bars = pick(self.rng, fitting)
            return bars if self.bar_steps == 16 else (bars * 2)[: self.bar_steps]
        return self.syncopated(density)
