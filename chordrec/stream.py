"""Chords and keys from sound that is still being played."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from chordrec.analysis import ChordSpan
from chordrec.audio.live import LiveInput
from chordrec.backend.lagged import LaggedDecoder, Settled
from chordrec.errors import UsageError
from chordrec.frontend.learned import Listener
from chordrec.frontend.spectra import HOP, LONG_WINDOW, SAMPLE_RATE, SpectrumAnalyser
from chordrec.frontend.tuning import Survey
from chordrec.observations import SEGMENT_S, Floats, Observations
from chordrec.pipeline import check_tuning
from chordrec.presets import LIVE_DECODER, LIVE_FRONT_END
from chordrec.theory import Key, reduce_chord
from chordrec.theory.vocabulary import check_vocabulary

# The segment itself (0.2), the window's other half (0.14), the network (0.2), resampling (up to 0.14), and
# a boundary that moves back (0.1).
SHORTEST_DELAY_S = 0.8
LONGEST_DELAY_S = 10.0
SURVEY_MEMORY = 0.998  # for each tenth of a second: tuning and level follow the last minute or so

_SEGMENT_SAMPLES = 2 * HOP
_LEAD_S = 0.03  # a change is heard a little late
_LARGEST_SHIFT_S = 0.09  # under half a segment, so that no span vanishes


@dataclass(frozen=True)
class LiveSpan(ChordSpan):
    """About 200 ms of a stream. A chord that lasts longer is repeated in the spans that follow."""

    key: Key | None = None
    key_confidence: float | None = None


class Stream:
    """Recognises audio block by block, in constant memory. How it is cut into blocks changes nothing.

    Parameters
    ----------
    sample_rate
        In Hz.
    delay
        The most seconds of audio that may follow a moment before its chord is final. Longer is more accurate.
    vocabulary, tuning_hz, key
        As for `recognize`.
    """

    def __init__(
        self,
        sample_rate: int,
        *,
        delay: float = 1.0,
        vocabulary: str = "full",
        tuning_hz: float | None = None,
        key: str | Key | None = None,
    ) -> None:
        if not SHORTEST_DELAY_S <= delay <= LONGEST_DELAY_S:
            raise UsageError(
                f"the delay must be from {SHORTEST_DELAY_S:g} to {LONGEST_DELAY_S:g} s, not {delay:g}"
            )
        check_vocabulary(vocabulary)
        check_tuning(tuning_hz)
        self._vocabulary = vocabulary
        self._input = LiveInput(sample_rate, SAMPLE_RATE)
        self._listener = Listener(
            LIVE_FRONT_END, SpectrumAnalyser(Survey(SURVEY_MEMORY), tuning_hz, running=True)
        )
        lag = int((delay - SHORTEST_DELAY_S) / SEGMENT_S + 1e-9)
        self._decoder = LaggedDecoder(LIVE_DECODER, lag, Key.parse(key) if isinstance(key, str) else key)
        self._samples = np.zeros(0, np.float32)
        self._needed = _SEGMENT_SAMPLES + (LONG_WINDOW - HOP) // 2  # for the next segment's spectra
        self._changes: deque[Floats] = deque()  # of the segments that are not settled
        self._settled, self._time, self._is_closed = 0, 0.0, False

    def push(self, block: ArrayLike) -> list[LiveSpan]:
        """Take more samples, (frames,) or (frames, channels), and return the spans that are now final."""
        if self._is_closed:
            raise UsageError("the stream is closed")
        return self._take(self._input.push(block))

    def close(self) -> list[LiveSpan]:
        """End the stream, and return the remaining spans. All of them together cover it without gaps."""
        if self._is_closed or self._input.seconds == 0:
            self._is_closed = True
            return []
        self._is_closed = True
        spans = self._take(self._input.flush())
        spans += self._hear(self._samples if len(self._samples) else np.zeros(1, np.float32), last=True)
        spans += map(self._span, self._decoder.flush())
        *spans, final = (span for span in spans if span.start < self._input.seconds)
        return [*spans, replace(final, end=self._input.seconds)]

    def _take(self, pieces: list[Floats]) -> list[LiveSpan]:
        spans = []
        self._samples = np.concatenate([self._samples, *pieces]) if pieces else self._samples
        while len(self._samples) >= self._needed:
            spans += self._hear(self._samples[: self._needed])
            self._samples, self._needed = self._samples[self._needed :], _SEGMENT_SAMPLES
        return spans

    def _hear(self, samples: Floats, *, last: bool = False) -> list[LiveSpan]:
        evidence = self._listener.push(samples, last=last)
        spans: list[LiveSpan] = []
        for index, change in enumerate(evidence.change):
            self._changes.append(change)
            fields = {name: values[index : index + 1] for name, values in evidence._asdict().items()}
            spans += map(self._span, self._decoder.push(Observations(duration=SEGMENT_S, **fields)))
        return spans

    def _span(self, settled: Settled) -> LiveSpan:
        self._settled += 1
        end, change = self._settled * SEGMENT_S, self._changes.popleft()
        if settled.changes_next:  # towards whichever neighbouring half-segment the change is heard in
            before, at, after = np.exp([change[1], *self._changes[0]]) + 1e-9
            shift = 0.7 * SEGMENT_S * (after - before) / (before + at + after) - _LEAD_S
            end += float(np.clip(shift, -_LARGEST_SHIFT_S, _LARGEST_SHIFT_S))
        start, self._time = self._time, round(end, 3)
        chord = reduce_chord(settled.chord, self._vocabulary, settled.key)
        return LiveSpan(start, self._time, chord, settled.confidence, settled.key, settled.key_confidence)
