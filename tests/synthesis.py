"""Music with known chords, made on the spot."""

from functools import lru_cache

import numpy as np

from chordrec.theory import Chord

BEAT_S = 0.5
HARMONICS = 8
LOWEST_BASS_NOTE, LOWEST_CHORD_NOTE = 36, 55  # MIDI numbers: C2 and G3


@lru_cache(maxsize=256)
def pluck(note, rate=22050, tuning_hz=440.0):
    """One beat of a plucked string at a MIDI note number. Its higher harmonics die sooner."""
    time = np.arange(round(BEAT_S * rate)) / rate
    pitch = tuning_hz * 2 ** ((note - 69) / 12)
    tone = sum(
        np.sin(2 * np.pi * k * pitch * time + k * note) * np.exp(-(1.5 + 0.5 * k) * time) / k
        for k in range(1, HARMONICS + 1)
        if k * pitch < rate / 2
    )
    return tone * np.minimum(1, time / 0.004) * np.minimum(1, time[::-1] / 0.02)


def chord_audio(labels, seconds_each=2.0, rate=22050, tuning_hz=440.0):
    """Each chord in turn over its bass note, restruck on every half-second beat. ``N`` is silence."""
    parts = []
    for label in labels:
        chord, beat = Chord.parse(label), np.zeros(round(BEAT_S * rate))
        if chord.root is not None:
            beat += pluck(LOWEST_BASS_NOTE + chord.bass_note.pitch_class, rate, tuning_hz)
            for pitch_class in chord.pitch_classes:
                beat += pluck(LOWEST_CHORD_NOTE + (pitch_class - LOWEST_CHORD_NOTE) % 12, rate, tuning_hz)
        parts.append(np.resize(0.1 * beat, round(seconds_each * rate)))
    return np.concatenate(parts).astype(np.float32)
