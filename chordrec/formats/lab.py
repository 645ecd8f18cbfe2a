"""Tables with tabs: chords and local keys as ``.lab``, Audacity's labels, and beats.

Times always have a decimal point, without which Sonic Visualiser takes them for sample counts.
"""

from collections.abc import Sequence

from chordrec.analysis import Analysis, ChordSpan, KeySpan
from chordrec.errors import OutputError
from chordrec.rhythm.chart import ViewOptions


def decimals_for(spans: Sequence[ChordSpan | KeySpan]) -> int:
    """Milliseconds, unless a span would then have no length, which mir_eval refuses."""
    return 3 if all(round(span.start, 3) < round(span.end, 3) for span in spans) else 6


def _table(spans: Sequence[ChordSpan | KeySpan], labels: Sequence[str], decimals: int) -> str:
    rows = zip(spans, labels, strict=True)
    return "".join(f"{span.start:.{decimals}f}\t{span.end:.{decimals}f}\t{label}\n" for span, label in rows)


def render_chords(analysis: Analysis, view: ViewOptions) -> str:
    return _table(analysis.chords, [span.label for span in analysis.chords], decimals_for(analysis.chords))


def render_audacity(analysis: Analysis, view: ViewOptions) -> str:
    return _table(analysis.chords, [span.label for span in analysis.chords], 6)


def render_keys(analysis: Analysis, view: ViewOptions) -> str:
    spans = local_keys(analysis)
    return _table(spans, [s.key.name(view.notation) if s.key else "N" for s in spans], decimals_for(spans))


def local_keys(analysis: Analysis) -> tuple[KeySpan, ...]:
    """The local keys, or else the main key throughout."""
    return analysis.keys or (KeySpan(0.0, analysis.duration, analysis.key, analysis.key_confidence),)


def render_beats(analysis: Analysis, view: ViewOptions) -> str:
    if analysis.beats is None:
        raise OutputError("there are no beats to write, and no recording to find them in")
    return "".join(f"{b.time:.3f}" + (f"\t{b.position}\n" if b.position else "\n") for b in analysis.beats)
