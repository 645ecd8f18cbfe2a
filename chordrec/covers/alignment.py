"""The binary similarity matrix of two songs, and its best local alignments.

The matrix is a cross-recurrence plot and the alignment is Qmax, after Serrà, Serra and Andrzejak, "Cross
recurrence quantification for cover song identification" (2009).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from chordrec.jit import kernel
from chordrec.observations import Floats, Ints

_BORDER = 2  # rows and columns of zeros before the scores, since a step goes back two at most
_STEPS = ((1, 1), (2, 1), (1, 2))  # so one song may run at up to twice the other's tempo
_HALVINGS = 8  # of the search for a threshold: to within 1/256 of the range of similarities


class Path(NamedTuple):
    """A matching passage: its rows and columns in the matrix, and its score."""

    rows: slice
    columns: slice
    score: float


@dataclass(frozen=True)
class Aligner:
    """The values were chosen on beatles-dev, and on rendered versions that no published figure uses."""

    context: int = 7  # frames that are compared at once: one chord says little, a few bars a lot
    neighbours: float = 0.05  # a frame can match only this share of the other song, the most alike
    gap_penalty: float = 0.3  # for each frame on the way that does not match; one that does gains 1

    def matches(self, first: Floats, second: Floats) -> Ints:
        """(len(first), len(second)): 1 where two frames are among each other's nearest neighbours."""
        padding = self.context // 2
        products = np.zeros((len(first) + 2 * padding, len(second) + 2 * padding), np.float32)
        np.matmul(first, second.T, out=products[padding:, padding:][: len(first), : len(second)])
        alike = np.zeros((len(first), len(second)), np.float32)
        _sum_diagonals(products, self.context, alike)
        by_column = self._thresholds(alike)
        by_row = self._thresholds(np.ascontiguousarray(alike.T))
        return ((alike > by_column) & (alike > by_row[:, None])).view(np.uint8)

    def scores(self, matches: Ints) -> Floats:
        """The score of the best alignment that ends in each cell, after a border of zeros."""
        scores = np.zeros(np.add(matches.shape, _BORDER), np.float32)
        _accumulate(matches, np.float32(self.gap_penalty), scores)
        return scores

    def paths(self, matches: Ints) -> Iterator[Path]:
        """The best alignment, then the best of the frames that it left in both songs, and so on."""
        free_rows, free_columns = [slice(0, matches.shape[0])], [slice(0, matches.shape[1])]
        while paths := [self._path_in(matches, *free) for free in product(free_rows, free_columns)]:
            best = max(paths, key=lambda path: path.score)
            if best.score == 0:
                return
            yield best
            free_rows, free_columns = _without(free_rows, best.rows), _without(free_columns, best.columns)

    def _path_in(self, matches: Ints, rows: slice, columns: slice) -> Path:
        scores = self.scores(np.ascontiguousarray(matches[rows, columns]))
        row, column = last = divmod(int(scores.argmax()), scores.shape[1])
        while scores[last] > 0:
            best, down, across = max((scores[row - i, column - j], i, j) for i, j in _STEPS)
            if best == 0:
                break
            row, column = row - down, column - across
        top, left = rows.start - _BORDER, columns.start - _BORDER
        return Path(
            slice(top + row, top + last[0] + 1), slice(left + column, left + last[1] + 1), scores[last]
        )

    def _thresholds(self, alike: Floats) -> Floats:
        thresholds = np.zeros(alike.shape[1], np.float32)
        counts = np.empty(len(thresholds), np.int32)
        _bisect(alike, max(1, round(self.neighbours * len(alike))), self.context, thresholds, counts)
        return thresholds


def _without(spans: list[slice], taken: slice) -> list[slice]:
    before = [slice(span.start, min(span.stop, taken.start)) for span in spans]
    after = [slice(max(span.start, taken.stop), span.stop) for span in spans]
    return [span for span in before + after if span.start < span.stop]


@kernel
def _sum_diagonals(products: Floats, context: int, sums: Floats) -> None:
    for row in range(len(sums)):
        target = sums[row]
        for step in range(context):
            source = products[row + step, step:]
            for column in range(len(target)):
                target[column] += source[column]


@kernel
def _bisect(alike: Floats, wanted: int, largest: int, thresholds: Floats, counts: Ints) -> None:
    """Raise each column's threshold from 0 for as long as `wanted` of its values stay above it.

    Counting all columns at once vectorises, which sorting does not. Values that tie pass together, so a
    loop that is repeated exactly matches all its repeats; silence, at 0, matches nothing.
    """
    step = np.float32(largest)
    for _ in range(_HALVINGS):
        step *= np.float32(0.5)
        for column in range(len(counts)):
            counts[column] = 0
        for row in range(len(alike)):
            values = alike[row]
            for column in range(len(counts)):
                counts[column] += values[column] > thresholds[column] + step
        for column in range(len(counts)):
            if counts[column] >= wanted:
                thresholds[column] += step


@kernel
def _accumulate(matches: Ints, gap_penalty: np.float32, scores: Floats) -> None:
    for row in range(len(matches)):
        hits, earlier, previous, target = matches[row], scores[row], scores[row + 1], scores[row + 2, 2:]
        for column in range(len(hits)):
            best = previous[column + 1]
            best = previous[column] if previous[column] > best else best
            best = earlier[column + 1] if earlier[column + 1] > best else best
            best += np.float32(1) if hits[column] else -gap_penalty
            target[column] = best if best > 0 else np.float32(0)
