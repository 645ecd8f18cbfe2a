"""The learned front-end: two small networks whose opinions are multiplied.

One hears detailed spectra and has learned from generated music. The other hears only bass and treble
chroma, but has learned from real recordings. They make different mistakes.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from chordrec.frontend import network
from chordrec.frontend.base import Resampler, segment_count
from chordrec.frontend.key_profiles import correlate_notes
from chordrec.frontend.nnls import bass_and_treble
from chordrec.frontend.pulse import pulse_evidence
from chordrec.frontend.spectra import HOP, SAMPLE_RATE, Spectra, SpectrumAnalyser
from chordrec.frontend.tuning import survey
from chordrec.frontend.weights import digest, load_weights
from chordrec.observations import FRAME_S, FRAMES_PER_SEGMENT, Floats, Observations
from chordrec.sliding import with_last
from chordrec.theory import QUALITIES, TRIAD_QUALITIES, TRIADS, Chord, Note
from chordrec.theory.vocabulary import triad_quality

if TYPE_CHECKING:
    from chordrec.audio import Recording

SMALLEST_PROBABILITY = 1e-6

_TEMPLATES = np.array([[pc in triad.pitch_classes for pc in range(12)] for triad in TRIADS], np.float32) / 3
_SUSPENDED = [index for index, name in enumerate(QUALITIES) if name.startswith("sus")]
_TRIAD_OF = np.array(
    [
        [not name.startswith("sus") and triad_quality(Chord(Note(0), name)) == triad for name in QUALITIES]
        for triad in TRIAD_QUALITIES
    ],
    np.float32,
)


class Evidence(NamedTuple):
    """For some consecutive segments. The fields are those of `Observations`."""

    chroma: Floats
    no_chord: Floats
    triads: Floats
    key: Floats
    quality: Floats
    bass: Floats
    change: Floats  # (segments, 2): the log probability of a change at the start and in the middle


@dataclass(frozen=True)
class LearnedFrontEnd:
    """Its chroma is that of the sounding triad, not of every sounding note."""

    networks: tuple[str, ...] = ("spectra", "chroma")  # shipped names, or paths
    shares: tuple[float, ...] = (0.4, 0.6)  # of the logits
    key_shares: tuple[float, ...] = (0.5, 0.5)
    minor_bias: float = 1.5  # log odds; the charts that the networks learned from are mostly major
    key_floor: float = 1e-3  # no single segment may rule a key out
    profile_weight: float = 10.0  # of the notes' correlation with each key
    pulse_network: str | None = "pulse"
    beat_weight: float = 0.5  # how much a change prefers to fall on a beat

    sample_rate: ClassVar[int] = SAMPLE_RATE
    resampler: ClassVar[Resampler] = "soxr"

    @property
    def model(self) -> str:
        return digest(*self.networks, *filter(None, [self.pulse_network]))

    def __call__(self, audio: Recording, *, tuning_hz: float | None = None) -> Observations:
        surveyed = survey(audio.blocks(), SAMPLE_RATE)
        listener = Listener(self, SpectrumAnalyser(surveyed, tuning_hz))
        pieces = [listener.push(block, last=last) for block, last in with_last(audio.blocks())]
        pulse = None
        if self.pulse_network is not None:
            pulse = pulse_evidence(audio.blocks(), surveyed.level, load_weights(self.pulse_network))
        return self.observations(pieces, audio.duration, listener.analyser.tuning_hz, pulse)

    def evidence(self, logits: list[Floats], chroma: Floats) -> Evidence:
        """From each network's answers, (spectra, outputs, 12), and the same spectra's bass and treble."""
        joint = sum((share * heard for share, heard in zip(self.shares, logits, strict=True)), np.float32(0))
        assert isinstance(joint, np.ndarray)
        keys = np.zeros((len(joint), 2, 12), np.float32)
        for share, heard in zip(self.key_shares, logits, strict=True):
            keys += share * heard[:, network.MAJOR_KEY : network.MINOR_KEY + 1]
        keys[:, 1] += self.minor_bias
        names = joint[:, : len(QUALITIES)].reshape(-1, 12 * len(QUALITIES))
        chords = _segment_probabilities(np.column_stack([names, joint[:, network.NO_CHORD].sum(axis=1) / 4]))
        quality = chords[:, :-1].reshape(-1, len(QUALITIES), 12)
        triads = _triads(quality)
        key = np.log(_segment_probabilities(keys.reshape(-1, 24)) + self.key_floor)
        bass, treble = (chroma[::2] + chroma[1::2]).swapaxes(0, 1)
        return Evidence(
            chroma=triads @ _TEMPLATES / (triads.sum(axis=1, keepdims=True) + 1e-12),
            no_chord=np.log(
                (chords[:, -1] + SMALLEST_PROBABILITY) / (triads.max(axis=1) + SMALLEST_PROBABILITY)
            ),
            triads=np.column_stack([triads, chords[:, -1]]),
            key=key + self.profile_weight * correlate_notes(treble + bass / 2),
            quality=quality,
            bass=_segment_probabilities(joint[:, network.BASS]),
            change=-np.logaddexp(0, -joint[:, network.CHANGE].sum(axis=1) / 4).reshape(-1, 2),
        )

    def observations(
        self, pieces: list[Evidence], duration: float, tuning_hz: float, pulse: Floats | None = None
    ) -> Observations:
        """Join the evidence for a whole recording."""
        count = segment_count(duration)
        whole = Evidence(*(_fitted(np.concatenate(column), count) for column in zip(*pieces, strict=True)))
        times = np.arange(count * FRAMES_PER_SEGMENT) * FRAME_S
        change = np.interp(times, np.arange(2 * count) * HOP / SAMPLE_RATE, whole.change.ravel())
        if pulse is not None:
            pulse = _fitted(pulse, len(change))
            change -= self.beat_weight * np.logaddexp(0, -pulse[:, 0])
        fields = whole._replace(change=change.astype(np.float32))._asdict()
        return Observations(duration=duration, tuning_hz=tuning_hz, pulse=pulse, **fields)


class Listener:
    """The front-end at work on one recording or stream."""

    def __init__(self, front_end: LearnedFrontEnd, analyser: SpectrumAnalyser) -> None:
        self.analyser, self._front_end = analyser, front_end
        self._networks = [network.ChordNetwork(load_weights(name)) for name in front_end.networks]
        self._waiting = np.zeros((0, 2, 12), np.float32)  # chroma for which the networks have yet to answer

    def push(self, block: Floats, *, last: bool = False) -> Evidence:
        detailed = any(each.needs_detail for each in self._networks)
        return self.hear(self.analyser.push(block, last=last, detailed=detailed), last=last)

    def hear(self, spectra: Spectra, *, last: bool = False) -> Evidence:
        chroma = bass_and_treble(spectra.whitened)
        logits = [each.push(spectra, chroma, last=last) for each in self._networks]
        answered, self._waiting = np.split(np.concatenate([self._waiting, chroma]), [len(logits[0])])
        return self._front_end.evidence(logits, answered)


def _segment_probabilities(logits: Floats) -> Floats:
    """The softmax of each row, averaged over pairs of rows."""
    odds = np.exp(np.maximum(logits - logits.max(axis=1, keepdims=True), -30))
    odds /= 2 * odds.sum(axis=1, keepdims=True)
    return np.asarray(odds[::2] + odds[1::2])


def _triads(quality: Floats) -> Floats:
    """(segments, 48). A suspension has no third, so major and minor share it as they share the rest."""
    triads = _TRIAD_OF @ quality
    either = triads[:, :2] + SMALLEST_PROBABILITY
    triads[:, :2] += (
        quality[:, _SUSPENDED].sum(axis=1, keepdims=True) * either / either.sum(axis=1, keepdims=True)
    )
    return np.asarray(triads.reshape(-1, len(TRIADS)))


def _fitted(values: Floats, length: int) -> Floats:
    """Resampling rounds the length, which can leave one row too few or too many."""
    return values[:length] if len(values) >= length else values[np.arange(length).clip(max=len(values) - 1)]
