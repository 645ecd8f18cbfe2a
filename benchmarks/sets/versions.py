"""Compose 15 songs, and render each in six versions with other bands, keys, tempos and forms.

Every song draws on the same few chords, as pop songs do, so that strangers resemble each other. The
arranger shares no code and no charts with the one that makes the learned front-end's training music.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from scipy.signal import fftconvolve

from benchmarks.sets import synthesiser
from benchmarks.sets.synthesiser import DRUM_CHANNEL, SAMPLE_RATE, Note
from chordrec.observations import Floats

SONGS, VERSIONS = 15, 6
SCALES = {"major": (0, 2, 4, 5, 7, 9, 11), "minor": (0, 2, 3, 5, 7, 8, 10)}
DEGREE_ODDS = {"major": (30, 9, 5, 22, 22, 12, 0), "minor": (32, 0, 10, 14, 12, 16, 16)}
FORMS = ("VCVC", "VVCB", "VCBC", "CVC", "VCC", "SVCS", "VSC", "CBVC", "VCSB")  # S: a version's own solo
SAME_KEY_ODDS = 0.4
NEW_CHORD_ODDS = 0.15  # that a version replaces one of the song's chords by the one a third away
NEW_NOTE_ODDS = 0.3  # that it moves a note of the tune
CHORD_PROGRAMS = (0, 2, 4, 16, 18, 21, 24, 25, 26, 27, 29, 46, 48, 61, 89)
BASS_PROGRAMS = (32, 33, 34, 35, 38, 43)
LEAD_PROGRAMS = (11, 22, 30, 40, 52, 53, 56, 65, 66, 71, 73, 81)
CHORD_CHANNELS, BASS_CHANNEL, LEAD_CHANNEL = (0, 1), 2, 3
KICK, SNARE, HI_HAT = 36, 38, 42


@dataclass(frozen=True)
class Cell:
    """Two beats of a song. Pitches are steps of its scale."""

    root: int
    tune: tuple[int | None, ...]  # for each of four eighths; None holds the note before


def triad(root: int) -> tuple[int, int, int]:
    return root, root + 2, root + 4


def compose_section(mode: str, rng: Generator) -> list[Cell]:
    """Eight bars: a phrase of four, and an answer that begins in the same way."""
    odds = np.array(DEGREE_ODDS[mode]) / sum(DEGREE_ODDS[mode])
    cells: list[Cell] = []
    step = 9
    while len(cells) < 12:
        root = int(rng.choice(7, p=odds))
        for _ in range(rng.choice([1, 2, 2, 2, 4])):
            tune: list[int | None] = []
            for eighth in range(4):
                near = range(max(4, step - 2), min(14, step + 2) + 1)
                fitting = [s for s in near if (s - root) % 7 in (0, 2, 4)]
                step = int(rng.choice(near if eighth else fitting))
                tune.append(step if rng.random() < (0.45 if eighth else 0.8) else None)
            cells.append(Cell(root, tuple(tune)))
    return cells[:8] + cells[:4] + cells[8:12]


def varied(section: list[Cell], rng: Generator) -> list[Cell]:
    def note(step: int | None) -> int | None:
        return step + int(rng.integers(-2, 3)) if step is not None and rng.random() < NEW_NOTE_ODDS else step

    def chord(root: int) -> int:
        return (root + int(rng.choice([-2, 2]))) % 7 if rng.random() < NEW_CHORD_ODDS else root

    return [Cell(chord(cell.root), tuple(map(note, cell.tune))) for cell in section]


@dataclass(frozen=True)
class Band:
    """Plays cells in one key and at one tempo."""

    cells: list[Cell]
    tonic: int
    mode: str
    eighth_s: float
    rng: Generator

    def pitch(self, step: int) -> int:
        return self.tonic + SCALES[self.mode][step % 7] + 12 * (step // 7)

    def note(self, eighth: int, length: float, pitch: int, velocity: float, channel: int) -> Note:
        start = eighth * self.eighth_s + self.rng.normal(0, 0.01)
        return Note(start, 0.9 * length * self.eighth_s, pitch, int(self.rng.normal(velocity, 8)), channel)

    def onsets(self, density: float) -> Iterator[tuple[int, int, int]]:
        """The eighth, length and chord root of each stroke of a random one-bar pattern."""
        pattern = (self.rng.random(8) < density) | (np.arange(8) % 4 == 0)
        strokes = [eighth for eighth in range(4 * len(self.cells) + 1) if pattern[eighth % 8]]
        for eighth, following in pairwise(strokes):
            yield eighth, following - eighth, self.cells[eighth // 4].root

    def chords(self, channel: int) -> Iterator[Note]:
        lowest, velocity = int(self.rng.integers(48, 62)), self.rng.uniform(50, 80)
        is_broken, has_sevenths = self.rng.random(2) < (0.35, 0.25)
        for eighth, length, root in self.onsets(1.0 if is_broken else self.rng.random()):
            steps = (*triad(root), root + 6) if has_sevenths else triad(root)
            pitches = [lowest + (self.pitch(step) - lowest) % 12 for step in steps]
            for pitch in [pitches[eighth % len(pitches)]] if is_broken else pitches:
                yield self.note(eighth, length, pitch, velocity, channel)

    def bass(self) -> Iterator[Note]:
        wandering = self.rng.uniform(0, 0.8)
        for eighth, length, root in self.onsets(self.rng.uniform(0, 0.6)):
            away = (
                int(self.rng.choice([1, 2, 4, 4, 5])) if eighth % 4 and self.rng.random() < wandering else 0
            )
            yield self.note(eighth, length, 31 + (self.pitch(root + away) - 31) % 12, 90, BASS_CHANNEL)

    def tune(self) -> Iterator[Note]:
        steps = [step for cell in self.cells for step in cell.tune]
        sung = [(eighth, step) for eighth, step in enumerate(steps) if step is not None]
        velocity = self.rng.uniform(80, 115)
        for (eighth, step), (following, _) in pairwise(sung):
            yield self.note(eighth, following - eighth, 48 + self.pitch(step), velocity, LEAD_CHANNEL)

    def drums(self) -> Iterator[Note]:
        velocity = self.rng.uniform(70, 115)
        for eighth in range(4 * len(self.cells)):
            yield self.note(eighth, 1, HI_HAT, velocity - 20, DRUM_CHANNEL)
            if eighth % 2 == 0:
                yield self.note(eighth, 1, SNARE if eighth % 4 else KICK, velocity, DRUM_CHANNEL)

    def play(self) -> tuple[list[Note], dict[int, int]]:
        """The notes, and each channel's program."""
        notes = [*self.bass(), *self.tune(), *(self.drums() if self.rng.random() < 0.8 else ())]
        programs = {
            BASS_CHANNEL: self.rng.choice(BASS_PROGRAMS),
            LEAD_CHANNEL: self.rng.choice(LEAD_PROGRAMS),
        }
        for channel in CHORD_CHANNELS[: self.rng.integers(1, 3)]:
            notes += self.chords(channel)
            programs[channel] = self.rng.choice(CHORD_PROGRAMS)
        return notes, {channel: int(program) for channel, program in programs.items()}


def in_a_room(sound: Floats, rng: Generator) -> Floats:
    decay_s = rng.uniform(0.3, 1.5)
    times = np.arange(int(decay_s * SAMPLE_RATE)) / SAMPLE_RATE
    echoes = rng.normal(size=len(times)) * 10 ** (-3 * times / decay_s)
    echoes *= rng.uniform(0.2, 0.8) / np.linalg.norm(echoes)
    echoes[0] = 1
    return fftconvolve(sound, echoes.astype(np.float32))


def main() -> None:
    args = synthesiser.parse_arguments(__doc__)
    rng = np.random.default_rng(args.seed)
    for song in range(SONGS):
        mode, tonic, bpm = "minor" if rng.random() < 0.3 else "major", rng.integers(12), rng.uniform(85, 135)
        sections = {name: compose_section(mode, rng) for name in "VCB"}
        for version in range(VERSIONS):
            own = {name: varied(section, rng) for name, section in sections.items()}
            own["S"] = compose_section(mode, rng)
            cells = [cell for name in str(rng.choice(FORMS)) for cell in own[name]]
            shift = 0 if version == 0 or rng.random() < SAME_KEY_ODDS else rng.integers(1, 12)
            band = Band(cells, int(tonic + shift) % 12, mode, 30 / bpm / 1.25 ** rng.uniform(-1, 1), rng)
            sound = in_a_room(synthesiser.render(*band.play(), args.font), rng)
            rate = round(SAMPLE_RATE * 2 ** (rng.uniform(-25, 25) / 1200))  # tape that runs off speed
            synthesiser.write_sound(args.folder / f"audio/song{song:02}__band{version}.wav", sound, rate)


if __name__ == "__main__":
    main()
