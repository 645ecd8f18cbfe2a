"""Results as Markdown."""

import re
from collections.abc import Iterable, Sequence

from chordrec.files import printable


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Columns line up, so that it reads well in a terminal too. All but the first are set to the right."""
    lines = [header, *rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    padded = ([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])] for line in lines)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in padded)


def escaped(name: str) -> str:
    """A user's name for something, which must not become markup."""
    return re.sub(r"([\\`*_\[\]<>|&~])", r"\\\1", printable(name))


def per_cent(share: float | None) -> str:
    return "none" if share is None else f"{100 * share:.1f}"
