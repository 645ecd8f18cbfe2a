import pytest

from chordrec.errors import UsageError
from chordrec.theory import QUALITIES, TRIADS, VOCABULARIES, Chord, Key, reduce_chord


@pytest.mark.parametrize(
    ("label", "sevenths", "triads", "majmin"),
    [
        ("C:9/3", "C:7/3", "C:maj", "C:maj"),
        ("C:maj7/7", "C:maj7/7", "C:maj", "C:maj"),
        ("C:maj6/6", "C:maj", "C:maj", "C:maj"),
        ("C:minmaj7", "C:min", "C:min", "C:min"),
        ("C:hdim7/b5", "C:min7", "C:dim", "C:min"),
        ("C:dim7", "C:min", "C:dim", "C:min"),
        ("C:aug", "C:maj", "C:aug", "C:maj"),
        ("C:7(#9)", "C:7", "C:maj", "C:maj"),
        ("C:sus4(b7)", "C:7", "C:maj", "C:maj"),
        ("N", "N", "N", "N"),
    ],
)
def test_reductions(label, sevenths, triads, majmin):
    reduced = [str(reduce_chord(Chord.parse(label), vocabulary)) for vocabulary in VOCABULARIES]
    assert reduced == [label, sevenths, triads, majmin]


@pytest.mark.parametrize(
    ("label", "key", "triad"),
    [("D:sus4", "C", "D:min"), ("D:sus4", "G", "D:maj"), ("A:5", "Am", "A:min"), ("E:sus4", "Am", "E:maj")],
)
def test_the_key_supplies_a_missing_third(label, key, triad):
    assert str(reduce_chord(Chord.parse(label), "majmin", Key.parse(key))) == triad


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_reducing_twice_changes_nothing_more(vocabulary):
    for quality in QUALITIES:
        once = reduce_chord(Chord.parse(f"Eb:{quality}/5"), vocabulary)
        assert reduce_chord(once, vocabulary) == once


def test_the_states_go_by_quality_and_then_by_root():
    assert len(set(TRIADS)) == 48
    assert [str(TRIADS[i]) for i in (0, 7, 21, 35, 36)] == ["C:maj", "G:maj", "A:min", "B:dim", "C:aug"]


def test_an_unknown_vocabulary_is_a_wrong_call():
    with pytest.raises(UsageError, match="majmin"):
        reduce_chord(TRIADS[0], "jazz")
