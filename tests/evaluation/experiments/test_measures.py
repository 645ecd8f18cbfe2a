import numpy as np
import pytest

from chordrec import Chord
from chordrec.analysis import ChordSpan
from chordrec.evaluation.experiments.bench import Cache
from chordrec.evaluation.experiments.chroma import cosines, mean_reciprocal_ranks
from chordrec.evaluation.experiments.covers import retrieval
from chordrec.evaluation.experiments.pcp import classify
from chordrec.observations import Chromagram
from chordrec.theory import PITCH_CLASS_NAMES


def test_a_chords_cosine_is_that_of_its_mean_frame_to_its_template():
    values = np.zeros((4, 12))
    values[[0, 1, 2], [0, 4, 7]] = 1  # C, E and G in turn, then silence
    chroma = Chromagram(np.arange(4) + 0.5, values, PITCH_CLASS_NAMES)
    labels = [(0, 3, "C"), (0, 3, "A:min"), (0, 3, "C:7"), (0, 3, "N"), (3, 4, "G")]
    spans = [ChordSpan(start, end, Chord.parse(label)) for start, end, label in labels]
    np.testing.assert_allclose(cosines(chroma, spans), [1, 2 / 3, 0.75**0.5, 0])
    np.testing.assert_allclose(cosines(chroma, spans[-1:], shift_s=-1), [3**-0.5])


def test_methods_that_tie_share_a_rank():
    ranks = mean_reciprocal_ranks(np.array([[0.9, 0.5], [0.1, 0.5]]))
    np.testing.assert_allclose(ranks, [(1 + 1 / 1.5) / 2, (1 / 2 + 1 / 1.5) / 2])


def test_recall_and_map_leave_out_the_query_and_songs_without_versions():
    works, scores = np.array([0, 0, 1, 2, 3, 4, 5, 6]), np.eye(8)
    scores[0, 1:] = [0.8, 0.9, 0, 0, 0, 0, 0]  # its version is second; the other's ties for last
    assert retrieval(scores, works) == pytest.approx((0.5, (1 / 2 + 1 / 7) / 2))


def test_neighbours_vote_and_the_nearest_settles_a_tie():
    known, classes = np.array([[0.0], [2], [3], [10], [12], [15]]), np.array([0, 1, 1, 2, 3, 4])
    assert list(classify(known, classes, np.array([[0.0], [12.5]]))) == [1, 3]


def test_the_cache_forgets_when_the_file_or_the_recipe_changes_or_it_is_damaged(tmp_path):
    song, cache, numbers = tmp_path / "song.wav", Cache(tmp_path / "cache"), iter(range(9))

    def get(recipe):
        return cache.get([song], recipe, lambda: {"call": next(numbers)})["call"]

    song.write_text("one")
    assert [get("a"), get("a"), get("b"), get("a")] == [0, 0, 1, 0]
    song.write_text("another")
    assert get("a") == 2
    for path in cache.folder.iterdir():
        path.write_bytes(path.read_bytes()[:40])
    assert [get("a"), get("a")] == [3, 3]
