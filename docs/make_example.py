"""Compose the example recording and its true chords: ``python docs/make_example.py FluidR3_GM.sf2``.

Needs FluidSynth. The tune is the project's own, and the soundfont is under the MIT licence.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import mido
import numpy as np
import soundfile

from chordrec import Analysis, Chord
from chordrec.analysis import ChordSpan, merge_repeats

ROOT = Path(__file__).parents[1]
RATE, BPM, COUNT_IN = 22050, 112, 4
VERSE, CHORUS = "G D/F# Em C G D/F# C D7", "C D Bm Em Am7 D7 G G"
BARS = [Chord.parse(name) for name in f"{VERSE} {VERSE} {CHORUS}".split()]
# An eighth for each character: a step of G major counted from D4, a dash to hold, a dot to rest.
TUNE = ["5-5-7-5-", "4---2-..", "3-3-5-3-", "1---..01", "3-5-7-5-", "4---2-4-", "3---1-3-", "2---...."] * 2
TUNE += ["6-6-8-6-", "7---4-..", "5-5-7-5-", "3---..13", "4-4-6-4-", "2-4-6-4-", "3-------", "........"]
SCALE = (62, 64, 66, 67, 69, 71, 72, 74, 76)
GUITAR, PIANO, BASS, FLUTE, DRUMS = 0, 1, 2, 3, 9
PROGRAMS = {GUITAR: 25, PIANO: 0, BASS: 33, FLUTE: 73}

Note = tuple[int, float, float, int, int]  # channel, start and length in beats, pitch, velocity


def bar_notes(chord: Chord, tune: str) -> Iterator[Note]:
    assert chord.bass_note is not None
    tones = [pitch for pitch in range(52, 70) if pitch % 12 in chord.pitch_classes]
    for start, length in ((0, 1), (1, 0.5), (1.5, 1), (2.5, 0.5), (3, 1)):
        for order, pitch in enumerate(tones[:: -1 if start % 1 else 1]):
            yield GUITAR, start + 0.012 * order, length - 0.08, pitch, 58 if start % 1 else 70
    for start, length in ((0, 1.45), (1.5, 0.45), (2, 1.9)):
        yield BASS, start, length, 33 + (chord.bass_note.pitch_class - 33) % 12, 92
    yield from ((PIANO, 0, 3.9, pitch, 56) for pitch in tones[1:])
    for eighth, sign in enumerate(tune):
        yield DRUMS, eighth / 2, 0.2, 42, 48 if eighth % 2 else 66
        if eighth % 2 == 0:
            yield DRUMS, eighth / 2, 0.2, 38 if eighth % 4 else 36, 84
        if sign.isdigit():
            held = len(tune) - eighth - len(tune[eighth + 1 :].lstrip("-"))
            yield FLUTE, eighth / 2, held / 2 - 0.05, SCALE[int(sign)], 84


def score() -> mido.MidiFile:
    notes: list[Note] = [(DRUMS, beat, 0.2, 37, 80) for beat in range(COUNT_IN)]
    for bar, (chord, tune) in enumerate(zip(BARS, TUNE, strict=True)):
        for part, start, length, pitch, velocity in bar_notes(chord, tune):
            notes.append((part, COUNT_IN + 4 * bar + start, length, pitch, velocity))
    events = [(start, part, pitch, velocity) for part, start, _, pitch, velocity in notes]
    events += [(start + length, part, pitch, 0) for part, start, length, pitch, _ in notes]
    track = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(BPM))])
    track += [
        mido.Message("program_change", channel=part, program=number) for part, number in PROGRAMS.items()
    ]
    now = 0
    for beat, part, pitch, velocity in sorted(events):
        ticks = round(480 * beat)
        track.append(mido.Message("note_on", channel=part, note=pitch, velocity=velocity, time=ticks - now))
        now = ticks
    return mido.MidiFile(ticks_per_beat=480, tracks=[track])


def main(font: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        score().save(f"{folder}/a.mid")
        subprocess.run(
            ["fluidsynth", "-niq", f"-r{RATE}", "-F", f"{folder}/a.wav", font, f"{folder}/a.mid"], check=True
        )
        sound = soundfile.read(f"{folder}/a.wav")[0].mean(axis=1)
    edges = [0, *((COUNT_IN + 4 * bar) * 60 / BPM for bar in range(len(BARS) + 1))]
    sound = sound[: round(edges[-1] * RATE)]
    sound *= 0.8 / np.abs(sound).max() * np.minimum(1, np.arange(len(sound))[::-1] / (0.3 * RATE))
    with soundfile.SoundFile(ROOT / "chordrec/example.ogg", "w", RATE, 1, compression_level=0.8) as file:
        file.title = "Example"
        for start in range(0, len(sound), RATE):  # libsndfile's Vorbis encoder overflows on long writes
            file.write(sound[start : start + RATE])
    spans = map(ChordSpan, edges, edges[1:], [Chord.parse("N"), *BARS])
    Analysis(edges[-1], merge_repeats(spans)).save(ROOT / "tests/example.lab")


if __name__ == "__main__":
    main(sys.argv[1])
