"""What a left hand can hold on a guitar's neck."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise

MUTED = -1
FRETS_IN_REACH = 4

BARRE_EFFORT = 1.0
FINGER_EFFORT = 0.5


@dataclass(frozen=True)
class Grip:
    """One entry a string, from the low E up. A finger that is on several strings lies across them."""

    frets: tuple[int, ...]  # 0 for an open string, or MUTED
    fingers: tuple[int, ...]  # 1 (index) to 4 (little); 0 for none

    def moved(self, frets: int) -> Grip:
        return Grip(tuple(fret + frets if fret > 0 else fret for fret in self.frets), self.fingers)


@cache
def easiest_fingering(frets: tuple[int, ...]) -> tuple[float, tuple[int, ...]] | None:
    """The effort and the fingers for `frets`, or None if a hand cannot hold them."""
    stops = sorted((fret, string) for string, fret in enumerate(frets) if fret > 0)
    ways = [(0.0, stops, list[int]())]
    barred = [string for fret, string in stops if fret == stops[0][0]]
    if len(barred) > 1 and 0 not in frets[barred[0] :] and MUTED not in frets[barred[0] : barred[-1]]:
        ways.append((BARRE_EFFORT, stops[:1] + stops[len(barred) :], barred))
    found = []
    for effort, tips, under_index in ways:
        for fingers in combinations((1, 2, 3, 4), len(tips)):
            strain = _strain(tips, fingers)
            if strain is not None and (not under_index or fingers[0] == 1):
                on = dict.fromkeys(under_index, 1) | {s: f for (_, s), f in zip(tips, fingers, strict=True)}
                total = effort + strain + FINGER_EFFORT * len(tips)
                found.append((total, tuple(on.get(string, 0) for string in range(len(frets)))))
    return min(found, default=None)


def _strain(tips: list[tuple[int, int]], fingers: tuple[int, ...]) -> float | None:
    """How far the fingers, which never cross, are from resting one to a fret."""
    strain = 0.01 * sum(fingers)
    for ((fret, string), finger), ((next_fret, next_string), next_finger) in pairwise(
        zip(tips, fingers, strict=True)
    ):
        stretch = (next_fret - fret) - (next_finger - finger)
        if stretch > (finger != 2):  # the middle and ring fingers hardly part
            return None
        strain += 0.1 * -stretch if stretch <= 0 else 0.4 if finger == 1 else 1.5
        if finger > 1 and next_finger == finger + 1:
            strain += max(0, abs(next_string - string) - 2)
        if next_finger == 4 and next_string < string:  # the shortest finger reaches over the others
            strain += 0.5
    return strain
