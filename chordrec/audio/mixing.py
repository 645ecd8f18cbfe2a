"""Many channels to one, without losing the music to a channel that is wired backwards."""

from __future__ import annotations

import numpy as np

from chordrec.observations import Floats

_STRIDE = 61  # polarity is judged on a sample of the frames; a prime, so that few tones hide from it
_MEMORY = 0.8  # what is left of earlier chunks' evidence after each one: a few seconds' worth
_DECISIVE = 2.0  # the other polarity must give this many times the energy; wide stereo does not


class Mixer:
    """Sums channels, and turns over any that would cancel those before it."""

    def __init__(self) -> None:
        self._products = np.zeros((0, 0))  # of each channel with each
        self._signs = np.ones(0)

    def __call__(self, channels: Floats) -> Floats:
        if len(channels) == 1:
            return channels[0]
        with np.errstate(invalid="ignore", over="ignore"):  # the caller refuses NaN and infinity
            self._update_signs(channels)
            mono = channels[0] + channels[1] if self._signs[1] > 0 else channels[0] - channels[1]
            for sign, channel in zip(self._signs[2:], channels[2:], strict=True):
                (np.add if sign > 0 else np.subtract)(mono, channel, out=mono)
        return mono

    def _update_signs(self, channels: Floats) -> None:
        count = len(channels)
        if len(self._signs) != count:
            self._products, self._signs = np.zeros((count, count)), np.ones(count)
        some = channels[:, ::_STRIDE].astype(np.float64)
        self._products = products = _MEMORY * self._products + some @ some.T
        energy = products[0, 0]  # of the mix so far
        for index in range(1, count):
            apart = energy + products[index, index]
            shared = 2 * self._signs[index] * (products[index, :index] @ self._signs[:index])
            if apart - shared > _DECISIVE * (apart + shared):
                self._signs[index], shared = -self._signs[index], -shared
            energy = apart + shared
