"""The likeliest sequence of beats, by dynamic programming over their times and periods."""

from dataclasses import dataclass

import numpy as np

from chordrec.jit import kernel
from chordrec.observations import FRAME_S, Floats, Ints

BPM_RANGE = (50.0, 215.0)
GIVEN_BPM_LEEWAY = 1.2  # a given tempo may still drift by this factor either way
WIDEST_STEP = 4  # frames by which one period may differ from the last without counting as a new tempo


@dataclass(frozen=True)
class BeatModel:
    """Scores are log odds for each beat."""

    reward: float = 1.7  # added to the network's logit; more favours the faster of two metrical levels
    stiffness: float = 70.0  # the cost of a change of period, times its relative size
    free_step: float = 0.5  # frames; a steady period that is no whole number must alternate
    new_tempo_cost: float = 30.0
    usual_bpm: float = 112.0
    unusual_cost: float = 2.5  # for each beat an octave from the usual tempo

    def track(self, logits: Floats, bpm: float | None = None, rewards: Floats | float = 0.0) -> Floats:
        """The beats' times in seconds, from the log odds of a beat in each frame and any other evidence."""
        slowest, fastest = BPM_RANGE if bpm is None else (bpm / GIVEN_BPM_LEEWAY, bpm * GIVEN_BPM_LEEWAY)
        periods = np.arange(int(60 / fastest / FRAME_S), int(60 / slowest / FRAME_S) + 2)
        octaves = np.log2(60 / FRAME_S / periods / (bpm or self.usual_bpm))
        steps = np.maximum(np.abs(periods[:, None] - periods) - self.free_step, 0)
        sizes = np.sqrt(periods[:, None] * periods)
        scores = logits.astype(np.float64) + self.reward + rewards
        if bpm is not None:  # the user knows the level better than the network, so weak beats cost little
            scores = np.logaddexp(scores, 0)
            sizes = np.maximum(sizes, 60 / self.usual_bpm / FRAME_S)  # nor may rounding rule a fast tempo out
        moves = self.stiffness * steps / sizes
        origins = np.zeros((len(scores), len(periods)), np.uint8)
        totals = np.zeros((periods[-1] + 1, len(periods)))
        costs, leaders = self.unusual_cost * octaves**2, np.zeros(len(totals), np.int64)
        _search(scores, periods, costs, moves, self.new_tempo_cost, totals, leaders, origins)
        return _sharpened(_backtrack(periods, totals, origins), logits) * FRAME_S


@kernel
def _search(
    scores: Floats,
    periods: Ints,
    costs: Floats,
    moves: Floats,
    jump: float,
    totals: Floats,
    leaders: Ints,
    origins: Ints,
) -> None:
    """``totals[t % rows, p]`` is the best score with beats at frames t and ``t - periods[p]``."""
    rows, count = totals.shape
    for frame in range(len(scores)):
        row, leader = frame % rows, 0
        for p in range(count):
            best, origin = 0.0, p
            if frame >= periods[p]:
                earlier = row - periods[p] + (rows if row < periods[p] else 0)
                origin = leaders[earlier]
                best = totals[earlier, origin] - jump
                for q in range(max(0, p - WIDEST_STEP), min(count, p + WIDEST_STEP + 1)):
                    if totals[earlier, q] - moves[p, q] > best:
                        best, origin = totals[earlier, q] - moves[p, q], q
            totals[row, p], origins[frame, p] = best + scores[frame] - costs[p], origin
            leader = p if totals[row, p] > totals[row, leader] else leader
        leaders[row] = leader


def _backtrack(periods: Ints, totals: Floats, origins: Ints) -> Ints:
    ages = np.arange(min(len(totals), len(origins)))
    endings = np.where(ages[:, None] < periods, totals[(len(origins) - 1 - ages) % len(totals)], -np.inf)
    age, period = divmod(int(endings.argmax()), len(periods))
    frame, frames = len(origins) - 1 - age, []
    while frame >= 0:
        frames.append(frame)
        frame, period = frame - int(periods[period]), int(origins[frame, period])
    return np.array(frames[::-1])


def _sharpened(frames: Ints, logits: Floats) -> Floats:
    """Between frames: the centre of the probability around each beat."""
    offsets = np.arange(-2, 3)
    around = np.clip(frames[:, None] + offsets, 0, len(logits) - 1)
    weights = 1 / (1 + np.exp(-logits[around].clip(-20, 20))) + 0.05 * (offsets == 0)
    return np.asarray((weights * around).sum(axis=1) / weights.sum(axis=1))
