"""A chord sheet in plain text, to print or to paste into a message."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest

from chordrec.analysis import Analysis
from chordrec.files import printable
from chordrec.formats import sheet
from chordrec.rhythm.chart import BARS_PER_LINE, Chart, Line, ViewOptions, clock, make_chart

WIDEST_COLUMN = 16  # characters; a busier bar pushes its own line out, rather than the whole page


def render(analysis: Analysis, view: ViewOptions) -> str:
    chart = make_chart(analysis)
    blocks = list(sheet.blocks(chart, view))
    rows = [_bars(line, chart, view)[line.bars[0].is_pickup :] for block in blocks for line, _ in block.lines]
    widths = [min(max(map(len, column)), WIDEST_COLUMN) for column in zip_longest(*rows, fillvalue="")]
    paragraphs = ["\n".join(filter(None, _heading(analysis, chart, view)))]
    for block in blocks:
        heading = f"[{block.name}]  {block.caption}" if block.name else block.caption
        lines = (
            f"{text}  {remark}".rstrip()
            for line, remark in block.lines
            for text in [_line(line, chart, view, widths)]
        )
        paragraphs.append("\n".join(filter(None, (heading, *lines))))
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _heading(analysis: Analysis, chart: Chart, view: ViewOptions) -> Iterator[str]:
    yield printable(chart.title)
    facts = [f"Key: {chart.key.name(view.notation)}"] if chart.key else []
    if chart.metre:
        facts += [f"Time: {sheet.signature(chart.metre, chart.metre)}", f"Tempo: {chart.tempo_bpm:.0f} bpm"]
    yield "   ".join(facts)
    yield sheet.capo_remark(analysis, view)
    if not chart.metre:
        yield sheet.NO_PULSE if chart.bars else sheet.NO_CHORDS


def _line(line: Line, chart: Chart, view: ViewOptions, widths: list[int]) -> str:
    bars = _bars(line, chart, view)
    pickup = [f"Pickup: {bars.pop(0)}"] if line.bars[0].is_pickup else []
    padded = [bar.ljust(width) for bar, width in zip(bars, widths[:BARS_PER_LINE], strict=False)]
    if not chart.metre:
        return "    ".join(padded)
    opening, closing = ("|:", " :|") if line.times > 1 else ("| ", " |")
    return "\n".join([*pickup, *([f"{opening} {' | '.join(padded)}{closing}"] if bars else [])])


def _bars(line: Line, chart: Chart, view: ViewOptions) -> list[str]:
    """Chords that share a bar in halves stand alone; otherwise a dot marks each beat that is held."""
    texts = []
    for index, bar in enumerate(line.bars):
        marks = sheet.beat_marks(bar, view)
        if not bar.is_pickup and len(bar.cells) <= 2 and len({cell.beats for cell in bar.cells}) == 1:
            marks = [mark for mark in marks if mark != "."]
        if not chart.metre:
            marks.insert(0, clock(bar.start))
        elif bar.beats != chart.metre and not bar.is_pickup:
            marks.insert(0, f"({sheet.signature(bar.beats, chart.metre)})")
        elif sheet.is_ditto(line, index):
            marks = ["%"]
        texts.append(" ".join(marks))
    return texts
