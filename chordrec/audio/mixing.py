"""Many channels to one, without losing the music to a channel that is wired backwards."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from chordrec.observations import Floats

_STRIDE = 127  # polarity is judged on a sample of the frames; a prime, so that few tones hide from it
_DECISIVE = 2.0  # the other polarity must give this many times the energy; wide stereo does not
_TURN = np.linspace(-1, 1, 256, dtype=np.float32)  # a channel is turned over gradually, or it would click


class Mixer:
    """Sums channels, and turns over any that would cancel those before it."""

    def __init__(self) -> None:
        self._signs: dict[int, int] = {}

    def __call__(self, channels: Sequence[Floats] | Floats) -> Floats:
        total = channels[0]
        with np.errstate(invalid="ignore", over="ignore"):  # the caller refuses NaN and infinity
            for index in range(1, len(channels)):
                total = self._add(total, channels[index], index)
        return total

    def _add(self, total: Floats, channel: Floats, index: int) -> Floats:
        some, other = total[::_STRIDE], channel[::_STRIDE]
        sign = self._signs.get(index, 1)
        apart, shared = float(some @ some + other @ other), 2 * sign * float(some @ other)
        if apart - shared > _DECISIVE * (apart + shared):
            sign = -sign
            if index in self._signs:
                channel = channel.copy()
                channel[: len(_TURN)] *= _TURN[: len(channel)]
        self._signs[index] = sign
        return total + channel if sign > 0 else total - channel
