"""Chords and keys from recordings.

The names in ``__all__`` are the library's public surface. Each is imported when first used, so that
``import chordrec`` loads neither NumPy nor Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chordrec._version import __version__

if TYPE_CHECKING:
    from chordrec.analysis import Analysis
    from chordrec.collection import annotate
    from chordrec.errors import ChordrecError, ChordrecWarning
    from chordrec.formats import load
    from chordrec.pipeline import recognize
    from chordrec.presets import Preset
    from chordrec.profiles import chromagram, key_correlations
    from chordrec.stream import Stream
    from chordrec.theory import Chord, Key

_HOMES = {
    "Analysis": "analysis",
    "Chord": "theory",
    "ChordrecError": "errors",
    "ChordrecWarning": "errors",
    "Key": "theory",
    "Preset": "presets",
    "Stream": "stream",
    "annotate": "collection",
    "chromagram": "profiles",
    "key_correlations": "profiles",
    "load": "formats",
    "recognize": "pipeline",
}

__all__ = [
    "Analysis",
    "Chord",
    "ChordrecError",
    "ChordrecWarning",
    "Key",
    "Preset",
    "Stream",
    "__version__",
    "annotate",
    "chromagram",
    "key_correlations",
    "load",
    "recognize",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'chordrec' has no attribute {name!r}")
    return getattr(import_module(f"chordrec.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
