"""Which files in a folder of estimates belong to which in a folder of references."""

import os
import re
import unicodedata
from collections import defaultdict
from pathlib import Path

from chordrec.errors import LabelError

# Where several files of one track hold the same kind of label, the earliest of these is used.
LABEL_EXTENSIONS = (".lab", ".key", ".keys", ".beats", ".json", ".jams", ".csv", ".tsv", ".txt")

# Only known extensions go, since names have dots of their own: "Mr. Moonlight", "blues.00012".
_LABEL_ENDING = re.compile(r"(\.(keys?|chords?|beats|audacity))?\.[a-z]+$", re.IGNORECASE)
_AUDIO_ENDING = re.compile(
    r"\.(wav|flac|mp[234]|m4[abv]|aac|og[agv]|opus|aif[cf]?|au|caf|wma|wv|ape|mk[av]|webm|mov|avi)$",
    re.IGNORECASE,
)
_NOT_LABELS = ("readme", "license", "licence")


def label_files(folder: Path) -> dict[str, list[Path]]:
    """The visible label files under `folder`, by relative path less the label's extensions."""
    tracks, seen = defaultdict(list), set()
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        seen.add(os.path.realpath(parent))
        folders[:] = [f for f in folders if f[0] != "." and os.path.realpath(Path(parent, f)) not in seen]
        for path in (Path(parent, name) for name in names if name[0] != "."):
            if path.suffix.lower() in LABEL_EXTENSIONS and path.stem.lower() not in _NOT_LABELS:
                tracks[track_name(path.relative_to(folder))].append(path)
    return {name: sorted(tracks[name], key=_preference) for name in sorted(tracks)}


def track_name(path: Path) -> str:
    """``a/song.keys.lab`` is ``a/song``, and ``song.wav.txt`` is ``song.wav``."""
    return unicodedata.normalize("NFC", _LABEL_ENDING.sub("", path.as_posix()))  # macOS decomposes accents


class Estimates:
    """A folder of estimates, whose names may or may not keep the recording's extension."""

    def __init__(self, folder: Path) -> None:
        self._files = label_files(folder)
        self._namesakes = defaultdict(list)
        for name in self._files:
            self._namesakes[_AUDIO_ENDING.sub("", name)].append(name)

    def of(self, track: str) -> list[Path]:
        """The track's files, best first; none if it has no estimate."""
        bare = _AUDIO_ENDING.sub("", track)
        names = [name for name in self._namesakes.get(bare, []) if track in (name, bare) or name == bare]
        if track not in names and len(names) > 1:
            raise LabelError(f"{track}: the estimate could be that of {' or '.join(names)}")
        return [path for name in sorted(names, key=track.__ne__) for path in self._files[name]]


def _preference(path: Path) -> tuple[int, str]:
    return LABEL_EXTENSIONS.index(path.suffix.lower()), path.name


def _refuse(error: OSError) -> None:
    raise error
