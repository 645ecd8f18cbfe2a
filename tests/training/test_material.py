import numpy as np
import pytest

from chordrec.theory import Chord
from models.training import targets
from models.training.charts import parse_salami, read_billboard
from tests.training.material import CHART, write_billboard


def test_a_published_chart_is_read_beat_by_beat():
    beats = parse_salami(CHART).beats
    assert [(b.start, b.position, str(b.chord)) for b in beats[:10:2]] == [
        (0, -1, "N"),
        (1.5, 1, "A:min"),
        (2.5, 3, "A:min"),
        (3.5, 1, "F:maj"),
        (4.5, 3, "G:7"),
    ]
    assert [(b.bar_length, str(b.chord)) for b in beats[-3:]] == [(2, "E:maj/3"), (2, "E:maj/3"), (4, "N")]
    assert (len(beats), beats[1].tonic, beats[1].mode) == (1 + 64 + 6 + 1, 9, "minor")


def test_test_songs_and_their_duplicates_are_left_out(tmp_path):
    write_billboard(tmp_path, {3: "Ours", 4: "Ours", 50: "Love Me Do", 51: "Love Me Do", 1002: "Later"})
    (chart,) = read_billboard(tmp_path)
    assert chart.chroma[25].argmax(axis=1).tolist() == [9, 9]


@pytest.mark.parametrize(
    ("label", "allowed"),
    [
        ("C:maj(9)", {"maj"}),
        ("C:9", {"7"}),
        ("C:min11", {"min7"}),
        ("C:5", {"maj", "min"}),
        ("C:sus4(b7,9)", {"sus4"}),
        ("C:maj/b7", {"maj", "7"}),
        ("C:minmaj7", {"min"}),
        ("C:hdim7", {"hdim7"}),
    ],
)
def test_a_label_allows_the_nearest_names(label, allowed):
    assert set(targets.allowed_qualities(Chord.parse(label))) == allowed


def test_the_targets_keep_beats_and_bars():
    wanted = targets.pulse_targets(parse_salami(CHART).beats, 200)
    assert np.flatnonzero(wanted[:, 0] == 1).tolist() == [50, 75, 100, 125, 150, 175]
    assert np.flatnonzero(wanted[:, 1] == 1).tolist() == [50, 150]
