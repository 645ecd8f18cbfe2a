"""Spelled notes and the degrees between them.

Both are places on the line of fifths (… B♭ F C G D …), where moving by an interval is an addition and
the spelling comes out right by itself.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from chordrec.errors import LabelError

PITCH_CLASS_NAMES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")

_LETTERS = "FCGDAEB"
_MAJOR_SCALE_FIFTHS = (0, 2, 4, -1, 1, 3, 5)
_ASCII = str.maketrans({"♭": "b", "♯": "#", "♮": "", "𝄫": "bb", "𝄪": "##"})


def ascii_accidentals(text: str) -> str:
    """Replace ♭ and ♯ by b and #."""
    return text.translate(_ASCII)


def accidentals(sharps: int, *, unicode: bool = False) -> str:
    """The signs that raise a note by `sharps` semitones, or lower it if that is negative."""
    sharp, flat = "♯♭" if unicode else "#b"
    return sharp * sharps + flat * -sharps


@dataclass(frozen=True, eq=False)
class Note:
    """A pitch class with a spelling. Notes that sound alike are equal: A♯ == B♭."""

    fifths: int  # above C

    @classmethod
    def parse(cls, text: str) -> Note:
        match = re.fullmatch(r"([A-Ga-g])([b#]*)", ascii_accidentals(text))
        if match is None:
            raise LabelError(f'"{text}" is not a note')
        letter, signs = match.groups()
        return cls(_LETTERS.index(letter.upper()) - 1 + 7 * (signs.count("#") - signs.count("b")))

    @classmethod
    def of(cls, pitch_class: int, lowest_fifths: int = -4) -> Note:
        """Spell `pitch_class` among the twelve fifths from `lowest_fifths` up (A♭ to C♯ by default)."""
        return cls((7 * pitch_class - lowest_fifths) % 12 + lowest_fifths)

    @property
    def pitch_class(self) -> int:
        """Semitones above C."""
        return 7 * self.fifths % 12

    @property
    def letter(self) -> str:
        return _LETTERS[(self.fifths + 1) % 7]

    @property
    def sharps(self) -> int:
        """The number of sharps; flats count as negative."""
        return (self.fifths + 1) // 7

    def plain(self) -> Note:
        """The same sound without a double accidental, and never C♭, F♭, E♯ or B♯."""
        if self.fifths < -6:
            return Note.of(self.pitch_class, -6)
        return Note.of(self.pitch_class, -1) if self.fifths > 10 else self

    def name(self, *, unicode: bool = False) -> str:
        return self.letter + accidentals(self.sharps, unicode=unicode)

    def __str__(self) -> str:
        return self.name()

    def __add__(self, degree: Degree) -> Note:
        return Note(self.fifths + degree.fifths)

    def __sub__(self, lower: Note) -> Degree:
        fifths = self.fifths - lower.fifths
        return Degree(4 * fifths % 7 + 1, (fifths + 1) // 7)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Note) and self.pitch_class == other.pitch_class

    def __hash__(self) -> int:
        return self.pitch_class


@dataclass(frozen=True, order=True)
class Degree:
    """An interval above a root, as Harte writes it: a step of the major scale, and its alteration."""

    number: int
    sharps: int = 0

    @classmethod
    def parse(cls, text: str) -> Degree:
        match = re.fullmatch(r"([b#]*)(1[0-3]|[1-9])", text)
        if match is None:
            raise LabelError(f'"{text}" is not a degree')
        return cls(int(match[2]), match[1].count("#") - match[1].count("b"))

    @property
    def fifths(self) -> int:
        return _MAJOR_SCALE_FIFTHS[(self.number - 1) % 7] + 7 * self.sharps

    @property
    def semitones(self) -> int:
        """Above the root, within one octave."""
        return 7 * self.fifths % 12

    def __str__(self) -> str:
        return accidentals(self.sharps) + str(self.number)


ROOT = Degree(1)


def degrees(text: str) -> frozenset[Degree]:
    """The degrees in a list such as ``"1 b3 5"``."""
    return frozenset(map(Degree.parse, text.split()))


def usual_degree(semitones: int) -> Degree:
    """The commonest name of an interval."""
    return Degree.parse(("1", "b2", "2", "b3", "3", "4", "b5", "5", "b6", "6", "b7", "7")[semitones % 12])
