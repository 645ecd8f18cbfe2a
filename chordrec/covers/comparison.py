"""How alike two songs are, in which transposition, and where."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from chordrec.covers.alignment import Aligner
from chordrec.covers.song import STEP_S, Song
from chordrec.observations import Floats, Ints

ALIGNER = Aligner()
NTIC = 2  # the transpositions that are tried; the paper found two as good as twelve
CHANCE = 8.0  # frames that any two songs have in common
WEAKEST_PASSAGE = 16.0  # frames
MOST_PASSAGES = 10

LOWERED = (np.arange(12)[:, None] + np.arange(12)) % 12  # chroma[LOWERED[n]] is n semitones lower


class Likeness(NamedTuple):
    score: float  # 1 for the same recording, and about 0 for strangers; it can be a little below
    transposition: int  # semitones by which the second song lies above the first, from -5 to 6


@dataclass(frozen=True)
class Passage:
    """A stretch of each song, as (start, end) in seconds."""

    first: tuple[float, float]
    second: tuple[float, float]


def ranked_transpositions(first: Song, second: Song) -> Ints:
    """The twelve intervals by which `second` may lie above `first`, likeliest (the OTI) first."""
    return np.argsort(-second.profile[LOWERED] @ first.profile, kind="stable")


def score(first: Song, second: Song, transposition: int) -> float:
    """The best alignment beyond chance, as a share of the geometric mean of the songs' lengths."""
    best = float(ALIGNER.scores(_matches(first, second, transposition)).max())
    return min(1.0, (best - CHANCE) / max(1.0, math.sqrt(first.length * second.length) - CHANCE))


def compare(first: Song, second: Song, ntic: int = NTIC) -> Likeness:
    """The best score among the `ntic` likeliest transpositions."""
    intervals = [(int(interval) + 5) % 12 - 5 for interval in ranked_transpositions(first, second)[:ntic]]
    tried = (Likeness(score(first, second, interval), interval) for interval in intervals)
    return max(tried, key=lambda likeness: likeness.score)


def passages(first: Song, second: Song, transposition: int) -> list[Passage]:
    """The stretches that match, in the order of the first song. No two overlap in either song."""
    paths = ALIGNER.paths(_matches(first, second, transposition))
    strong = islice(takewhile(lambda path: path.score >= WEAKEST_PASSAGE, paths), MOST_PASSAGES)
    found = [Passage(_seconds(path.rows), _seconds(path.columns)) for path in strong]
    return sorted(found, key=lambda passage: passage.first)


def _matches(first: Song, second: Song, transposition: int) -> Ints:
    lowered: Floats = second.frames[:, LOWERED[transposition % 12]]
    return ALIGNER.matches(first.frames, lowered)


def _seconds(frames: slice) -> tuple[float, float]:
    return frames.start * STEP_S, frames.stop * STEP_S
