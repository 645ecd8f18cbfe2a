from itertools import product

import pytest

from chordrec.theory import KEYS, Chord, Key
from chordrec.theory.lerdahl import chord_distance, key_distance

FROM_THE_TONIC = [0, 8, 7, 5, 5, 7, 8]
FROM_C_MAJOR = [0, 23, 14, 14, 16, 7, 28, 7, 16, 14, 14, 23, 7, 23, 10, 21, 9, 14, 21, 14, 23, 7, 21, 16]


@pytest.mark.parametrize("key", ["C major", "A minor"])
@pytest.mark.parametrize("semitones", [0, 6, 11])
def test_each_row_within_a_key_is_a_rotation_of_lerdahls(key, semitones):
    triads = [Chord.parse(name).transposed(semitones) for name in ("C", "Dm", "Em", "F", "G", "Am", "Bdim")]
    for a, b in product(range(7), repeat=2):
        distance = chord_distance(triads[a], triads[b], Key.parse(key).transposed(semitones))
        assert distance == FROM_THE_TONIC[b - a]


@pytest.mark.parametrize("semitones", range(12))
def test_the_distances_between_keys_are_lerdahls(semitones):
    home = KEYS[semitones]
    assert [key_distance(home, key.transposed(semitones)) for key in KEYS] == FROM_C_MAJOR


def test_the_neighbours_of_a_minor_key():
    neighbours = {"C": 7, "Eb": 7, "Fm": 7, "Gm": 7, "Ab": 9, "Bb": 10}
    assert {name: key_distance(Key.parse("Cm"), Key.parse(name)) for name in neighbours} == neighbours


def test_the_way_back_is_as_long():
    assert all(key_distance(a, b) == key_distance(b, a) for a, b in product(KEYS, repeat=2))
