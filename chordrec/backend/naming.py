"""Sevenths, suspensions and the bass: a second, small Viterbi inside each triad's span."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from chordrec.backend.acoustic import NO_CHORD_STATE
from chordrec.jit import kernel
from chordrec.observations import Floats, Ints
from chordrec.theory import NO_CHORD, QUALITIES, TRIAD_QUALITIES, TRIADS, Chord, Degree
from chordrec.theory.qualities import DEGREES_OF

_FAMILIES = {
    "maj": ("maj", "7", "maj7", "maj6", "sus2", "sus4"),
    "min": ("min", "min7", "min6", "sus2", "sus4"),
    "dim": ("dim", "dim7", "hdim7"),
    "aug": ("aug",),
}
_FOREIGN_BASSES = {"maj": ("2",)}  # as in F/G; any other bass is one of the chord's own notes

# For each kind of triad, the (quality, bass) pairs that it may be called. The first is the plain triad.
NAMES = tuple(
    tuple(
        (quality, bass)
        for quality in _FAMILIES[triad]
        for bass in (*sorted(DEGREES_OF[quality]), *map(Degree.parse, _FOREIGN_BASSES.get(quality, ())))
        if not quality.startswith("sus") or bass.number == 1
    )
    for triad in TRIAD_QUALITIES
)
_WIDTH = max(map(len, NAMES))
_FLOOR = 1e-3  # no single segment may rule a name out


@dataclass(frozen=True)
class NamingModel:
    """Costs are in log odds for each segment. A rich name must be clearly likelier than the plain triad."""

    dominant_seventh_cost: float = 0.6
    quality_costs: tuple[tuple[str, float], ...] = (
        *(("maj7", 0.3), ("min7", 0.3), ("maj6", 0.8), ("min6", 0.8)),
        *(("sus2", 1.5), ("sus4", 1.2)),
    )
    bass_costs: tuple[tuple[int, float], ...] = ((2, 1.5), (3, 0.0), (5, 0.3), (6, 1.0), (7, 0.0))
    change_cost: float = 3.0  # once, for a new name under the same triad

    def names(self, triads: Ints, quality: Floats, bass: Floats) -> Ints:
        """For each segment, a place in `NAMES` under its triad."""
        names = np.zeros(len(triads), np.intp)
        origins = np.zeros((len(triads), _WIDTH), np.uint8)
        scores = self.scores(triads, quality, bass)
        _best_names(scores, triads, self.change_cost, np.zeros(_WIDTH), origins, names)
        return names

    def scores(self, triads: Ints, quality: Floats, bass: Floats) -> Floats:
        """(segments, names). No-chord has one name."""
        (qualities, lows, costs), kinds = self._tables, triads // 12
        qualities, lows, costs = qualities[kinds], lows[kinds], costs[kinds]
        segments, roots = np.arange(len(triads))[:, None], triads[:, None] % 12
        on_root = quality[segments[:, 0], :, roots[:, 0]] + 1e-7
        on_root /= on_root.sum(axis=1, keepdims=True)
        likelihoods = (on_root[segments, qualities] + _FLOOR) * (bass[segments, (roots + lows) % 12] + _FLOOR)
        return np.asarray(np.log(likelihoods) - costs, np.float32)

    @cached_property
    def _tables(self) -> tuple[Ints, Ints, Floats]:
        qualities, lows = np.zeros((2, len(NAMES) + 1, _WIDTH), np.int8)
        costs = np.full(lows.shape, np.inf, np.float32)
        costs[-1, 0] = 0
        by_quality, by_bass = (
            {"7": self.dominant_seventh_cost, **dict(self.quality_costs)},
            dict(self.bass_costs),
        )
        for row, names in enumerate(NAMES):
            for column, (quality, bass) in enumerate(names):
                qualities[row, column], lows[row, column] = QUALITIES.index(quality), bass.semitones
                costs[row, column] = by_quality.get(quality, 0) + by_bass.get(bass.number, 0)
        return qualities, lows, costs


@cache
def named(triad: int, name: int) -> Chord:
    if triad == NO_CHORD_STATE:
        return NO_CHORD
    quality, bass = NAMES[triad // 12][name]
    return Chord(TRIADS[triad].root, quality, bass=bass)


@kernel
def _best_names(
    scores: Floats, triads: Ints, change_cost: float, totals: Floats, origins: Ints, names: Ints
) -> None:
    """Every change costs the same, so a name comes either from itself or from the leader."""
    count, width, leader = len(scores), len(totals), 0
    for t in range(count):
        is_new = t == 0 or triads[t] != triads[t - 1]
        changed, new_leader = totals[leader] - (0 if is_new else change_cost), 0
        for name in range(width):
            stays = not is_new and totals[name] >= changed
            origins[t, name] = name if stays else leader
            totals[name] = (totals[name] if stays else changed) + scores[t, name]
            new_leader = name if totals[name] > totals[new_leader] else new_leader
        leader = new_leader
    for t in range(count - 1, -1, -1):
        names[t] = leader
        leader = int(origins[t, leader])
