"""The play-along page: one HTML file with the recording, the chart and the code, which works offline."""

from __future__ import annotations

import json
import warnings
from base64 import b64encode
from dataclasses import replace
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template

from chordrec.analysis import Analysis
from chordrec.errors import AudioError, ChordrecWarning
from chordrec.files import printable
from chordrec.rhythm.chart import PLAIN_VIEW, ViewOptions, make_chart
from chordrec.views.player.timeline import song_as_json
from chordrec.views.text import facts

# They run as one script, in this order.
_SCRIPTS = ("dom", "chords", "storage", "song", "diagrams", "chart", "stage", "transport", "editor", "main")


def render(analysis: Analysis, view: ViewOptions = PLAIN_VIEW) -> str:
    # The page transposes by itself, and its download must stay at the pitch of the sound.
    up = _transposition(analysis)
    analysis = analysis.transposed(-up)
    chart = make_chart(analysis)
    title = printable(analysis.title) or "Chords"
    song = song_as_json(analysis, chart, view.notation)
    song |= {
        # The browser keeps corrections under this name, so they belong to these very chords.
        "id": sha256(json.dumps([title, song["spans"]]).encode()).hexdigest()[:24],
        "name": printable(analysis.source.stem) if analysis.source else title,
        "view": {"transpose": up, "capo": view.capo, "numerals": view.roman},
    }
    style = _asset("player.css")
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    media_type, audio = _audio(analysis)
    return Template(_asset("player.html")).substitute(
        title=escape(title),
        facts=escape(" · ".join(facts(replace(analysis, tempo_bpm=chart.tempo_bpm, metre=chart.metre)))),
        style=style,
        style_hash=_hash(style),
        script=script,
        script_hash=_hash(script),
        # Without "<", nothing in the data can end its element.
        song=json.dumps(song, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
        media_type=media_type,
        audio=b64encode(audio).decode(),
    )


def _transposition(analysis: Analysis) -> int:
    """By how much ``--transpose`` has moved the chords, less whole octaves."""
    up = analysis.provenance.options.get("transpose")
    return 0 if not isinstance(up, int) else up % 12 if up >= 0 else -(-up % 12)


def _audio(analysis: Analysis) -> tuple[str, bytes]:
    """A page without sound still shows the chart, and offers to open the recording."""
    if analysis.source is None:
        cause = "the analysis does not come from an audio file"
    else:
        from chordrec.views.player.audio import for_browsers

        try:
            return for_browsers(analysis.source, analysis.duration)
        except AudioError as error:
            cause = f"{printable(analysis.source)}: {error}"
    warnings.warn(f"the player has no sound: {cause}", ChordrecWarning, stacklevel=3)
    return "", b""


def _asset(name: str) -> str:
    return files(__name__).joinpath("page").joinpath(name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    """As a content security policy names the one script and the one style sheet that may apply."""
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
