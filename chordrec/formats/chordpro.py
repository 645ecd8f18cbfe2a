"""A ChordPro song whose sections are grids: one cell for each beat."""

from __future__ import annotations

from collections.abc import Iterator

from chordrec.analysis import Analysis
from chordrec.files import printable
from chordrec.formats import sheet
from chordrec.rhythm.chart import BARS_PER_LINE, Chart, Line, ViewOptions, clock, make_chart

REMARK_CELLS = 4  # the right margin of a grid

# ChordPro has no escape that all its readers share. Braces would end the directive or call up metadata,
# angle brackets are markup, square ones chords, and a backslash begins an escape.
_LOOKALIKES = str.maketrans("{}[]<>\\", "()()‹›/")


def render(analysis: Analysis, view: ViewOptions) -> str:
    chart = make_chart(analysis)
    paragraphs = ["\n".join(_heading(analysis, chart, view))]
    for block in sheet.blocks(chart, view):
        heading = f"{block.name}  {block.caption}".strip()
        lines = _grid(block, chart.metre, view) if chart.metre else _timed(block, view)
        paragraphs.append("\n".join([*([_directive("comment", heading)] if heading else []), *lines]))
    return "\n\n".join(paragraphs) + "\n"


def _directive(name: str, value: object) -> str:
    return f"{{{name}: {printable(value).translate(_LOOKALIKES)}}}"


def _heading(analysis: Analysis, chart: Chart, view: ViewOptions) -> Iterator[str]:
    """Readers store the metadata without printing it, so a subtitle repeats it."""
    yield _directive("title", chart.title.strip() or "Untitled")
    facts = [chart.key.name(view.notation)] if chart.key else []
    if chart.metre:
        facts += [sheet.signature(chart.metre, chart.metre), f"{chart.tempo_bpm:.0f} bpm"]
    else:
        facts.append(sheet.NO_PULSE if chart.bars else sheet.NO_CHORDS)
    yield _directive("subtitle", ", ".join(filter(None, [*facts, sheet.capo_remark(analysis, view)])))
    if key := view.shape_key(chart.key):
        yield _directive("key", key.name("short"))
    if view.capo:
        yield _directive("capo", view.capo)
    if chart.metre:
        yield _directive("time", sheet.signature(chart.metre, chart.metre))
        yield _directive("tempo", f"{chart.tempo_bpm:.0f}")


def _grid(block: sheet.Block, metre: int, view: ViewOptions) -> Iterator[str]:
    if not block.lines:
        return
    cells = max(BARS_PER_LINE * metre, *(sum(bar.beats for bar in line.bars) for line, _ in block.lines))
    yield _directive("start_of_grid", f"0+{cells}+{REMARK_CELLS}")
    for line, remark in block.lines:
        odd = [
            sheet.signature(bar.beats, metre) for bar in line.bars if bar.beats != metre and not bar.is_pickup
        ]
        remarks = [
            "pickup" * line.bars[0].is_pickup,
            *(f"with {name}" for name in dict.fromkeys(odd)),
            remark,
        ]
        yield f"{_bars(line, view)} {', '.join(filter(None, remarks))}".rstrip()
    yield "{end_of_grid}"


def _bars(line: Line, view: ViewOptions) -> str:
    bars = (
        ["%", *"." * (bar.beats - 1)] if sheet.is_ditto(line, index) else sheet.beat_marks(bar, view)
        for index, bar in enumerate(line.bars)
    )
    opening, closing = ("|:", ":|") if line.times > 1 else ("|", "|")
    return f"{opening} {' | '.join(map(' '.join, bars))} {closing}"


def _timed(block: sheet.Block, view: ViewOptions) -> Iterator[str]:
    """Each chord over its time, where a song would have its words."""
    for line, _ in block.lines:
        yield "    ".join(f"[{sheet.beat_marks(bar, view)[0]}]{clock(bar.start)}" for bar in line.bars)
