"""Results as files. Every format has one name and one meaning; an extension only picks the usual one.

A format's module is imported when it is first written, so that this table costs nothing to read.
"""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from chordrec.analysis import Analysis
from chordrec.errors import ChordrecWarning, OutputError, UsageError
from chordrec.files import refuse_overwrite, write_atomically
from chordrec.rhythm.chart import PLAIN_VIEW, ViewOptions

__all__ = ["FORMATS", "Format", "ViewOptions", "check_installed", "format_for", "load", "render", "save"]


@dataclass(frozen=True)
class Format:
    extension: str  # no two formats share one, so that all of a song's results fit in one folder
    renderer: str  # module:function, under chordrec
    needs_beats: bool = False
    is_view: bool = False  # made to be looked at, so that a capo and numerals apply
    is_binary: bool = False
    is_picture: bool = False

    def render(self, analysis: Analysis, view: ViewOptions) -> bytes:
        module, function = self.renderer.split(":")
        content = getattr(import_module(f"chordrec.{module}"), function)(analysis, view)
        return content if isinstance(content, bytes) else content.encode(errors="replace")


FORMATS = {
    "lab": Format(".lab", "formats.lab:render_chords"),
    "keys-lab": Format(".keys.lab", "formats.lab:render_keys"),
    "beats": Format(".beats", "formats.lab:render_beats", needs_beats=True),
    "audacity": Format(".audacity.txt", "formats.lab:render_audacity"),
    "json": Format(".json", "formats.json:render"),
    "jams": Format(".jams", "formats.jams:render"),
    "csv": Format(".csv", "formats.csv:render"),
    "srt": Format(".srt", "formats.srt:render", is_view=True),
    "midi": Format(".mid", "formats.midi:render", needs_beats=True, is_binary=True),
    "npz": Format(".npz", "formats.npz:render", is_binary=True),
    "text": Format(".txt", "formats.text:render", needs_beats=True, is_view=True),
    "chordpro": Format(".cho", "formats.chordpro:render", needs_beats=True, is_view=True),
    "musicxml": Format(".musicxml", "formats.musicxml:render", needs_beats=True, is_view=True),
    "png": Format(".png", "views.plot:render_png", is_view=True, is_binary=True, is_picture=True),
    "svg": Format(".svg", "views.plot:render_svg", is_view=True, is_picture=True),
    "html": Format(".html", "views.player:render", needs_beats=True, is_view=True),
}

_BY_EXTENSION = {
    **{entry.extension: name for name, entry in FORMATS.items()},
    **{".midi": "midi", ".chordpro": "chordpro", ".xml": "musicxml", ".htm": "html"},
}


def format_for(path: str | os.PathLike[str] | None, name: str | None = None) -> str:
    """The name of the format to write: `name`, which may be an extension, or else the path's usual one."""
    if name is not None:
        word = name.strip().lower().lstrip(".")
        if word not in FORMATS and f".{word}" not in _BY_EXTENSION:
            raise UsageError(f'"{name}" is not a format: choose from {", ".join(FORMATS)}')
        return word if word in FORMATS else _BY_EXTENSION[f".{word}"]
    endings = [ending for ending in _BY_EXTENSION if os.fspath(path or "").lower().endswith(ending)]
    if not endings:
        usual = " ".join(entry.extension for entry in FORMATS.values())
        raise UsageError(f"{path}: cannot tell the format; name one, or end the name in one of {usual}")
    return _BY_EXTENSION[max(endings, key=len)]


def check_installed(name: str) -> None:
    """Raise if the format needs an extra that is missing."""
    if FORMATS[name].is_picture and find_spec("matplotlib") is None:
        raise OutputError("pictures need Matplotlib: pip install 'chordrec[plot]'")


def render(analysis: Analysis, name: str, view: ViewOptions = PLAIN_VIEW) -> bytes:
    """The content of a file in the format `name`. Beats are found now if it needs them and can."""
    name = format_for(None, name)
    check_installed(name)
    if FORMATS[name].needs_beats and analysis.beats is None:
        if analysis.source is not None and analysis.source.is_file():
            analysis = import_module("chordrec.pipeline").with_rhythm(analysis, analysis.source)
        elif FORMATS[name].is_view:
            warnings.warn(
                "without beats or the recording, chords go by time, not in bars", ChordrecWarning, 2
            )
    return FORMATS[name].render(analysis, view)


def save(
    analysis: Analysis,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    view: ViewOptions = PLAIN_VIEW,
) -> None:
    """Write a result atomically, and never over its own recording."""
    name = format_for(path, format)
    if analysis.source is not None:
        refuse_overwrite(Path(path), [analysis.source])
    write_atomically(Path(path), render(analysis, name, view))


def load(path: str | os.PathLike[str]) -> Analysis:
    """Read an analysis from chordrec's JSON, from JAMS, or from a text file of chords, keys or beats.

    Raises `LabelError`, which names the file and the place in it, if the file is none of these.

    >>> load("song.json").key  # doctest: +SKIP
    Key.parse('A minor')
    """
    from chordrec.formats import documents, jams, json, reading

    file = Path(path)
    if not documents.holds_json(file):
        analysis = reading.read_labels(file)
        return replace(analysis, title=analysis.title or file.stem)
    document = documents.read(file)
    return jams.parse(document) if document.has("annotations") else json.parse(document)
