"""Where the default preset's time goes: ``python benchmarks/stages.py SONG...``."""

import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from chordrec.audio import open_mono
from chordrec.backend import decode, label
from chordrec.frontend.learned import LearnedFrontEnd, Listener
from chordrec.frontend.onsets import OnsetAnalyser
from chordrec.frontend.pulse import PulseNetwork
from chordrec.frontend.spectra import SAMPLE_RATE, SpectrumAnalyser
from chordrec.frontend.tuning import survey
from chordrec.frontend.weights import load_weights
from chordrec.presets import DEFAULT
from chordrec.sliding import with_last


def stages(song: Path) -> Iterator[str]:
    """Do what `recognize` does, one stage at a time, and name each when it is done."""
    front_end = DEFAULT.front_end
    assert isinstance(front_end, LearnedFrontEnd) and front_end.pulse_network is not None
    with open_mono(song, rate=SAMPLE_RATE) as audio:
        blocks = list(audio.blocks())
    yield "Reading and resampling"
    surveyed = survey(blocks, SAMPLE_RATE)
    yield "Tuning and level"
    analyser, onset_analyser = SpectrumAnalyser(surveyed), OnsetAnalyser(surveyed.level)
    spectra = [(analyser.push(block, last=last), last) for block, last in with_last(blocks)]
    onsets = [(onset_analyser.push(block, last=last), last) for block, last in with_last(blocks)]
    yield "Spectra and onsets"
    listener = Listener(front_end, analyser)
    pieces = [listener.hear(piece, last=last) for piece, last in spectra]
    yield "Chord networks"
    network = PulseNetwork(load_weights(front_end.pulse_network))
    pulse = np.concatenate([network.push(piece, last=last) for piece, last in onsets])
    yield "Pulse network"
    observations = front_end.observations(pieces, audio.duration, surveyed.tuning_hz, pulse)
    analysis = label(decode(observations, DEFAULT.decoder), observations, DEFAULT.decoder)
    yield "Decoding and labelling"
    DEFAULT.rhythm.track(pulse, analysis.chords)
    yield "Beats and bars, when asked for"


def print_stages(songs: Sequence[Path], rounds: int) -> None:
    seconds: dict[str, dict[Path, float]] = {}
    with threadpool_limits(1):
        for song in [*songs] * (rounds + 1):
            began = time.process_time()
            for stage in stages(song):
                taken, quickest = time.process_time() - began, seconds.setdefault(stage, {})
                quickest[song], began = min(taken, quickest.get(song, taken)), time.process_time()
    print("| Stage | ms a song |\n|---|---:|")
    for stage, quickest in seconds.items():
        print(f"| {stage} | {1000 * sum(quickest.values()) / len(songs):.0f} |")
    print()


if __name__ == "__main__":
    print_stages([Path(name) for name in sys.argv[1:]], rounds=5)
