"""A standard MIDI file: voiced chords, markers and key signatures, under a tempo map.

The tempo map puts every beat of the recording on a beat of the DAW's grid. So the file, started together
with the recording, keeps in time with it, however the tempo drifts.
"""

from __future__ import annotations

import io
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import dropwhile, groupby, pairwise
from typing import Any

from mido import Message, MetaMessage, MidiFile, MidiTrack

from chordrec.analysis import Analysis, Beat, ChordSpan
from chordrec.files import printable
from chordrec.formats.sheet import with_a_signature
from chordrec.rhythm.chart import Chart, ViewOptions, make_chart, time_signature
from chordrec.rhythm.chart_bars import bar_lines, beat_grid
from chordrec.theory import NO_CHORD, Chord

Event = tuple[int, Any]  # a tick, and a message

TICKS_PER_QUARTER = 480
FREE_BEAT_S = 0.5  # without a pulse the file runs at 120 bpm, MIDI's default
QUICKEST_BEAT_S = 0.065  # DAWs stop at about 990 bpm
LOWEST_BASS, LOWEST_VOICE = 36, 55  # C2 and G3; voices that keep to one octave move by the least step
VELOCITY = 80
LONGEST_TITLE = 1000  # characters; readers limit the size of a message


@dataclass(frozen=True)
class _Timeline:
    grid: list[Beat]  # from time 0
    metre: int

    @property
    def ticks_per_beat(self) -> int:
        return TICKS_PER_QUARTER * 4 // time_signature(self.metre, self.metre)[1]

    def tick(self, time: float) -> int:
        if time < QUICKEST_BEAT_S:  # a first beat as early as this was moved to the very start
            return 0
        index = min(bisect_right(self.grid, time, key=lambda beat: beat.time), len(self.grid) - 1) - 1
        start, end = self.grid[index].time, self.grid[index + 1].time
        return round((index + (time - start) / (end - start)) * self.ticks_per_beat)


def render(analysis: Analysis, view: ViewOptions) -> bytes:
    chart, timeline = make_chart(analysis), _timeline(analysis)
    spans = list(_placed(chart, analysis) if chart.metre else analysis.chords)
    names = [(timeline.tick(s.start), MetaMessage("marker", text=s.chord.symbol())) for s in spans]
    conductor = [*_time_signatures(timeline), *_tempi(timeline), *_keys(chart, timeline), *names]
    end = timeline.tick(analysis.duration)
    tracks = [
        _track(printable(analysis.title)[:LONGEST_TITLE], conductor, end),
        _track("Chords", [(0, Message("program_change", program=0)), *_notes(spans, timeline)], end),
    ]
    file = io.BytesIO()
    MidiFile(ticks_per_beat=TICKS_PER_QUARTER, charset="utf-8", tracks=tracks).save(file=file)
    return file.getvalue()


def voicing(chord: Chord) -> list[int]:
    """MIDI notes: the bass, and above it the chord in close position around middle C."""
    if chord.root is None:
        return []
    bass, *voices = ((chord.root + degree).pitch_class for degree in (chord.bass, *chord.degrees))
    upper = {LOWEST_VOICE + (voice - LOWEST_VOICE) % 12 for voice in voices}
    return [LOWEST_BASS + bass, *sorted(upper)]


def _timeline(analysis: Analysis) -> _Timeline:
    """The beats, after a lead-in that is stretched to whole bars, since some DAWs keep to one signature."""
    grid, metre = beat_grid(analysis)
    if not grid:
        return _Timeline([Beat(0.0, 1), Beat(FREE_BEAT_S, 2)], 4)
    heard = min(beat.time for beat in analysis.beats or ())

    def ends_lead_in(beat: Beat) -> bool:
        return beat.time >= heard or (beat.position == 1 and beat.time >= metre * QUICKEST_BEAT_S)

    first, *rest = dropwhile(lambda beat: not ends_lead_in(beat), grid)
    count = first.position - 1 or metre
    if first.time < count * QUICKEST_BEAT_S:
        count = int(first.time >= QUICKEST_BEAT_S)
    lead_in = [
        Beat(first.time * n / count, (first.position - 1 - count + n) % metre + 1) for n in range(count)
    ]
    return _Timeline([*lead_in, first if lead_in else Beat(0.0, first.position), *rest], metre)


def _placed(chart: Chart, analysis: Analysis) -> Iterator[ChordSpan]:
    """The chart's chords, held across bar lines. The last one stops with the music."""
    last_sound = max(span.end for span in analysis.chords if span.chord != NO_CHORD)
    for chord, group in groupby((cell for bar in chart.bars for cell in bar.cells), lambda cell: cell.chord):
        run = list(group)
        yield ChordSpan(run[0].start, min(run[-1].end, max(last_sound, run[-1].start)), chord)


def _time_signatures(timeline: _Timeline) -> Iterator[Event]:
    lines, previous = bar_lines(timeline.grid), 0
    for first, last in pairwise(lines):
        beats = max(last - first, timeline.metre) if last == lines[-1] else last - first
        if beats != previous:
            count, unit = time_signature(beats, timeline.metre)
            yield (
                first * timeline.ticks_per_beat,
                MetaMessage("time_signature", numerator=count, denominator=unit),
            )
        previous = beats


def _tempi(timeline: _Timeline) -> Iterator[Event]:
    previous = 0
    for index, (beat, after) in enumerate(pairwise(timeline.grid)):
        microseconds = round(1e6 * (after.time - beat.time) * TICKS_PER_QUARTER / timeline.ticks_per_beat)
        if microseconds != previous:
            yield index * timeline.ticks_per_beat, MetaMessage("set_tempo", tempo=microseconds)
        previous = microseconds


def _keys(chart: Chart, timeline: _Timeline) -> Iterator[Event]:
    keyed = [(bar.key, bar.start) for bar in chart.bars if bar.key is not None]
    for index, (key, bars) in enumerate(groupby(keyed, key=lambda pair: pair[0])):
        tick = timeline.tick(next(bars)[1]) if index else 0
        yield tick, MetaMessage("key_signature", key=with_a_signature(key).name("short"))


def _notes(spans: Iterable[ChordSpan], timeline: _Timeline) -> Iterator[Event]:
    for span in spans:
        start, end = timeline.tick(span.start), timeline.tick(span.end)
        notes = voicing(span.chord) if end > start else []
        yield from ((start, Message("note_on", note=note, velocity=VELOCITY)) for note in notes)
        yield from ((end, Message("note_off", note=note)) for note in notes)


def _track(name: str, events: list[Event], end: int) -> MidiTrack:
    track, now = MidiTrack([MetaMessage("track_name", name=name)]), 0
    for tick, message in sorted(
        events, key=lambda event: event[0]
    ):  # stable: notes end before the next begin
        message.time, now = tick - now, tick
        track.append(message)
    track.append(MetaMessage("end_of_track", time=max(end - now, 0)))
    return track
