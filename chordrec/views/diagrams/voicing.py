"""Which of a chord's notes a player may leave out."""

from itertools import combinations

from chordrec.theory import Chord, Degree

FEWEST_NOTES = 3  # of the chord's own: a triad is always played whole


def voicings(chord: Chord) -> list[tuple[int, frozenset[int]]]:
    """The sets of pitch classes that can stand for `chord`, each after its loss, the complete one first.

    The plain fifth goes first, then the extensions below the one that names the chord, and last the root
    of a chord of five notes or more. The bass always stays.
    """
    if chord.root is None:
        return []
    root, members = chord.root, chord.degrees
    top = max((degree.number for degree in members), default=1)
    losses = {Degree(5): 1} | {Degree(number): 2 for number in (9, 11) if number < top}
    if len(chord.pitch_classes) >= 5:
        losses[Degree(1)] = 8
    spare = [degree for degree in losses if degree in members]
    found = []
    for count in range(max(0, min(len(spare), len(members) - FEWEST_NOTES)) + 1):
        for dropped in combinations(spare, count):
            kept = (members - set(dropped)) | {chord.bass}
            found.append((sum(losses[d] for d in dropped), frozenset((root + d).pitch_class for d in kept)))
    return sorted(found, key=lambda voicing: voicing[0])
