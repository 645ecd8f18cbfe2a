"""Context windows over data that arrives in pieces."""

from collections.abc import Iterable, Iterator

import numpy as np

from chordrec.observations import Floats


class Sliding:
    """Gives each item its neighbours, however the items are cut into pieces.

    A step needs `before` items behind it and `after` ahead, and steps are `hop` items apart. Zeros stand
    in beyond both ends. Time runs along the first axis.
    """

    def __init__(self, before: int, after: int, hop: int = 1) -> None:
        self.before, self.after, self.hop = before, after, hop
        self._held: Floats | None = None

    def push(self, items: Floats, *, last: bool = False) -> tuple[Floats, int]:
        """Return how many steps are now ready, after an array that holds them with their context.

        Step ``i`` is ``array[i * hop : i * hop + before + hop + after]``. With `last`, a final part of a
        hop is filled with zeros.
        """
        if self._held is None:
            self._held = np.zeros((self.before, *items.shape[1:]), items.dtype)
        parts = [self._held, items]
        if last:
            missing = -(len(self._held) + len(items) - self.before) % self.hop
            parts.append(np.zeros((missing + self.after, *items.shape[1:]), items.dtype))
        window = np.concatenate(parts)
        steps = max(0, (len(window) - self.before - self.after) // self.hop)
        self._held = window[steps * self.hop :].copy()
        return window, steps


def with_last(blocks: Iterable[Floats]) -> Iterator[tuple[Floats, bool]]:
    """Each block, and whether it is the last."""
    held = None
    for block in blocks:
        if held is not None:
            yield held, False
        held = block
    if held is not None:
        yield held, True
