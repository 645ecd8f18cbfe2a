"""MIREX's key scores. They are our own, because mir_eval credits a fifth in only one direction."""

from collections.abc import Sequence

from chordrec.analysis import KeySpan
from chordrec.evaluation.scores import Scores, Tally
from chordrec.theory import Key

FIFTH_CREDIT, RELATIVE_CREDIT, PARALLEL_CREDIT = 0.5, 0.3, 0.2


def key_credit(reference: Key | None, estimate: Key | None) -> float:
    """1 for the same key, 0.5 for a fifth either way, 0.3 for the relative and 0.2 for the parallel."""
    if reference is None or estimate is None or reference == estimate:
        return float(reference == estimate)
    if reference.mode == estimate.mode:
        return FIFTH_CREDIT if estimate in (reference.transposed(7), reference.transposed(-7)) else 0.0
    if set(reference.scale) == set(estimate.scale):
        return RELATIVE_CREDIT
    return PARALLEL_CREDIT if reference.tonic == estimate.tonic else 0.0


def score_key(reference: Key | None, estimate: Key | None) -> Scores:
    """Each track counts once."""
    return {
        "key_exact": Tally(float(reference == estimate), 1.0),
        "key_weighted": Tally(key_credit(reference, estimate), 1.0),
    }


def score_local_keys(reference: Sequence[KeySpan], estimate: Sequence[KeySpan]) -> Scores:
    """The same two scores over the time for which the reference names a key."""
    exact = weighted = length = 0.0
    for true in (span for span in reference if span.key is not None):
        length += true.end - true.start
        for found in estimate:
            shared = max(0.0, min(true.end, found.end) - max(true.start, found.start))
            exact += shared * (true.key == found.key)
            weighted += shared * key_credit(true.key, found.key)
    return {"local_key_exact": Tally(exact, length), "local_key_weighted": Tally(weighted, length)}
