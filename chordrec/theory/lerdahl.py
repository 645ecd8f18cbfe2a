"""Distances between chords and between keys, by the rule of Lerdahl's "Tonal Pitch Space" (2001).

d(x → y) = i + j + k, where i counts steps between the key signatures on the circle of fifths, j counts
steps between the roots on the diatonic circle of fifths, and k counts, level by level, the pitch classes
that y has and x lacks.
"""

from functools import cache
from itertools import product

from chordrec.theory.chord import Chord
from chordrec.theory.key import KEYS, Key

# Semitones up to the tonic, and mode, of the six keys that can be reached in one step.
_NEIGHBOURS = {
    "major": ((0, "minor"), (2, "minor"), (4, "minor"), (5, "major"), (7, "major"), (9, "minor")),
    "minor": ((0, "major"), (3, "major"), (5, "minor"), (7, "minor"), (8, "major"), (10, "major")),
}


def chord_distance(source: Chord, target: Chord, key: Key) -> int:
    """The distance between two triads of one key: 5 from I to V, 8 from I to ii."""
    return _distance(source, key, target, key)


def key_distance(source: Key, target: Key) -> int:
    """The length of the shortest chain of steps between neighbouring keys: 7 from C major to G major."""
    return _key_distances()[source.index][target.index]


def tonic_triad(key: Key) -> Chord:
    return Chord(key.tonic, "maj" if key.mode == "major" else "min")


def _distance(source: Chord, source_key: Key, target: Chord, target_key: Key) -> int:
    had, has = _levels(source, source_key), _levels(target, target_key)
    (source_root,), (target_root,) = had[0], has[0]
    scale_steps = source_key.degree_of(target_root).number - source_key.degree_of(source_root).number
    signatures = _around(target_key.sharps - source_key.sharps, 12)
    roots = _around(2 * scale_steps, 7)  # a step of the scale is two fifths
    return signatures + roots + sum(len(new - old) for old, new in zip(had, has, strict=True))


def _levels(chord: Chord, key: Key) -> tuple[frozenset[int], ...]:
    """The root, the root and fifth, the triad, and the scale."""
    if chord.root is None:
        raise ValueError(f"{chord} has no place in a key")
    frame = frozenset(
        (chord.root + degree).pitch_class for degree in chord.degrees if degree.number in (1, 5)
    )
    return frozenset({chord.root.pitch_class}), frame, chord.pitch_classes, frozenset(key.scale)


def _around(steps: int, circle: int) -> int:
    return min(steps % circle, -steps % circle)


@cache
def _key_distances() -> list[list[int]]:
    unreached = 1000
    table = [[0 if a == b else unreached for b in range(len(KEYS))] for a in range(len(KEYS))]
    for key in KEYS:
        for semitones, mode in _NEIGHBOURS[key.mode]:
            other = Key.of(key.tonic.pitch_class + semitones, mode)
            table[key.index][other.index] = _distance(tonic_triad(key), key, tonic_triad(other), other)
    for via, a, b in product(range(len(KEYS)), repeat=3):  # Floyd and Warshall's shortest paths
        table[a][b] = min(table[a][b], table[a][via] + table[via][b])
    return table
