"""JAMS (Humphrey and others, ISMIR 2014): ``chord``, ``key_mode``, ``beat`` and ``tempo`` annotations."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from chordrec.analysis import Analysis, Beat, ChordSpan, KeySpan
from chordrec.errors import ChordrecWarning
from chordrec.formats import json
from chordrec.formats.documents import Node, dumps
from chordrec.formats.lab import local_keys
from chordrec.formats.reading.names import key_named
from chordrec.formats.reading.spans import SLACK_S
from chordrec.rhythm.chart import ViewOptions
from chordrec.theory import NO_CHORD, Chord, Key

Value = TypeVar("Value")
Observation = tuple[float, float, Any, float | None]  # start, end, value, confidence

JAMS_VERSION = "0.3.5"


def render(analysis: Analysis, view: ViewOptions) -> str:
    observations: dict[str, Iterable[Observation]] = {
        "chord": ((s.start, s.end, s.label, s.confidence) for s in analysis.chords),
        "key_mode": ((s.start, s.end, _key_label(s.key), s.confidence) for s in local_keys(analysis)),
    }
    if analysis.beats is not None:
        observations["beat"] = ((b.time, b.time, int(b.position) or None, None) for b in analysis.beats)
    if analysis.tempo_bpm:  # here the confidence shares the weight among tempi, and there is only one
        observations["tempo"] = [(0.0, analysis.duration, float(analysis.tempo_bpm), 1.0)]
    return dumps(
        {
            "file_metadata": {
                "title": analysis.title,
                "duration": float(analysis.duration),
                "jams_version": JAMS_VERSION,
            },
            "annotations": [_annotation(analysis, name, rows) for name, rows in observations.items()],
            "sandbox": {"chordrec": {"version": json.VERSION, **json.summary(analysis)}},
        }
    )


def _key_label(key: Key | None) -> str:
    return "N" if key is None else f"{key.tonic.plain()}:{key.mode}"


def _annotation(analysis: Analysis, namespace: str, rows: Iterable[Observation]) -> dict[str, Any]:
    return {
        "namespace": namespace,
        "annotation_metadata": {"annotation_tools": f"chordrec {analysis.provenance.version}"},
        "time": 0.0,
        "duration": float(analysis.duration),
        "data": [
            {
                "time": float(start),
                "duration": float(end - start),
                "value": value,
                "confidence": json.plain(trust),
            }
            for start, end, value, trust in rows
        ],
        "sandbox": {},
    }


def parse(document: Node) -> Analysis:
    """Anybody's JAMS. Gaps hold no chord, and annotations of other kinds are passed over."""
    chords, keys = _data(document, "chord", "chord_harte"), _data(document, "key_mode")
    beats, tempi = _data(document, "beat", "beat_position"), _data(document, "tempo")
    if chords is None and keys is None and beats is None:
        raise document.error("this JAMS file has no chord, key_mode or beat annotation")
    metadata = document.get("file_metadata")
    ends = (_end(item) for item in (*(chords or ()), *(keys or ()), *(beats or ())))
    stated, last_end = metadata.get("duration").maybe(Node.seconds) or 0.0, max(ends, default=0.0)
    duration = stated if last_end < stated + 1e-6 else last_end  # a time plus a duration may be a bit off
    key_spans = tuple(KeySpan(*span) for span in _spans(keys or [], key_named, None, duration))
    analysis = Analysis(
        duration,
        chords=tuple(ChordSpan(*span) for span in _spans(chords or [], Chord.parse, NO_CHORD, duration)),
        keys=key_spans,
        key=_longest_key(key_spans),
        beats=None if beats is None else _beats(beats),
        tempo_bpm=json.tempo(max(tempi, key=lambda item: _confidence(item) or 0)["value"]) if tempi else None,
        title=metadata.get("title").maybe(Node.text) or Path(document.file).stem,
    )
    ours = document.get("sandbox").get("chordrec")
    if ours.value is None:
        return analysis
    json.check_version(ours["version"])
    summarised = json.with_summary(analysis, ours)
    # An editor of JAMS leaves the sandbox alone, so a key that it no longer holds has been corrected.
    is_stale = bool(key_spans) and summarised.key not in {span.key for span in key_spans} | {None}
    return replace(summarised, key=analysis.key, key_confidence=None) if is_stale else summarised


def _longest_key(spans: tuple[KeySpan, ...]) -> Key | None:
    keys = dict.fromkeys(span.key for span in spans if span.key)
    return max(keys, key=lambda key: sum(s.end - s.start for s in spans if s.key == key), default=None)


def _data(document: Node, *namespaces: str) -> list[Node] | None:
    """The observations of the first annotation of a kind, in order of time."""
    found = [each for each in document["annotations"].items() if each["namespace"].text() in namespaces]
    if len(found) > 1:
        message = f"{document.file}: there are {len(found)} {namespaces[0]} annotations; the first is used"
        warnings.warn(message, ChordrecWarning, stacklevel=2)
    return sorted(found[0]["data"].items(), key=lambda item: item["time"].seconds()) if found else None


def _end(item: Node) -> float:
    return replace(item, value=item["time"].seconds() + item["duration"].seconds()).seconds()


def _confidence(item: Node) -> float | None:
    """JAMS allows any value here, and only a probability means something to us."""
    value = item.get("confidence").value
    return float(value) if type(value) in (int, float) and 0 <= value <= 1 else None


def _spans(
    items: list[Node], parse_label: Callable[[str], Value], nothing: Value, duration: float
) -> list[tuple[float, float, Value, float | None]]:
    starts: list[tuple[float, Value, float | None]] = []
    reached = 0.0
    marks_only = all(item["duration"].seconds() == 0 for item in items)  # each lasts until the next
    for item in items:
        start, value = item["time"].seconds(), item["value"].parsed(parse_label)
        if not marks_only and _end(item) == start:
            continue
        if reached - start > SLACK_S:
            raise item.error(f"it starts at {start:g} s, before the one before it ends at {reached:g} s")
        if start - reached > SLACK_S and not (marks_only and starts):
            starts.append((reached, nothing, None))
        starts.append((start if starts else 0.0, value, _confidence(item)))
        reached = _end(item)
    if not marks_only and duration - reached > SLACK_S:
        starts.append((reached, nothing, None))
    ends = [*(start for start, _, _ in starts[1:]), duration]
    spans = [(start, end, value, trust) for (start, value, trust), end in zip(starts, ends, strict=False)]
    return [span for span in spans if span[1] > span[0]] or spans[:1]


def _beats(items: list[Node]) -> tuple[Beat, ...]:
    def position(value: Node) -> int:
        count = value["position"] if isinstance(value.value, dict) else value
        number = count.maybe(lambda count: count.number(-1e9, 1e9)) or 0
        return int(number) if number in range(1, json.MOST_BEATS_IN_A_BAR + 1) else 0

    positions = {item["time"].seconds(): position(item.get("value")) for item in items}
    return tuple(Beat(*beat) for beat in positions.items())
