"""The one table of chord qualities: Harte's shorthand, its degrees, and a musician's suffix for it."""

from chordrec.theory.pitch import Degree, degrees

_TABLE = (
    ("maj", "1 3 5", ""),
    ("min", "1 b3 5", "m"),
    ("dim", "1 b3 b5", "dim"),
    ("aug", "1 3 #5", "aug"),
    ("7", "1 3 5 b7", "7"),
    ("maj7", "1 3 5 7", "maj7"),
    ("min7", "1 b3 5 b7", "m7"),
    ("dim7", "1 b3 b5 bb7", "dim7"),
    ("hdim7", "1 b3 b5 b7", "m7b5"),
    ("minmaj7", "1 b3 5 7", "mmaj7"),
    ("maj6", "1 3 5 6", "6"),
    ("min6", "1 b3 5 6", "m6"),
    ("sus2", "1 2 5", "sus2"),
    ("sus4", "1 4 5", "sus4"),
    ("9", "1 3 5 b7 9", "9"),
    ("maj9", "1 3 5 7 9", "maj9"),
    ("min9", "1 b3 5 b7 9", "m9"),
    ("11", "1 3 5 b7 9 11", "11"),
    ("min11", "1 b3 5 b7 9 11", "m11"),
    ("13", "1 3 5 b7 9 11 13", "13"),
    ("maj13", "1 3 5 7 9 11 13", "maj13"),
    ("min13", "1 b3 5 b7 9 11 13", "m13"),
    ("5", "1 5", "5"),
    ("1", "1", "(no3,no5)"),
)

DEGREES_OF: dict[str, frozenset[Degree]] = {name: degrees(members) for name, members, _ in _TABLE}
SUFFIX_OF: dict[str, str] = {name: suffix for name, _, suffix in _TABLE}


def nearest_shorthand(members: frozenset[Degree]) -> str:
    """The shorthand that needs the fewest additions and omissions to give `members`."""
    return min(
        DEGREES_OF, key=lambda name: len(members - DEGREES_OF[name]) + 2 * len(DEGREES_OF[name] - members)
    )
