"""Pictures: chroma, chords and keys on one time axis, wrapped into rows like a score."""

from __future__ import annotations

import io
import warnings
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from math import ceil
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from chordrec.analysis import Analysis
from chordrec.errors import OutputError
from chordrec.files import printable
from chordrec.observations import Chromagram
from chordrec.rhythm.chart import PLAIN_VIEW, ViewOptions, clock
from chordrec.views.lanes import DIFFERENCES_LEGEND, Lane, has_chords, lanes_of
from chordrec.views.text import facts, key_and_capo

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Lengths are in inches.
WIDTH, LEFT, RIGHT, TOP, ROW_GAP = 14.0, 0.95, 0.3, 0.85, 0.5
AXIS_WIDTH = WIDTH - LEFT - RIGHT
CHROMA_HEIGHT = 1.3
CHORD_WIDTH = 0.4  # what a usual chord needs for its name
CHARACTER_WIDTH = 0.0095  # for each point of type size, in DejaVu Sans
DPI = 110

ROW_SECONDS = (15, 20, 30, 45, 60)
MOST_ROWS = 24  # beyond this the rows hold more time, so that hours still make a picture that opens
MOST_COLUMNS = 2000  # of chroma in a row: more than there are pixels
INK = "#1d2330"


@dataclass(frozen=True)
class _Row:
    axes: Axes
    start: float
    end: float  # seconds; the last row ends early
    inches_a_second: float


def plot(
    analysis: Analysis,
    *,
    reference: Analysis | str | PathLike[str] | None = None,
    view: ViewOptions = PLAIN_VIEW,
) -> Figure:
    """A figure that pyplot knows nothing of. `reference` is an annotation, or a file that holds one."""
    if isinstance(reference, str | PathLike):
        reference = import_module("chordrec.formats").load(reference)
    reference = reference or view.reference
    lanes = lanes_of(analysis, view, reference)
    duration = max(analysis.duration, reference.duration if reference else 0)
    chroma_height = CHROMA_HEIGHT if analysis.chroma else 0
    height = chroma_height + sum(lane.height for lane in lanes)
    figure, rows = _page(duration, _row_seconds(analysis, duration), height)
    notes = [*key_and_capo(analysis, view, unicode=True), *facts(analysis)]
    if reference and has_chords(reference):
        notes.append(DIFFERENCES_LEGEND)
    _heading(figure, analysis.title, "  ·  ".join(notes))
    for row in rows:
        ticks = _draw_chroma(row, analysis.chroma, chroma_height) if analysis.chroma else {}
        chroma_ticks, bottom = len(ticks), height
        for lane in lanes:
            bottom -= lane.height
            _draw_lane(row, lane, bottom)
            ticks[bottom + lane.height / 2] = lane.name
        row.axes.set_yticks(list(ticks), list(ticks.values()), fontsize=8)
        for label in row.axes.get_yticklabels()[:chroma_ticks]:
            label.set_fontsize(6.5)
    return figure


def render_png(analysis: Analysis, view: ViewOptions = PLAIN_VIEW) -> bytes:
    return _picture(plot(analysis, view=view), "png")


def render_svg(analysis: Analysis, view: ViewOptions = PLAIN_VIEW) -> bytes:
    return _picture(plot(analysis, view=view), "svg")


def render_chromagram(chromagram: Chromagram, kind: Literal["png", "svg"], title: str = "") -> bytes:
    """A picture of a chromagram alone, with any number of bins."""
    duration = float(_edges(chromagram)[-1])
    height = max(3.0, 0.12 * len(chromagram.labels))
    figure, (row,) = _page(duration, duration, height)
    _heading(figure, title, "Darker is stronger")
    ticks = _draw_chroma(row, chromagram, height)
    row.axes.set_yticks(list(ticks), list(ticks.values()), fontsize=8, parse_math=False)
    return _picture(figure, kind)


def _picture(figure: Figure, kind: Literal["png", "svg"]) -> bytes:
    """The same figure always gives the same bytes."""
    from matplotlib import rc_context

    file = io.BytesIO()
    with rc_context({"svg.hashsalt": "chordrec"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")  # titles
        figure.savefig(file, format=kind, dpi=DPI, facecolor="white", metadata={"Date": None})
    return file.getvalue()


def _row_seconds(analysis: Analysis, duration: float) -> float:
    lengths = sorted(span.end - span.start for span in analysis.chords)
    fits = AXIS_WIDTH / CHORD_WIDTH * lengths[len(lengths) // 3] if lengths else ROW_SECONDS[-1]
    seconds = max((s for s in ROW_SECONDS if s <= fits), default=ROW_SECONDS[0])
    if duration > seconds * MOST_ROWS:
        return 30 * ceil(duration / MOST_ROWS / 30)
    return duration if duration < 1.25 * seconds else seconds


def _page(duration: float, row_seconds: float, row_height: float) -> tuple[Figure, list[_Row]]:
    """Axes that count seconds across and inches up."""
    if find_spec("matplotlib") is None:
        raise OutputError("pictures need Matplotlib: pip install 'chordrec[plot]'")
    from chordrec.views.figure import NotebookFigure

    duration, row_seconds = max(duration, 0.01), max(row_seconds, 0.01)
    count = ceil(duration / row_seconds - 0.005)  # a last row too thin to see is left out
    height = TOP + count * (row_height + ROW_GAP)
    figure = NotebookFigure(figsize=(WIDTH, height), dpi=DPI, facecolor="white")
    figure.set_layout_engine("none")  # whatever the user's settings ask for
    rows = []
    for index in range(count):
        start = index * row_seconds
        end = min(start + row_seconds, duration)
        bottom = height - TOP - row_height - index * (row_height + ROW_GAP)
        width = AXIS_WIDTH * (end - start) / row_seconds
        axes = figure.add_axes((LEFT / WIDTH, bottom / height, width / WIDTH, row_height / height))
        axes.set_xticks(*_time_ticks(start, end, row_seconds), fontsize=8)
        axes.set(xlim=(start, end), ylim=(0, row_height), frame_on=False)
        axes.grid(False)
        axes.tick_params(colors=INK)
        axes.tick_params(axis="y", length=0)
        rows.append(_Row(axes, start, end, AXIS_WIDTH / row_seconds))
    return figure, rows


def _time_ticks(start: float, end: float, row_seconds: float) -> tuple[Any, list[str]]:
    steps = (0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800)
    step = next((step for step in steps if row_seconds / step <= 15), 3600 * ceil(row_seconds / 15 / 3600))
    times = np.arange(ceil(start / step), int(end / step) + 1) * step
    return times, [clock(time) if step >= 1 else f"{time:.1f} s" for time in times]


def _heading(figure: Figure, title: str, subtitle: str) -> None:
    title = printable(title)
    lines = (
        (title if len(title) <= 90 else title[:89] + "…", 0.38, 15, "bold"),
        (subtitle, 0.66, 10, "normal"),
    )
    for text, down, size, weight in lines:
        place = LEFT / WIDTH, 1 - down / figure.get_figheight()
        figure.text(*place, text, size=size, weight=weight, color=INK, parse_math=False, usetex=False)


def _edges(chromagram: Chromagram) -> Any:
    """Where each frame begins, and where the last one ends. Frames need not be evenly spaced."""
    times = np.asarray(chromagram.times, float)
    if len(times) < 2:
        return np.array([0.0, 2 * times.sum()])[: len(times) + 1]
    middles = (times[:-1] + times[1:]) / 2
    return np.concatenate([[2 * times[0] - middles[0]], middles, [2 * times[-1] - middles[-1]]])


def _draw_chroma(row: _Row, chroma: Chromagram, height: float) -> dict[float, str]:
    """Fill the bottom `height` inches of the row. Returns the names of the bins, by their height."""
    edges = _edges(chroma)
    end = min(row.end, edges[-1])
    if end > row.start:
        cuts = (edges.searchsorted(np.linspace(row.start, end, MOST_COLUMNS + 1), "right") - 1).clip(0)
        cuts = cuts.clip(max=len(chroma.times) - 1)
        sums = np.add.reduceat(chroma.values[: cuts[-1] + 1], cuts, dtype=float)[:-1]
        columns = sums / np.maximum(np.diff(cuts), 1)[:, None]
        # A few loud frames should not bleach the rest.
        strongest = float(np.percentile(chroma.values[:: 1 + len(edges) // 5000].max(axis=1), 90))
        row.axes.imshow(
            columns.T,
            extent=(row.start, end, 0, height),
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            cmap="Blues",
            vmin=0,
            vmax=strongest or float(columns.max()) or 1,
        )
    bins = len(chroma.labels)
    every = 3 if bins == 36 else 1
    return {height * (i + 0.5) / bins: printable(chroma.labels[i]) for i in range(0, bins, every)}


def _draw_lane(row: _Row, lane: Lane, bottom: float) -> None:
    boxes = [box for box in lane.boxes if box.end > row.start and box.start < row.end]
    row.axes.broken_barh(
        [(box.start, box.end - box.start) for box in boxes],
        (bottom + 0.02, lane.height - 0.03),
        facecolors=[box.colour for box in boxes],
        edgecolors="white",
        linewidths=[0.8 * ((box.end - box.start) * row.inches_a_second > 0.04) for box in boxes],
    )
    for box in boxes:
        start, end = max(box.start, row.start), min(box.end, row.end)
        style = _fitting_style(box.text, (end - start) * row.inches_a_second, lane.height)
        if box.text and style:
            middle = (start + end) / 2, bottom + lane.height / 2
            row.axes.text(*middle, box.text, ha="center", va="center", color=INK, usetex=False, **style)


def _fitting_style(text: str, width: float, height: float) -> dict[str, Any] | None:
    """The largest type that fits the box, on its side if need be; None if even that would overlap."""
    length = CHARACTER_WIDTH * (len(text) + 0.4 * text.count("m") + 0.3)
    for size in (11, 9.5, 8, 7):
        if size * length <= width:
            return {"size": size}
    for size in (8, 7, 6, 5):
        if size * length <= height and size / 72 <= width:
            return {"size": size, "rotation": 90}
    return None
