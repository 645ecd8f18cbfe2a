"""Chords and keys from recordings.

The names in ``__all__`` are the library's public surface. Each is imported when first used, so that
``import chordrec`` loads neither NumPy nor Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chordrec._version import __version__

if TYPE_CHECKING:
    from chordrec.analysis import Analysis
    from chordrec.errors import ChordrecError
    from chordrec.theory import Chord, Key

_HOMES = {
    "Analysis": "analysis",
    "Chord": "theory",
    "ChordrecError": "errors",
    "Key": "theory",
}

__all__ = ["Analysis", "Chord", "ChordrecError", "Key", "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'chordrec' has no attribute {name!r}")
    return getattr(import_module(f"chordrec.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
