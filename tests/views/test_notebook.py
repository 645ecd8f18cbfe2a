from xml.etree import ElementTree

from tests.views.songs import HOSTILE_TITLE, modulating, song


def texts(analysis):
    return list(ElementTree.fromstring(analysis._repr_html_()).itertext())


def test_a_notebook_shows_the_facts_the_chords_and_the_change_of_key():
    assert texts(modulating()) == [
        *("Trial", "C major · 120 bpm · 4/4 · A = 440 Hz · 0:16"),
        *("0:00", "C", "F", "G", "Am"),
        *("D major", "0:08", "D", "G", "A", "Bm"),
    ]


def test_a_title_stays_text():
    assert texts(song("C", title=HOSTILE_TITLE))[0].startswith("</script><img src=x")


def test_hours_are_cut_short_and_say_so():
    found = texts(song("|".join(["C", "G"] * 1000)))
    assert found.count("C") == 200
    assert "… and more after 13:20; " in found
