"""mir_eval's chord measures, and two F-measures that a system cannot raise by naming only plain triads."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from chordrec.analysis import ChordSpan
from chordrec.evaluation.scores import Scores, Tally
from chordrec.observations import Floats
from chordrec.theory import Chord

COMPARISONS = (
    *("root", "majmin", "majmin_inv", "thirds", "thirds_inv", "triads", "triads_inv"),
    *("sevenths", "sevenths_inv", "tetrads", "tetrads_inv", "mirex"),
)
SEVENTHS = ("7", "maj7", "min7")


def score_chords(reference: Sequence[ChordSpan], estimate: Sequence[ChordSpan]) -> Scores:
    """Score the time that `reference` covers. Spans run without gaps; the estimate is padded with ``N``.

    A reference without times (one span of no length) gives only ``longest_triad``.
    """
    import mir_eval

    start, end = reference[0].start, reference[-1].end
    if end == start:
        return {"longest_triad": Tally(float(_names_triad(reference[0].chord, estimate)), 1.0)}
    true, found = _labelled(reference, start, end), _labelled(estimate, start, end)
    true_labels, found_labels, seconds = _pairs(true, found)
    matches = {name: getattr(mir_eval.chord, name)(true_labels, found_labels) for name in COMPARISONS}
    true_runs, found_runs = (mir_eval.chord.merge_chord_intervals(*spans) for spans in (true, found))
    under, over = (
        mir_eval.chord.underseg(true_runs, found_runs),
        mir_eval.chord.overseg(true_runs, found_runs),
    )
    segmentation = {"seg": min(under, over), "underseg": under, "overseg": over}
    return {
        **{name: _accuracy(match, seconds) for name, match in matches.items()},
        **{name: Tally(float(score * (end - start)), end - start) for name, score in segmentation.items()},
        "f_sevenths": _f_measure(
            _are_sevenths(true_labels), _are_sevenths(found_labels), matches["tetrads"], seconds
        ),
        "f_inversions": _f_measure(
            _are_inverted(true_labels), _are_inverted(found_labels), matches["thirds_inv"], seconds
        ),
    }


def _labelled(spans: Sequence[ChordSpan], start: float, end: float) -> tuple[Floats, list[str]]:
    """The spans cut or padded to run from `start` to `end`. A label without times holds throughout."""
    if len(spans) == 1 and spans[0].start == spans[0].end:
        return np.array([[start, end]]), [spans[0].label]
    onsets = [(-np.inf, "N"), *((span.start, span.label) for span in spans)]
    if spans:
        onsets.append((spans[-1].end, "N"))
    edges = np.clip([*(time for time, _ in onsets), np.inf], start, end)
    kept = np.flatnonzero(np.diff(edges) > 0)
    return np.column_stack([edges[kept], edges[kept + 1]]), [onsets[i][1] for i in kept]


def _pairs(
    true: tuple[Floats, list[str]], found: tuple[Floats, list[str]]
) -> tuple[list[str], list[str], Floats]:
    """Each pair of labels once, with the seconds for which they coincide: mir_eval is slow to parse them."""
    edges = np.union1d(true[0], found[0])
    places = (np.searchsorted(intervals[:, 0], edges[:-1], "right") - 1 for intervals, _ in (true, found))
    seconds: dict[tuple[str, str], float] = defaultdict(float)
    for i, j, length in zip(*places, np.diff(edges), strict=True):
        seconds[true[1][i], found[1][j]] += length
    return [pair[0] for pair in seconds], [pair[1] for pair in seconds], np.array(list(seconds.values()))


def _accuracy(matches: Floats, seconds: Floats) -> Tally:
    """-1 marks what a measure leaves out. As in MIREX, the track still weighs its full length."""
    judged, length = seconds[matches >= 0].sum(), float(seconds.sum())
    return Tally(float(seconds[matches > 0].sum() / judged * length), length) if judged else Tally(0.0, 0.0)


def _f_measure(is_true: list[bool], is_found: list[bool], matches: Floats, seconds: Floats) -> Tally:
    """F = 2 · hits / (time in the reference + time in the estimate), leaving out unknown chords."""
    judged = seconds * (matches >= 0)
    return Tally(float(2 * (judged * matches) @ is_true), float(judged @ is_true + judged @ is_found))


def _are_sevenths(labels: list[str]) -> list[bool]:
    from mir_eval.chord import QUALITIES, encode_many

    return [tones.tolist() in [QUALITIES[name] for name in SEVENTHS] for tones in encode_many(labels)[1]]


def _are_inverted(labels: list[str]) -> list[bool]:
    from mir_eval.chord import encode_many

    return [bass > 0 for bass in encode_many(labels)[2]]


def _names_triad(truth: Chord, estimate: Sequence[ChordSpan]) -> bool:
    """Whether the chord other than ``N`` that is held longest in all has the true root and triad."""
    from mir_eval.chord import triads

    seconds: dict[Chord, float] = defaultdict(float)
    for span in estimate:
        if span.chord.root is not None:
            seconds[span.chord] += span.end - span.start
    longest = max(seconds, key=seconds.__getitem__, default="N")
    return bool(triads([str(truth)], [str(longest)])[0] > 0)
