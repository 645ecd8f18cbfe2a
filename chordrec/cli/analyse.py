"""``chordrec FILE``: one recording, to the terminal or to any number of files."""

from __future__ import annotations

import argparse
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from chordrec import __version__, formats
from chordrec.analysis import Analysis
from chordrec.cli import options
from chordrec.cli.corrected import corrected, read_corrections
from chordrec.cli.sources import STANDARD_STREAM, opened, progress_bar
from chordrec.errors import AudioError, ChordrecWarning, OutputError, UsageError
from chordrec.files import printable, refuse_overwrite, write_atomically
from chordrec.formats import FORMATS, ViewOptions

DESCRIPTION = """\
Listens to a recording and writes down its chords and keys.
A terminal shows a chart in bars; a pipe gets lines of start, end and chord."""

EPILOG = """\
examples:
  chordrec song.mp3                              a chart, here and now
  chordrec song.mp3 > song.lab                   chords with their times
  chordrec song.mp3 -o song.html                 a player to play along with
  chordrec song.mp3 -o song.txt --capo 2         a sheet for a guitarist
  chordrec song.mp3 -o song.mid -o song.json     several files from one hearing
  chordrec song.mp3 --chords fixed.lab -o song.musicxml

formats, and the extensions that choose them:
{formats}

other commands, each with its own --help:
  chordrec key FILE...                the key of each recording
  chordrec annotate FOLDER -o DIR     a whole collection
  chordrec listen                     live, from a microphone or a pipe
  chordrec evaluate REF ESTIMATE      scores against reference labels
  chordrec chroma FILE -o OUT         chromagrams by several methods
  chordrec covers ...                 other versions of a song
  chordrec experiment ...             the experiments of the papers"""

CHART = "chart"  # on the terminal; not a format that a file can have
_FORMATS_PER_ROW = 3
_SAVED_NAME = re.compile(r"\.(lab|json|jams|csv)$", re.IGNORECASE)
_RECORDING_NAME = re.compile(r"\.(wav|flac|aiff?|ogg|opus|mp[34]|m4a|mkv|webm)$", re.IGNORECASE)


class Output(NamedTuple):
    path: str
    format: str


def configure(parser: argparse.ArgumentParser) -> None:
    names = [f"{name} {entry.extension}".ljust(24) for name, entry in FORMATS.items()]
    rows = (
        "  " + "".join(names[i : i + _FORMATS_PER_ROW]).rstrip()
        for i in range(0, len(names), _FORMATS_PER_ROW)
    )
    parser.usage = "chordrec FILE [-o OUT]... [options]"
    parser.description, parser.epilog = DESCRIPTION, EPILOG.format(formats="\n".join(rows))
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="audio or video, or - for standard input")
    add("--version", action="version", version=f"chordrec {__version__}")
    add("-o", "--output", action="append", default=[], metavar="OUT", help="a file to write; may be repeated")
    add("--format", metavar="F", help="the format to write or print, whatever the extension")
    add(
        "--chords", metavar="LABELS", help="use these corrected chords instead of ours; FILE is then optional"
    )
    add("--reference", metavar="LABELS", help="labels to draw beside ours in a picture")
    add(
        "--transpose",
        type=options.number(int, -24, 24),
        default=0,
        metavar="N",
        help="move the chords and keys up by N semitones, or down if N is negative",
    )
    options.add_analysis_options(parser)
    options.add_view_options(parser)


def run(args: argparse.Namespace) -> int:
    file = _the_file(args)
    outputs = _outputs(args)
    _check_outputs(outputs, [file, args.chords, args.reference])
    _check_idle_options(args, outputs)
    reference = None if args.reference is None else formats.load(args.reference).transposed(args.transpose)
    view = replace(options.view_options(args), reference=reference)
    settings = options.analysis_options(args)
    settings["beats"] |= any(name == CHART or FORMATS[name].needs_beats for _, name in outputs)

    with _analysed(file, args.chords, settings) as analysis:
        if view.roman and analysis.key is None and file is None:
            raise UsageError("--roman needs a key: give --key, or the recording")
        _write(_transposed(analysis, args.transpose), outputs, view)
    return 0


@contextmanager
def _analysed(file: str | None, chords: str | None, settings: dict[str, Any]) -> Iterator[Analysis]:
    """A context, because a player embeds the audio: standard input is kept until all is written."""
    labels = None if chords is None else read_corrections(chords)
    if file is None:
        assert labels is not None
        yield corrected(labels, None, settings)
        return
    from chordrec.pipeline import recognize

    with opened(file) as source:
        with progress_bar() as progress:
            if labels is None:
                analysis = recognize(source, **settings, progress=progress)
            else:
                analysis = corrected(labels, source, settings, progress)
        yield analysis


def _the_file(args: argparse.Namespace) -> str | None:
    if len(args.files) > 1:
        from difflib import get_close_matches

        from chordrec.cli import VERBS

        first = args.files[0]
        if not os.path.exists(first) and (close := get_close_matches(first, VERBS, 1)):
            raise UsageError(f'"{first}" is neither a file nor a command (did you mean "{close[0]}"?)')
        raise UsageError(
            "give one recording: -o names an output, and `chordrec annotate` takes many recordings"
        )
    if not args.files and args.chords is None:
        raise UsageError("give a recording, as in `chordrec song.mp3` (see chordrec --help)")
    if args.files and _SAVED_NAME.search(name := args.files[0]):
        from chordrec.formats.reading import is_text

        if is_text(name):
            raise AudioError(f"{printable(name)}: this is text, not audio; saved chords go with --chords")
    return args.files[0] if args.files else None


def _outputs(args: argparse.Namespace) -> list[Output]:
    named = None if args.format is None else formats.format_for(None, args.format)
    if not args.output:
        return [Output(STANDARD_STREAM, named or (CHART if sys.stdout.isatty() else "lab"))]
    return [
        Output(path, named or ("lab" if path == STANDARD_STREAM else formats.format_for(path)))
        for path in args.output
    ]


def _check_outputs(outputs: list[Output], inputs: list[str | None]) -> None:
    """Refuse now what would otherwise fail only after the whole recording has been heard."""
    seen = set()
    for path, name in outputs:
        if (place := os.path.realpath(path)) in seen:
            raise UsageError(f"{printable(path)}: this output is named twice")
        seen.add(place)
        if name != CHART:
            formats.check_installed(name)
        if path != STANDARD_STREAM:
            refuse_overwrite(path, [_path_of_stdin() if each == STANDARD_STREAM else each for each in inputs])
            if _RECORDING_NAME.search(path):  # as when the two names are swapped
                raise UsageError(
                    f"{printable(path)}: this names a recording; choose another name for the output"
                )
            _check_writable(path)
        elif name != CHART and FORMATS[name].is_binary and sys.stdout.isatty():
            raise UsageError(f"{name} is not text: write it with -o, or redirect it")


def _path_of_stdin() -> str | None:
    """After ``< song.mp3``, this is another name for the song."""
    return "/dev/stdin" if os.path.exists("/dev/stdin") else None


def _check_writable(path: str) -> None:
    folder = os.path.dirname(os.path.realpath(path))
    is_device = os.path.exists(path) and not os.path.isfile(path)
    if os.path.isdir(path) or not os.path.basename(path):
        raise OutputError(f"{printable(path)}: cannot write: this is a folder; name a file")
    if not is_device and not os.path.isdir(folder):
        raise OutputError(f"{printable(path)}: cannot write: its folder does not exist")
    needed = [path] if is_device else [folder, *([path] if os.path.exists(path) else [])]
    if not all(os.access(each, os.W_OK) for each in needed):
        raise OutputError(f"{printable(path)}: cannot write: permission denied")


def _check_idle_options(args: argparse.Namespace, outputs: list[Output]) -> None:
    if args.reference and not any(name != CHART and FORMATS[name].is_picture for _, name in outputs):
        raise UsageError("--reference is drawn in a picture: add -o NAME.png, or see `chordrec evaluate`")
    if not any(name == CHART or FORMATS[name].is_view for _, name in outputs):
        for flag in filter(vars(args).get, ("capo", "roman")):
            message = (
                f"--{flag} changes only charts and sheets (such as --format text), not {outputs[0].format}"
            )
            warnings.warn(message, ChordrecWarning, stacklevel=1)


def _transposed(analysis: Analysis, semitones: int) -> Analysis:
    if not semitones:
        return analysis
    made = analysis.provenance
    earlier = made.options.get("transpose")
    noted = {**made.options, "transpose": semitones + (earlier if isinstance(earlier, int) else 0)}
    return replace(analysis.transposed(semitones), provenance=replace(made, options=noted))


def _write(analysis: Analysis, outputs: list[Output], view: ViewOptions) -> None:
    if outputs[0].format == CHART:
        from chordrec.views.terminal import show

        return show(analysis, view)
    # Everything is rendered first, so that a format that fails leaves no half of the set behind.
    contents = [formats.render(analysis, name, view) for _, name in outputs]
    for (path, _), content in zip(outputs, contents, strict=True):
        if path == STANDARD_STREAM:
            sys.stdout.buffer.write(content)
        else:
            write_atomically(path, content)
