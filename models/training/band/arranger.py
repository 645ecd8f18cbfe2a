"""Putting a band together for a song."""

from collections.abc import Iterator

import numpy as np

from chordrec.observations import Floats
from models.training.band import bass, comping, drums, melody, studio
from models.training.band.instruments import Instruments
from models.training.band.song import Played, Song, pick

Track = tuple[Floats, float]  # the sound, and its usual level in decibels


def perform(song: Song, instruments: Instruments) -> Floats:
    is_band = song.rng.random() < 0.82
    tracks = [*_accompaniment(song, instruments, is_band), *_tunes(song, instruments, is_band)]
    return mix(instruments, tracks)


def mix(instruments: Instruments, tracks: list[Track]) -> Floats:
    rng, total = instruments.rng, np.zeros(instruments.length, np.float32)
    for sound, decibels in tracks:
        total += studio.levelled(studio.coloured(rng, sound), decibels + rng.normal(0, 3.5))
    return studio.mastered(rng, total)


def _in_some_bars(song: Song, notes: list[Played], chance: float) -> list[Played]:
    """With the given chance, the player enters or drops out at a bar line."""
    if song.rng.random() > chance:
        return notes
    line = pick(song.rng, [beat.start for beat in song.beats if beat.position == 0] or [0.0]) - 0.06
    enters = song.rng.random() < 0.6
    return [note for note in notes if (note.start > line) == enters]


def _accompaniment(song: Song, instruments: Instruments, is_band: bool) -> Iterator[Track]:
    rng, rhythms = song.rng, drums.groove(song)
    styles = list(comping.STYLES)[: None if is_band else 4]
    for index in range(pick(rng, [1, 2, 2, 3]) if is_band else 1):
        style = pick(rng, styles, [comping.STYLES[style] for style in styles])
        program, notes = style(song, index == 0)
        program = program if rng.random() < 0.95 else int(rng.integers(96))
        sound = instruments.sampled(program, _in_some_bars(song, notes, 0.4 if index else 0.06 * is_band))
        if rng.random() < (0.35 if 26 <= program <= 30 else 0.05):
            sound = studio.overdriven(sound, rng.uniform(0.4, 2.5))
        if rng.random() < 0.15:
            sound = sound + studio.wavering(rng, sound, rng.uniform(0.5, 6.5), rng.uniform(8, 25))
        yield sound, -4 if index else -1.5 * is_band
    if rng.random() < (0.96 if is_band else 0.25):
        notes = _in_some_bars(song, bass.bass_part(song, rhythms[0]), 0.12)
        yield instruments.sampled(pick(rng, bass.PROGRAMS), notes, bend=0.3 * (rng.random() < 0.2)), 0.5
    if is_band and rng.random() < 0.9:
        yield instruments.drums(_in_some_bars(song, drums.drum_part(song, rhythms), 0.15)), -2


def _tunes(song: Song, instruments: Instruments, is_band: bool) -> Iterator[Track]:
    rng = song.rng
    if rng.random() < (0.85 if is_band else 0.55):
        centre, is_rap = int(rng.integers(54, 72)), rng.random() < 0.06
        tune = melody.compose(song, centre - 8 * is_rap)
        yield instruments.voice(melody.performed(song, tune), spoken=is_rap), 3
        for _ in range(0 if is_rap else pick(rng, [0, 0, 1, 1, 2])):
            second = melody.harmonised(song, tune, pick(rng, [0, 0, -5, -4, -3, 3, 4]))
            yield instruments.voice(_in_some_bars(song, melody.performed(song, second), 0.5)), -1
        if rng.random() < 0.12:
            lines = [melody.performed(song, melody.held(song, centre + offset)) for offset in (-3, 1, 5)]
            yield np.sum([instruments.voice(line, words=0.1) for line in lines], axis=0), -3
    for _ in range(pick(rng, [0, 0, 1, 1, 2])):
        tune = melody.compose(song, int(rng.integers(52, 80)), rests=pick(rng, [0.5, 1, 3]))
        if rng.random() < 0.25:
            tune += melody.harmonised(song, tune, pick(rng, [-3, -4, -9]))
        notes = _in_some_bars(song, melody.performed(song, tune), 0.5)
        yield instruments.sampled(pick(rng, melody.PROGRAMS), notes, bend=pick(rng, [0, 1])), -3
