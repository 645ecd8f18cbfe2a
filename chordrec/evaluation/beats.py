"""The F-measures of beats and downbeats."""

from collections.abc import Sequence

import numpy as np

from chordrec.analysis import Beat
from chordrec.evaluation.scores import Scores, Tally

TOLERANCE_S = 0.07
FIRST_SCORED_S = 5.0  # listeners, too, need some seconds to find the beat


def score_beats(reference: Sequence[Beat], estimate: Sequence[Beat]) -> Scores:
    """Each track counts once, if its reference has beats (or downbeats) after the first five seconds."""
    true_bars, found_bars = (
        [beat for beat in beats if beat.position == 1] for beats in (reference, estimate)
    )
    return {"beat_f": _f_measure(reference, estimate), "downbeat_f": _f_measure(true_bars, found_bars)}


def _f_measure(reference: Sequence[Beat], estimate: Sequence[Beat]) -> Tally:
    from mir_eval.util import match_events

    true, found = ([b.time for b in beats if b.time >= FIRST_SCORED_S] for beats in (reference, estimate))
    if not true:
        return Tally(0.0, 0.0)
    hits = len(match_events(np.array(true), np.array(found), TOLERANCE_S))
    return Tally(2 * hits / (len(true) + len(found)), 1.0)
