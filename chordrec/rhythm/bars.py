"""Each beat's place in its bar, by a small Viterbi over metres and positions."""

from dataclasses import dataclass

import numpy as np

from chordrec.observations import Floats, Ints

METRES = (2, 3, 4, 6)


@dataclass(frozen=True)
class BarModel:
    """Scores are log odds."""

    downbeat_weight: float = 0.65  # of the network's opinion, which repeats itself from bar to bar
    change_on_downbeat: float = 2.0
    change_in_mid_bar: float = 0.8
    metre_costs: tuple[float, ...] = (0.25, 0.08, 0.0, 0.15)  # for each beat, in the order of METRES
    odd_bar_cost: float = 7.0  # for a bar that is cut short
    new_metre_cost: float = 14.0

    def place(self, downbeats: Floats, changes: Floats, metre: int | None = None) -> tuple[Ints, int]:
        """Positions from 1, and the commonest metre.

        For each beat, `downbeats` has the log odds that it begins a bar, and `changes` how surely a chord
        begins on it, from 0 to 1.
        """
        metres = METRES if metre is None else (metre,)
        lengths = np.repeat(metres, metres)
        places = np.concatenate([np.arange(length) for length in metres])
        is_first, is_middle = places == 0, (2 * places == lengths) & (lengths > 2)
        scores = np.outer(self.downbeat_weight * downbeats, is_first - 1 / lengths)
        liking = self.change_on_downbeat * is_first + self.change_in_mid_bar * is_middle
        liking -= np.log([np.exp(liking[lengths == length]).mean() for length in lengths])
        scores += np.outer(changes, liking)
        if metre is None:
            scores -= np.repeat(self.metre_costs, metres)
        path = _best_path(scores, self._moves(lengths, places))
        return places[path] + 1, int(np.bincount(lengths[path]).argmax())

    def _moves(self, lengths: Ints, places: Ints) -> Floats:
        """``[a, b]`` is the score of going from state a to state b."""
        same_metre = lengths[:, None] == lengths
        new_bar = -self.odd_bar_cost * (places < lengths - 1)[:, None] - self.new_metre_cost * ~same_metre
        return np.where(
            places == 0, new_bar, np.where(same_metre & (places == places[:, None] + 1), 0, -np.inf)
        )


def _best_path(scores: Floats, moves: Floats) -> Ints:
    totals, origins = scores[0], np.zeros(scores.shape, np.uint8)
    for beat in range(1, len(scores)):
        candidates = totals[:, None] + moves
        origins[beat] = candidates.argmax(axis=0)
        totals = candidates.max(axis=0) + scores[beat]
    path = np.full(len(scores), totals.argmax())
    for beat in range(len(scores) - 1, 0, -1):
        path[beat - 1] = origins[beat, path[beat]]
    return path
