"""Choosing what to play: a passage of a real chart, or a vamp of the kinds that the charts lack."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from chordrec.theory import NO_CHORD, UNKNOWN_CHORD, Chord, Degree
from models.training.band.song import Song, pick
from models.training.charts import Chart, ChartBeat, parse_chord

# On the tonic C. A comma parts the bars.
VAMPS = {
    "minor": (
        "Cm", "Cm7", "Cm,Cm,Ab,Bb", "Cm,Ab,Eb,Bb", "Cm,Bb,Ab,G", "Cm,Fm", "Cm7,F7", "Cm7,Fm7", "Cm,Gm",
        "Cm,Bb", "Cm,Eb,Bb,F", "Cm,Cm,Fm,G7", "Cm7,Dm7", "Cm,Cm,Cm,Db", "Cm,Eb,Ab,G", "Abmaj7,Gm7,Cm7,Cm7",
        "Cm,Cm/Bb,Ab,G7", "Cm Eb,F Eb", "Cm,Cm,Cm,Bb Gm", "Dm7b5,G7,Cm7,Cm7", "Cm,Cm6,Fm6,G7",
        "Cm,Bdim7,Cm,G", "C5,C5,Eb5,Bb5", "C5,Ab5,Bb5,C5", "C5,C5,C5 Eb5,F5 Eb5", "Cm,Fm,Bb,Eb,Ab,Ddim,G,G",
        "Fm,Cm,G,Cm", "Cm7,Cm7,Cm7,Cm7,Fm7,Fm7,Cm7,Cm7,Ab7,G7,Cm7,G7", "Cm,G/B,Eb/Bb,F/A,Ab,Cm/G,F#dim7,G",
        "Cm,Cm,Ab,Fm",
    ),
    "major": (
        "C,G,Am,F", "C,Am,F,G7", "C,Bb,F,C", "C,F", "C,Dm", "C,G/B,Am,C/G,F,C/E,Dm7,G7",
        "C,Caug,C6,C7,F,Fm,C,G7", "Dm7,G7,Cmaj7,Cmaj7", "Cmaj7 Am7,Dm7 G7", "C C#dim7,Dm7 G7",
        "Cmaj7,Fmaj7", "C,E7,Am,C7,F,F#dim7,C/G,G7", "C,C,F,C,C,C,G7,G7,C,C7,F,F,C,G7,C,C", "C,Cmaj7,C7,F",
        "C,Bm7b5 E7,Am,Gm7 C7,F,Fm6,C A7,D7 Gaug", "Csus4 C,Csus2 C,F,Gsus4 G", "C,D7,F,C", "C6,A7,D7,G7",
        "C,Em,F,G", "C F/C,C G/B,Am Dm/F,C/G G",
    ),
    "": (
        "C7", "C7,C7,C7,C7,F7,F7,C7,C7,G7,F7,C7,G7", "C7,F7,C7,C7,F7,F7,C7,C7,G7,G7,C7,C7",
        "C7#9,C7#9,F7,C7#9",
    ),
}  # fmt: skip
RARE_QUALITIES = {
    "maj": ("maj6", "maj7", "7", "7", "aug", "sus4", "sus2", "min", "dim7"),
    "min": ("min6", "min7", "dim", "hdim7", "dim7", "maj", "7"),
}
BEAT_RANGE_S = (0.3, 1.05)


def chart_song(rng: Generator, charts: Sequence[Chart], seconds: float) -> Song:
    """Minor keys are drawn more often than the charts have them, since later styles favour them."""
    chart = pick(rng, charts)
    if rng.random() < 0.2:
        chart = max((chart, *(pick(rng, charts) for _ in range(8))), key=lambda c: c.minor_share)
    music = [beat for beat in chart.beats if beat.position >= 0]
    first = 0 if rng.random() < 0.1 else int(rng.integers(max(1, len(music) - 50)))
    beats = music[first : first + int(seconds / BEAT_RANGE_S[0]) + 8]
    heard = None
    if chart.chroma is not None and rng.random() < 0.6:
        parts = (np.arange(4) + 0.7) / (3 if chart.compound else 4)
        times = np.array([beat.start + parts * (beat.end - beat.start) for beat in beats])
        heard = chart.chroma[np.minimum((times * 10).astype(int), len(chart.chroma) - 1)].astype(np.float32)
    else:
        beats = _with_rare_chords(rng, beats)
    beat_s = np.median([beat.end - beat.start for beat in beats]) * np.exp(rng.normal(-0.04, 0.13))
    return Song(rng, chart, _retimed(rng, _with_gaps(rng, beats), beat_s, seconds), heard)


def vamp_song(rng: Generator, seconds: float) -> Song:
    mode = pick(rng, ["minor", "major", ""], [0.55, 0.33, 0.12])
    bars = [[parse_chord(name) for name in bar.split()] for bar in pick(rng, VAMPS[mode]).split(",")]
    if rng.random() < 0.3 and len(bars) <= 4:
        bars = [[chord] for bar in bars for chord in (bar[0], bar[-1])]
    tonic = int(rng.integers(12))
    bars = [[chord.transposed(tonic) for chord in bar] for bar in bars]
    length = pick(rng, [4, 3, 2], [0.78, 0.17, 0.05])
    cycle = [
        ChartBeat(0, 0, position, length, bar[position * len(bar) // length], tonic, mode)
        for bar in bars
        for position in range(length)
    ]
    first = int(rng.integers(len(cycle)))
    beats = [cycle[(first + index) % len(cycle)] for index in range(int(seconds / BEAT_RANGE_S[0]) + 8)]
    beat_s = 60 / np.exp(rng.normal(np.log(125 if length == 3 else 108), 0.27))
    chart = Chart([], compound=length == 2 or (length == 4 and beat_s > 0.6 and rng.random() < 0.25))
    return Song(rng, chart, _retimed(rng, _with_gaps(rng, beats), beat_s, seconds), None)


def _with_rare_chords(rng: Generator, beats: list[ChartBeat]) -> list[ChartBeat]:
    swaps: dict[Chord, Chord] = {}
    for chord in dict.fromkeys(beat.chord for beat in beats):
        if chord.quality in RARE_QUALITIES and not chord.added and rng.random() < 0.12:
            third = Degree(3, -(chord.quality == "min"))
            inverted = replace(chord, bass=pick(rng, [third, third, Degree(5), Degree(5), Degree(7, -1)]))
            recoloured = Chord(chord.root, pick(rng, RARE_QUALITIES[chord.quality]))
            swaps[chord] = inverted if rng.random() < 0.35 else recoloured
    return [beat._replace(chord=swaps.get(beat.chord, beat.chord)) for beat in beats]


def _with_gaps(rng: Generator, beats: list[ChartBeat]) -> list[ChartBeat]:
    """Now and then the band stops, and only drums or a voice go on."""
    start = int(rng.integers(len(beats))) if rng.random() < 0.06 else len(beats)
    gap = range(start, start + int(rng.integers(3, 16)))
    return [
        beat._replace(chord=NO_CHORD) if index in gap or beat.chord == UNKNOWN_CHORD else beat
        for index, beat in enumerate(beats)
    ]


def _retimed(rng: Generator, beats: list[ChartBeat], beat_s: float, seconds: float) -> list[ChartBeat]:
    """Give the beats a drifting tempo. Some songs start late or end early, so that silence is heard too."""
    looseness = pick(rng, [0, 0.003, 0.008, 0.02], [0.3, 0.35, 0.25, 0.1])
    drift = np.cumsum(rng.normal(0, looseness / 2, len(beats))) + rng.normal(0, looseness, len(beats))
    start = rng.uniform(0.1, 3) if rng.random() < 0.25 else rng.uniform(-1, 0)
    times = start + np.concatenate([[0], np.cumsum(np.clip(beat_s, *BEAT_RANGE_S) * np.exp(drift))])
    end = seconds - rng.uniform(1, 6) if rng.random() < 0.15 else seconds + 0.5
    timed = [beat._replace(start=float(times[i]), end=float(times[i + 1])) for i, beat in enumerate(beats)]
    return [beat for beat in timed if beat.start < end]
