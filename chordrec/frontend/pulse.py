"""Evidence for beats and downbeats, from a stack of dilated convolutions over the onsets."""

from collections.abc import Iterable, Iterator

import numpy as np

from chordrec.audio import Recording
from chordrec.audio.resampling import make_resampler
from chordrec.frontend.network import add_moments, side_by_side
from chordrec.frontend.onsets import OnsetAnalyser
from chordrec.frontend.spectra import SAMPLE_RATE
from chordrec.frontend.tuning import survey
from chordrec.frontend.weights import Weights, load_weights
from chordrec.observations import Floats
from chordrec.sliding import Sliding, with_last


class PulseNetwork:
    """Turns onset features into the logits of a beat and of a downbeat, (frames, 2), which lag a little."""

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._contexts = [Sliding(int(step), int(step)) for step in weights["steps"]]
        self._times = [side_by_side(weights[f"time.{index}"]) for index in range(len(self._contexts))]

    def push(self, onsets: Floats, *, last: bool = False) -> Floats:
        weights = self._weights
        state = onsets @ weights["stem"] + weights["stem_bias"]
        for index, context in enumerate(self._contexts):
            window, count = context.push(state, last=last)
            hidden = np.zeros((1, count, state.shape[1]), np.float32)
            add_moments(
                (window @ self._times[index])[None], context.before, weights["time_bias"][index], hidden
            )
            state = hidden[0] @ weights[f"out.{index}"]
            state += window[context.before :][:count]
        return state @ weights["head"] + weights["head_bias"]


def pulse_evidence(blocks: Iterable[Floats], level: float, weights: Weights) -> Floats:
    """For a whole recording at 8 kHz, whose `Survey.level` is known."""
    analyser, network = OnsetAnalyser(level), PulseNetwork(weights)
    return np.concatenate(
        [network.push(analyser.push(b, last=last), last=last) for b, last in with_last(blocks)]
    )


def hear_pulse(audio: Recording) -> Floats:
    """The same for a recording at any rate, when its front-end has not listened for the pulse."""

    def blocks() -> Iterator[Floats]:
        resample = make_resampler("soxr", audio.sample_rate, SAMPLE_RATE)
        return (resample(block, last=last) for block, last in with_last(audio.blocks()))

    return pulse_evidence(blocks(), survey(blocks(), SAMPLE_RATE).level, load_weights("pulse"))
