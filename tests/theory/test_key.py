import pytest

from chordrec.errors import LabelError, UsageError
from chordrec.theory import KEYS, Key
from chordrec.theory.key import NOTATIONS


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *(
            (text, "A minor")
            for text in ("A minor", "Am", "am", "A:min", "a\tMinor", "A dorian", "8A", "08A", "1m")
        ),
        *(
            (text, "Bb major")
            for text in ("Bb", "B♭", "BbM", "B flat major", "B-Flat Major", "bb major", "6B", "11d")
        ),
        ("bm", "B minor"),
        ("F sharp minor", "F# minor"),
        ("Cb major", "Cb major"),
    ],
)
def test_keys_are_read_as_people_write_them(text, name):
    assert str(Key.parse(text)) == name


@pytest.mark.parametrize(
    "text", ["", "H major", "C blues", "13A", "0B", "C major 7", "a", "A" + " " * 40 + "x"]
)
def test_what_is_not_clearly_a_key_is_refused(text):
    with pytest.raises(LabelError):
        Key.parse(text)


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("unicode", [False, True])
def test_every_key_survives_every_notation(notation, unicode):
    assert tuple(Key.parse(key.name(notation, unicode=unicode)) for key in KEYS) == KEYS


@pytest.mark.parametrize(
    ("name", "camelot", "openkey"),
    [
        ("C", "8B", "1d"),
        ("Am", "8A", "1m"),
        ("B", "1B", "6d"),
        ("Cb", "1B", "6d"),
        ("F", "7B", "12d"),
        ("Cm", "5A", "10m"),
    ],
)
def test_the_wheels(name, camelot, openkey):
    assert (Key.parse(name).name("camelot"), Key.parse(name).name("openkey")) == (camelot, openkey)


def test_an_unknown_notation_is_a_wrong_call():
    with pytest.raises(UsageError, match="camelot"):
        KEYS[0].name("wheel")


def test_keys_are_numbered_and_have_the_smaller_signature():
    assert [key.index for key in KEYS] == list(range(24))
    assert " ".join(key.name("short") for key in KEYS) == (
        "C Db D Eb E F F# G Ab A Bb B Cm C#m Dm Ebm Em Fm F#m Gm G#m Am Bbm Bm"
    )


@pytest.mark.parametrize("key", KEYS, ids=str)
def test_a_scale_uses_each_letter_once_and_its_signatures_accidentals(key):
    notes = [key.spell(pitch_class) for pitch_class in key.scale]
    assert len({note.letter for note in notes}) == 7
    assert sum(note.sharps for note in notes) == key.sharps
    assert "".join(str(key.degree_of(pitch_class)) for pitch_class in key.scale) == "1234567"


@pytest.mark.parametrize("raised", [False, True])
def test_spelling_never_changes_the_sound(raised):
    for key in KEYS:
        assert [key.spell(pc, raised=raised).pitch_class for pc in range(12)] == list(range(12))


def test_transposing_keeps_the_mode_and_respells():
    assert str(Key.parse("A minor").transposed(-13)) == "G# minor"
    assert Key.parse("Gb major") == Key.parse("F# major") != Key.parse("F# minor")
