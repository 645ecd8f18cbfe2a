"""Do solo instruments, strings, choirs and minor keys work as well as bands in major?

``python -m benchmarks.textures POP909 SOUNDFONT`` plays a minute of each POP909-CL song that training leaves
out, with a soundfont that it has not heard, and prints majmin as Markdown.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

import mido

import chordrec
from benchmarks.accuracy import Row, print_table
from chordrec.analysis import ChordSpan
from chordrec.evaluation import Scores, overall, score_chords, score_key
from chordrec.theory import Key
from models.training.bank import RATE, render_midi
from models.training.pop909 import Performance, read_pop909

PROGRAMS = {"Band": 4, "Solo piano": 0, "Solo guitar": 24, "Strings": 48, "Choir": 52}
FIRST_BEAT, SECONDS, TICKS = 32, 60, 480
BASS, BASS_PROGRAM, DRUMS = 1, 33, 9


def score_of(performance: Performance, texture: str, beats: int) -> mido.MidiFile:
    notes = [(0, n.start, n.length, int(n.pitch), min(127, round(90 * n.gain))) for n in performance.notes]
    for beat in performance.beats if texture == "Band" else []:
        notes += [(DRUMS, beat.start + half, 0.2, 42, 60) for half in (0, 0.5)]
        notes.append((DRUMS, beat.start, 0.2, 38 if beat.position % 2 else 36, 95))
        if beat.chord.bass_note is not None:
            notes.append((BASS, beat.start, 0.9, 31 + (beat.chord.bass_note.pitch_class - 31) % 12, 95))
    notes = [note for note in notes if FIRST_BEAT <= note[1] < FIRST_BEAT + beats]
    events = [(start, channel, pitch, velocity) for channel, start, _, pitch, velocity in notes]
    events += [(start + length, channel, pitch, 0) for channel, start, length, pitch, _ in notes]
    track = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=round(1e6 * performance.beat_s))])
    for channel, program in ((0, PROGRAMS[texture]), (BASS, BASS_PROGRAM)):
        track.append(mido.Message("program_change", channel=channel, program=program))
    now = FIRST_BEAT * TICKS
    for time, channel, pitch, velocity in sorted(events):
        wait = round(time * TICKS) - now
        track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=velocity, time=wait))
        now += wait
    return mido.MidiFile(ticks_per_beat=TICKS, tracks=[track])


def scored(performance: Performance, texture: str, font: Path) -> Scores:
    beats, step = performance.beats[FIRST_BEAT:][: int(SECONDS / performance.beat_s)], performance.beat_s
    found = chordrec.recognize(
        render_midi(score_of(performance, texture, len(beats)), font), sample_rate=RATE
    )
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
