"""Write the strength of each pitch class over time, by one of the published methods.

The output's extension picks what is written:
  .csv        a time and a value for each bin in every row; also what goes to standard output
  .npz        the NumPy arrays times, values and labels
  .png, .svg  a picture
  .lab        the chords that the published decoder finds in this chroma
"""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from chordrec import formats
from chordrec.cli.options import number
from chordrec.cli.sources import opened, progress_bar
from chordrec.errors import UsageError
from chordrec.files import refuse_overwrite, write_atomically
from chordrec.frontend.methods import HPCP_BINS, METHODS, WEIGHTINGS

if TYPE_CHECKING:
    from chordrec.observations import Chromagram

KINDS = ("csv", "npz", "png", "svg", "lab")
NPZ_VERSION = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = __doc__
    parser.add_argument("file", metavar="FILE", help="a recording, or - for standard input")
    parser.add_argument(
        "-o", "--output", action="append", metavar="OUT", help="a file to write; may be repeated"
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="learned",
        metavar="M",
        help=f"{', '.join(METHODS)} (the first by default)",
    )
    parser.add_argument("--bins", type=int, choices=HPCP_BINS, default=12, help="bins in an octave, for hpcp")
    parser.add_argument(
        "--weighting",
        choices=WEIGHTINGS,
        metavar="W",
        help=f"for pcp: {', '.join(WEIGHTINGS)} (linear by default)",
    )
    parser.add_argument(
        "--tuning",
        type=number(float, 380, 500),
        metavar="HZ",
        help="the pitch of A, instead of our estimate; 440 switches the correction off",
    )


def run(args: argparse.Namespace) -> int:
    outputs = {name: _checked_kind(name, args.file) for name in args.output or ["-"]}

    from chordrec.audio import open_mono
    from chordrec.frontend.extractor import chromagram_of
    from chordrec.profiles import chords_in, preset_for

    preset = preset_for(args.method, bins=args.bins, weighting=args.weighting)
    with (
        opened(args.file) as source,
        progress_bar() as progress,
        open_mono(source or "", rate=preset.front_end.sample_rate, progress=progress) as audio,
    ):
        chromagram = chromagram_of(preset.front_end, audio, args.tuning)
    for name, kind in outputs.items():
        if kind == "lab":
            content = formats.render(chords_in(chromagram, audio.duration, preset.decoder), "lab")
        else:
            content = _render(chromagram, kind, f"{audio.title} ({args.method})")
        if name == "-":
            sys.stdout.write(content.decode())
        else:
            write_atomically(name, content)
    return 0


def _checked_kind(output: str, source: str) -> str:
    kind = "csv" if output == "-" else Path(output).suffix.lower().lstrip(".")
    refuse_overwrite(output, [source])
    if kind not in KINDS:
        raise UsageError(f"{output}: cannot tell the format; end the name in one of .{' .'.join(KINDS)}")
    formats.check_installed(kind)
    return kind


def _render(chromagram: Chromagram, kind: str, title: str) -> bytes:
    import numpy as np

    file = io.BytesIO()
    times, values, labels = chromagram.times, chromagram.values, chromagram.labels
    if kind == "csv":
        table, styles = np.column_stack([times, values]), ["%.4f"] + ["%.5g"] * len(labels)
        np.savetxt(file, table, styles, ",", header=",".join(["time", *labels]), comments="")
    elif kind == "npz":
        np.savez_compressed(file, version=NPZ_VERSION, times=times, values=values, labels=labels)
    else:
        from chordrec.views.plot import render_chromagram

        return render_chromagram(chromagram, "png" if kind == "png" else "svg", title)
    return file.getvalue()
