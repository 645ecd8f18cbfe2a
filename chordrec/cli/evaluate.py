"""``chordrec evaluate``: score estimates against references."""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from chordrec.cli import FAILED_INPUT, report
from chordrec.files import printable

REPORT_VERSION = 1

Values = dict[str, float | None]

# What fits a terminal beside each track's name. The overall list and --json have every measure.
_TRACK_COLUMNS = (
    *("root", "majmin", "majmin_inv", "sevenths", "seg", "longest_triad"),
    *("key_weighted", "local_key_weighted", "beat_f", "downbeat_f"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Score chords, keys or beats against a reference, by what the files hold.\n"
        "Two folders are paired by relative path less the extensions; a missing estimate scores zero."
    )
    parser.add_argument("reference", type=Path, metavar="REFERENCE", help="a label file, or a folder of them")
    parser.add_argument("estimate", type=Path, metavar="ESTIMATE", help="likewise")
    parser.add_argument("--json", action="store_true", help="print every measure of every track, from 0 to 1")


def run(args: argparse.Namespace) -> int:
    from chordrec.evaluation import overall, values
    from chordrec.evaluation.tracks import evaluate

    result = evaluate(args.reference, args.estimate)
    for error in result.errors:
        report(error)
    for name in result.missing:
        report(f"warning: {name}: no estimate in {args.estimate}, so it scores zero")
    tracks = {name: values(scores) for name, scores in result.tracks.items()}
    summary = overall(result.tracks.values())
    if args.json:
        document = {
            "version": REPORT_VERSION,
            "overall": summary,
            "tracks": tracks,
            "missing": result.missing,
        }
        print(json.dumps(document, indent=2))
    elif tracks:
        if len(tracks) > 1:
            print(_track_table(tracks, [name for name in _TRACK_COLUMNS if name in summary]))
            print(f"\nOverall, {len(tracks)} tracks")
        width = max(map(len, summary))
        print("\n".join(f"{name:{width}}  {_percent(value):>6}" for name, value in summary.items()))
    return FAILED_INPUT if result.errors else 0


def _track_table(tracks: dict[str, Values], columns: list[str]) -> str:
    """The name comes last, so that neither its length nor its script can upset the columns."""
    rows = [[*columns, "track"]]
    rows += [
        [*(_percent(scores.get(c)) for c in columns), printable(name)] for name, scores in tracks.items()
    ]
    widths = [*(max(6, len(column)) for column in columns), 0]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def _percent(value: float | None) -> str:
    return "-" if value is None else f"{value:.1%}"
