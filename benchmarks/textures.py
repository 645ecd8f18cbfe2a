"""Do solo instruments, strings, choirs and minor keys work as well as bands in major?

``python -m benchmarks.textures POP909 SOUNDFONT`` plays a minute of each POP909-CL song that training leaves
out, with a soundfont that it has not heard, and prints majmin as Markdown.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

import chordrec
from benchmarks.accuracy import Row, print_table
from benchmarks.sets.synthesiser import DRUM_CHANNEL, SAMPLE_RATE, Note, render
from chordrec.analysis import ChordSpan
from chordrec.evaluation import Scores, overall, score_chords, score_key
from chordrec.theory import Key
from models.training.pop909 import Performance, read_pop909

PROGRAMS = {"Band": 4, "Solo piano": 0, "Solo guitar": 24, "Strings": 48, "Choir": 52}
FIRST_BEAT, SECONDS = 32, 60
BASS, BASS_PROGRAM = 1, 33


def notes_of(performance: Performance, texture: str, beats: int) -> list[Note]:
    """In seconds from `FIRST_BEAT`."""
    notes = [Note(n.start, n.length, int(n.pitch), round(90 * n.gain)) for n in performance.notes]
    for beat in performance.beats if texture == "Band" else []:
        notes += [Note(beat.start + half, 0.2, 42, 60, DRUM_CHANNEL) for half in (0, 0.5)]
        notes.append(Note(beat.start, 0.2, 38 if beat.position % 2 else 36, 95, DRUM_CHANNEL))
        if beat.chord.bass_note is not None:
            notes.append(Note(beat.start, 0.9, 31 + (beat.chord.bass_note.pitch_class - 31) % 12, 95, BASS))
    step, passage = performance.beat_s, (n for n in notes if FIRST_BEAT <= n.start < FIRST_BEAT + beats)
    return [
        note._replace(start=(note.start - FIRST_BEAT) * step, length=note.length * step) for note in passage
    ]


def scored(performance: Performance, texture: str, font: Path) -> Scores:
    beats, step = performance.beats[FIRST_BEAT:][: int(SECONDS / performance.beat_s)], performance.beat_s
    sound = render(
        notes_of(performance, texture, len(beats)), {0: PROGRAMS[texture], BASS: BASS_PROGRAM}, font
    )
    found = chordrec.recognize(sound, sample_rate=SAMPLE_RATE)
    truth = [ChordSpan(index * step, (index + 1) * step, beat.chord) for index, beat in enumerate(beats)]
    return score_chords(truth, found.chords) | score_key(Key.of(beats[0].tonic, beats[0].mode), found.key)


def table(performances: list[Performance], font: Path) -> Iterator[Row]:
    groups = {
        mode: [p for p in performances if p.beats[FIRST_BEAT].mode == mode] for mode in ("major", "minor")
    }
    yield (
        "",
        *(
            f"{what}, {len(songs)} songs in {mode}"
            for mode, songs in groups.items()
            for what in ("majmin", "key")
        ),
    )
    for texture in PROGRAMS:
        totals = [overall(scored(song, texture, font) for song in songs) for songs in groups.values()]
        yield texture, *(total[measure] for total in totals for measure in ("majmin", "key_weighted"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pop909", type=Path)
    parser.add_argument("soundfont", type=Path)
    args = parser.parse_args()
    print_table(table(list(read_pop909(args.pop909, held_out=True)), args.soundfont))


if __name__ == "__main__":
    main()
