"""What people record besides bands: single chords, exercises, and sounds that have no chord at all."""

from dataclasses import replace

import numpy as np

from chordrec.observations import Floats
from chordrec.theory import NO_CHORD, QUALITIES, Chord, Note
from models.training.band import comping, drums, studio
from models.training.band.arranger import Track, mix
from models.training.band.instruments import Instruments
from models.training.band.passages import vamp_song
from models.training.band.song import Played, Song, pick
from models.training.bank import RATE
from models.training.charts import Chart, ChartBeat

EFFECTS = (119, 120, 121, 122, 123, 125, 126, 126, 126, 127)  # General MIDI's sea, birds, applause and so on


def single_chords(instruments: Instruments) -> tuple[Floats, list[ChartBeat]]:
    """Chords struck once and left to ring, with silence between, as when someone practises."""
    rng, beats, time = instruments.rng, [], instruments.rng.uniform(0, 0.6)
    for index in range(40):
        quality = pick(rng, QUALITIES, [12, 9, *[1] * (len(QUALITIES) - 2)])
        chord = NO_CHORD if index % 2 else Chord(Note.of(int(rng.integers(12))), quality)
        length = rng.uniform(0.5, 3.5) if index % 2 else rng.uniform(0.9, 2.4)
        beats.append(ChartBeat(time, time + length, 0, 1, chord, -1))
        time += length
    song = Song(rng, Chart(beats), beats, None)
    song.harmony = [song.harmony[step - step % song.division] for step in range(song.count)]  # nothing early
    is_guitar = rng.random() < 0.65
    notes = comping.struck(song, ".", guitar=is_guitar, lead=True, gate=1)
    program = pick(rng, comping.GUITARS if is_guitar else comping.KEYBOARDS + comping.PADS)
    return mix(instruments, [(instruments.sampled(program, notes), 0)]), [
        b._replace(position=-1) for b in beats
    ]


def exercise(instruments: Instruments) -> tuple[Floats, list[ChartBeat]]:
    """Any chord after any other, played plainly. In so clear a sound, rare names are no surprise."""
    rng, beats, notes, time = instruments.rng, [], [], 0.0
    usual_s, strikes, lowest = rng.uniform(1, 3), pick(rng, [1, 1, 2, 4]), int(rng.integers(48, 62))
    has_bass, is_stacked, root = rng.random() < 0.6, rng.random() < 0.5, int(rng.integers(12))
    while time < instruments.length / RATE:
        root += pick(rng, [0, 0, 5, 5, 7, 7, 2, 9, 10, int(rng.integers(12))])
        chord = Chord(Note.of(root), pick(rng, QUALITIES, [7, 5, 1.5, 1.5, 3, 2, 2, 1, 1, 1, 1, 1, 1]))
        if chord.quality in ("maj", "min", "7") and rng.random() < 0.3:
            chord = replace(chord, bass=pick(rng, sorted(chord.degrees)[1:]))
        bass = (root + chord.bass.semitones) % 12
        first = lowest + (bass - lowest) % 12 if is_stacked or not has_bass else lowest
        pitches = [pitch for pitch in range(first, first + 12) if pitch % 12 in chord.pitch_classes]
        pitches += [36 + bass] * has_bass
        for strike in range(strikes):
            length = usual_s / strikes
            beats.append(ChartBeat(time, time + length, strike if strikes == 4 else -1, strikes, chord, -1))
            notes += [Played(time, length - 0.03, pitch) for pitch in pitches]
            time += length
    if rng.random() < 0.5:
        sound = instruments.sampled(pick(rng, comping.KEYBOARDS + comping.GUITARS + comping.PADS), notes)
        return mix(instruments, [(sound, 0)]), beats
    return instruments.additive(notes), beats


def no_chords(instruments: Instruments) -> tuple[Floats, list[ChartBeat]]:
    """Speech, noise, applause or drums, alone or together. Only the drums have beats."""
    rng, seconds = instruments.rng, instruments.length / RATE
    tracks: list[Track] = []
    beats: list[ChartBeat] = []
    for kind in rng.choice(["speech", "speech", "noise", "claps", "effect", "drums"], pick(rng, [1, 1, 2])):
        if kind == "speech":
            tracks.append((instruments.voice(_syllables(instruments), words=0.8, spoken=True), 0))
        elif kind == "noise":
            hum = np.sin(np.arange(instruments.length) * (2 * np.pi * pick(rng, [50, 60, 100, 120]) / RATE))
            tracks.append(
                (studio.noise(rng, instruments.length) + np.float32(hum * rng.uniform(0, 1) ** 3), -6)
            )
        elif kind == "claps":
            times = rng.uniform(0, seconds, int(seconds * rng.uniform(5, 60)))
            tracks.append(
                (instruments.drums([Played(t, 1, pick(rng, [39, 39, 37]), rng.random()) for t in times]), 0)
            )
        elif kind == "effect":
            notes = [Played(t, 2.4, rng.uniform(45, 75)) for t in rng.uniform(-2, seconds, 40)]
            tracks.append((instruments.sampled(pick(rng, EFFECTS), notes), -3))
        elif not beats:
            song = vamp_song(rng, seconds)
            tracks.append((instruments.drums(drums.drum_part(song, drums.groove(song))), 3))
            beats = [beat._replace(chord=NO_CHORD, tonic=-1) for beat in song.beats]
    return mix(instruments, tracks), beats


def _syllables(instruments: Instruments) -> list[Played]:
    rng, notes, time = instruments.rng, [], 0.0
    pitch = rng.uniform(43, 59)
    while time < instruments.length / RATE:
        for syllable in range(rng.integers(2, 18)):
            notes.append(Played(time, rng.uniform(0.08, 0.33), pitch + 2 - 0.3 * syllable))
            time += notes[-1].length + rng.uniform(0, 0.06)
        time += rng.uniform(0.15, 1)
    return notes
