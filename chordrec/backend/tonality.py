"""Which key and chord are likely to follow which, from Lerdahl's distances rather than from training."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from chordrec.errors import UsageError
from chordrec.observations import Floats
from chordrec.theory import KEYS, TRIADS, Key
from chordrec.theory.lerdahl import chord_distance, key_distance


@dataclass(frozen=True)
class TonalityModel:
    """The paper leaves these open; docs/how-it-works.md gives the reasons. Probabilities are per segment."""

    key_stay: float = 0.9999
    key_tau: float = 5.0  # a key this much further away is e times less likely
    chord_stay: float = 0.5
    chord_tau: float = 5.0
    tonic_or_dominant_weight: float = 3.0  # for a chord that holds either note
    foreign_weight: float = 0.25  # for a move to or from outside the key, as a share of the least within it
    major_dominant: bool = True  # whether V is diatonic in minor, beside the natural minor's triads

    def __post_init__(self) -> None:
        if not (0 < self.key_stay < 1 and 0 < self.chord_stay < 1):
            raise UsageError("the probabilities of staying in a key and on a chord must lie between 0 and 1")
        if not min(self.key_tau, self.chord_tau, self.tonic_or_dominant_weight, self.foreign_weight) > 0:
            raise UsageError("the tonality model's scales and weights must be above 0")

    def key_transitions(self) -> Floats:
        """``[j, k]`` is P(key k | previous key j)."""
        distances = np.array([[key_distance(source, target) for target in KEYS] for source in KEYS])
        return _rows(np.exp(-distances / self.key_tau), self.key_stay)

    def chord_transitions(self, *, no_chord: bool = False) -> Floats:
        """``[k, b, c]`` is P(chord c | key k, previous chord b). No-chord is foreign to every key."""
        count = len(TRIADS) + no_chord
        on_c = {key.mode: _rows(self._chord_weights(key, count), self.chord_stay) for key in KEYS[::12]}
        tables = []
        for key in KEYS:
            order = np.arange(count)
            order[: len(TRIADS)] = np.roll(order[: len(TRIADS)].reshape(-1, 12), key.scale[0], axis=1).ravel()
            tables.append(on_c[key.mode][np.ix_(order, order)])
        return np.array(tables)

    def diatonic_triads(self, key: Key) -> list[int]:
        """The states of the triads that belong to `key`."""
        states = [state for state, triad in enumerate(TRIADS) if triad.pitch_classes <= set(key.scale)]
        dominant = key.scale[4]  # the major triads come first, so this is also the state of V
        return [*states, dominant] if key.mode == "minor" and self.major_dominant else states

    def _chord_weights(self, key: Key, count: int) -> Floats:
        weights, anchors = np.zeros((count, count)), {key.scale[0], key.scale[4]}
        for source, target in product(self.diatonic_triads(key), repeat=2):
            favour = self.tonic_or_dominant_weight if TRIADS[target].pitch_classes & anchors else 1.0
            distance = chord_distance(TRIADS[source], TRIADS[target], key)
            weights[source, target] = favour * np.exp(-distance / self.chord_tau)
        return np.where(weights > 0, weights, self.foreign_weight * weights[weights > 0].min())


def _rows(weights: Floats, stay: float) -> Floats:
    """Probabilities with `stay` on the diagonal, and the rest of each row in proportion to its weights."""
    same = np.eye(len(weights))
    moves = weights * (1 - same)
    return stay * same + (1 - stay) * moves / moves.sum(axis=1, keepdims=True)
