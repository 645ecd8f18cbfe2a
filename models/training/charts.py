"""Chord charts, and the reader of the McGill Billboard annotations as they are published."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chordrec.observations import Floats
from chordrec.theory import NO_CHORD, UNKNOWN_CHORD, Chord, Note

LAST_PUBLIC_ID = 1000  # the later songs are MIREX's test set
# Five Beatles songs, and nine that are in other test sets of the field.
TEST_SET_IDS = (50, 302, 473, 727, 853, 130, 184, 249, 349, 542, 654, 841, 842, 882)
CHROMA_HOP_S = 2048 / 44100
# Added to a row's time, this makes the chroma cross over at a labelled change when our own chroma does.
CHROMA_CENTRE_S = 2 * CHROMA_HOP_S

parse_chord = cache(Chord.parse)


class ChartBeat(NamedTuple):
    start: float
    end: float
    position: int  # in the bar, from 0; -1 outside the music
    bar_length: int
    chord: Chord
    tonic: int  # pitch class; -1 if unknown
    mode: str = ""  # "major" or "minor"; empty if the chords leave it open


@dataclass(frozen=True)
class Chart:
    beats: list[ChartBeat]
    compound: bool = False  # a beat divides in three
    chroma: Floats | None = None  # (tenths of a second, 2, 12): bass and treble of the real recording

    @cached_property
    def minor_share(self) -> float:
        return float(np.mean([beat.mode == "minor" for beat in self.beats]))


def read_billboard(folder: Path) -> Iterator[Chart]:
    """Each song that may be trained on, once. `folder` holds the index and the unpacked archives."""
    with next(folder.rglob("billboard-2.0-index.csv")).open(newline="", encoding="utf-8") as file:
        songs = {
            int(row["id"]): (row["title"], row["artist"]) for row in csv.DictReader(file) if row["title"]
        }
    seen = {songs[number] for number in TEST_SET_IDS if number in songs}
    charts = {int(path.parent.name): path for path in folder.rglob("salami_chords.txt")}
    chromas = {int(path.parent.name): path for path in folder.rglob("bothchroma.csv")}
    for number in sorted(charts):
        if number <= LAST_PUBLIC_ID and songs[number] not in seen:
            seen.add(songs[number])
            chart = parse_salami(charts[number].read_text(encoding="utf-8"))
            yield replace(chart, chroma=_read_chroma(chromas[number]))


def parse_salami(text: str) -> Chart:
    """Read a ``salami_chords.txt``. Only phrases are timed, so beats are spread evenly within each."""
    settings = {"metre": "4/4", "tonic": "?"}
    phrases = []
    for line in text.splitlines():
        if setting := re.fullmatch(r"#\s*(metre|tonic):\s*(\S+)\s*", line):
            settings[setting[1]] = setting[2]
        elif "\t" in line and not line.startswith("#"):
            time, content = line.split("\t", 1)
            phrases.append((float(time), content, dict(settings)))
    beats = []
    for (start, content, settings), (end, *_) in pairwise(phrases):
        tonic = -1 if settings["tonic"] == "?" else Note.parse(settings["tonic"]).pitch_class
        bars = [_bar(bar.split(), settings["metre"]) for bar in content.split("|")[1:-1]]
        if repeat := re.search(r"\| x(\d+)", content):
            bars *= int(repeat[1])
        if not bars or "&pause" in content:
            is_silent = re.match(r"silence|Z", content)
            beats.append(ChartBeat(start, end, -1, 4, NO_CHORD if is_silent else UNKNOWN_CHORD, -1))
            continue
        slots = [(position, len(bar), chord) for bar in bars for position, chord in enumerate(bar)]
        times = np.linspace(start, end, len(slots) + 1).tolist()
        beats += [ChartBeat(times[i], times[i + 1], *slot, tonic) for i, slot in enumerate(slots)]
    return Chart(with_modes(beats), compound=phrases[0][2]["metre"].endswith("/8"))


def _bar(tokens: list[str], metre: str) -> list[Chord]:
    """The chord on each beat. A bar's entries share it equally, and a dot repeats the one before."""
    if tokens and tokens[0].startswith("("):
        metre = tokens.pop(0).strip("()")
    count, unit = map(int, metre.split("/"))
    length = max(1, round(count / 3)) if unit == 8 else count
    chords: list[Chord] = []
    for token in tokens or ["*"]:
        chords.append(
            chords[-1] if token == "." else UNKNOWN_CHORD if token[0] in "*&" else parse_chord(token)
        )
    return [chords[(3 * beat + 1) * len(chords) // (3 * length)] for beat in range(length)]


def with_modes(beats: list[ChartBeat]) -> list[ChartBeat]:
    """The annotators give only the tonic. The third above it, in the chords, gives the mode."""
    named = []
    for tonic, group in groupby(beats, key=lambda beat: beat.tonic):
        passage = list(group)
        votes = np.zeros(2)
        for beat in passage:
            if beat.chord.root is not None:
                weight = 4 if beat.chord.root.pitch_class == tonic else 1
                votes += [weight * ((tonic + third) % 12 in beat.chord.pitch_classes) for third in (4, 3)]
        is_clear = tonic >= 0 and votes.max() > 1.5 * votes.min() + 4
        named += [
            beat._replace(mode=("major", "minor")[votes.argmax()] if is_clear else "") for beat in passage
        ]
    return named


def _read_chroma(path: Path) -> Floats:
    rows = np.loadtxt(path, delimiter=",", usecols=range(2, 26), dtype=np.float32, ndmin=2)
    centres = np.arange(len(rows)) * CHROMA_HOP_S + CHROMA_CENTRE_S
    times = np.arange(0.05, centres[-1], 0.1)
    chroma = np.stack([np.interp(times, centres, column) for column in rows.T], axis=1).reshape(-1, 2, 12)
    return np.roll(chroma, -3, axis=2).astype(np.float16)  # their classes count from A
