"""The trained weights: plain arrays in ``.npz`` files, never pickles."""

from collections.abc import Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path

import numpy as np

from chordrec.errors import ChordrecError
from chordrec.observations import Floats

Weights = Mapping[str, Floats]

FORMAT_VERSION = 1

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the weights inside the package; a checkout has them beside it.
FOLDER = _PACKAGE / "models" if (_PACKAGE / "models").is_dir() else _PACKAGE.parent / "models"


@cache
def load_weights(name: str) -> Weights:
    """The shipped network called `name`, or the one at that path, which ends in ``.npz``."""
    try:
        with np.load(_path(name), allow_pickle=False) as stored:
            weights = {key: stored[key].astype(np.float32) for key in stored.files}
    except (OSError, ValueError, EOFError) as error:
        raise ChordrecError(f"{_path(name)}: cannot read the weights ({error})") from None
    if weights.get("format_version") != FORMAT_VERSION:
        raise ChordrecError(f"{_path(name)}: these are not weights of format {FORMAT_VERSION}")
    return weights


@cache
def digest(*names: str) -> str:
    """A short text that changes whenever one of these networks does."""
    for name in names:
        load_weights(name)
    return sha256(b"".join(_path(name).read_bytes() for name in names)).hexdigest()[:12]


def _path(name: str) -> Path:
    return Path(name) if name.endswith(".npz") else FOLDER / f"{name}.npz"
