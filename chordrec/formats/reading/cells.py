"""From a line to its cells, and from a cell to a time."""

from __future__ import annotations

import csv
import re

SEPARATORS = ("\t", ";", "|", " ", ",")  # the comma is last, since it may be a decimal mark

_NUMBER = r"(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[eE][-+]?\d{1,3})?"
_TIME = re.compile(rf"([-+]?)(?:(?:(\d{{1,2}}):)?(\d{{1,4}}):)?({_NUMBER})(?: ?s)?", re.ASCII)
_GROUPED = re.compile(r"\d{1,2}(?:[, '’](\d{3}\.\d+)|[. '’](\d{3},\d+))", re.ASCII)  # 1,234.5 or 1.234,5
_LONGEST_TIME = 40  # characters


def split(text: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and padding. A space stands for any run of blanks."""
    if separator == " ":
        text = " ".join(text.split())
    cells = text.split(separator)
    if '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # a cell too long to be a label, which its reader will say
            return cells
    return [cell.strip().strip("'‘’“”") for cell in cells]


def split_timed(text: str) -> tuple[list[str], str]:
    """The filled cells of a line that has no header to go by, and the separator that gave them.

    That is the first separator that leaves the most times at the front.
    """
    best: tuple[int, list[str], str] = (-1, [], " ")
    for separator in SEPARATORS:
        if separator == " " or separator in text:
            cells = [cell for cell in split(text, separator) if cell]
            count = count_times(cells)
            if count > best[0] and not (separator == "," and best[0] > 0):
                best = (count, cells, separator)
    return best[1], best[2]


def count_times(cells: list[str]) -> int:
    return next((index for index, cell in enumerate(cells) if seconds(cell) is None), len(cells))


def seconds(cell: str) -> float | None:
    """``12.5``, ``12,5``, ``1.25e1`` or ``0:12.5`` as a number; None if it is none of those."""
    if len(cell) > _LONGEST_TIME:
        return None
    if grouped := _GROUPED.fullmatch(cell):
        cell = cell[: grouped.start(grouped.lastindex or 1) - 1] + (grouped[1] or grouped[2])
    if (match := _TIME.fullmatch(cell.replace("−", "-"))) is None:
        return None
    sign, hours, minutes, rest = match.groups()
    value = 3600 * int(hours or 0) + 60 * int(minutes or 0) + float(rest.replace(",", "."))
    return -value if sign == "-" and value else value
