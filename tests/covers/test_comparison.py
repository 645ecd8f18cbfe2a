import numpy as np
import pytest

from chordrec.covers.alignment import Aligner
from chordrec.covers.choices import COVER_SCORE
from chordrec.covers.comparison import compare, passages, ranked_transpositions
from chordrec.covers.song import Song, unit_length
from chordrec.covers.summary import resemblances, summarise
from tests.covers.songs import progression, song

TUNE = progression(0)


def plain_qmax(matches, penalty):
    scores = np.zeros(np.add(matches.shape, 2))
    for (i, j), hit in np.ndenumerate(matches):
        best = max(scores[i + 1, j + 1], scores[i, j + 1], scores[i + 1, j])
        scores[i + 2, j + 2] = max(0, best + (1 if hit else -penalty))
    return scores


@pytest.mark.parametrize("shape", [(1, 1), (3, 40), (50, 37)])
def test_the_alignment_equals_the_plain_recurrence(shape):
    matches = (np.random.default_rng(1).random(shape) < 0.2).astype(np.uint8)
    np.testing.assert_array_equal(Aligner(gap_penalty=0.5).scores(matches), plain_qmax(matches, 0.5))


def test_frames_match_if_they_are_among_each_others_nearest_neighbours():
    rng = np.random.default_rng(2)
    first, second = (unit_length(rng.normal(size=(n, 12))).astype(np.float32) for n in (100, 140))
    stacked = [
        np.lib.stride_tricks.sliding_window_view(np.pad(x, ((3, 3), (0, 0))), 7, 0) for x in (first, second)
    ]
    alike = np.einsum("ipc,jpc->ij", *stacked)
    threshold = np.maximum(np.sort(alike, axis=0)[-5], np.sort(alike, axis=1)[:, [-7]])
    matches = Aligner().matches(first, second)
    assert matches[alike > threshold].all()
    assert not matches[alike < threshold - 7 / 256].any()


@pytest.mark.parametrize("up", range(-5, 7))
def test_the_transposition_is_how_far_the_second_song_lies_above_the_first(up):
    first, second = song(TUNE), song(TUNE, up=up, seed=1)
    ranked = ranked_transpositions(first, second)
    assert ranked[0] == up % 12
    assert set((ranked[1:3] - up) % 12) == {5, 7}
    assert compare(first, second).transposition == up


@pytest.mark.parametrize("frames_each", [2.7, 4, 6])
def test_a_cover_at_another_tempo_scores_far_above_strangers(frames_each):
    original = song(TUNE)
    cover = compare(original, song(TUNE, frames_each, up=3, seed=1)).score
    strangers = [
        compare(original, song(progression(seed), frames_each, seed=seed)).score for seed in range(1, 9)
    ]
    assert cover > max(2 * max(strangers), COVER_SCORE)


def test_the_score_is_1_for_the_same_song_and_does_not_depend_on_the_order():
    first, second = song(TUNE), song(TUNE[10:], 5, up=2, seed=1)
    assert compare(first, first) == (1, 0)
    assert compare(second, first) == (pytest.approx(compare(first, second).score, abs=0.01), -2)


def test_silence_matches_nothing():
    padded = [Song(np.pad(song(progression(n), seed=n).levels, ((0, 200), (0, 0)))) for n in (1, 2)]
    assert not Aligner().matches(padded[0].frames, padded[1].frames)[164:].any()


def test_passages_are_found_when_their_order_has_changed():
    verse, chorus = progression(3, 20), progression(4, 20)
    found = passages(song(verse + chorus), song(chorus + verse, 3, up=1, seed=1), 1)
    spans = [(*passage.first, *passage.second) for passage in found]
    np.testing.assert_allclose(spans, [(0, 40, 30, 60), (40, 80, 0, 30)], atol=4)


def test_a_summary_picks_the_cover_in_any_key():
    summaries = np.array([summarise(song(progression(seed), 4.5, up=seed, seed=seed)) for seed in range(12)])
    by_key = [resemblances(summarise(song(progression(7), up=up)), summaries) for up in (0, 4)]
    assert by_key[0].argmax() == 7
    np.testing.assert_allclose(*by_key, atol=0.05)
