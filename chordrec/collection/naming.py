"""Where each recording's results go."""

from __future__ import annotations

import posixpath
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain, count

from chordrec.formats import FORMATS

SUMMARY_STEM = "summary"

# The "keys" of ".keys.lab": the chords of a.keys.mp3 must not land on the local keys of a.mp3.
_INFIXES = tuple(
    {posixpath.splitext(each.extension)[0] for each in FORMATS.values() if each.extension.count(".") > 1}
)


def stems_for(names: list[str], earlier: Mapping[str, str]) -> Iterator[str]:
    """For each name, the name less its extension; or all of it, where the shorter one would be shared.

    A name keeps the stem that an `earlier` run gave it.
    """
    taken = {SUMMARY_STEM, *map(_folded, earlier.values())}
    wanted = Counter(_folded(_without_extension(name)) for name in names if name not in earlier)
    for name in names:
        if name in earlier:
            yield earlier[name]
            continue
        short = _without_extension(name)
        choices = chain([short] * (wanted[_folded(short)] == 1), [name], (f"{name} ({n})" for n in count(2)))
        stem = next(s for s in choices if _folded(s) not in taken and not s.lower().endswith(_INFIXES))
        taken.add(_folded(stem))
        yield stem


def _without_extension(name: str) -> str:
    """The "1" of "Symphony No. 1" is no extension."""
    stem, extension = posixpath.splitext(name)
    return stem if extension[1:].isalnum() and not extension[1:].isdigit() else name


def _folded(stem: str) -> str:
    """As macOS and Windows compare names."""
    return unicodedata.normalize("NFC", stem).casefold()
