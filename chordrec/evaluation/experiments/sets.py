"""A set is a folder that holds ``audio/`` and, beside it, a folder of labels with the same names."""

import os
import unicodedata
import warnings
from pathlib import Path

from chordrec.collection import discover
from chordrec.errors import ChordrecError, ChordrecWarning
from chordrec.evaluation.pairing import label_files
from chordrec.files import printable


def name_of(folder: Path) -> str:
    return os.path.basename(os.path.abspath(folder))


def recordings(folder: Path) -> dict[Path, str]:
    """Each recording, and its place under ``audio/`` less the extension."""
    audio = folder / "audio"
    if not audio.is_dir():
        raise ChordrecError(f"{printable(audio)}: no such folder; a set keeps its recordings there")
    names = {path: unicodedata.normalize("NFC", os.path.splitext(name)[0]) for path, name in discover(audio)}
    if not names:
        raise ChordrecError(f"{printable(audio)}: no recordings found")
    return names


def labelled(folder: Path, kind: str) -> dict[Path, Path]:
    """Each recording that has a label file in the folder `kind`, and that file."""
    names, home = recordings(folder), folder / kind
    labels = label_files(home) if home.is_dir() else {}
    pairs = {path: labels[name][0] for path, name in names.items() if name in labels}
    if not pairs:
        raise ChordrecError(f"{printable(home)}: no label files with the names of the recordings")
    if len(pairs) < len(names):
        message = f"{printable(home)}: {len(names) - len(pairs)} of {len(names)} recordings have no labels"
        warnings.warn(f"{message}, and are left out", ChordrecWarning, stacklevel=2)
    return pairs
