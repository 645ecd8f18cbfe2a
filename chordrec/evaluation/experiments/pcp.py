"""Single chords named by their nearest neighbours, for each weighting: Cabral, Briot and Pachet's test."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from chordrec.errors import LabelError
from chordrec.evaluation.experiments.bench import Arrays, Bench, Cache, Track
from chordrec.evaluation.experiments.sets import labelled
from chordrec.evaluation.experiments.tables import per_cent, table
from chordrec.files import printable
from chordrec.formats.reading import read_chords
from chordrec.frontend.base import unit_sum
from chordrec.frontend.pcp import WEIGHTINGS, Pcp
from chordrec.observations import STANDARD_TUNING_HZ, Floats, Ints
from chordrec.theory import Chord

NEIGHBOURS = 3  # k, which the paper leaves open
TRAINING_SHARE = 0.8
SPLITS = 20  # seeded; one split of a small task moves by several points
A_CHORDS = (Chord.parse("A:maj"), Chord.parse("A:min"))

# Each task gives a chord's class, or None for one that takes no part.
TASKS: dict[str, Callable[[Chord], Hashable]] = {
    "A major or minor": lambda chord: chord if chord in A_CHORDS else None,
    "Type, root C": lambda chord: chord if chord.root == Chord.parse("C").root else None,
    "Root": lambda chord: chord.root,
    "Root and type": lambda chord: chord,
}


def run(folder: Path, bench: Bench, real: Path | None = None) -> str:
    """Train and test within `folder`; and test on `real`, at 440 Hz and at each recording's own tuning."""
    chords, real_chords = _chords(folder), _chords(real) if real else {}
    task = partial(_profiles, cache=bench.cache)
    profiles, real_profiles = (np.array(bench.measure(task, list(paths))) for paths in (chords, real_chords))
    classes = _classes([*chords.values(), *real_chords.values()], TASKS["Root and type"])
    known, unknown = classes[: len(chords)], classes[len(chords) :]
    rows = []
    for place, weighting in enumerate(WEIGHTINGS):
        own = profiles[:, 0, place]
        scores = [_held_out(own, _classes(list(chords.values()), task)) for task in TASKS.values()]
        if real:
            scores += [_transferred(own, known, real_profiles[:, tuned, place], unknown) for tuned in (0, 1)]
        rows.append([weighting, *map(per_cent, scores)])
    header = ["Weighting", *TASKS, *(["The same, real guitar", "Real, tuning followed"] if real else [])]
    counts = f"{len(chords)} chords" + (f", and {len(real_chords)} real ones." if real else ".")
    return f"{table(header, rows)}\n\n{counts}"


def classify(known: Floats, classes: Ints, unknown: Floats) -> Ints:
    """The commonest class among each unknown row's nearest known ones; in a tie, that of the nearest."""
    distances = (known**2).sum(axis=1) - 2 * unknown @ known.T  # less a constant in each row
    count = min(NEIGHBOURS, len(known))
    nearest = np.argpartition(distances, range(count), axis=1)[:, :count]
    votes = classes[nearest]
    support = (votes[:, :, None] == votes[:, None, :]).sum(axis=2)
    return votes[np.arange(len(votes)), support.argmax(axis=1)]


def _held_out(profiles: Floats, classes: Ints) -> float | None:
    profiles, classes = profiles[classes >= 0], classes[classes >= 0]
    if len(set(classes)) < 2:
        return None
    splits = _splits(len(classes))
    hits = [
        classify(profiles[train], classes[train], profiles[test]) == classes[test] for train, test in splits
    ]
    return float(np.mean(hits))


def _transferred(known: Floats, classes: Ints, unknown: Floats, truths: Ints) -> float:
    return float(
        np.mean(
            [classify(known[train], classes[train], unknown) == truths for train, _ in _splits(len(known))]
        )
    )


def _splits(count: int) -> list[list[Ints]]:
    rng = np.random.default_rng(0)
    return [np.split(rng.permutation(count), [max(1, int(TRAINING_SHARE * count))]) for _ in range(SPLITS)]


def _classes(chords: Sequence[Chord], task: Callable[[Chord], Hashable]) -> Ints:
    """A number for each class, and -1 for a chord outside the task."""
    numbers: dict[Hashable, int] = {None: -1}
    return np.array([numbers.setdefault(task(chord), len(numbers) - 1) for chord in chords])


def _chords(folder: Path) -> dict[Path, Chord]:
    chords = {}
    for path, file in labelled(folder, "chords").items():
        named = {span.chord for span in read_chords(file) if span.chord.root is not None}
        if len(named) != 1:
            raise LabelError(
                f"{printable(file)}: this experiment needs one chord in a file, not {len(named)}"
            )
        chords[path] = named.pop()
    return chords


def _profiles(path: Path, cache: Cache) -> Floats:
    """(2, weightings, 12): the whole recording's PCP at 440 Hz, and at its estimated tuning."""
    track, pcp = Track(path, cache), Pcp()

    def compute() -> Arrays:
        with track.open(pcp.sample_rate) as audio:
            return {"power": sum(powers.sum(axis=0) for powers in pcp.powers(audio.blocks()))}

    power = track.remembered(("power", pcp), compute)["power"]
    tunings = (STANDARD_TUNING_HZ, track.tuning_hz)
    return np.array(
        [unit_sum(np.array([power @ Pcp(weighting=w).weights(hz) for w in WEIGHTINGS])) for hz in tunings]
    )
