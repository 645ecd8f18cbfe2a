"""Find versions of the same song, whatever their key, tempo, band or form."""

from __future__ import annotations

import argparse
import json
import os
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from chordrec.cli import FAILED_INPUT, report
from chordrec.cli.options import number
from chordrec.cli.sources import opened
from chordrec.covers.choices import COVER_SCORE, DEFAULT_FEATURES, FEATURES, SHORTLIST
from chordrec.errors import ChordrecError, UsageError
from chordrec.files import printable, refuse_overwrite

if TYPE_CHECKING:
    from chordrec.covers.song import Song

SHOWN = 10  # lines of results, unless the user asks for another number
MOST_SONGS = 10**9


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = __doc__
    actions = parser.add_subparsers(required=True, dest="action", metavar="ACTION")

    def action(name: str, purpose: str) -> argparse.ArgumentParser:
        return actions.add_parser(name, help=purpose, description=purpose.capitalize() + ".")

    compare = action("compare", "say how alike two recordings are, and which passages match")
    compare.add_argument("files", nargs=2, metavar="FILE")

    index = action("index", "add recordings to an index; the same command carries on after a stop")
    index.add_argument("inputs", nargs="+", metavar="INPUT", help="a folder, a recording, or a list of them")
    index.add_argument("-o", "--output", required=True, metavar="INDEX", help="the file to make or add to")
    index.add_argument(
        "--jobs", type=number(int, 1, 1024), metavar="N", help="processes; one a core by default"
    )

    find = action("find", "rank the songs of an index by their likeness to a recording")
    find.add_argument("file", metavar="FILE")
    find.add_argument("index", metavar="INDEX")
    count = number(int, 1, MOST_SONGS)
    find.add_argument(
        "--top", type=count, metavar="N", help=f"songs to list: {SHOWN}, or in JSON all aligned"
    )
    find.add_argument(
        "--shortlist", type=count, default=SHORTLIST, metavar="N", help=f"songs to align ({SHORTLIST})"
    )
    for each in (compare, index):
        choices = f"the chroma to use: {', '.join(FEATURES)} ({DEFAULT_FEATURES} by default)"
        each.add_argument("--features", choices=FEATURES, metavar="F", help=choices)
    for each in (compare, find):
        each.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    return {"compare": _compare, "index": _index, "find": _find}[args.action](args)


def _compare(args: argparse.Namespace) -> int:
    from chordrec.covers.comparison import compare, passages

    if args.files == ["-", "-"]:
        raise UsageError("only one of the two recordings can come from standard input")
    first, second = (_read(name, args.features or DEFAULT_FEATURES) for name in args.files)
    score, transposition = compare(first, second, ntic=12)  # for one pair, all twelve cost nothing
    score, matching = max(0.0, score), passages(first, second, transposition)
    if args.json:
        spans = [{"first": passage.first, "second": passage.second} for passage in matching]
        print(json.dumps({"score": round(score, 4), "transposition": transposition, "passages": spans}))
        return 0
    print(
        f"Score          {score:.2f} ({'a likely cover' if score >= COVER_SCORE else 'probably not a cover'})"
    )
    print(f"Transposition  {_interval(transposition)}")
    lines = [f"{_span(*passage.first)} matches {_span(*passage.second)}" for passage in matching]
    print("Passages       " + ("\n               ".join(lines) or "none"))
    return 0


def _index(args: argparse.Namespace) -> int:
    from chordrec.collection import discover
    from chordrec.covers.index import open_index
    from chordrec.covers.search import add, forget_deleted, outdated

    paths = [found.path for found in discover(args.inputs)]
    refuse_overwrite(args.output, [*args.inputs, *paths])
    if not paths:
        raise ChordrecError(f"{', '.join(args.inputs)}: no recordings found")
    failed = 0
    with open_index(args.output, create_with=args.features or DEFAULT_FEATURES) as index:
        if args.features not in (None, index.features):
            raise UsageError(
                f"{args.output}: it holds {index.features} features; start a new index for others"
            )
        removed = forget_deleted(index, [Path(name) for name in args.inputs])
        stamps = outdated(index, paths)
        with closing(add(index, stamps, jobs=args.jobs)) as outcomes:
            for count, done in enumerate(outcomes, 1):
                for warning in done.warnings:
                    report(f"warning: {done.path}: {warning}")
                if done.error is None:
                    print(f"[{count}/{len(stamps)}] {printable(done.path)}", file=sys.stderr, flush=True)
                else:
                    report(f"{done.path}: {done.error}")
                    failed += 1
    added, unchanged = len(stamps) - failed, len(paths) - len(stamps)
    report(f"{args.output}: {added} added, {unchanged} unchanged, {removed} removed, {failed} failed")
    return FAILED_INPUT if failed else 0


def _find(args: argparse.Namespace) -> int:
    from chordrec.covers.index import open_index
    from chordrec.covers.search import absolute, find

    with open_index(args.index) as index:
        matches = find(_read(args.file, index.features), index, shortlist=args.shortlist + 1)
    itself = {absolute(Path(args.file)), Path(os.path.realpath(args.file))}
    others = [match for match in matches if match.path not in itself][: args.shortlist]
    if args.json:
        rows = [{"path": str(p), "score": round(s, 4), "transposition": t} for p, s, t in others[: args.top]]
        print(json.dumps(rows))
    elif others:
        print("score  cover   semitones  path")
        for path, score, transposition in others[: args.top or SHOWN]:
            verdict = "likely" if score >= COVER_SCORE else ""
            print(f"{score:5.2f}  {verdict:6}  {transposition:+9}  {printable(path)}")
    else:
        report(f"{args.index}: the index holds no other song")
    return 0


def _read(name: str, features: str) -> Song:
    from chordrec.covers.song import read_song

    with opened(name) as source:
        return read_song(source or name, features)


def _interval(semitones: int) -> str:
    if semitones == 0:
        return "0 (the same key)"
    steps = f"{abs(semitones)} semitone{'s' * (abs(semitones) > 1)}"
    return f"{semitones:+} (the second is {steps} {'higher' if semitones > 0 else 'lower'})"


def _span(start: float, end: float) -> str:
    return "-".join(f"{int(time) // 60}:{int(time) % 60:02}" for time in (start, end))
