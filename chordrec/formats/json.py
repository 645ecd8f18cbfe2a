"""chordrec's own JSON, which holds a whole analysis.

A later chordrec may add fields, which this one passes over. Any other change raises `VERSION`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import isfinite
from typing import Any, TypeVar

from chordrec.analysis import Analysis, Beat, ChordSpan, KeySpan, Provenance
from chordrec.formats.documents import MAX_TIME_S, Node, dumps
from chordrec.rhythm.chart import ViewOptions
from chordrec.theory import Chord, Key

Value = TypeVar("Value")

FORMAT, VERSION = "chordrec-analysis", 1
MOST_BEATS_IN_A_BAR = 64
_LAST_BEAT_S = 1.0  # a beat may fall in a frame that outlasts the recording
_ROUNDING_S = 0.001  # another program may have rounded the times


def render(analysis: Analysis, view: ViewOptions) -> str:
    beats = analysis.beats
    return dumps(
        {
            "format": FORMAT,
            "version": VERSION,
            "title": analysis.title,
            "duration": float(analysis.duration),
            **summary(analysis),
            "chords": _records(analysis.chords),
            "keys": _records(analysis.keys),
            "beats": None
            if beats is None
            else [{"time": float(b.time), "position": int(b.position)} for b in beats],
        }
    )


def summary(analysis: Analysis) -> dict[str, Any]:
    """What holds for the whole recording. JAMS has no place for most of it, and keeps it in this form."""
    made = analysis.provenance
    return {
        "key": analysis.key and str(analysis.key),
        "key_confidence": plain(analysis.key_confidence),
        "runner_up_key": analysis.runner_up_key and str(analysis.runner_up_key),
        "tuning_hz": plain(analysis.tuning_hz),
        "tempo_bpm": plain(analysis.tempo_bpm),
        "metre": analysis.metre and int(analysis.metre),
        "provenance": {
            "preset": made.preset,
            "model": made.model,
            "options": {name: _plain_option(value) for name, value in made.options.items()},
            "version": made.version,
        },
    }


def plain(number: float | None) -> float | None:
    """Python's own float, since `json` refuses some of NumPy's."""
    return None if number is None else float(number)


def _plain_option(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _records(spans: Sequence[ChordSpan | KeySpan]) -> list[dict[str, Any]]:
    return [
        {"start": float(s.start), "end": float(s.end), "label": s.label, "confidence": plain(s.confidence)}
        for s in spans
    ]


def parse(document: Node) -> Analysis:
    if document.get("format").value != FORMAT:
        raise document.error(f'this JSON is neither JAMS nor an analysis (with "format": "{FORMAT}")')
    check_version(document["version"])
    duration = document["duration"].seconds()
    analysis = Analysis(
        duration,
        chords=tuple(ChordSpan(*span) for span in _spans(document["chords"], Chord.parse, duration)),
        keys=tuple(KeySpan(*span) for span in _spans(document["keys"], _key_or_none, duration)),
        beats=document["beats"].maybe(lambda beats: tuple(_beats(beats, duration))),
        title=document["title"].text(),
    )
    return with_summary(analysis, document)


def check_version(version: Node) -> None:
    if version.whole_number(1, 1_000_000) > VERSION:
        raise version.error(f"{version.value} is newer than this chordrec can read; upgrade chordrec")


def with_summary(analysis: Analysis, fields: Node) -> Analysis:
    made = fields["provenance"]
    return replace(
        analysis,
        key=fields["key"].maybe(lambda key: key.parsed(Key.parse)),
        key_confidence=fields["key_confidence"].maybe(Node.probability),
        runner_up_key=fields["runner_up_key"].maybe(lambda key: key.parsed(Key.parse)),
        tuning_hz=fields["tuning_hz"].maybe(lambda hertz: hertz.number(1, 20_000)),
        tempo_bpm=fields["tempo_bpm"].maybe(tempo),
        metre=fields["metre"].maybe(lambda metre: metre.whole_number(1, MOST_BEATS_IN_A_BAR)),
        provenance=Provenance(
            made["preset"].maybe(Node.text),
            made["model"].maybe(Node.text),
            {name: _option(made["options"][name]) for name in made["options"].fields()},
            made["version"].text(),
        ),
    )


def tempo(bpm: Node) -> float:
    return bpm.number(0, 60_000)  # a beat each millisecond


def _option(option: Node) -> Any:
    if isinstance(option.value, dict | list) or (
        isinstance(option.value, float) and not isfinite(option.value)
    ):
        raise option.expected("text, a number, true, false or null")
    return option.value


def _key_or_none(label: str) -> Key | None:
    return None if label == "N" else Key.parse(label)


def _spans(
    records: Node, parse_label: Callable[[str], Value], duration: float
) -> Iterator[tuple[float, float, Value, float | None]]:
    reached, items = 0.0, records.items()
    for item in items:
        start, end = item["start"].seconds(), item["end"].seconds()
        if abs(start - reached) > _ROUNDING_S:
            raise item.error(
                f"it starts at {start:g} s, but must start at {reached:g} s to leave no gap or overlap"
            )
        if end < max(start, reached):
            raise item.error(f"it ends at {end:g} s, before it starts at {max(start, reached):g} s")
        yield reached, end, item["label"].parsed(parse_label), item["confidence"].maybe(Node.probability)
        reached = end
    if items and abs(reached - duration) > _ROUNDING_S:
        raise items[-1].error(f"it ends at {reached:g} s, but the duration is {duration:g} s")


def _beats(records: Node, duration: float) -> Iterator[Beat]:
    previous = -1.0
    for item in records.items():
        if (time := item["time"].number(0, min(duration + _LAST_BEAT_S, MAX_TIME_S))) <= previous:
            raise item.error(f"the beat at {time:g} s comes after one at {previous:g} s")
        yield Beat(time, item["position"].whole_number(0, MOST_BEATS_IN_A_BAR))
        previous = time
