"""``chordrec mirex``: what the scripts in mirex/ call. It takes every form of call that MIREX has used."""

from __future__ import annotations

import argparse
import os
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from chordrec.cli import FAILED_INPUT, report
from chordrec.errors import AudioError, ChordrecError, ChordrecWarning, OutputError, UsageError
from chordrec.files import cause_of, refuse_overwrite, write_atomically

Task = Callable[[Path], bytes]

_FORMS = """\
%(prog)s [--preset P] IN.wav OUT
       %(prog)s [--preset P] LIST.txt [SCRATCH] RESULTS
       %(prog)s [--preset P] prepare"""
_NO_KEY = "X"  # as mir_eval writes it


def configure(parser: argparse.ArgumentParser) -> None:
    tasks = parser.add_subparsers(dest="task", required=True)
    for task, script, more in (
        ("chords", "doChordID.sh", "\n       %(prog)s [--preset P] do_chord_identification IN OUT"),
        ("key", "doKeyID.sh", ""),
    ):
        description = f"Write a recording's {task} to OUT, or each listed one's to RESULTS/NAME.wav.txt."
        command = tasks.add_parser(task, prog=script, usage=_FORMS + more, description=description)
        command.add_argument("words", nargs="+", metavar="ARGUMENT", help=argparse.SUPPRESS)
        command.add_argument(
            "--preset", default="default", metavar="P", help="default, or mirex2008 for the published system"
        )


def run(args: argparse.Namespace) -> int:
    from chordrec.formats.reading import is_text
    from chordrec.presets import get_preset

    get_preset(args.preset)  # a wrong name is one wrong call, not a failure of every listed file
    words = args.words
    if words[0] == "prepare":
        return _prepare(args.preset)
    if words[0] == "do_chord_identification" and args.task == "chords":
        words = words[1:]
    if len(words) not in (2, 3):
        raise UsageError(
            "give a recording and an output file, or a list, a scratch folder and a results folder"
        )
    source, target = Path(words[0]), Path(words[-1])
    task = partial(_chords if args.task == "chords" else _key, preset=args.preset)
    if len(words) == 3 or is_text(source):
        return _run_list(task, source, target)
    output = _result_in(target, source) if target.is_dir() else target
    refuse_overwrite(output, [source])
    write_atomically(output, task(source))
    return 0


def _prepare(preset: str) -> int:
    """Compile the kernels now, so that the timed runs need not."""
    import numpy as np

    from chordrec.pipeline import recognize

    rate = 44100
    recognize(np.sin(2 * np.pi * 440 * np.arange(3 * rate) / rate) ** 3, sample_rate=rate, preset=preset)
    return 0


def _run_list(task: Task, listing: Path, results: Path) -> int:
    """A recording that fails is reported, and the rest are still done."""
    from chordrec.formats.reading import read_list

    sources = list(dict.fromkeys(read_list(listing)))
    if not any(map(os.path.exists, sources)):
        raise AudioError(f"{listing}: this is neither audio nor a list of files that exist")
    try:
        results.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"{results}: cannot make the folder: {cause_of(error)}") from None
    written: dict[Path, Path] = {}
    for source in sources:
        output = _result_in(results, source)
        try:
            if output in written:
                raise OutputError(f"{source}: {output} already holds the result for {written[output]}")
            if output.exists():
                refuse_overwrite(output, [listing, *sources])
            write_atomically(output, task(source))
            written[output] = source
        except ChordrecError as error:
            report(error)
    return 0 if len(written) == len(sources) else FAILED_INPUT


def _result_in(folder: Path, source: Path) -> Path:
    return folder / f"{source.name}.txt"


def _chords(source: Path, preset: str) -> bytes:
    from chordrec.analysis import merge_repeats
    from chordrec.formats import render
    from chordrec.pipeline import recognize
    from chordrec.presets import get_preset
    from chordrec.theory import NO_CHORD

    analysis, unnamed = recognize(source, preset=preset), get_preset(preset).unnamed_in_mirex
    spans = (replace(s, chord=NO_CHORD) if s.chord.quality in unnamed else s for s in analysis.chords)
    return render(replace(analysis, chords=merge_repeats(spans)), "lab")


def _key(source: Path, preset: str) -> bytes:
    from chordrec.pipeline import recognize

    key = recognize(source, preset=preset).key
    if key is None:
        warnings.warn(f"{source}: no key was found, so {_NO_KEY} is written", ChordrecWarning, stacklevel=2)
    return (f"{key.tonic}\t{key.mode}\n" if key else f"{_NO_KEY}\n").encode()
