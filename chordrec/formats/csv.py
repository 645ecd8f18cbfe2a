"""Chords for a spreadsheet. No cell holds a user's text, so none can be taken for a formula."""

import csv
import io

from chordrec.analysis import Analysis
from chordrec.formats.lab import decimals_for
from chordrec.rhythm.chart import ViewOptions


def render(analysis: Analysis, view: ViewOptions) -> str:
    text, decimals = io.StringIO(), decimals_for(analysis.chords)
    table = csv.writer(text)
    table.writerow(("start", "end", "chord", "symbol", "key", "confidence"))
    for span in analysis.chords:
        key = analysis.key_at((span.start + span.end) / 2)
        times = f"{span.start:.{decimals}f}", f"{span.end:.{decimals}f}"
        confidence = "" if span.confidence is None else f"{span.confidence:.3f}"
        table.writerow((*times, span.label, span.chord.symbol(), key and key.name(view.notation), confidence))
    return text.getvalue()
