"""Render nylon-guitar chords of five types on every root, in many positions on the neck."""

from __future__ import annotations

from itertools import product

import numpy as np

from benchmarks.sets import synthesiser
from benchmarks.sets.synthesiser import SAMPLE_RATE, Note
from chordrec.theory import PITCH_CLASS_NAMES, Chord

OPEN_STRINGS = (40, 45, 50, 55, 59, 64)
QUALITIES = ("maj", "min", "7", "min7", "dim")
VOICINGS = 30  # of each chord, which makes about as many samples as the paper had
HAND_FRETS = 4
NYLON_GUITAR = 24
RING_S, SLOT_S = 1.0, 1.5  # a chord has died away before the next slot


def voicings(chord: Chord) -> list[tuple[int, ...]]:
    """The notes of every grip on four to six neighbouring strings that holds the whole chord."""
    tones, found = chord.pitch_classes, set()
    for position in range(1, 13):
        frets = (0, *range(position, position + HAND_FRETS))
        choices = [[low + fret for fret in frets if (low + fret) % 12 in tones] for low in OPEN_STRINGS]
        for first, last in ((0, 6), (1, 6), (2, 6), (0, 5), (1, 5), (0, 4)):
            found |= {grip for grip in product(*choices[first:last]) if {p % 12 for p in grip} == tones}
    return sorted(found)


def strum(grip: tuple[int, ...], start: float, rng: np.random.Generator) -> list[Note]:
    gap_s, velocity = rng.uniform(0.005, 0.03), rng.uniform(60, 105)
    return [
        Note(start + string * gap_s, RING_S - string * gap_s, pitch, int(rng.normal(velocity, 10)), string)
        for string, pitch in enumerate(grip)
    ]


def main() -> None:
    args = synthesiser.parse_arguments(__doc__)
    rng = np.random.default_rng(args.seed)
    for root, quality in product(PITCH_CLASS_NAMES, QUALITIES):
        chord = Chord.parse(f"{root}:{quality}")
        grips = voicings(chord)
        chosen = rng.permutation(len(grips))[:VOICINGS]
        notes = [note for slot, grip in enumerate(chosen) for note in strum(grips[grip], slot * SLOT_S, rng)]
        sound = synthesiser.render(notes, dict.fromkeys(range(6), NYLON_GUITAR), args.font)
        for slot in range(len(chosen)):
            name, begin = f"{root.replace('#', 's')}_{quality}_{slot:02}", round(slot * SLOT_S * SAMPLE_RATE)
            take = sound[begin : begin + round(RING_S * SAMPLE_RATE)]
            synthesiser.write_sound(args.folder / f"audio/{name}.wav", take)
            synthesiser.write_label(args.folder / f"chords/{name}.txt", chord)


if __name__ == "__main__":
    main()
