"""POP909-CL: pop songs as pianists arranged and played them, with chords and keys corrected by people."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import mido
import numpy as np

from chordrec.observations import Floats
from chordrec.theory import NO_CHORD, QUALITIES, UNKNOWN_CHORD, Chord, Key, Note
from models.training.band import bass, comping, drums, melody
from models.training.band.arranger import Track, mix
from models.training.band.instruments import Instruments
from models.training.band.song import Played, Song, pick
from models.training.bank import RATE
from models.training.charts import Chart, ChartBeat

MISALIGNED = (518, 620)  # as the data set's authors note
HOLD_OUT_EVERY = 20  # these songs are for measuring
_CHORDS = [Chord(Note.of(root), quality) for quality in QUALITIES for root in range(12)]


@dataclass(frozen=True)
class Performance:
    """Times are in beats."""

    notes: list[Played]
    beats: list[ChartBeat]
    beat_s: float


def read_pop909(folder: Path, *, held_out: bool = False) -> Iterator[Performance]:
    for path in sorted(folder.rglob("POP909_processed/*.mid")):
        if int(path.stem) not in MISALIGNED and (int(path.stem) % HOLD_OUT_EVERY == 0) == held_out:
            yield _read(mido.MidiFile(path))


def _read(midi: mido.MidiFile) -> Performance:
    """Channel 0 holds the performance, and channel 1 the notes of the labelled chords."""
    channels: list[list[Played]] = [[], []]
    pressed, keys, metres, beat_s = {}, [], [], 0.6
    for track in midi.tracks:
        ticks = 0
        for message in track:
            ticks += message.time
            time = ticks / midi.ticks_per_beat
            if message.type == "note_on" and message.velocity:
                pressed[message.channel, message.note] = time, message.velocity
            elif message.type in ("note_on", "note_off") and (message.channel, message.note) in pressed:
                start, velocity = pressed.pop((message.channel, message.note))
                channels[min(message.channel, 1)].append(
                    Played(start, time - start, message.note, velocity / 90)
                )
            elif message.type == "key_signature":
                keys.append((time, Key.parse(message.key)))
            elif message.type == "time_signature":
                metres.append((round(time), max(1, 4 * message.numerator // message.denominator)))
            elif message.type == "set_tempo" and time == 0:
                beat_s = message.tempo / 1e6
    sounding: list[set[int]] = [set() for _ in range(int(max(n.start for n in channels[0])) + 1)]
    for note in channels[1]:
        for pitches in sounding[round(note.start) : round(note.start + note.length)]:
            pitches.add(int(note.pitch))
    beats = []
    for index, pitches in enumerate(sounding):
        key = keys[max(0, bisect_right(keys, index, key=lambda k: k[0]) - 1)][1] if keys else None
        since, length = metres[max(0, bisect_right(metres, index, key=lambda m: m[0]) - 1)]
        tonic, mode = (key.tonic.pitch_class, key.mode) if key else (-1, "")
        beats.append(
            ChartBeat(
                index, index + 1, (index - since) % length, length, _named(frozenset(pitches)), tonic, mode
            )
        )
    return Performance(sorted(channels[0]), beats, beat_s)


@cache
def _named(pitches: frozenset[int]) -> Chord:
    if not pitches:
        return NO_CHORD
    classes, lowest = {pitch % 12 for pitch in pitches}, min(pitches) % 12
    fitting = [chord for chord in _CHORDS if chord.pitch_classes == classes]
    for chord in sorted(fitting, key=lambda chord: chord.root != Note.of(lowest)):
        assert chord.root is not None
        degree = next(d for d in chord.degrees if (chord.root + d).pitch_class == lowest)
        return Chord(chord.root, chord.quality, bass=degree)
    return UNKNOWN_CHORD


def play(performance: Performance, instruments: Instruments) -> tuple[Floats, list[ChartBeat]]:
    """A passage on some keyboard or ensemble, half of the time with a singer or a rhythm section."""
    rng = instruments.rng
    beat_s = float(np.clip(performance.beat_s * rng.uniform(0.7, 1.1), 0.35, 1.05))
    count = int(instruments.length / RATE / beat_s) + 3
    first = int(rng.integers(max(1, len(performance.beats) - count)))
    lengths = beat_s * np.exp(np.cumsum(rng.normal(0, pick(rng, [0, 0.004, 0.012]), count)))
    clock = np.concatenate([[0], np.cumsum(lengths)]) - rng.uniform(0, 0.5)
    passage = performance.beats[first : first + count]
    beats = [b._replace(start=float(clock[i]), end=float(clock[i + 1])) for i, b in enumerate(passage)]
    song, pedal = Song(rng, Chart(beats), beats, None), rng.random() < 0.7
    notes = []
    low, high = (bisect_left(performance.notes, (beat,)) for beat in (first, first + len(beats) - 0.2))
    for note in performance.notes[low:high]:
        start, end = np.interp(
            [note.start - first, note.start + note.length - first], range(count + 1), clock
        )
        step = min(round((note.start - first) * song.division), song.count - 1)
        held = song.seconds(step, song.chord_end(step, step + 4 * song.division)) * pedal
        notes.append(Played(start, max(end - start, held), note.pitch, note.gain**1.5))
    program = pick(rng, comping.KEYBOARDS if rng.random() < 0.65 else comping.GUITARS + comping.PADS)
    tracks: list[Track] = [(instruments.sampled(program, notes), 0)]
    if rng.random() < 0.5:
        tracks.append(
            (instruments.voice(melody.performed(song, melody.compose(song, int(rng.integers(55, 72))))), 1)
        )
    if rng.random() < 0.4:
        rhythms = drums.groove(song)
        tracks.append((instruments.drums(drums.drum_part(song, rhythms)), -3))
        tracks.append((instruments.sampled(pick(rng, bass.PROGRAMS), bass.bass_part(song, rhythms[0])), -2))
    return mix(instruments, tracks), beats
