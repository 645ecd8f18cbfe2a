"""Where the fingers go, on a guitar and on a piano."""

from chordrec.views.diagrams.guitar import guitar_grip
from chordrec.views.diagrams.piano import piano_keys

__all__ = ["guitar_grip", "piano_keys"]
