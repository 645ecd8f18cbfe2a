"""Scoring files and folders, by whatever kinds of label they hold."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chordrec.analysis import Analysis, KeySpan
from chordrec.errors import ChordrecError, LabelError, UsageError
from chordrec.evaluation.beats import score_beats
from chordrec.evaluation.chords import score_chords
from chordrec.evaluation.keys import score_key, score_local_keys
from chordrec.evaluation.pairing import Estimates, label_files, track_name
from chordrec.evaluation.scores import Scores, Tally
from chordrec.formats import load

Labels = dict[str, Analysis]  # by kind: "chords", "keys" or "beats"


@dataclass
class Evaluation:
    tracks: dict[str, Scores] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)  # tracks that score zero for want of an estimate
    errors: list[ChordrecError] = field(default_factory=list)  # of files that could not be read


def evaluate(reference: Path, estimate: Path) -> Evaluation:
    """Score two files, or two folders paired by relative path less the extensions."""
    for path in (reference, estimate):
        if not os.path.exists(path):
            raise LabelError(f"{path}: no such file or folder")
    if reference.is_dir() != estimate.is_dir():
        raise UsageError(f"{reference} and {estimate} must be two files or two folders")
    if reference.is_dir():
        return _evaluate_folders(reference, estimate)
    true, found = by_kind(load(reference)), by_kind(load(estimate))
    if not true.keys() & found.keys():
        raise LabelError(
            f"{reference} holds {' and '.join(true)}, but {estimate} holds {' and '.join(found)}"
        )
    return Evaluation({track_name(Path(reference.name)): score_track(true, found)})


def by_kind(analysis: Analysis) -> Labels:
    has_beats = analysis.beats is not None
    has_keys = analysis.key or analysis.keys or not (analysis.chords or has_beats)  # "no key" is an answer
    held = {"chords": analysis.chords, "keys": has_keys, "beats": has_beats}
    return {kind: analysis for kind in held if held[kind]}


def score_track(reference: Labels, estimate: Labels) -> Scores:
    """Every measure of each kind of label that both hold."""
    scores: Scores = {}
    for kind in (kind for kind in ("chords", "keys", "beats") if kind in reference and kind in estimate):
        true, found = reference[kind], estimate[kind]
        if kind == "chords":
            scores |= score_chords(true.chords, found.chords)
        elif kind == "beats":
            scores |= score_beats(true.beats or (), found.beats or ())
        else:
            scores |= score_key(true.key, found.key)
            if true.keys:
                scores |= score_local_keys(true.keys, found.keys or [KeySpan(0.0, math.inf, found.key)])
    return scores


def _evaluate_folders(references: Path, estimates: Path) -> Evaluation:
    result, files, offered = Evaluation(), label_files(references), Estimates(estimates)
    if not files:
        raise LabelError(f"{references}: the folder holds no label files")
    pairs = {}
    for name, paths in files.items():
        true, errors = _read(paths)
        if not true:
            result.errors += errors
            continue
        try:
            found, errors = _read(offered.of(name))
        except LabelError as error:
            found, errors = {}, [error]
        pairs[name] = true, found, errors
    # A kind that no estimate offers was not attempted. One that only some offer is missing from the rest.
    attempted = {kind for true, found, _ in pairs.values() for kind in true.keys() & found.keys()}
    for name, (true, found, errors) in pairs.items():
        result.tracks[name] = score_track(true, found)
        if lacking := ((true.keys() & attempted) or true.keys()) - found.keys():
            result.tracks[name] |= _zeros({kind: true[kind] for kind in lacking})
            result.missing.append(name)
            result.errors += errors
    return result


def _read(paths: Sequence[Path]) -> tuple[Labels, list[ChordrecError]]:
    """Each kind from the first file that holds it. A track's other files, such as a sheet, may hold none."""
    labels: Labels = {}
    errors = []
    for path in paths:
        try:
            labels = by_kind(load(path)) | labels
        except ChordrecError as error:
            errors.append(error)
    return labels, errors


def _zeros(reference: Labels) -> Scores:
    """Nothing earned, not even where the reference has no chord and an empty estimate would agree."""
    empty = score_track(reference, dict.fromkeys(reference, Analysis(0.0, ())))
    return {name: Tally(0.0, tally.possible) for name, tally in empty.items()}
