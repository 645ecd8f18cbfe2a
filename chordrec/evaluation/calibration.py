"""Whether confidences mean what they say."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeVar

import numpy as np

from chordrec.analysis import ChordSpan, KeySpan
from chordrec.observations import Floats
from chordrec.theory import Chord

Span = TypeVar("Span", ChordSpan, KeySpan)

BINS = 10


def chord_outcomes(reference: Sequence[ChordSpan], estimate: Sequence[ChordSpan]) -> Floats:
    """Rows of (confidence, whether the triad is right by majmin, seconds)."""
    return _outcomes(reference, estimate, lambda true, found: _majmin(true.chord, found.chord))


def key_outcomes(reference: Sequence[KeySpan], estimate: Sequence[KeySpan]) -> Floats:
    """Rows of (confidence, whether the key is exactly right, seconds)."""
    return _outcomes(reference, estimate, lambda true, found: true.key == found.key if true.key else -1)


def calibration_error(outcomes: Floats) -> float:
    """The gap between confidence and accuracy in each tenth of the range, averaged by time."""
    confidence, is_right, seconds = outcomes.T
    bins = np.minimum(confidence * BINS, BINS - 1).astype(int)
    return float(np.abs(np.bincount(bins, seconds * (confidence - is_right))).sum() / seconds.sum())


def _outcomes(
    reference: Sequence[Span], estimate: Sequence[Span], judge: Callable[[Span, Span], float]
) -> Floats:
    """A negative verdict leaves that time out."""
    rows = [
        (found.confidence, verdict, seconds)
        for true in reference
        for found in estimate
        if (seconds := min(true.end, found.end) - max(true.start, found.start)) > 0
        and found.confidence is not None
        and (verdict := judge(true, found)) >= 0
    ]
    return np.array(rows, float).reshape(-1, 3)


@cache
def _majmin(true: Chord, found: Chord) -> float:
    from mir_eval.chord import majmin

    return float(majmin([str(true)], [str(found)])[0])
