"""The factorised searches against plain ones over the dense matrix of all the states."""

import tracemalloc

import numpy as np
import pytest

from chordrec.backend import TonalityModel, trellis
from chordrec.backend.decoder import trellis_of
from chordrec.backend.posteriors import forward, likelihoods, posteriors, smooth
from chordrec.backend.trellis import Trellis
from chordrec.backend.viterbi import advance, backtrack, best_state, viterbi


class Problem:
    def __init__(self, kind, segments=24, spread=4.0):
        random = np.random.default_rng(7)
        if kind == "lerdahl":
            keys, chords = TonalityModel(key_stay=0.8).key_transitions(), TonalityModel().chord_transitions()
        else:  # with no symmetry to hide a swapped index
            k, c = kind
            keys, chords = random.dirichlet(np.ones(k), k), random.dirichlet(np.ones(c), (k, c))
        self.shape = chords.shape[:2]
        self.trellis = Trellis.of(keys, chords)
        self.dense = np.einsum("jk,kbc->jbkc", keys, chords).reshape(np.prod(self.shape), -1)
        self.keys, self.chords = (spread * random.standard_normal((segments, n)) for n in self.shape)
        self.scores = (self.keys[:, :, None] + self.chords[:, None, :]).reshape(segments, -1)


KINDS = ["lerdahl", (24, 49), (1, 49), (3, 5)]


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("chunk", [5, 2048])
def test_the_path_has_the_best_score_of_a_dense_viterbi(kind, chunk, monkeypatch):
    monkeypatch.setattr(trellis, "CHUNK", chunk)
    p = Problem(kind)
    transitions, best = np.log(p.dense), p.scores[0]
    for scores in p.scores[1:]:
        best = (best[:, None] + transitions).max(axis=0) + scores
    states = np.ravel_multi_index(viterbi(p.trellis, p.chords, p.keys), p.shape)
    score = p.scores[np.arange(len(states)), states].sum() + transitions[states[:-1], states[1:]].sum()
    assert score == pytest.approx(best.max(), abs=1e-4)


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize(("chunk", "temperature"), [(5, 1.0), (2048, 2.5)])
def test_the_posteriors_are_those_of_a_dense_forward_backward(kind, chunk, temperature, monkeypatch):
    monkeypatch.setattr(trellis, "CHUNK", chunk)
    p = Problem(kind)
    emitted = np.exp(p.scores / temperature)
    alpha, beta = emitted.copy(), np.ones_like(emitted)
    for t in range(1, len(emitted)):
        alpha[t] *= alpha[t - 1] / alpha[t - 1].sum() @ p.dense
        beta[-1 - t] = p.dense @ (beta[-t] * emitted[-t]) / beta[-t].sum()
    joint = (alpha * beta / (alpha * beta).sum(axis=1, keepdims=True)).reshape(-1, *p.shape)
    found = posteriors(p.trellis, p.chords, p.keys, temperature)
    np.testing.assert_allclose(found.keys, joint.sum(axis=2), atol=1e-4)
    np.testing.assert_allclose(found.chords, joint.sum(axis=1), atol=1e-4)


def test_a_few_segments_at_a_time_give_the_same_answers():
    p, totals, prior, pointers, priors = Problem("lerdahl"), None, None, [], []
    chords, keys = likelihoods(p.chords), likelihoods(p.keys)
    for part in (slice(0, 1), slice(1, 1), slice(1, 4), slice(4, None)):
        totals, new_pointers = advance(p.trellis, totals, p.chords[part], p.keys[part])
        prior, new_priors = forward(p.trellis, prior, chords[part], keys[part])
        pointers.append(new_pointers)
        priors.append(new_priors)
    path, _ = backtrack(p.trellis, np.concatenate(pointers), best_state(totals))
    _, likely = smooth(p.trellis, None, np.concatenate(priors), chords, keys)
    np.testing.assert_array_equal(path, viterbi(p.trellis, p.chords, p.keys))
    np.testing.assert_allclose(likely.chords, posteriors(p.trellis, p.chords, p.keys).chords, atol=1e-6)


def test_a_tie_goes_to_staying_put():
    keys, chords = np.zeros((6, 3)), np.zeros((6, 4))
    keys[-1, 2] = chords[-1, 3] = 1
    path = viterbi(Trellis.of(np.full((3, 3), 1 / 3), np.full((3, 4, 4), 1 / 4)), chords, keys)
    assert (path.keys.tolist(), path.chords.tolist()) == ([2] * 6, [3] * 6)


def test_overwhelming_and_contradictory_evidence_still_gives_probabilities():
    p = Problem("lerdahl", spread=1e4)
    p.chords[:, 3] = -np.inf
    found = posteriors(p.trellis, p.chords, p.keys)
    np.testing.assert_array_equal(found.chords.argmax(axis=1), p.chords.argmax(axis=1))
    np.testing.assert_array_equal(
        viterbi(p.trellis, p.chords, p.keys), (p.keys.argmax(1), p.chords.argmax(1))
    )
    np.testing.assert_allclose(found.keys.sum(axis=1), 1, atol=1e-5)


@pytest.mark.parametrize("search", [viterbi, posteriors])
def test_memory_does_not_hold_every_state_of_every_segment(search, monkeypatch):
    monkeypatch.setattr(trellis, "CHUNK", 64)
    model = trellis_of(TonalityModel(), no_chord=True)
    chords, keys = np.zeros((2000, 49), np.float32), np.zeros((2000, 24), np.float32)
    search(model, chords[:2], keys[:2])
    tracemalloc.start()
    search(model, chords, keys)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000 * 24 * 49
