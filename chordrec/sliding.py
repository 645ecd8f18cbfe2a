"""Context windows over data that arrives in pieces."""

from collections.abc import Iterable, Iterator

import numpy as np

from chordrec.observations import Floats


class Sliding:
    """Gives each item its neighbours, however the items are cut into pieces.

    A step needs `before` items behind it and `after` ahead, and steps are `hop` items apart. Zeros stand
    in beyond both ends. Time runs along `axis`.
    """

    def __init__(self, before: int, after: int, hop: int = 1, *, axis: int = 0) -> None:
        self.before, self.after, self.hop, self._axis = before, after, hop, axis
        self._held: Floats | None = None

    def push(self, items: Floats, *, last: bool = False) -> tuple[Floats, int]:
        """Return how many steps are now ready, after an array that holds them with their context.

        Step ``i`` is ``array[i * hop : i * hop + before + hop + after]``. With `last`, a final part of a
        hop is filled with zeros.
        """
        parts = [self._zeros(self.before, items) if self._held is None else self._held, items]
        length = sum(part.shape[self._axis] for part in parts) - self.before
        if last:
            parts.append(self._zeros(-length % self.hop + self.after, items))
        window = np.concatenate(parts, axis=self._axis)
        steps = -(-length // self.hop) if last else max(0, (length - self.after) // self.hop)
        self._held = window[(slice(None),) * self._axis + (slice(steps * self.hop, None),)].copy()
        return window, steps

    def _zeros(self, length: int, like: Floats) -> Floats:
        return np.zeros((*like.shape[: self._axis], length, *like.shape[self._axis + 1 :]), like.dtype)


def with_last(blocks: Iterable[Floats]) -> Iterator[tuple[Floats, bool]]:
    """Each block, and whether it is the last."""
    held = None
    for block in blocks:
        if held is not None:
            yield held, False
        held = block
    if held is not None:
        yield held, True
