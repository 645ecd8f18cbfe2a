"""From observations to chords and keys, decoded jointly.

Pauwels, Varewyck and Martens, "Audio chord extraction using a probabilistic model", MIREX 2008.
Chords are numbered as in `theory.TRIADS`, with no-chord after them, and keys as in `theory.KEYS`.
"""

from chordrec.backend.acoustic import AcousticModel
from chordrec.backend.decoder import Decoder, Decoding, decode
from chordrec.backend.labelling import label
from chordrec.backend.tonality import TonalityModel

__all__ = ["AcousticModel", "Decoder", "Decoding", "TonalityModel", "decode", "label"]
