"""Scores that can be pooled across tracks."""

from collections.abc import Iterable
from typing import NamedTuple


class Tally(NamedTuple):
    """A score as a fraction, in seconds or in tracks. Nothing is possible where a measure does not apply."""

    earned: float
    possible: float


Scores = dict[str, Tally]


def values(scores: Scores) -> dict[str, float | None]:
    """Each score from 0 to 1, or None where there was nothing to measure."""
    return {name: earned / possible if possible else None for name, (earned, possible) in scores.items()}


def overall(tracks: Iterable[Scores]) -> dict[str, float | None]:
    """The `values` of all the tracks' tallies added up."""
    sums: Scores = {}
    for scores in tracks:
        for name, tally in scores.items():
            earned, possible = sums.get(name, Tally(0.0, 0.0))
            sums[name] = Tally(earned + tally.earned, possible + tally.possible)
    return values(sums)
