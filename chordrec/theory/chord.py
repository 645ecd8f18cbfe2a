"""A chord as a value."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from chordrec.theory.pitch import ROOT, Degree, Note, accidentals, degrees
from chordrec.theory.qualities import DEGREES_OF, SUFFIX_OF, nearest_shorthand
from chordrec.theory.syntax import parse_chord_name

if TYPE_CHECKING:
    from chordrec.theory.key import Key

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
_NUMERAL_SUFFIXES = (("m7b5", "ø7"), ("dim", "°"), ("aug", "+"), ("maj", "maj"), ("m", ""))
_COMPOUND_SUFFIXES = {
    degrees("1 4 5 b7"): "7sus4",
    degrees("1 2 5 b7"): "7sus2",
    degrees("1 4 5 b7 9"): "9sus4",
    degrees("1 3 5 6 9"): "6/9",
    degrees("1 3 5 9"): "add9",
    degrees("1 b3 5 9"): "madd9",
}


@dataclass(frozen=True, repr=False)
class Chord:
    """A chord of Harte's grammar. `str` gives its Harte label; chords that differ only in how the root
    is spelled are equal.

    >>> Chord.parse("Bb:min7/b3").transposed(2).symbol()
    'Cm7/Eb'
    """

    root: Note | None  # None for no-chord and the unknown chord
    quality: str = "maj"  # Harte's shorthand; empty if only degrees are listed; "N" or "X" without a root
    added: frozenset[Degree] = frozenset()
    omitted: frozenset[Degree] = frozenset()
    bass: Degree = ROOT

    @classmethod
    def parse(cls, text: str) -> Chord:
        """Read a Harte label (``A:min7/b3``) or a lead-sheet symbol (``Am7/C``, ``B♭``, ``N.C.``)."""
        text = text.strip()
        if text.upper() in ("N", "NC", "N.C.", "N.C", "N/C"):
            return NO_CHORD
        return UNKNOWN_CHORD if text == "X" else cls(*parse_chord_name(text))

    @property
    def degrees(self) -> frozenset[Degree]:
        """The chord's own degrees, without a bass that lies outside it."""
        if self.root is None:
            return frozenset()
        return (DEGREES_OF.get(self.quality, frozenset({ROOT})) | self.added) - self.omitted

    @property
    def bass_note(self) -> Note | None:
        return None if self.root is None else self.root + self.bass

    @cached_property
    def pitch_classes(self) -> frozenset[int]:
        """All that sounds, the bass included, in semitones above C."""
        if self.root is None:
            return frozenset()
        return frozenset((self.root + degree).pitch_class for degree in self.degrees | {self.bass})

    def transposed(self, semitones: int) -> Chord:
        if self.root is None or semitones % 12 == 0:
            return self
        is_minor = Degree(3, -1) in self.degrees  # G♯m and D♭, rather than A♭m and C♯
        return replace(self, root=Note.of(self.root.pitch_class + semitones, -3 if is_minor else -5))

    def spelled_in(self, key: Key | None) -> Chord:
        """The same chord with its root spelled as `key` would have it: B♭, not A♯, in F major."""
        if self.root is None or key is None:
            return self
        leads_upward = Degree(5, -1) in self.degrees  # C♯dim, not D♭dim, in C major
        return replace(self, root=key.spell(self.root.pitch_class, raised=leads_upward))

    def symbol(self, *, unicode: bool = False) -> str:
        """The name that a lead sheet would give it, such as ``Am7/C``."""
        if self.root is None:
            return "N.C." if self == NO_CHORD else "X"
        suffix = _signs(self._suffix(), unicode)
        bass = "" if self.bass == ROOT else "/" + (self.root + self.bass).plain().name(unicode=unicode)
        return self.root.name(unicode=unicode) + suffix + bass

    def numeral(self, key: Key | None, *, unicode: bool = False) -> str:
        """The Roman numeral in `key`, such as ``ii7`` or ``bVII``. A bass is given as a scale degree."""
        if self.root is None or key is None:
            return self.symbol(unicode=unicode)
        root = key.spell(self.root.pitch_class, raised=Degree(5, -1) in self.degrees)
        step = key.degree_of(root.pitch_class, raised=Degree(5, -1) in self.degrees)
        numeral, suffix = _NUMERALS[step.number - 1], self._suffix()
        if Degree(3, -1) in self.degrees and Degree(3) not in self.degrees:
            numeral = numeral.lower()
        for written, short in _NUMERAL_SUFFIXES:
            if suffix.startswith(written):
                suffix = short + suffix.removeprefix(written)
                break
        if self.bass != ROOT:
            low = key.degree_of((root + self.bass).pitch_class, raised=self.bass.fifths > 0)
            suffix += f"/{low}"
        return accidentals(step.sharps, unicode=unicode) + numeral + _signs(suffix, unicode)

    def _suffix(self) -> str:
        members = self.degrees
        if members in _COMPOUND_SUFFIXES:
            return _COMPOUND_SUFFIXES[members]
        quality = nearest_shorthand(members)
        missing, extra = DEGREES_OF[quality] - members, members - DEGREES_OF[quality]
        if quality == "1":
            missing, quality = DEGREES_OF["maj"] - members, "maj"
            extra = members - DEGREES_OF["maj"]
        changes = [f"no{d.number}" for d in sorted(missing)]
        # A bare "b5" would take the place of the fifth.
        changes += [f"add{d}" if Degree(d.number) in members else str(d) for d in sorted(extra)]
        return SUFFIX_OF[quality] + (f"({','.join(changes)})" if changes else "")

    def __str__(self) -> str:
        if self.root is None:
            return self.quality
        listed = [f"*{d}" for d in sorted(self.omitted)] + [str(d) for d in sorted(self.added)]
        label = f"{self.root}:{self.quality}" + (f"({','.join(listed)})" if listed else "")
        return label if self.bass == ROOT else f"{label}/{self.bass}"

    def __repr__(self) -> str:
        return f"Chord.parse({str(self)!r})"


def _signs(suffix: str, unicode: bool) -> str:
    return suffix.replace("b", "♭").replace("#", "♯") if unicode else suffix


NO_CHORD = Chord(None, "N")
UNKNOWN_CHORD = Chord(None, "X")
