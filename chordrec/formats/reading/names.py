"""Chords and keys as label files name them."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

from chordrec.errors import LabelError
from chordrec.theory import NO_CHORD, Chord, Key

_SILENCE = ("silence", "none", "no chord", "no key")
_NO_KEY = ("N", "X", "o")  # in JAMS, mir_eval and ID3
_KEY_PREFIX = re.compile(r"key[\s:=,;]+", re.I)  # Isophonics writes "Key E:minor"
_ONLY_A_KEY = re.compile(r"major|minor|ian$|^key|^\d|^silence$|^o$", re.I)


@lru_cache(maxsize=1024)
def chord_named(text: str) -> Chord:
    if not text:
        raise LabelError('the chord is missing (write "N" for no chord)')
    return NO_CHORD if text.lower() in _SILENCE else Chord.parse(text)


@lru_cache(maxsize=1024)
def key_named(text: str) -> Key | None:
    if not text:
        raise LabelError('the key is missing (write "N" for no key)')
    if prefix := _KEY_PREFIX.match(text):
        text = text[prefix.end() :]
    return None if text in _NO_KEY or text.lower() in _SILENCE else Key.parse(text)


def parses(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except LabelError:
        return False
    return True


def is_label(text: str) -> bool:
    return parses(chord_named, text) or parses(key_named, text)


def are_keys(labels: set[str]) -> bool:
    """``Am`` and ``A:min`` may be either, and count as chords; ``A minor`` and ``8A`` are keys."""
    plainly_keys = {label for label in labels if _ONLY_A_KEY.search(label)}
    only_chords = (parses(chord_named, label) and not parses(key_named, label) for label in labels)
    return any(parses(key_named, label) for label in plainly_keys) and not any(only_chords)
