"""A key as a value."""

from __future__ import annotations

import re
from dataclasses import dataclass

from chordrec.errors import LabelError, UsageError
from chordrec.theory.pitch import Degree, Note, ascii_accidentals

NOTATIONS = ("long", "short", "camelot", "openkey")

_SCALES = {"major": (0, 2, 4, 5, 7, 9, 11), "minor": (0, 2, 3, 5, 7, 8, 10)}
_MODE_WORDS = {
    **dict.fromkeys(("major", "maj", "ionian", "lydian", "mixolydian"), "major"),
    **dict.fromkeys(("minor", "min", "m", "aeolian", "dorian", "phrygian"), "minor"),
}
_NAME = re.compile(r"([A-Ga-g][b#]*)(?:[\s-]*((?i:flat|sharp)))?[\s:,;_-]*([A-Za-z]*)")
_WHEEL = re.compile(r"0?(1[0-2]|[1-9])([ABabdm])")


@dataclass(frozen=True, repr=False)
class Key:
    """A tonic and a mode. `str` gives ``"A minor"``; keys that differ only in spelling are equal."""

    tonic: Note
    mode: str = "major"  # or "minor"

    @classmethod
    def of(cls, pitch_class: int, mode: str) -> Key:
        """The key on `pitch_class`, spelled with the smaller signature (F♯ major, E♭ minor at six)."""
        return cls(Note.of(pitch_class, -5 if mode == "major" else -3), mode)

    @classmethod
    def parse(cls, text: str) -> Key:
        """Read ``A minor``, ``Am``, ``A:min``, ``a minor``, ``B♭``, or the wheel codes ``8A`` and ``1m``.

        A church mode counts as major or minor by its third.
        """
        name = ascii_accidentals(" ".join(text.split()))
        if wheel := _WHEEL.fullmatch(name):
            sharps = int(wheel[1]) - (1 if wheel[2] in "dm" else 8)
            return cls.of(7 * sharps + 9, "minor") if wheel[2] in "Aam" else cls.of(7 * sharps, "major")
        match = _NAME.fullmatch(name) if len(name) <= 40 else None
        if match is None or (match[3] and match[3].lower() not in _MODE_WORDS):
            raise LabelError(f'"{text[:40]}" is not a key (write it like "A minor" or "Bb major")')
        tonic = Note.parse(match[1] + {"flat": "b", "sharp": "#", "": ""}[(match[2] or "").lower()])
        if not match[3] and name[0].islower():
            raise LabelError(f'the key "{text}" is ambiguous: write "{tonic} major" or "{tonic} minor"')
        return cls(tonic, "major" if match[3] in ("", "M") else _MODE_WORDS[match[3].lower()])

    @property
    def index(self) -> int:
        """Its place in `KEYS`: the majors from C, then the minors."""
        return self.tonic.pitch_class + 12 * (self.mode == "minor")

    @property
    def sharps(self) -> int:
        """The sharps in its signature; flats count as negative."""
        return self.tonic.fifths - 3 * (self.mode == "minor")

    @property
    def scale(self) -> tuple[int, ...]:
        """Its seven pitch classes from the tonic up; minor is natural minor."""
        return tuple((self.tonic.pitch_class + step) % 12 for step in _SCALES[self.mode])

    def transposed(self, semitones: int) -> Key:
        return Key.of(self.tonic.pitch_class + semitones, self.mode) if semitones % 12 else self

    def spell(self, pitch_class: int, *, raised: bool = False) -> Note:
        """Name a pitch class in this key. Notes outside the scale are borrowed from the flat side, or
        with `raised` from the sharp side, as leading notes are."""
        note = self._spelled(pitch_class, raised)
        return note if pitch_class % 12 in self.scale and abs(note.sharps) < 2 else note.plain()

    def degree_of(self, pitch_class: int, *, raised: bool = False) -> Degree:
        """The step of this key's scale that a pitch class is, and how it is altered."""
        note = self._spelled(pitch_class, raised)
        return Degree((note - self.tonic).number, (note.fifths - self.sharps + 1) // 7)

    def _spelled(self, pitch_class: int, raised: bool) -> Note:
        return Note.of(pitch_class, self.sharps - 1 if raised else self.tonic.fifths - 5)

    def name(self, notation: str = "long", *, unicode: bool = False) -> str:
        """``A minor``, ``Am``, ``8A`` or ``1m``, for ``long``, ``short``, ``camelot`` or ``openkey``."""
        tonic, is_minor = self.tonic.name(unicode=unicode), self.mode == "minor"
        names = {
            "long": f"{tonic} {self.mode}",
            "short": tonic + "m" * is_minor,
            "camelot": f"{(self.sharps + 7) % 12 + 1}{'BA'[is_minor]}",
            "openkey": f"{self.sharps % 12 + 1}{'dm'[is_minor]}",
        }
        if notation not in names:
            raise UsageError(f'"{notation}" is not a key notation: choose from {", ".join(NOTATIONS)}')
        return names[notation]

    def __str__(self) -> str:
        return self.name()

    def __repr__(self) -> str:
        return f"Key.parse({str(self)!r})"


KEYS = tuple(Key.of(pitch_class, mode) for mode in _SCALES for pitch_class in range(12))
