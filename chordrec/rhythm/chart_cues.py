"""Where in a song's bars a passage is likely to begin, going by the chords alone.

The weights are log odds, from a logistic regression on the section marks of the McGill Billboard
annotations (Burgoyne, Wild and Fujinaga, ISMIR 2011).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from statistics import median_low

from chordrec.rhythm.chart_bars import Bar
from chordrec.theory import Chord
from chordrec.theory.vocabulary import triad_quality

Triad = tuple[int, str]

PHRASE = 4  # bars
TONIC, DOMINANT = 0, 7  # semitones above the key's tonic


def triad_of(chord: Chord) -> Triad:
    """The root and the triad's quality, which are what a recogniser hears most surely."""
    return (-1, "") if chord.root is None else (chord.root.pitch_class, triad_quality(chord))


def opening_odds(bars: Sequence[Bar]) -> list[float]:
    """For each bar, the log odds that a passage begins there, up to a constant."""
    song = tuple(tuple(dict.fromkeys(triad_of(cell.chord) for cell in bar.cells)) for bar in bars)
    metre = median_low(bar.beats for bar in bars)
    ways_in, ways_out = defaultdict(set), defaultdict(set)
    for index in range(1, len(song)):
        ways_in[song[index : index + PHRASE]].add(song[index - 1])
        ways_out[song[max(index - PHRASE, 0) : index]].add(song[index])

    def odds(index: int) -> float:
        before, after = song[max(index - PHRASE, 0) : index], song[index : index + PHRASE]
        old, new = set().union(*before), set().union(*after)
        bar, previous = bars[index], bars[index - 1]
        opens_on, follows = _step(bar, after[0][0]), _step(bar, before[-1][-1])
        return (
            1.9 * (len(ways_in[after]) > 1)  # the phrase ahead is reached in more than one way
            + 1.0 * (len(ways_out[before]) > 1)  # and the one behind is left in more than one
            + 1.4 * len(old ^ new) / len(old | new)
            - 1.1 * (before == after)
            - (0.7 if opens_on == TONIC else 1.5) * (before[-1] == after[0])  # a tonic may end and begin
            - 0.5 * (after[1:2] == after[:1])
            + 0.4 * (index % 2 == 0)
            + 0.7 * (index % PHRASE == 0)
            + 0.7 * (opens_on == TONIC)
            - 0.6 * (opens_on == DOMINANT)
            + 0.8 * (follows == DOMINANT)
            + 0.5 * (follows == TONIC)
            + 1.3 * previous.is_silent
            + 0.9 * ((previous.beats != metre) - (bar.beats != metre))  # an odd bar ends a phrase
            + 1.5 * (bar.key != previous.key)  # 4.2 in the annotations, but ours are less exact in time
        )

    return [0.0, *map(odds, range(1, len(song)))]


def _step(bar: Bar, triad: Triad) -> int | None:
    root, quality = triad
    return (root - bar.key.tonic.pitch_class) % 12 if bar.key and quality else None
