"""Notes to sound with FluidSynth, for the scripts that lay out the experiments' synthetic sets."""

from __future__ import annotations

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile

from chordrec.observations import Floats

SAMPLE_RATE = 16000  # holds all that any extractor looks at, which ends at 5 kHz
DRUM_CHANNEL = 9
TICKS_PER_S = 1000
DEBIAN_FONT = Path("/usr/share/sounds/sf2/FluidR3_GM.sf2")  # the package fluid-soundfont-gm


class Note(NamedTuple):
    start: float  # seconds
    length: float
    pitch: int  # MIDI
    velocity: int
    channel: int = 0


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="where to lay the set out")
    parser.add_argument("--font", type=Path, default=DEBIAN_FONT, help="a General MIDI soundfont")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if shutil.which("fluidsynth") is None:
        parser.error("fluidsynth is not installed")
    if not args.font.is_file():
        parser.error(f"{args.font}: no such soundfont; name one with --font")
    return args


def render(notes: Iterable[Note], programs: Mapping[int, int], font: Path) -> Floats:
    """Play `notes` in mono, each channel on the General MIDI program that `programs` gives it."""
    with tempfile.TemporaryDirectory() as scratch:
        score, sound = Path(scratch, "score.mid"), Path(scratch, "sound.wav")
        _midi(notes, programs).save(score)
        options = ["-niq", "-R0", "-C0", f"-r{SAMPLE_RATE}", "-Ofloat", "-osynth.dynamic-sample-loading=1"]
        subprocess.run(["fluidsynth", *options, "-F", sound, font.resolve(), score], check=True)
        return soundfile.read(sound, dtype="float32")[0].mean(axis=1)


def _midi(notes: Iterable[Note], programs: Mapping[int, int]) -> mido.MidiFile:
    events = []
    for note in notes:
        on = max(0, round(note.start * TICKS_PER_S))
        off = on + max(1, round(note.length * TICKS_PER_S))
        events.append((on, int(np.clip(note.velocity, 1, 127)), note.channel, int(note.pitch)))
        events.append((off, 0, note.channel, int(note.pitch)))
    track = mido.MidiTrack(mido.Message("program_change", channel=c, program=p) for c, p in programs.items())
    now = 0
    for tick, velocity, channel, pitch in sorted(events):  # at one tick, notes end before others begin
        track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=velocity, time=tick - now))
        now = tick
    return mido.MidiFile(ticks_per_beat=TICKS_PER_S // 2, tracks=[track])  # MIDI's default is 120 a minute


def write_sound(path: Path, samples: Floats, sample_rate: int = SAMPLE_RATE) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, 0.9 * samples / np.abs(samples).max(), sample_rate)


def write_label(path: Path, label: object) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"{label}\n", encoding="utf-8")
