from itertools import combinations

import pytest

from chordrec.theory import NO_CHORD, QUALITIES, UNKNOWN_CHORD, Chord, Note
from chordrec.theory.pitch import usual_degree
from chordrec.theory.qualities import DEGREES_OF
from chordrec.views.diagrams import guitar_grip, piano_keys
from chordrec.views.diagrams.hand import easiest_fingering

TUNING = (40, 45, 50, 55, 59, 64)


def on_every_root_and_bass(quality):
    own = {degree.semitones: degree for degree in DEGREES_OF[quality]}
    basses = [own.get(step, usual_degree(step)) for step in range(12)]
    return [Chord(Note.of(root), quality, bass=bass) for root in range(12) for bass in basses]


def pitches(grip):
    return [string + fret for string, fret in zip(TUNING, grip.frets, strict=True) if fret >= 0]


def assert_playable(grip):
    held = {}
    for string, (fret, finger) in enumerate(zip(grip.frets, grip.fingers, strict=True)):
        assert (fret > 0) == (1 <= finger <= 4), "each stopped string has a finger, and no other has"
        if finger:
            held.setdefault(finger, []).append((string, fret))
    for stops in held.values():
        (first, fret), (last, _) = stops[0], stops[-1]
        assert {f for _, f in stops} == {fret}, "a finger is on one fret"
        assert min(grip.frets[first : last + 1]) == fret, "nothing under a barre is lower, open or muted"
    for lower, higher in combinations(sorted(held), 2):
        assert 0 <= held[higher][0][1] - held[lower][0][1] <= min(3, higher - lower + 1), "within reach"
    sounding = [string for string, fret in enumerate(grip.frets) if fret >= 0]
    assert set(range(sounding[0], sounding[-1])) - set(sounding) <= {sounding[0] + 1}, "it can be strummed"
    assert max(grip.frets) <= 14


@pytest.mark.parametrize("quality", QUALITIES)
def test_every_chord_that_we_name_has_a_right_and_playable_grip_over_every_bass(quality):
    for chord in on_every_root_and_bass(quality):
        grip = guitar_grip(chord)
        heard = {pitch % 12 for pitch in pitches(grip)}
        root = chord.root.pitch_class
        may_go = set() if len(chord.degrees) == 3 else {(root + 7) % 12}
        if may_go and len(chord.pitch_classes) == 5:
            may_go.add(root)
        assert chord.pitch_classes - may_go <= heard <= chord.pitch_classes, chord
        assert min(pitches(grip)) % 12 == chord.bass_note.pitch_class, chord
        assert_playable(grip)


@pytest.mark.parametrize("quality", sorted(set(DEGREES_OF) - set(QUALITIES)))
def test_chords_from_other_peoples_labels_keep_their_third_seventh_and_top_note(quality):
    for root in range(12):
        chord = Chord(Note.of(root), quality)
        grip = guitar_grip(chord)
        heard = {pitch % 12 for pitch in pitches(grip)}
        needed = {d for d in chord.degrees if d.number in (1, 3, 7)} | {max(chord.degrees)}
        assert {(chord.root + d).pitch_class for d in needed} <= heard <= chord.pitch_classes, chord
        assert min(pitches(grip)) % 12 == root
        assert_playable(grip)


@pytest.mark.parametrize(
    ("name", "frets"),
    [
        ("C", "x32010"),
        ("G", "320003"),
        ("F", "133211"),
        ("Bm", "x24432"),
        ("F#m", "244222"),
        ("Gbm", "244222"),
        ("Cm7", "x35343"),
        ("B7", "x21202"),
        ("D/F#", "2x0232"),
        ("G/B", "x20003"),
        ("Bm7b5", "x2323x"),
        ("Eb/G", "xx5343"),
        ("G5", "355xxx"),
    ],
)
def test_common_chords_have_the_grips_of_any_song_book(name, frets):
    assert "".join("x" if f < 0 else str(f) for f in guitar_grip(Chord.parse(name)).frets) == frets


def test_a_barre_is_used_only_when_it_helps_and_cannot_cover_an_open_string():
    assert easiest_fingering((-1, 3, 2, 0, 1, 0))[1] == (0, 3, 2, 0, 1, 0)
    assert easiest_fingering((1, 3, 3, 2, 1, 1))[1] == (1, 3, 4, 2, 1, 1)
    assert easiest_fingering((1, 3, 3, 2, 0, 1)) is None


@pytest.mark.parametrize("quality", sorted(DEGREES_OF))
def test_the_piano_has_the_bass_lowest_and_the_rest_under_one_hand(quality):
    for chord in on_every_root_and_bass(quality):
        bass, *right_hand = keys = piano_keys(chord)
        assert bass == chord.bass_note.pitch_class
        assert list(keys) == sorted(set(keys))
        assert len(right_hand) <= 5
        assert not right_hand or right_hand[-1] - right_hand[0] < 12
        heard = {key % 12 for key in keys}
        assert heard == chord.pitch_classes if len(chord.pitch_classes) <= 6 else heard < chord.pitch_classes


def test_a_ninth_sits_above_the_octave_but_a_suspended_second_does_not():
    assert piano_keys(Chord.parse("C9")) == (0, 4, 7, 10, 14)
    assert piano_keys(Chord.parse("Csus2")) == (0, 2, 7)


@pytest.mark.parametrize("chord", [NO_CHORD, UNKNOWN_CHORD])
def test_there_is_nothing_to_play_without_a_chord(chord):
    assert (guitar_grip(chord), piano_keys(chord)) == (None, ())


def test_a_cluster_has_no_grip_rather_than_a_wrong_one():
    assert guitar_grip(Chord.parse("C:(1,b2,2,b3,3,4,b5,6)")) is None
