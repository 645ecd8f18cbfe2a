"""Moving changes of chord from the 200 ms grid to the best frame near it."""

from dataclasses import dataclass

import numpy as np

from chordrec.observations import FRAME_S, FRAMES_PER_SEGMENT, Floats, Ints


@dataclass(frozen=True)
class BoundaryModel:
    reach: int = 15  # frames either way
    cost: float = 0.03  # log odds for each frame moved
    lead_s: float = 0.02  # a sound is detected a little after the moment at which listeners place it

    def times(self, starts: Ints, change: Floats) -> Floats:
        """The seconds at which spans begin, given their first segments. The first span is not moved.

        No boundary passes half-way to a neighbour, so the order holds and no span vanishes.
        """
        frames = np.append(starts * FRAMES_PER_SEGMENT, len(change))
        offsets, middles = np.arange(-self.reach, self.reach + 1), (frames[1:] + frames[:-1]) // 2
        candidates = frames[1:-1, None] + offsets
        is_allowed = (candidates > middles[:-1, None] + 1) & (candidates < middles[1:, None] - 1)
        scores = np.where(
            is_allowed, change.take(candidates, mode="clip") - self.cost * abs(offsets), -np.inf
        )
        moved = (frames[1:-1] + offsets[scores.argmax(axis=1)]) * FRAME_S - self.lead_s
        return np.round(np.append(starts[0] * FRAMES_PER_SEGMENT * FRAME_S, moved), 6)
