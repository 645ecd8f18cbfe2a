import pytest

from chordrec.errors import LabelError
from chordrec.theory import PITCH_CLASS_NAMES, Degree, Note
from chordrec.theory.pitch import usual_degree

NOTES = [Note(fifths) for fifths in range(-15, 20)]  # F double flat to B double sharp


@pytest.mark.parametrize(
    ("name", "pitch_class"),
    [("C", 0), ("B#", 0), ("Cb", 11), ("bb", 10), ("b", 11), ("F##", 7), ("E♭", 3), ("G𝄪", 9), ("A♮", 9)],
)
def test_a_name_gives_its_pitch_class(name, pitch_class):
    assert Note.parse(name).pitch_class == pitch_class


@pytest.mark.parametrize("name", ["", "H", "#C", "C4", "C #", "CB"])
def test_what_is_not_a_note_is_refused(name):
    with pytest.raises(LabelError, match="is not a note"):
        Note.parse(name)


@pytest.mark.parametrize("unicode", [False, True])
def test_every_spelling_survives_being_written(unicode):
    assert [Note.parse(note.name(unicode=unicode)).fifths for note in NOTES] == [n.fifths for n in NOTES]


def test_the_default_spelling_is_that_of_the_chroma_labels():
    assert tuple(str(Note.of(pitch_class)) for pitch_class in range(12)) == PITCH_CLASS_NAMES


def test_notes_that_sound_alike_are_one_value():
    assert len({Note.parse("A#"), Note.parse("Bb"), Note.parse("Cbb")}) == 1
    assert Note.parse("A#") != Note.parse("A")


def test_a_plain_note_sounds_the_same_and_is_easy_to_read():
    for note in NOTES:
        assert note.plain() == note
        assert abs(note.plain().sharps) < 2
        assert str(note.plain()) not in ("Cb", "Fb", "E#", "B#")


@pytest.mark.parametrize(
    ("low", "degree", "high"),
    [("C", "3", "E"), ("Eb", "b3", "Gb"), ("F#", "7", "E#"), ("B", "bb7", "Ab"), ("F", "#4", "B")],
)
def test_intervals_keep_the_spelling_right(low, degree, high):
    assert str(Note.parse(low) + Degree.parse(degree)) == high
    assert str(Note.parse(high) - Note.parse(low)) == degree


def test_degrees_above_the_octave_fold_into_it():
    assert [Degree.parse(name).semitones for name in ("8", "b9", "9", "#11", "13")] == [0, 1, 2, 6, 9]
    assert [usual_degree(semitones).semitones for semitones in range(12)] == list(range(12))


@pytest.mark.parametrize("name", ["", "0", "14", "3b", "b"])
def test_what_is_not_a_degree_is_refused(name):
    with pytest.raises(LabelError, match="is not a degree"):
        Degree.parse(name)
