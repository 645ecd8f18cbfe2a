"""The chord networks' arithmetic, in NumPy and Numba. `models/training/networks.py` is its twin in torch.

The state is (12 pitch classes, segments, channels), and every weight depends only on the interval between
two classes, so one chord learned is twelve learned. Each layer keeps the overlap that it needs from the
piece before, so any division into pieces gives the same result.
"""

import math
from functools import lru_cache

import numpy as np

from chordrec.frontend.nnls import bass_and_treble
from chordrec.frontend.spectra import BINS_PER_SEMITONE, LOWEST_PITCH, Spectra
from chordrec.frontend.weights import Weights
from chordrec.jit import kernel
from chordrec.observations import Floats
from chordrec.sliding import Sliding
from chordrec.theory import QUALITIES

LOWEST_NOTE, OCTAVES = 24, 6  # C1 to B6
PARTIAL_SEMITONES = (-19, -12, 0, 12, 19, 24, 28)  # what a note may be a harmonic of, and its own harmonics
HEARD_SEMITONES = 81  # from C1 to the top of the spectra
FIRST_BIN = BINS_PER_SEMITONE * (LOWEST_NOTE - LOWEST_PITCH) - 1
SEMITONE_FEATURES = 2 * len(Spectra._fields) * BINS_PER_SEMITONE  # two spectra make a segment

# What each pitch class answers for each half of a segment: the qualities on it as a root, and then these.
NO_CHORD, BASS, MAJOR_KEY, MINOR_KEY, CHANGE = range(len(QUALITIES), len(QUALITIES) + 5)
OUTPUTS = CHANGE + 1
SUMMARY_SEGMENTS = 80  # one layer also sees the mean of 16 s, mostly for the key
NORM_EPSILON = 1e-5


@lru_cache(maxsize=1)
def interval_bases() -> tuple[Floats, Floats]:
    """Matrices (17, 12) and (12, 17) between which a circular convolution is 17 products, not 144.

    The first is the real Fourier transform, with a third row for each complex term so that Gauss's three
    multiplications do for four. The second undoes it.
    """
    angles = np.outer(np.arange(1, 6), np.arange(12)) * np.pi / 6
    cos, sin, real = np.cos(angles), np.sin(angles), np.array([np.ones(12), (-1.0) ** np.arange(12)])
    forward = np.concatenate([real, cos, sin, cos + sin])
    backward = np.concatenate([real / 2, cos - sin, -cos - sin, sin]) / 6
    return forward.astype(np.float32), np.ascontiguousarray(backward.T, np.float32)


class ChordNetwork:
    """Turns an even number of spectra at a time into logits, (spectra, OUTPUTS, 12), which lag a little."""

    def __init__(self, weights: Weights) -> None:
        self._weights, self.needs_detail = weights, "notes" in weights
        self._blocks = [
            _Block(weights, index, *map(int, reach)) for index, reach in enumerate(weights["reach"])
        ]

    def push(self, spectra: Spectra, chroma: Floats | None = None, *, last: bool = False) -> Floats:
        """`chroma` is the spectra's `bass_and_treble`, if that is at hand."""
        weights = self._weights
        heard = _notes(spectra, weights) if self.needs_detail else _chroma(spectra, chroma)
        state: Floats = _linear(heard, weights["stem"]) + weights["stem_bias"]
        for block in self._blocks:
            state = block.push(state, last)
        normalised = np.empty_like(state)
        _normalise(state, normalised)
        logits = _linear(normalised, weights["head"]) + weights["head_bias"]
        return logits.reshape(12, -1, OUTPUTS).transpose(1, 2, 0)


def _chroma(spectra: Spectra, chroma: Floats | None) -> Floats:
    """Bass and treble in both halves of each segment: (12, segments, 4)."""
    chroma = bass_and_treble(spectra.whitened) if chroma is None else chroma
    return np.sqrt(chroma).reshape(-1, 4, 12).transpose(2, 0, 1)


def _notes(spectra: Spectra, weights: Weights) -> Floats:
    """Each note looks at its partials, and the octaves are laid side by side: (12, segments, features)."""
    count, width = len(spectra.long) // 2, weights["octaves"].shape[1]
    semitones = np.empty((HEARD_SEMITONES, count, SEMITONE_FEATURES), np.float32)
    for channel, values in enumerate((np.log(1 + spectra.long), np.log(1 + spectra.short), spectra.whitened)):
        _by_semitone(values, channel, semitones)
    notes = np.repeat(weights["octaves"], 12 * count, axis=0).reshape(12 * OCTAVES, count, width)
    for shift, matrix in zip(
        PARTIAL_SEMITONES, weights["notes"].reshape(-1, SEMITONE_FEATURES, width), strict=True
    ):
        first, end = max(0, -shift), min(len(notes), HEARD_SEMITONES - shift)
        notes[first:end] += _linear(semitones[first + shift : end + shift], matrix)
    found = np.maximum(notes, 0, out=notes).reshape(OCTAVES, 12, count, width)
    return found.transpose(1, 2, 0, 3).reshape(12, count, OCTAVES * width)


@kernel
def _by_semitone(spectra: Floats, channel: int, semitones: Floats) -> None:
    for row in range(len(spectra)):
        first = (row % 2 * 3 + channel) * BINS_PER_SEMITONE
        for semitone in range(len(semitones)):
            bins, features = (
                spectra[row, FIRST_BIN + semitone * BINS_PER_SEMITONE :],
                semitones[semitone, row // 2, first:],
            )
            for part in range(BINS_PER_SEMITONE):
                features[part] = bins[part]


class _Block:
    """A residual step: three moments in time, then the twelve classes, then back to the state."""

    def __init__(self, weights: Weights, index: int, step: int, ahead: int, summary_ahead: int) -> None:
        prefix = f"blocks.{index}."
        self._weights = {
            name.removeprefix(prefix): w for name, w in weights.items() if name.startswith(prefix)
        }
        self._step, self._first_tap = step, ahead - 2 * step
        self._summary_start = summary_ahead + 1 - SUMMARY_SEGMENTS
        before, after = -self._first_tap, ahead
        if "summary" in self._weights:
            before, after = max(before, -self._summary_start), max(after, summary_ahead)
        self._context, self._time = Sliding(before, after, axis=1), side_by_side(self._weights["time"])

    def push(self, state: Floats, last: bool) -> Floats:
        weights, before = self._weights, self._context.before
        window, count = self._context.push(state, last=last)
        hidden = np.zeros((12, count, state.shape[2]), np.float32)
        if count == 0:
            return hidden
        normalised = np.empty_like(window)
        _normalise(window, normalised)
        if "summary" in weights:
            _running_mean(normalised, before + self._summary_start, hidden)
            hidden = _across_classes(hidden, weights["summary"])
        moments = _linear(normalised[:, before + self._first_tap :][:, : count + 2 * self._step], self._time)
        add_moments(moments, self._step, weights["time_bias"], hidden)
        hidden = _across_classes(hidden, weights["intervals"])
        _rectify(hidden, weights["intervals_bias"])
        result = _linear(hidden, weights["out"])
        result += window[:, before : before + count]
        return result


def side_by_side(stacked: Floats) -> Floats:
    """The matrices of three moments, from (3 × width, width) to (width, 3 × width)."""
    return np.hstack(np.split(stacked, 3))


@kernel
def add_moments(moments: Floats, step: int, bias: Floats, sums: Floats) -> None:
    """Add each moment's third of the channels, `step` rows apart, and the bias; then rectify."""
    rows, length, width = moments.shape[0], moments.shape[1], np.uint64(len(bias))
    for row in range(rows):
        for time in range(length - 2 * step):
            for channel in range(width):
                total = sums[row, time, channel] + bias[channel] + moments[row, time, channel]
                total += moments[row, time + step, width + channel]
                total += moments[row, time + 2 * step, width + width + channel]
                sums[row, time, channel] = max(total, np.float32(0))


def _linear(values: Floats, matrix: Floats) -> Floats:
    return (values.reshape(-1, len(matrix)) @ matrix).reshape(*values.shape[:-1], matrix.shape[1])


def _across_classes(state: Floats, transformed: Floats) -> Floats:
    """A circular convolution over the pitch classes, whose weights are already in the forward basis."""
    forward, backward = interval_bases()
    products = (forward @ state.reshape(12, -1)).reshape(17, -1, state.shape[2]) @ transformed
    return (backward @ products.reshape(17, -1)).reshape(state.shape)


@kernel
def _normalise(state: Floats, out: Floats) -> None:
    for note in range(state.shape[0]):
        for time in range(state.shape[1]):
            power = np.float32(0)
            for channel in range(state.shape[2]):
                power += state[note, time, channel] * state[note, time, channel]
            scale = np.float32(1) / math.sqrt(power / np.float32(state.shape[2]) + np.float32(NORM_EPSILON))
            for channel in range(state.shape[2]):
                out[note, time, channel] = state[note, time, channel] * scale


@kernel
def _rectify(state: Floats, bias: Floats) -> None:
    for note in range(state.shape[0]):
        for time in range(state.shape[1]):
            for channel in range(state.shape[2]):
                state[note, time, channel] = max(state[note, time, channel] + bias[channel], np.float32(0))


@kernel
def _running_mean(state: Floats, start: int, out: Floats) -> None:
    for note in range(out.shape[0]):
        for channel in range(out.shape[2]):
            total = 0.0
            for time in range(1 - SUMMARY_SEGMENTS, out.shape[1]):
                total += state[note, start + time + SUMMARY_SEGMENTS - 1, channel]
                if time >= 0:
                    out[note, time, channel] = total / SUMMARY_SEGMENTS
                    total -= state[note, start + time, channel]
