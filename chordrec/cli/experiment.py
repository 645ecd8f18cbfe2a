"""Rerun one of the papers' experiments on your own recordings, and print its table as Markdown.

A SET is a folder that holds audio/ and, beside it, chords/ or keys/ with label files of the same names.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from chordrec.cli.options import number
from chordrec.cli.sources import progress_bar
from chordrec.covers.choices import FEATURES
from chordrec.frontend.methods import METHODS

if TYPE_CHECKING:
    from chordrec.evaluation.experiments.bench import Bench


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = __doc__
    experiments = parser.add_subparsers(required=True, dest="name", metavar="NAME")

    def experiment(name: str, purpose: str, holds: str, nargs: int | str = 1) -> argparse.ArgumentParser:
        each = experiments.add_parser(name, help=purpose, description=f"Measure {purpose}.")
        each.add_argument("sets", type=Path, nargs=nargs, metavar="SET", help=f"a folder with {holds}")
        each.add_argument("--cache", type=Path, metavar="DIR", help="keep features here, for the next run")
        each.add_argument(
            "--jobs", type=number(int, 1, 1024), metavar="N", help="processes; one a core by default"
        )
        return each

    chroma = experiment("chroma", "how near each chroma comes to the chords", "audio/ and chords/")
    chroma.add_argument(
        "--methods", type=_some_of(METHODS), default=METHODS, metavar="M,...", help=", ".join(METHODS)
    )
    chroma.add_argument(
        "--grid", type=Path, metavar="SET", help="also vary multipitch's parameters on this set"
    )

    key = experiment("key", "keys by HPCP and by the decoder", "audio/ and keys/", "+")
    key.add_argument(
        "--tuning", type=number(float, 380, 500), metavar="HZ", help="the pitch of A, if it is known"
    )

    pcp = experiment("pcp", "the six weightings on single chords", "audio/ and chords/, one chord in a file")
    pcp.add_argument(
        "--real", type=Path, metavar="SET", help="a second set of the same kind, only to test on"
    )

    covers = experiment(
        "covers", "the ways of transposing cover songs", "audio/WORK__ARTIST.* or audio/WORK/*"
    )
    covers.add_argument(
        "--features", type=_some_of(FEATURES), default=FEATURES, metavar="F,...", help=", ".join(FEATURES)
    )


def run(args: argparse.Namespace) -> int:
    from chordrec.evaluation.experiments.bench import Bench, Cache

    with progress_bar() as progress:
        results = _results(args, Bench(Cache(args.cache), args.jobs, progress))
    print(results)
    return 0


def _results(args: argparse.Namespace, bench: Bench) -> str:
    from chordrec.evaluation.experiments import chroma, covers, key, pcp

    if args.name == "key":
        return key.run(args.sets, bench, args.tuning)
    if args.name == "pcp":
        return pcp.run(args.sets[0], bench, args.real)
    if args.name == "covers":
        return covers.run(args.sets[0], bench, args.features)
    return chroma.run(args.sets[0], bench, args.methods, args.grid)


def _some_of(choices: Sequence[str]) -> Callable[[str], tuple[str, ...]]:
    def convert(text: str) -> tuple[str, ...]:
        names = tuple(dict.fromkeys(name.strip() for name in text.split(",")))
        for name in names:
            if name not in choices:
                raise argparse.ArgumentTypeError(f'"{name}" is not one of {", ".join(choices)}')
        return names

    return convert
