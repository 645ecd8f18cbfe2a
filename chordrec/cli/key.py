"""``chordrec key``: the main key of each recording."""

from __future__ import annotations

import argparse
import json
import os
from pathlib import Path
from typing import Any, NamedTuple

from chordrec.cli import FAILED_INPUT, options, report
from chordrec.cli.sources import STANDARD_STREAM, opened, progress_bar
from chordrec.errors import AudioError, UsageError
from chordrec.files import printable
from chordrec.theory import Key

DESCRIPTION = "Prints the key of a recording. With several, each line has the file, a tab, and its key."
EPILOG = """\
examples:
  chordrec key song.mp3                       A minor
  chordrec key music/ --notation camelot      music/song.mp3  8A
  chordrec key song.mp3 --json                with the confidence and the runner-up"""

LIST_EXTENSIONS = (".txt", ".lst", ".list", ".m3u", ".m3u8")
NO_KEY = "no key"


class Estimate(NamedTuple):
    key: Key | None
    runner_up: Key | None
    details: dict[str, float | None]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description, parser.epilog = DESCRIPTION, EPILOG
    parser.add_argument(
        "inputs", nargs="+", metavar="INPUT", help="files, folders, lists, or - for standard input"
    )
    parser.add_argument(
        "--method",
        choices=("decoder", "hpcp"),
        default="decoder",
        help="from the chords and keys together (the default), or by key profiles on the mean HPCP",
    )
    options.add_notation_option(parser)
    parser.add_argument("--json", action="store_true", help="print a line of JSON for each recording")
    options.add_listening_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.inputs.count(STANDARD_STREAM) > 1:
        raise UsageError("standard input can be read only once")
    if args.method == "hpcp" and args.preset != "default":
        raise UsageError("--method hpcp has no presets")
    is_single = len(args.inputs) == 1 and not _holds_many(args.inputs[0])
    names, status = _recordings(args.inputs), 0
    if not names:
        raise AudioError(f"{', '.join(args.inputs)}: there are no recordings here")
    for name in names:
        try:
            estimate = _estimate(name, args)
        except AudioError as error:
            report(error)
            status = FAILED_INPUT
            continue
        if args.json:
            print(json.dumps(_record(name, estimate, args.notation)), flush=True)
        else:
            key = estimate.key.name(args.notation) if estimate.key else NO_KEY
            print(key if is_single else f"{printable(name)}\t{key}", flush=True)
    return status


def _holds_many(name: str) -> bool:
    return os.path.isdir(name) or (Path(name).suffix.lower() in LIST_EXTENSIONS and os.path.isfile(name))


def _recordings(inputs: list[str]) -> list[str]:
    if not any(map(_holds_many, inputs)):
        return inputs
    from chordrec.collection import discover

    found = discover([name for name in inputs if name != STANDARD_STREAM])
    return [STANDARD_STREAM] * (STANDARD_STREAM in inputs) + [str(each.path) for each in found]


def _estimate(name: str, args: argparse.Namespace) -> Estimate:
    with opened(name) as source, progress_bar() as progress:
        if args.method == "hpcp":
            from chordrec.profiles import key_correlations

            ranked = key_correlations(source, tuning_hz=args.tuning)
            best, second, *_ = *ranked, None, None
            return Estimate(best, second, {"correlation": ranked[best] if best else None})
        from chordrec.pipeline import recognize

        analysis = recognize(source, preset=args.preset, tuning_hz=args.tuning, progress=progress)
    details = {"confidence": analysis.key_confidence, "tuning_hz": analysis.tuning_hz}
    return Estimate(analysis.key, analysis.runner_up_key, details)


def _record(name: str, estimate: Estimate, notation: str) -> dict[str, Any]:
    return {
        "file": name,
        "key": estimate.key and estimate.key.name(notation),
        "runner_up": estimate.runner_up and estimate.runner_up.name(notation),
        **{
            field: None if value is None else round(float(value), 3)
            for field, value in estimate.details.items()
        },
    }
