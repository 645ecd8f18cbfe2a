"""Chords as SubRip subtitles, to show over a video. Where there is no chord the screen is clear."""

from chordrec.analysis import Analysis
from chordrec.rhythm.chart import ViewOptions


def render(analysis: Analysis, view: ViewOptions) -> str:
    cues = (
        (_stamp(s.start), _stamp(s.end), view.chord_name(s.chord, analysis.key_at((s.start + s.end) / 2)))
        for s in analysis.chords
        if s.chord.root is not None and _stamp(s.start) != _stamp(s.end)
    )
    return "".join(f"{n}\n{start} --> {end}\n{name}\n\n" for n, (start, end, name) in enumerate(cues, 1))


def _stamp(time: float) -> str:
    seconds, milliseconds = divmod(round(time * 1000), 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02},{milliseconds:03}"
