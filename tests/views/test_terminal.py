import io
import re

import pytest
from rich.console import Console

from chordrec.rhythm import chart
from chordrec.rhythm.chart import ViewOptions
from chordrec.views.terminal import show
from tests.views.songs import HOSTILE_TITLE, modulating, song


def shown(analysis, width=80, encoding="utf-8", **view):
    file = io.TextIOWrapper(io.BytesIO(), encoding)
    show(analysis, ViewOptions(**view), Console(file=file, width=width, color_system=None))
    return file.buffer.getvalue().decode(encoding)


def bars(text):
    return [bar.strip() for line in text.splitlines() for bar in re.split("[│|]", line)[1:] if bar.strip()]


def test_the_chart_has_the_facts_and_musicians_symbols_in_bars():
    text = shown(song("C | Am7 C/E | F F F G | Dm?", tuning_hz=432.0))
    assert "C major · 120 bpm · 4/4 · A = 432 Hz (32 cents flat) · 0:08" in text
    assert bars(text) == ["C", "Am7 C/E", "F . . G", "Dm?"]
    assert "? marks a doubtful chord" in text


def test_numerals_follow_a_change_of_key_which_is_shown_with_its_time():
    text = shown(modulating(), roman=True)
    assert bars(text) == ["I", "IV", "V", "vi"] * 2
    assert re.search(r"0:08 .*key: D major", text)


def test_a_capo_shows_shapes_and_is_suggested_when_it_helps():
    flats = song("Eb | Ab | Bb | Cm", "Eb major")
    assert "--capo " in shown(flats)
    assert bars(shown(flats, capo=3)) == ["C", "F", "G", "Am"]
    assert "Eb major · capo 3 (shapes in C major)" in shown(flats, capo=3)


def test_a_song_of_four_minutes_fits_one_screen():
    verse, chorus = "C | G | Am | F | C | Em | Dm | G7", "F | G | E7 | Am | Bb | F | D7 | G"
    assert len(shown(song(" | ".join([verse, verse, chorus] * 5))).splitlines()) <= 24


@pytest.mark.parametrize("width", [30, 50, 80, 200])
def test_a_narrow_terminal_breaks_between_bars_and_loses_none(width):
    written = ["Cmaj7 C/E", "F#m7b5 B7", "Em7 A7/C#", "Dm7 G7", "C", "Bbmaj7", "Ab", "Gsus4 G"]
    text = shown(song(" | ".join(written)), width)
    assert bars(text) == written
    assert max(map(len, text.splitlines())) <= width


def test_without_a_pulse_chords_go_by_time():
    text = shown(song("C | F | G", beats=(), tempo_bpm=None, metre=None))
    assert "no steady pulse" in text
    assert re.search(r"0:00 +C +F +G", text)


def test_silence_says_so():
    assert "No chords were heard." in shown(song("N | N", None))


def test_a_title_is_neither_markup_nor_a_command():
    text = shown(song("C", title=HOSTILE_TITLE))
    assert "[bold]" in text
    assert "\x1b" not in text


def test_an_ascii_terminal_gets_the_whole_chart():
    assert bars(shown(song("C | F#m", title="Café"), encoding="ascii")) == ["C", "F#m"]


def test_a_passage_that_comes_back_cut_short_says_how_much_of_it_to_play(monkeypatch):
    def form(bars):
        cuts = [("A", 0, 12), ("B", 12, 16), ("A", 16, 28), ("B", 28, 32), ("A", 32, 40)]
        return tuple(chart.Passage(name, tuple(bars[start:end])) for name, start, end in cuts)

    monkeypatch.setattr(chart, "find_passages", form)
    verse_and_bridge = "C G Am F C Em Dm G7 F G E7 Am Bb Eb Ab G"
    text = shown(song("|".join((verse_and_bridge.split() * 3)[:40])))
    assert re.findall("A +(.*as before)", text) == ["as before", "first 8 bars as before"]
