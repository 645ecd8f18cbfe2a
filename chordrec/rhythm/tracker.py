"""From evidence for a pulse, and the chords, to beats with their bars and tempo."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chordrec.analysis import Beat, ChordSpan
from chordrec.errors import UsageError
from chordrec.observations import FRAME_S, Floats
from chordrec.rhythm.bars import METRES, BarModel
from chordrec.rhythm.beats import BeatModel

GIVEN_BPM_RANGE = (30.0, 320.0)
FEWEST_BEATS = 4


class Rhythm(NamedTuple):
    """The fields of an `Analysis`. The default says that there is no steady pulse."""

    beats: tuple[Beat, ...] = ()
    tempo_bpm: float | None = None
    metre: int | None = None


@dataclass(frozen=True)
class RhythmModel:
    beats: BeatModel = field(default_factory=BeatModel)
    bars: BarModel = field(default_factory=BarModel)
    change_reward: float = 7.0  # log odds for a beat on a new root, which tells the beat from the off-beat
    change_spread_s: float = 0.08
    weakest_pulse: float = 0.25  # the beats' mean probability, below which there is no steady pulse
    weakest_end: float = 0.12  # beats this improbable are trimmed from both ends, where the music has stopped

    def track(
        self, pulse: Floats, chords: Sequence[ChordSpan], bpm: float | None = None, metre: int | None = None
    ) -> Rhythm:
        """`pulse` holds the log odds of a beat and of a downbeat in each frame."""
        if len(pulse) < FEWEST_BEATS:
            return Rhythm()
        times = self.beats.track(pulse[:, 0], bpm, self._rewards(len(pulse), chords))
        beat, downbeat = (1 / (1 + np.exp(-pulse[np.round(times / FRAME_S).astype(int)].clip(-20, 20)))).T
        audible = np.flatnonzero(beat > self.weakest_end * (bpm is None))
        if len(audible) < FEWEST_BEATS:
            return Rhythm()
        times, beat, downbeat = (values[audible[0] : audible[-1] + 1] for values in (times, beat, downbeat))
        if bpm is None and beat.mean() < self.weakest_pulse:
            return Rhythm()
        share = np.clip(downbeat / (beat + 0.02), 0.02, 0.98)  # the chance of a downbeat, given a beat
        positions, metre = self.bars.place(np.log(share / (1 - share)), _changes(times, chords), metre)
        beats = tuple(Beat(round(float(t), 3), int(p)) for t, p in zip(times, positions, strict=True))
        return Rhythm(beats, _tempo_bpm(times), metre)

    def _rewards(self, frames: int, chords: Sequence[ChordSpan]) -> Floats:
        """For each frame, a bell around the nearest change of root."""
        starts = [b.start for a, b in pairwise(chords) if b.chord.root not in (None, a.chord.root)]
        edges, times = np.array([-np.inf, *starts, np.inf]), np.arange(frames) * FRAME_S
        after = np.searchsorted(edges, times)
        distances = np.minimum(edges[after] - times, times - edges[after - 1])
        return np.asarray(self.change_reward * np.exp(-0.5 * (distances / self.change_spread_s) ** 2))


def check_rhythm(bpm: float | None, metre: int | None) -> None:
    slowest, fastest = GIVEN_BPM_RANGE
    if bpm is not None and not slowest <= bpm <= fastest:
        raise UsageError(f"the tempo must be from {slowest:g} to {fastest:g} beats a minute, not {bpm:g}")
    if metre is not None and metre not in METRES:
        raise UsageError(
            f"the metre must be one of {', '.join(map(str, METRES))} beats in a bar, not {metre}"
        )


def _changes(times: Floats, chords: Sequence[ChordSpan]) -> Floats:
    """1 at each beat that is the nearest to a change of root, and less for a lesser change."""
    changes = np.zeros(len(times))
    midpoints = (times[1:] + times[:-1]) / 2
    for before, span in pairwise(chords):
        if span.chord.root is not None:
            changes[np.searchsorted(midpoints, span.start)] = (
                1 if span.chord.root != before.chord.root else 0.5
            )
    return changes


def _tempo_bpm(times: Floats) -> float:
    """Over several beats at once, which is finer than the frames, and the median of those."""
    reach = min(8, len(times) - 1)
    return round(float(60 * reach / np.median(times[reach:] - times[:-reach])), 1)
