"""An analysis in a notebook. Notebooks strip scripts and style sheets, so this has neither."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape

from chordrec.analysis import Analysis
from chordrec.files import printable
from chordrec.rhythm.chart import BARS_PER_LINE, PLAIN_VIEW, Bar, Cell, clock, make_chart
from chordrec.views.colours import chord_colour
from chordrec.views.text import facts, is_doubtful, key_and_capo

MOST_BARS = 400  # a long song; hours would swell the notebook's file
BARS_A_ROW = 2 * BARS_PER_LINE


def html(analysis: Analysis) -> str:
    chart = make_chart(analysis)
    known = " · ".join([*key_and_capo(analysis, PLAIN_VIEW, unicode=True), *facts(analysis)])
    parts = [f"<div><b>{escape(printable(analysis.title))}</b></div>", f"<div>{known}</div>"]
    bars = chart.bars[:MOST_BARS]
    key = chart.key
    for row in _rows(bars):
        if row[0].key not in (key, None):
            key = row[0].key
            parts.append(f"<div><i>{key and key.name(unicode=True)}</i></div>")
        time = f'<span style="opacity:.6;font-size:85%;align-self:center">{clock(row[0].start)}</span>'
        grid = f"display:grid;grid-template-columns:3.5em repeat({BARS_A_ROW},1fr);gap:5px"
        parts.append(f'<div style="{grid}">{time}{"".join(map(_bar, row))}</div>')
    if not bars:
        parts.append("<div>No chords were heard.</div>")
    elif len(chart.bars) > MOST_BARS:
        parts.append(f"<div>… and more after {clock(bars[-1].end)}; <code>.chords</code> has all.</div>")
    style = "display:grid;gap:4px;max-width:64em;max-height:34em;overflow:auto;font-family:sans-serif"
    return f'<div style="{style}">{"".join(parts)}</div>'


def _rows(bars: Sequence[Bar]) -> Iterator[list[Bar]]:
    """A new key begins a new row."""
    row: list[Bar] = []
    for bar in bars:
        if row and (len(row) == BARS_A_ROW or bar.key != row[0].key):
            yield row
            row = []
        row.append(bar)
    if row:
        yield row


def _bar(bar: Bar) -> str:
    cells = "".join(map(_cell, bar.cells))
    style = "display:flex;flex-wrap:wrap;min-width:0;border-radius:4px;overflow:hidden"
    return f'<span style="{style}">{cells}</span>'


def _cell(cell: Cell) -> str:
    name = escape(cell.chord.symbol(unicode=True)) + "?" * is_doubtful(cell.confidence)
    style = f"flex:{cell.beats or 1};padding:3px 5px;color:#111;background:{chord_colour(cell.chord)}"
    return f'<span style="{style}" title="{cell.start:.1f}–{cell.end:.1f} s">{name}</span>'
