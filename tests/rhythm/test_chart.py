from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chordrec.analysis import Beat
from chordrec.rhythm.chart import ViewOptions, clock, make_chart, suggest_capo
from chordrec.theory import Chord, Key
from tests.songs import BRIDGE, CHORUS, POP_SONG, VERSE, modulating, song, with_chords, without_pulse


def written(bars):
    return " | ".join(" ".join(c.chord.symbol() + " ." * (c.beats - 1) for c in bar.cells) for bar in bars)


def bars(analysis):
    return written(make_chart(analysis).bars)


def played(chart):
    return [bar for section in chart.sections for bar in section.bars * section.times]


def form(analysis):
    return " ".join(f"{passage.name}{len(passage.bars)}" for passage in make_chart(analysis).passages)


TWO_BARS = song("C | C")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(0, "C"), (1.8, "G")], "C . . . | G . . ."),  # heard early
        ([(0, "C"), (1.7, "G")], "C . . . | G . . ."),  # pushed by more than an eighth
        ([(0, "C"), (2.3, "G")], "C . . . | G . . ."),  # heard late
        ([(0, "C"), (1.5, "G")], "C . . G | G . . ."),  # truly on the fourth beat
        ([(0, "C"), (1.5, "F"), (2, "G")], "C . . F | G . . ."),  # a passing chord
        ([(0, "C"), (0.9, "F"), (1.1, "C"), (2, "G")], "C . . . | G . . ."),  # a sliver
        ([(0, "C", 0.9), (1.5, "Em", 0.2), (2, "G", 0.9)], "C . . . | G . . ."),  # one doubtful beat
        ([(0, "C", 0.9), (2, "Em", 0.1)], "C . . . | Em . . ."),  # doubtful, but it lasts
    ],
)
def test_chords_are_placed_on_beats(rows, expected):
    assert bars(with_chords(TWO_BARS, *rows)) == expected


def test_cells_know_their_beats_times_and_confidence():
    cell = make_chart(with_chords(TWO_BARS, (0, "C", 0.9), (3.1, "G", 0.6))).bars[1].cells[1]
    assert (cell.beat, cell.beats, cell.start, cell.end, cell.confidence) == (3, 2, 3.0, 4.0, 0.6)


def test_silence_at_the_ends_is_left_out_but_a_break_stays():
    assert bars(song("N | N | C | N | G N | N")) == "C . . . | N.C. . . . | G . . ."


def test_a_late_start_is_a_pickup_that_rides_on_the_first_line():
    chart = make_chart(song("N . . G | C | F | G | C | F"))
    assert (chart.bars[0].is_pickup, chart.bars[0].beats, chart.bars[0].start) == (True, 1, 1.5)
    assert [len(line) for line in chart.passages[0].lines] == [5, 1]


def test_an_odd_bar_keeps_its_length():
    assert [bar.beats for bar in make_chart(song("C | F . | G | C")).bars] == [4, 2, 4, 4]


def test_the_pulse_is_carried_over_pauses_and_out_to_the_ends():
    whole = song("C | F | G | Am | Dm | G | C")
    gappy = replace(whole, beats=whole.beats[4:10] + whole.beats[17:22])
    assert bars(gappy) == bars(whole)


def test_beats_without_positions_are_counted_from_the_chord_changes():
    whole = song("N . G . | C | F | G | C")
    uncounted = replace(whole, beats=tuple(Beat(beat.time, 0) for beat in whole.beats[1:]), metre=None)
    assert bars(uncounted) == "G . | C . . . | F . . . | G . . . | C . . ."


def test_metre_and_tempo_come_from_the_beats_if_need_be():
    chart = make_chart(replace(song("C | F | G", metre=3, beat_s=0.4), metre=None, tempo_bpm=None))
    assert (chart.metre, round(chart.tempo_bpm)) == (3, 150)


@pytest.mark.parametrize("beats", [None, (), (Beat(1.0, 1),), (Beat(0.0, 1), Beat(0.1, 2))])
def test_without_a_pulse_chords_go_by_time(beats):
    chart = make_chart(replace(with_chords(TWO_BARS, (0, "N"), (1, "C"), (2, "F"), (2.1, "G")), beats=beats))
    assert (chart.metre, chart.tempo_bpm) == (None, None)
    assert [(bar.start, bar.end, written([bar])) for bar in chart.bars] == [(1, 2.1, "C"), (2.1, 4, "G")]


def test_silence_makes_an_empty_chart():
    assert make_chart(song("N | N")).sections == ()


def test_each_bar_has_its_local_key():
    chart = make_chart(modulating(song("C | G | D | A"), 3.8, "D major"))
    assert [bar.key.name("short") for bar in chart.bars] == ["C", "C", "D", "D"]


def test_passages_that_come_back_share_a_letter():
    assert form(song(POP_SONG)) == "Intro4 A8 A8 B8 A8 B8 C8 B8 Ending2"


def test_a_twelve_bar_blues_is_one_passage_played_four_times():
    blues = "E7 | A7 | E7 | E7 | A7 | A7 | E7 | E7 | B7 | A7 | E7 | B7"
    (section,) = make_chart(song(" | ".join([blues] * 4), key="E major")).sections
    assert (len(section.bars), section.times) == (12, 4)


def test_a_verse_with_an_odd_bar_is_found_again():
    verse = VERSE + " | G ."
    assert form(song(" | ".join([verse, CHORUS, verse, BRIDGE, verse, CHORUS]))) == "A9 B8 A9 C8 A9 B8"


def misheard(confidence):
    slip = VERSE.replace("Em", "G").replace("Am", "Am7")
    return song(" | ".join([VERSE, VERSE, CHORUS, slip, BRIDGE, VERSE, CHORUS]), confidence=confidence)


def test_a_doubtful_chord_is_outvoted_on_the_sheet_but_not_in_the_bars():
    chart = make_chart(misheard(0.7))
    assert written(played(chart)) == bars(
        song(" | ".join([VERSE, VERSE, CHORUS, VERSE, BRIDGE, VERSE, CHORUS]))
    )
    assert "Am7" in written(chart.bars)
    assert [len(section.lines) for section in chart.sections] == [2, 2, 0, 2, 0, 0]


def test_a_chord_heard_surely_keeps_its_triad():
    assert written(played(make_chart(misheard(0.99)))[29:30]) == "G . . ."


def test_corrected_labels_are_never_outvoted():
    chart = make_chart(misheard(None))
    assert written(played(chart)) == written(chart.bars)
    assert form(misheard(None)) == "A8 A8 B8 A8 C8 A8 B8"


def test_a_return_with_another_ending_writes_only_that():
    long_verse = f"{VERSE} | Am | D | Dm | G"
    chart = make_chart(song(" | ".join([long_verse, BRIDGE, long_verse, BRIDGE, long_verse[:-1] + "C"])))
    last = chart.sections[-1]
    assert (last.name, len(last.recalled), [len(line.bars) for line in last.lines]) == ("A", 8, [4])


def test_a_long_recording_is_lettered_to_its_end():
    chart = make_chart(song(" | ".join([POP_SONG] * 6)))
    assert written(played(chart)) == written(chart.bars)
    assert sum(len(section.lines) for section in chart.sections) < len(chart.bars) / 8


PHRASES = [VERSE, CHORUS, "C | F | C | G", "C", "N", "G .", "N . . D", "Am . . . . F"]


@settings(max_examples=40)
@given(st.lists(st.sampled_from(PHRASES), min_size=1, max_size=12))
def test_folding_loses_no_bar(phrases):
    chart = make_chart(song(" | ".join(phrases)))
    assert tuple(bar for passage in chart.passages for bar in passage.bars) == chart.bars
    assert written(played(chart)) == written(chart.bars)


@pytest.mark.parametrize(
    ("chart", "fret"),
    [
        ("G | C | D | Em", 0),
        ("C | F | G | Am", 0),
        ("Ab | Db | Eb | Fm", 1),
        ("Bb | Eb | F | Gm7", 3),
        ("N", 0),
    ],
)
def test_the_capo_with_the_fewest_barres_is_suggested(chart, fret):
    assert suggest_capo(without_pulse(song(chart))) == fret


def test_a_capo_moves_the_shapes_but_not_the_numerals():
    chord, key = Chord.parse("Eb/G"), Key.parse("Bb major")
    assert ViewOptions(capo=3).chord_name(chord, key) == "C/E"
    assert ViewOptions(capo=3, roman=True).chord_name(chord, key) == "IV/6"


def test_times_are_shown_as_a_player_shows_them():
    assert [clock(seconds) for seconds in (0, 187.9, 3787)] == ["0:00", "3:07", "1:03:07"]
