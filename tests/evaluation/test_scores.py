import mir_eval
import numpy as np
import pytest

from chordrec.analysis import Beat, ChordSpan, KeySpan
from chordrec.evaluation import key_credit, overall, score_beats, score_chords, score_local_keys, values
from chordrec.theory import Chord, Key

LABELS = [
    "N",
    "X",
    "C",
    "C:7",
    "C/3",
    "A:min",
    "A:min7/b3",
    "G:9",
    "Bb:maj7",
    "A#",
    "B:dim",
    "D:sus4",
    "E:(1,5)",
]


def chords(text):
    """One second for each label."""
    return [ChordSpan(i, i + 1, Chord.parse(name)) for i, name in enumerate(text.split())]


@pytest.mark.parametrize("seed", range(4))
def test_the_scores_are_mir_evals(seed):
    random, raw, spans = np.random.default_rng(seed), [], []
    for _ in ("reference", "estimate"):
        edges = np.append(0, random.uniform(0.1, 3, 40).cumsum())
        intervals, labels = np.column_stack([edges[:-1], edges[1:]]), random.choice(LABELS, 40).tolist()
        raw += [intervals, labels]
        spans.append(
            [ChordSpan(a, b, Chord.parse(name)) for (a, b), name in zip(intervals, labels, strict=True)]
        )
    expected, found = mir_eval.chord.evaluate(*raw), values(score_chords(*spans))
    assert {name: found[name] for name in expected} == pytest.approx(dict(expected))


def test_tracks_weigh_their_duration_and_one_with_nothing_to_judge_weighs_nothing():
    tracks = [score_chords(chords(a), chords(b)) for a, b in (("C C C", "C C C"), ("G", "C"), ("Bdim", "C"))]
    assert values(tracks[2])["majmin"] is None
    assert overall(tracks)["majmin"] == 0.75


def test_sevenths_need_the_root_and_quality_and_are_pooled_over_time():
    first = score_chords(chords("C7 Am7 G9 F X"), chords("C7/E Am Gmaj7 F7 D7"))
    assert values(first)["f_sevenths"] == pytest.approx(2 * 1 / (3 + 3))
    assert overall([first, score_chords(chords("C7"), chords("C7"))])["f_sevenths"] == 2 * 2 / (4 + 4)


def test_inversions_need_the_root_third_and_bass():
    scores = score_chords(chords("C/E C/G Am/E F G/B"), chords("C7/E C/E A/E F G"))
    assert values(scores)["f_inversions"] == pytest.approx(2 * 1 / (4 + 3))


@pytest.mark.parametrize(
    ("estimate", "right"), [("N N N Am7 Am7 C", 1), ("Am C C", 0), ("A", 0), ("Asus4", 0), ("N", 0)]
)
def test_a_single_label_is_held_against_the_longest_chord(estimate, right):
    reference = [ChordSpan(0, 0, Chord.parse("Am"))]
    assert values(score_chords(reference, chords(estimate))) == {"longest_triad": right}


@pytest.mark.parametrize(
    ("true", "found", "credit"),
    [
        ("Cb", "B", 1),
        ("C", "G", 0.5),
        ("C", "F", 0.5),
        ("Am", "Dm", 0.5),
        ("C", "Am", 0.3),
        ("Am", "C", 0.3),
        ("C", "Cm", 0.2),
        ("C", "Gm", 0),
        ("C", "D", 0),
        ("Cm", "A", 0),
    ],
)
def test_key_credit(true, found, credit):
    assert key_credit(Key.parse(true), Key.parse(found)) == credit


def test_local_keys_are_scored_where_the_reference_has_one():
    c, g = Key.parse("C"), Key.parse("G")
    scores = score_local_keys([KeySpan(0, 2, None), KeySpan(2, 6, c), KeySpan(6, 12, g)], [KeySpan(0, 10, c)])
    assert values(scores) == {"local_key_exact": 0.4, "local_key_weighted": 0.6}


def test_beats_and_downbeats():
    true = [Beat(i / 2, i % 4 + 1) for i in range(42)]

    def scored(delay, shift=0, step=1):
        found = [Beat(beat.time + delay, (beat.position + shift - 1) % 4 + 1) for beat in true[10::step]]
        return tuple(values(score_beats(true, found)).values())

    assert scored(0.06) == (1, 1)
    assert scored(0.08) == (0, 0)
    assert scored(0, shift=2) == (1, 0)
    assert scored(0, step=2) == pytest.approx((2 / 3, 1))
    assert values(score_beats([Beat(6, 0)], [])) == {"beat_f": 0, "downbeat_f": None}
