"""Options that several commands share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any, TypeVar

from chordrec.errors import LabelError
from chordrec.rhythm.chart import HIGHEST_CAPO, ViewOptions
from chordrec.theory import VOCABULARIES, Key
from chordrec.theory.key import NOTATIONS

Number = TypeVar("Number", int, float)


def number(kind: type[Number], lowest: float, highest: float) -> Callable[[str], Number]:
    """An argparse type for a number within limits."""

    def convert(text: str) -> Number:
        try:
            if lowest <= (value := kind(text)) <= highest:
                return value
        except ValueError:
            pass
        noun = "whole number" if kind is int else "number"
        raise argparse.ArgumentTypeError(f'"{text}" is not a {noun} from {lowest:g} to {highest:g}')

    return convert


def key_name(text: str) -> Key:
    try:
        return Key.parse(text)
    except LabelError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_listening_options(parser: argparse._ActionsContainer) -> None:
    """The options that bear on the key as well as on the chords."""
    parser.add_argument(
        "--preset",
        default="default",
        metavar="P",
        help="default, fast, or mirex2008 for the published system",
    )
    parser.add_argument(
        "--tuning",
        type=number(float, 220, 880),
        metavar="HZ",
        help="the pitch of A, instead of our estimate",
    )


def add_analysis_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("analysis")
    add_listening_options(group)
    group.add_argument(
        "--vocabulary",
        choices=VOCABULARIES,
        default="full",
        metavar="V",
        help="the chords to name: full (the default), sevenths, triads or majmin",
    )
    group.add_argument(
        "--key", type=key_name, help='the key, such as Am or "Bb major", instead of our estimate'
    )
    group.add_argument("--beats", action="store_true", help="find the beats, bars and tempo too")
    group.add_argument(
        "--bpm", type=number(float, 30, 300), help="the rough tempo, to mend one that is doubled or halved"
    )
    group.add_argument("--metre", type=int, choices=(2, 3, 4, 6), help="the beats in a bar")


def analysis_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `recognize`. A tempo or a metre asks for the beats."""
    return {
        "preset": args.preset,
        "vocabulary": args.vocabulary,
        "tuning_hz": args.tuning,
        "key": args.key,
        "beats": args.beats or args.bpm is not None or args.metre is not None,
        "bpm": args.bpm,
        "metre": args.metre,
    }


def add_notation_option(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--notation",
        choices=NOTATIONS,
        default="long",
        metavar="N",
        help="keys as long (A minor), short (Am), camelot (8A) or openkey (1m)",
    )


def add_view_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("charts and sheets")
    group.add_argument(
        "--capo",
        type=number(int, 0, HIGHEST_CAPO),
        default=0,
        metavar="FRET",
        help="show the shapes to play with a capo; a sheet suggests the easiest",
    )
    group.add_argument("--roman", action="store_true", help="show Roman numerals in the local key")
    add_notation_option(group)


def view_options(args: argparse.Namespace) -> ViewOptions:
    return ViewOptions(capo=args.capo, roman=args.roman, notation=args.notation)
