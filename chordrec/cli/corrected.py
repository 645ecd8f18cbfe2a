"""``--chords``: somebody's labels in place of ours, with whatever they lack taken from the recording."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from chordrec import formats
from chordrec.analysis import Analysis, Beat, ChordSpan, KeySpan
from chordrec.errors import ChordrecWarning, LabelError, UsageError
from chordrec.files import printable
from chordrec.theory import NO_CHORD

Span = TypeVar("Span", bound=ChordSpan | KeySpan)

SLACK_S = 0.5  # decoders and editors disagree by less than this about where a recording ends
MISMATCH_S = 5.0  # labels that overrun by more were probably made for another recording


def read_corrections(path: str) -> Analysis:
    labels = formats.load(path)
    if not labels.chords or not labels.duration:
        raise LabelError(f"{printable(path)}: the file holds no chords with their times")
    return labels


def corrected(
    labels: Analysis,
    source: Path | str | None,
    settings: dict[str, Any],
    progress: Callable[[float], None] | None = None,
) -> Analysis:
    """`settings` are those of `recognize`. A key, a tempo or a metre among them overrides the labels' own."""
    analysis = labels if source is None else _with_recording(labels, source, settings, progress)
    if key := settings["key"]:
        keys = (KeySpan(0.0, analysis.duration, key),)
        analysis = replace(analysis, key=key, keys=keys, key_confidence=None, runner_up_key=None)
    analysis = replace(analysis, tuning_hz=settings["tuning_hz"] or analysis.tuning_hz)
    bpm, metre = settings["bpm"], settings["metre"]
    if source is not None and settings["beats"] and (analysis.beats is None or bpm or metre):
        from chordrec.pipeline import with_rhythm

        analysis = with_rhythm(analysis, source, bpm=bpm, metre=metre)
    elif bpm:
        analysis = _with_steady_beats(analysis, bpm, metre or analysis.metre or 4)
    elif metre:
        raise UsageError("--metre needs the recording, or --bpm for a steady tempo")
    return analysis.reduced(settings["vocabulary"])


def _with_recording(
    labels: Analysis, source: Path | str, settings: dict[str, Any], progress: Callable[[float], None] | None
) -> Analysis:
    from chordrec.pipeline import recognize

    without_rhythm = {
        name: value for name, value in settings.items() if name not in ("beats", "bpm", "metre")
    }
    heard = recognize(source, **without_rhythm, progress=progress)
    if labels.duration > heard.duration + MISMATCH_S:
        message = (
            f"the labels run to {labels.duration:.0f} s, but the recording ends at {heard.duration:.0f} s"
        )
        warnings.warn(message, ChordrecWarning, stacklevel=1)
    chords = labels.chords
    if labels.duration < heard.duration - SLACK_S and chords[-1].chord != NO_CHORD:
        chords += (ChordSpan(labels.duration, heard.duration, NO_CHORD),)
    keyed = labels if labels.key else heard
    return replace(
        keyed,
        duration=heard.duration,
        chords=_fitted(chords, heard.duration),
        keys=_fitted(keyed.keys, heard.duration),
        tuning_hz=heard.tuning_hz,
        beats=labels.beats and tuple(beat for beat in labels.beats if beat.time <= heard.duration),
        tempo_bpm=labels.tempo_bpm,
        metre=labels.metre,
        title=heard.title,
        provenance=replace(heard.provenance, options={**heard.provenance.options, "corrected": True}),
        source=heard.source,
        chroma=heard.chroma,
        chord_probabilities=heard.chord_probabilities,
    )


def _fitted(spans: Sequence[Span], duration: float) -> tuple[Span, ...]:
    kept: list[Span] = [span for span in spans if span.start < duration]
    if kept:
        kept[-1] = replace(kept[-1], end=duration)
    return tuple(kept)


def _with_steady_beats(analysis: Analysis, bpm: float, metre: int) -> Analysis:
    """A metronome that counts one where the first chord begins."""
    first = next((span.start for span in analysis.chords if span.chord != NO_CHORD), 0.0)
    count = int((analysis.duration - first) * bpm / 60) + 1
    beats = tuple(Beat(first + index * 60 / bpm, index % metre + 1) for index in range(count))
    return replace(analysis, beats=beats, tempo_bpm=bpm, metre=metre)
