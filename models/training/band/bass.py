"""The bass player, who leaves the root far more often than the chart says."""

import numpy as np

from models.training.band.song import Harmony, Played, Song, pick

PROGRAMS = (32, 32, 33, 33, 33, 33, 34, 34, 34, 35, 36, 38, 39, 0, 43, 58, 16, 87)
RHYTHMS = (
    "x.......x.......", "x.....x.x.......", "x.....x.x.....x.", "x...x...x...x...", "x.x.x.x.x.x.x.x.",
    "x.....x.x...x...", "x.....x.....x...", "x...............", "x..x..x.x.......", "x.xxx.xxx.xxx.xx",
)  # fmt: skip
STYLES = {"root": 24, "fifths": 22, "tones": 14, "walk": 12, "riff": 16, "boogie": 7, "octaves": 5}


def bass_part(song: Song, kick: str) -> list[Played]:
    rng = song.rng
    style = pick(rng, list(STYLES), list(STYLES.values()))
    if song.heard is not None and rng.random() < 0.75:
        style = "recorded"
    rhythm = kick if rng.random() < 0.2 else song.rhythm(RHYTHMS, rng.uniform(0.3, 1))
    if style in ("walk", "boogie"):
        rhythm = "x".ljust(song.division, ".")
    riff = rng.choice(["root"] * 4 + ["fifth", "fifth", "octave", "third", "seventh", "fourth", "sixth"], 32)
    lowest, gate, approach = int(rng.integers(28, 39)), pick(rng, [1, 0.95, 0.8, 0.55]), rng.uniform(0, 0.5)
    notes: list[Played] = []
    for step, following in song.strikes(rhythm):
        harmony = song.harmony[step]
        if harmony is None:
            continue
        place, target = song.places[step], song.harmony[min(following, song.count - 1)]
        pitch = lowest + (harmony.bass - lowest) % 12
        is_anchor = song.is_change(step) or place == 0
        if style == "recorded":
            pitch = lowest + (_as_recorded(song, step, following, harmony, is_anchor) - lowest) % 12
        elif target and target != harmony and following - step <= song.division and rng.random() < approach:
            neighbours = [s for s in (-2, -1, 1, 2) if s == -1 or (target.bass + s) % 12 in harmony.scale]
            pitch = pitch if is_anchor else lowest + (target.bass - lowest) % 12 + pick(rng, neighbours)
        elif not song.is_change(step) and harmony.bass == harmony.root:
            pitch += _departure(song, style, step, harmony, str(riff[place % len(riff)]))
        length = song.seconds(step, song.chord_end(step, following)) * gate
        notes.append(Played(song.times[step], length, pitch - 12 * (pitch > lowest + 17), song.accent(step)))
    return notes


def _as_recorded(song: Song, step: int, following: int, harmony: Harmony, is_anchor: bool) -> int:
    """Follow the bass chroma of the real recording, which also shows drums, so lean towards the chord."""
    assert song.heard is not None
    strength = song.heard[step : min(following, step + song.division), 0].mean(axis=0) + 0.05
    strength[list(harmony.scale)] *= 1.5
    strength[list(harmony.tones)] *= 1.2
    strength[harmony.bass] *= 1.8 if is_anchor else 1.1
    return int(np.argmax(strength))


def _departure(song: Song, style: str, step: int, harmony: Harmony, riff_note: str) -> int:
    """Semitones above the root."""
    rng, place = song.rng, song.places[step]
    sixth = 9 if (harmony.root + 9) % 12 in harmony.scale else harmony.fifth
    seventh = 10 if (harmony.root + 10) % 12 in harmony.scale else 12
    if style == "boogie":
        line = (0, harmony.third, harmony.fifth, sixth, seventh, sixth, harmony.fifth, harmony.third)
        return line[(song.bars[step] % 2 * 4 + place // song.division) % 8]
    if place == 0 or style == "root":
        return 0
    if style == "fifths":
        return harmony.fifth - 12 * (harmony.root % 2) if 2 * place >= song.bar_steps else 0
    if style == "octaves":
        return 12 * (place // song.eighth % 2)
    if style == "riff":
        steps = {"fifth": harmony.fifth, "octave": 12, "third": harmony.third, "fourth": 5}
        return {**steps, "seventh": seventh, "sixth": sixth}.get(riff_note, 0)
    choices = harmony.scale if style == "walk" and rng.random() < 0.45 else harmony.tones
    return (pick(rng, sorted(choices)) - harmony.root) % 12 if rng.random() < 0.7 else 0
