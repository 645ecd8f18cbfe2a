"""The chart behind every sheet and view: chords in bars, bars in lines, and lines in passages.

`make_chart` gives every bar as it was heard, in playing order, which is what a player follows.
`Chart.sections` folds the repeats away, which is what a sheet prints.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from chordrec.analysis import Analysis
from chordrec.rhythm.chart_bars import Bar, Cell, bars_of
from chordrec.rhythm.chart_form import BARS_PER_LINE, Passage, find_passages
from chordrec.rhythm.chart_repeats import Line, Section, fold
from chordrec.theory import Chord, Key, reduce_chord

__all__ = [
    "BARS_PER_LINE",
    "HIGHEST_CAPO",
    "PLAIN_VIEW",
    "Bar",
    "Cell",
    "Chart",
    "Line",
    "Passage",
    "Section",
    "ViewOptions",
    "clock",
    "make_chart",
    "suggest_capo",
    "time_signature",
]

HIGHEST_CAPO = 11  # fret; the twelfth gives the open shapes again
HIGHEST_SUGGESTED_CAPO = 7  # higher up a guitar sounds thin
CAPO_EFFORT, FRET_EFFORT = 0.1, 0.01  # to be worth it, a capo must spare this share of barre chords

# How hard each triad is in first position: an open shape is 0, and a full barre, as are all others, 1.
_EFFORT = {
    **{Chord.parse(name): 0.0 for name in ("C", "A", "G", "E", "D", "Am", "Em", "Dm")},
    **{Chord.parse(name): 0.6 for name in ("F", "Bm")},
    **{Chord.parse(name): 0.8 for name in ("B", "F#m")},
}


@dataclass(frozen=True)
class ViewOptions:
    """How chords and keys are shown to people. Formats that programs read keep the chords that sound."""

    capo: int = 0
    roman: bool = False
    notation: str = "long"
    reference: Analysis | None = None  # drawn beside the analysis in pictures

    def shape(self, chord: Chord, key: Key | None) -> Chord:
        """The chord that the hand plays behind the capo."""
        return chord.transposed(-self.capo).spelled_in(self.shape_key(key)) if self.capo else chord

    def shape_key(self, key: Key | None) -> Key | None:
        return key and key.transposed(-self.capo)

    def chord_name(self, chord: Chord, key: Key | None, *, unicode: bool = False) -> str:
        """A numeral in the sounding `key`, or the symbol of the shape."""
        if self.roman and key is not None:
            return chord.numeral(key, unicode=unicode)
        return self.shape(chord, key).symbol(unicode=unicode)


PLAIN_VIEW = ViewOptions()


@dataclass(frozen=True)
class Chart:
    """A song in bars. Without a steady pulse `metre` is None, and each "bar" is one timed chord."""

    title: str
    key: Key | None
    metre: int | None
    tempo_bpm: float | None
    bars: tuple[Bar, ...]  # from the first chord to the last; silence at the ends is left out

    @cached_property
    def passages(self) -> tuple[Passage, ...]:
        """All the bars in playing order. Passages that come back have the same letter."""
        return find_passages(self.bars)

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        """The passages as a sheet prints them, with doubtful chords mended and repeats folded."""
        return fold(self.passages)


def make_chart(analysis: Analysis) -> Chart:
    bars, metre = bars_of(analysis)
    tempo_bpm = analysis.tempo_bpm
    if metre and not tempo_bpm:
        tempo_bpm = sorted(60 * bar.beats / (bar.end - bar.start) for bar in bars)[len(bars) // 2]
    return Chart(analysis.title, analysis.key, metre, tempo_bpm if metre else None, bars)


def suggest_capo(analysis: Analysis) -> int:
    """The fret at which a guitarist has the fewest barre chords to hold; 0 if a capo is no help."""
    seconds: Counter[Chord] = Counter()
    for span in analysis.chords:
        if span.chord.root is not None:
            seconds[reduce_chord(span.chord, "majmin", analysis.key)] += span.end - span.start  # type: ignore[assignment]

    def effort(fret: int) -> float:
        barres = sum(length * _EFFORT.get(chord.transposed(-fret), 1.0) for chord, length in seconds.items())
        return barres + seconds.total() * (CAPO_EFFORT * (fret > 0) + FRET_EFFORT * fret)

    return min(range(HIGHEST_SUGGESTED_CAPO + 1), key=effort)


def time_signature(beats: int, metre: int | None) -> tuple[int, int]:
    """The signature of a bar of `beats` in a song in `metre`. Six beats to the bar are eighth notes."""
    return beats, 8 if metre in (6, 9, 12) else 4


def clock(seconds: float) -> str:
    """A time as a player shows it: ``3:07``, or ``1:03:07``."""
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"
