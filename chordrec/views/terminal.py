"""The chart in a terminal: a song on about one screen, with its repeats folded."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from rich.console import Console
from rich.text import Text

from chordrec.analysis import Analysis
from chordrec.files import printable
from chordrec.rhythm.chart import (
    BARS_PER_LINE,
    PLAIN_VIEW,
    Bar,
    Cell,
    Chart,
    Section,
    ViewOptions,
    clock,
    make_chart,
    suggest_capo,
    time_signature,
)
from chordrec.views.text import facts, is_doubtful, key_and_capo

# Only the terminal's own colours, which suit its background whether that is dark or light.
FAINT, CHORD, DOUBTFUL, NAME, KEY = "dim", "bold", "italic", "bold cyan", "bold magenta"
WIDEST_ALIGNED_BAR = 16  # characters; one busy bar should not stretch its whole column


@dataclass(frozen=True)
class _Row:
    start: float
    name: str = ""
    bars: list[Text] = field(default_factory=list)
    remark: str = ""


def show(analysis: Analysis, view: ViewOptions = PLAIN_VIEW, console: Console | None = None) -> None:
    """Print the heading and the chart. All text goes as `Text`, which rich never reads as markup."""
    console = console or Console()
    chart = make_chart(analysis)
    dot, bar_line = (" - ", "|") if console.options.ascii_only else (" · ", "│")
    lines = [*_heading(analysis, chart, view, dot), Text()]
    lines += _body(chart, view, console.width, bar_line if chart.metre else "")
    if legend := _legend(analysis, chart, view):
        lines += [Text(), Text(dot.join(legend), FAINT)]
    for line in lines:
        line.rstrip()
        line.plain = line.plain.encode(console.encoding, "replace").decode(console.encoding)
        console.print(line)


def _heading(analysis: Analysis, chart: Chart, view: ViewOptions, dot: str) -> Iterator[Text]:
    if analysis.title:
        yield Text(printable(analysis.title), "bold")
    known = facts(replace(analysis, tempo_bpm=chart.tempo_bpm, metre=chart.metre))
    yield Text(dot).join([*(Text(part, KEY) for part in key_and_capo(analysis, view)), *map(Text, known)])


def _legend(analysis: Analysis, chart: Chart, view: ViewOptions) -> list[str]:
    legend = []
    printed = (bar for section in chart.sections for line in section.lines for bar in line.bars)
    if any(is_doubtful(cell.confidence) for bar in printed for cell in bar.cells):
        legend.append("? marks a doubtful chord")
    if not view.capo and not view.roman and (fret := suggest_capo(analysis)):
        legend.append(f"easier on a guitar with --capo {fret}")
    return legend


def _body(chart: Chart, view: ViewOptions, width: int, bar_line: str) -> list[Text]:
    """Two lines of the chart to a row if the terminal is wide enough, and otherwise one."""
    if not chart.bars:
        return [Text("No chords were heard.")]
    for bars_a_row in (2 * BARS_PER_LINE, BARS_PER_LINE):
        rows = [row for section in chart.sections for row in _rows(section, chart, view, bars_a_row)]
        rows = sorted([*_key_changes(chart, view), *rows], key=lambda row: row.start)
        laid_out = _laid_out(rows, bar_line)
        if all(sum(piece.cell_len for piece in pieces) <= width for pieces in laid_out):
            break
    return [line for pieces in laid_out for line in _wrapped(pieces, width)]


def _rows(section: Section, chart: Chart, view: ViewOptions, bars_a_row: int) -> list[_Row]:
    rows = []
    if section.recalled:
        first = next(earlier for earlier in chart.sections if earlier.name == section.name)
        part = f"first {len(section.recalled)} bars " * (len(section.recalled) < len(first.bars))
        rows.append(_Row(section.start, remark=f"{part}as before" + ", then" * bool(section.lines)))
    for line in section.lines:
        bars = [_bar_text(bar, chart.metre, view) for bar in line.bars]
        has_room = rows and not rows[-1].remark and len(rows[-1].bars) + len(bars) <= bars_a_row
        if has_room and line.times == 1:
            rows[-1].bars.extend(bars)
        else:
            rows.append(_Row(line.bars[0].start, bars=bars, remark=f"x{line.times}" * (line.times > 1)))
    rows[0] = replace(rows[0], name=section.name + f" x{section.times}" * (section.times > 1))
    return rows


def _key_changes(chart: Chart, view: ViewOptions) -> Iterator[_Row]:
    keys = [(0.0, chart.key), *((bar.start, bar.key) for bar in chart.bars)]
    for (_, before), (start, key) in pairwise(keys):
        if key is not None and key != before:
            yield _Row(start, remark=f"key: {key.name(view.notation)}")


def _bar_text(bar: Bar, metre: int | None, view: ViewOptions) -> Text:
    """Chords that share a bar evenly stand side by side; otherwise a dot holds each further beat."""
    words = []
    if metre and bar.beats != metre:
        words.append(Text("{}/{}".format(*time_signature(bar.beats, metre)), FAINT))
    is_even = len({cell.beats for cell in bar.cells}) == 1
    for cell in bar.cells:
        words += [_chord_text(cell, bar, view), *[Text(".", FAINT)] * (0 if is_even else cell.beats - 1)]
    return Text(" ").join(words)


def _chord_text(cell: Cell, bar: Bar, view: ViewOptions) -> Text:
    name = view.chord_name(cell.chord, bar.key)
    if cell.chord.root is None:
        return Text(name, FAINT)
    return Text(f"{name}?", DOUBTFUL) if is_doubtful(cell.confidence) else Text(name, CHORD)


def _laid_out(rows: Sequence[_Row], bar_line: str) -> list[list[Text]]:
    """Each row as its margin and then the pieces between which it may be broken."""
    time_width, name_width = len(clock(rows[-1].start)), max(len(row.name) for row in rows)
    widths = [
        max((bar.cell_len for bar in column if bar and bar.cell_len <= WIDEST_ALIGNED_BAR), default=0)
        for column in zip_longest(*(row.bars for row in rows))
    ]
    laid_out = []
    for row in rows:
        name = f"{row.name:{name_width}} " if name_width else ""
        pieces = [Text.assemble((f"{clock(row.start):>{time_width}} ", FAINT), (name, NAME))]
        for bar, width in zip(row.bars, widths, strict=False):
            pieces.append(Text.assemble((bar_line, FAINT), " ", bar, " " * max(width - bar.cell_len, 0), " "))
        if row.bars:
            pieces[-1].append(bar_line + " " * bool(row.remark), FAINT)
        if row.remark:
            pieces.append(
                Text(row.remark, KEY if row.remark.startswith("key") else NAME if row.bars else FAINT)
            )
        laid_out.append(pieces)
    return laid_out


def _wrapped(pieces: Sequence[Text], width: int) -> Iterator[Text]:
    margin, first, *rest = pieces
    line = Text.assemble(margin, first)
    for piece in rest:
        if line.cell_len + piece.cell_len > width:
            yield line
            line = Text(" " * margin.cell_len)
        line.append(piece)
    yield line
