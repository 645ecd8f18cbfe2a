import mir_eval
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordrec.errors import LabelError
from chordrec.theory import KEYS, NO_CHORD, QUALITIES, UNKNOWN_CHORD, Chord, Key, Note
from chordrec.theory.qualities import DEGREES_OF

signs = st.sampled_from(["", "", "b", "#", "bb", "##"])
degrees = st.builds("{}{}".format, signs, st.integers(1, 13))
lists = st.lists(st.builds("{}{}".format, st.sampled_from(["", "*"]), degrees), min_size=1, max_size=4)
bracketed = lists.map(lambda items: f"({','.join(items)})")
shorthands = st.sampled_from(sorted(DEGREES_OF))
bodies = st.just("") | (shorthands | bracketed | st.builds("{}{}".format, shorthands, bracketed)).map(
    ":{}".format
)
basses = st.just("") | degrees.map("/{}".format)
harte_labels = st.builds("{}{}{}{}".format, st.sampled_from("ABCDEFG"), signs, bodies, basses)


@given(harte_labels)
def test_any_harte_label_is_read_and_written_again_as_harte(label):
    chord = Chord.parse(label)
    assert Chord.parse(str(chord)) == chord
    ours, theirs = mir_eval.chord.encode(str(chord)), mir_eval.chord.encode(label)
    assert (ours[0], ours[2]) == (theirs[0], theirs[2])


@given(harte_labels, st.integers(-24, 24))
def test_transposing_moves_every_note(label, semitones):
    chord = Chord.parse(label)
    assert chord.transposed(semitones).pitch_classes == {(pc + semitones) % 12 for pc in chord.pitch_classes}
    assert chord.transposed(semitones).transposed(-semitones) == chord


@given(harte_labels)
def test_a_symbol_names_the_same_notes_as_its_chord(label):
    chord = Chord.parse(label)
    again = Chord.parse(chord.symbol())
    assert (again.root, again.bass_note, again.pitch_classes) == (
        chord.root,
        chord.bass_note,
        chord.pitch_classes,
    )


@given(st.text("ABCG:/()*,#b♭majinsudo+-0123456789 ", max_size=12))
def test_any_text_is_either_refused_or_written_as_harte(text):
    try:
        chord = Chord.parse(text)
    except LabelError:
        return
    assert mir_eval.chord.CHORD_RE.match(str(chord))
    assert Chord.parse(str(chord)) == chord


@pytest.mark.parametrize("quality", DEGREES_OF)
def test_each_shorthand_has_the_notes_that_mir_eval_gives_it(quality):
    _, tones, _ = mir_eval.chord.encode(f"C:{quality}", reduce_extended_chords=True)
    assert Chord.parse(f"C:{quality}").pitch_classes == set(np.flatnonzero(tones))


@pytest.mark.parametrize(
    ("symbol", "label"),
    [
        ("C", "C:maj"),
        ("Cm", "C:min"),
        ("C-7", "C:min7"),
        ("CM7", "C:maj7"),
        ("CΔ", "C:maj7"),
        ("Cmaj", "C:maj"),
        ("Cm(maj7)", "C:minmaj7"),
        ("CmM7", "C:minmaj7"),
        ("Cø", "C:hdim7"),
        ("Cm7b5", "C:hdim7"),
        ("C°7", "C:dim7"),
        ("C+", "C:aug"),
        ("Csus", "C:sus4"),
        ("C:6", "C:maj6"),
        ("C:7sus4", "C:sus4(b7)"),
        ("Cadd9", "C:maj(9)"),
        ("Cmadd9", "C:min(9)"),
        ("C6/9", "C:maj6(9)"),
        ("A:min6/9", "A:min6/9"),
        ("C:maj6/9", "C:maj6/9"),
        ("C7#9", "C:7(#9)"),
        ("C5", "C:5"),
        ("C/E", "C:maj/3"),
        ("Am7/C", "A:min7/b3"),
        ("Caug/G#", "C:aug/#5"),
        ("B♭m/A♭", "Bb:min/b7"),
        (" N.C. ", "N"),
        ("X", "X"),
    ],
)
def test_lead_sheet_symbols_are_read(symbol, label):
    assert str(Chord.parse(symbol)) == label


@pytest.mark.parametrize(
    "text",
    [
        "",
        "H",
        "c",
        "C:",
        "C:()",
        "C:maj(",
        "C:maj(14)",
        "C/",
        "C/0",
        "C/b",
        "C/3/5",
        "N/3",
        "Chorus",
        "C" * 500,
    ],
)
def test_what_is_not_a_chord_is_refused(text):
    with pytest.raises(LabelError, match="is not a chord"):
        Chord.parse(text)


def test_a_slip_gets_a_suggestion():
    with pytest.raises(LabelError, match='did you mean "C:maj7"'):
        Chord.parse("C:mj7")


@pytest.mark.parametrize("unicode", [False, True])
def test_every_chord_that_the_recogniser_names_survives_as_a_symbol(unicode):
    for quality in QUALITIES:
        for root in range(12):
            for bass in DEGREES_OF[quality]:
                chord = Chord(Note.of(root), quality, bass=bass)
                assert Chord.parse(chord.symbol(unicode=unicode)) == chord


@pytest.mark.parametrize(
    ("label", "symbol"),
    [
        ("Bb:min7/b3", "B♭m7/D♭"),
        ("F#:hdim7", "F♯m7♭5"),
        ("C:sus4(b7)", "C7sus4"),
        ("C#/3", "C♯/F"),
        ("N", "N.C."),
    ],
)
def test_symbols_are_written_as_musicians_write_them(label, symbol):
    assert Chord.parse(label).symbol(unicode=True) == symbol


@pytest.mark.parametrize(
    ("label", "key", "spelled"),
    [
        ("A#", "F major", "Bb:maj"),
        ("Gb:min", "D major", "F#:min"),
        ("G#", "C major", "Ab:maj"),
        ("Db:dim", "C major", "C#:dim"),
        ("Ab:dim7", "A minor", "G#:dim7"),
        ("Ab", "C# minor", "G#:maj"),
        ("A", "Db major", "A:maj"),
    ],
)
def test_spelling_follows_the_key(label, key, spelled):
    assert str(Chord.parse(label).spelled_in(Key.parse(key))) == spelled


@pytest.mark.parametrize(
    ("label", "key", "numeral"),
    [
        ("D:min7", "C major", "ii7"),
        ("G:7", "C major", "V7"),
        ("F:maj7", "C major", "IVmaj7"),
        ("Bb", "C major", "bVII"),
        ("B:hdim7", "C major", "viiø7"),
        ("F#:dim", "C major", "#iv°"),
        ("C/3", "C major", "I/3"),
        ("D/3", "C major", "II/#4"),
        ("C:aug", "C major", "I+"),
        ("G", "A minor", "VII"),
        ("E/3", "A minor", "V/#7"),
    ],
)
def test_numerals(label, key, numeral):
    assert Chord.parse(label).numeral(Key.parse(key)) == numeral


@pytest.mark.parametrize("label", ["C", "Db", "E:min/b3", "F#:dim7", "Bb:7/b7", "Ab/5"])
def test_a_numeral_is_the_same_in_every_key_of_a_mode(label):
    for keys in (KEYS[:12], KEYS[12:]):
        assert len({Chord.parse(label).transposed(n).numeral(key) for n, key in enumerate(keys)}) == 1


@pytest.mark.parametrize("chord", [NO_CHORD, UNKNOWN_CHORD])
def test_chords_without_a_root_have_no_notes_and_do_not_move(chord):
    assert chord.pitch_classes == chord.degrees == frozenset()
    assert chord.transposed(3) == chord.spelled_in(KEYS[3]) == chord
