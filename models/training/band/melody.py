"""Tunes, and the harmonies sung beside them."""

import numpy as np

from models.training.band.song import Played, Song, pick

PROGRAMS = (
    0, 11, 22, 22, 25, 26, 27, 27, 27, 29, 29, 30, 40, 41, 42, 48, 56, 57, 60, 61, 64, 65, 66, 68, 71, 73,
    80, 81, 104,
)  # fmt: skip

Tune = list[tuple[int, int, int]]  # first step, end step, pitch


def compose(song: Song, centre: int, *, rests: float = 1.0) -> Tune:
    """Phrases that move mostly by step. Given the real recording's chroma, they follow it."""
    rng, tune, pitch = song.rng, [], centre
    consonance, pace = rng.uniform(0.5, 4), rng.uniform(0.2, 0.55) / song.beat_s * song.division
    blueness, early = pick(rng, [0, 0, 0, 0.3, 0.8]), rng.uniform(0, 0.5)
    if np.mean([beat.chord.quality == "7" for beat in song.beats]) > 0.3:  # blues and rock and roll
        blueness = pick(rng, [0, 0.5, 1])
    unit = 1 if song.is_busy else song.eighth
    candidates = np.arange(centre - 9, centre + 10)
    step = unit * int(rng.integers(0, 6))
    while step < song.count:
        phrase_end = min(step + int(rng.integers(3, 13)) * song.division, song.count)
        is_blue, goes_alone = rng.random() < blueness, rng.random() < 0.4
        while step < phrase_end:
            length = unit * max(1, round(rng.exponential(pace) / unit))
            if (step + length) % song.division and rng.random() > 0.35 + early:
                length += -(step + length) % song.division
            if step + length >= phrase_end:
                length += int(rng.integers(3)) * song.division
            end = min(step + length, song.count)
            harmony = song.harmony[(step + end) // 2]
            liking = np.full(12, 0.02 if harmony else 1.0)
            if harmony:
                liking[list(harmony.blues if is_blue else harmony.scale)] = 1
                liking[list(harmony.tones)] *= 1 + consonance * min(length / song.division, 1.5)
            if harmony and song.heard is not None and not is_blue:
                liking = np.sqrt(liking) * (0.1 + song.heard[step:end, 1].mean(axis=0)) ** 2
            nearness = np.exp(-np.abs(candidates - pitch) / 2.5 - np.abs(candidates - centre) / 9)
            pitch = int(pick(rng, candidates.tolist(), liking[candidates % 12] * nearness))
            if harmony or goes_alone:
                tune.append((step, end, pitch))
            step = end
        step += int(rng.integers(1, 6) * rests) * song.division
    return tune


def harmonised(song: Song, tune: Tune, semitones: int) -> Tune:
    """A second voice about `semitones` away, which prefers the chord's own notes."""
    second = []
    for step, end, pitch in tune:
        if harmony := song.harmony[(step + end) // 2]:
            aim = pitch + semitones
            near = [p for p in range(aim - 3, aim + 4) if p % 12 in harmony.scale]
            costs = [abs(p - aim) - 1.2 * (p % 12 in harmony.tones) for p in near]
            second.append((step, end, near[int(np.argmin(costs))] if semitones and near else pitch))
    return second


def held(song: Song, centre: int) -> Tune:
    """One line of a backing choir: the chord tone nearest to `centre`, for as long as the chord lasts."""
    tune = []
    for step, end in song.strikes("x".ljust(song.bar_steps, ".")):
        if harmony := song.harmony[step]:
            tones = [p for p in range(centre - 6, centre + 7) if p % 12 in harmony.tones]
            tune.append((step, end, min(tones, key=lambda pitch: abs(pitch - centre))))
    return tune


def performed(song: Song, tune: Tune) -> list[Played]:
    rng = song.rng
    lag, looseness = rng.normal(0, 0.012), rng.uniform(0.005, 0.03)
    return [
        Played(song.times[step] + rng.normal(lag, looseness), song.seconds(step, end) * 0.97, pitch)
        for step, end, pitch in tune
    ]
