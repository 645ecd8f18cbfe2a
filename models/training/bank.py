"""Every note of every instrument, rendered once, so that songs can be mixed by addition."""

import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import mido
import numpy as np
import soundfile
import soxr

from chordrec.observations import Floats

RATE = 8000
LOWEST_PITCH, PITCH_STEP, PITCH_COUNT = 24, 3, 25  # the notes between are played by resampling
NOTE_S, DRUM_S = 2.5, 1.0
LOWEST_DRUM, DRUM_COUNT = 35, 47  # General MIDI's percussion keys
PROGRAMS = range(128)
KITS = (0, 8, 16, 24, 25, 32, 40)  # standard, room, power, electronic, TR-808, jazz, brushes

_GAP_S = 0.1
_RENDER_RATE = 2 * RATE  # FluidSynth does not filter before it decimates
_DRUM_CHANNEL = 9


@dataclass(frozen=True)
class Bank:
    notes: Floats  # (fonts, programs, pitches, samples)
    drums: Floats  # (kits, keys, samples)

    @classmethod
    def load(cls, folder: Path) -> "Bank":
        return cls(np.load(folder / "notes.npy", mmap_mode="r"), np.load(folder / "drums.npy"))


def build_bank(fonts: Sequence[Path], folder: Path, programs: Sequence[int] = PROGRAMS) -> None:
    """Render General MIDI `fonts` into `folder`. With fewer `programs`, they stand in for all."""
    pitches = range(LOWEST_PITCH, LOWEST_PITCH + PITCH_STEP * PITCH_COUNT, PITCH_STEP)
    keys = range(LOWEST_DRUM, LOWEST_DRUM + DRUM_COUNT)
    notes, drums = [], []
    for font in fonts:
        played = _render(font, 0, programs, pitches, NOTE_S)
        notes.append(_levelled(played, played[:, 6:19, : RATE // 2]).astype(np.float16))
        struck = _render(font, _DRUM_CHANNEL, KITS[: len(programs)], keys, DRUM_S)
        drums.append(_levelled(struck, struck[:, :6, : RATE // 4]))
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "notes.npy", np.stack(notes))
    np.save(folder / "drums.npy", np.concatenate(drums))


def _levelled(sounds: Floats, typical: Floats) -> Floats:
    return sounds / (np.sqrt(np.mean(typical**2, axis=(1, 2), keepdims=True)) + 1e-9)


def _render(font: Path, channel: int, programs: Sequence[int], keys: range, seconds: float) -> Floats:
    """The sound of each key of each program: (programs, keys, samples)."""
    track = mido.MidiTrack()
    for program in programs:
        track.append(mido.Message("program_change", channel=channel, program=program))
        for key in keys:
            track.append(mido.Message("note_on", channel=channel, note=key, velocity=100))
            track.append(mido.Message("note_off", channel=channel, note=key, time=round(seconds * 1000)))
            track.append(mido.Message("control_change", channel=channel, control=120))  # all sound off
            track.append(mido.MetaMessage("marker", time=round(_GAP_S * 1000)))
    sound = _played(mido.MidiFile(ticks_per_beat=500, tracks=[track]), font)  # a tick is a millisecond
    slot, count = round((seconds + _GAP_S) * RATE), len(programs) * len(keys)
    sound = np.pad(sound, (0, slot))[: count * slot]
    return sound.reshape(len(programs), len(keys), slot)[..., : round(seconds * RATE)]


def _played(midi: mido.MidiFile, font: Path) -> Floats:
    """Play `midi` through FluidSynth, dry and in mono, at `RATE`."""
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "score.mid"), Path(folder, "sound.wav")
        midi.save(score)
        options = ["-ni", "-q", "-R0", "-C0", f"-r{_RENDER_RATE}", "-Ofloat", "-F", str(sound)]
        subprocess.run(["fluidsynth", *options, str(font), str(score)], check=True, capture_output=True)
        stereo, _ = soundfile.read(sound, dtype="float32")
    return np.asarray(soxr.resample(stereo @ np.full(2, 0.5, np.float32), _RENDER_RATE, RATE))
