"""``chordrec listen``: the chords of a microphone or a pipe, as they are played."""

from __future__ import annotations

import argparse
import json
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from io import BufferedIOBase
from typing import TYPE_CHECKING, Any, cast

from chordrec.cli import options
from chordrec.errors import AudioError, UsageError
from chordrec.theory import VOCABULARIES, Key

if TYPE_CHECKING:
    from chordrec.stream import LiveSpan

DESCRIPTION = (
    "Names the chords that the microphone hears, about a second after they are played. Ctrl-C ends it."
)
EPILOG = """\
examples:
  chordrec listen
  ffmpeg -i song.mp3 -f s16le -ac 1 -ar 44100 - | chordrec listen - --rate 44100 --json"""

PIPE_RATE_HZ = 44100
REMEMBERED_CHORDS = 8


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description, parser.epilog = DESCRIPTION, EPILOG
    parser.add_argument(
        "input", nargs="?", choices=["-"], help="16-bit little-endian mono PCM on standard input"
    )
    parser.add_argument(
        "--rate",
        type=options.number(int, 2000, 768_000),
        metavar="HZ",
        help=f"the sample rate; by default the microphone's own, or {PIPE_RATE_HZ} for a pipe",
    )
    parser.add_argument("--json", action="store_true", help="print a line of JSON for every 200 ms")
    parser.add_argument(
        "--delay",
        type=options.number(float, 0.8, 10),
        default=1.0,
        metavar="S",
        help="the seconds to wait for a chord, from 0.8; longer is more accurate (default 1)",
    )
    parser.add_argument("--vocabulary", choices=VOCABULARIES, default="full", help="the chords to name")
    parser.add_argument("--tuning", type=options.number(float, 220, 880), metavar="HZ", help="the pitch of A")
    parser.add_argument("--key", type=options.key_name, help="the key, instead of our estimate")


def run(args: argparse.Namespace) -> int:
    from chordrec.audio.live import microphone, pcm_blocks

    if args.input is None:
        with microphone(args.rate) as (rate, blocks):
            _follow(blocks, rate, args)
    elif sys.stdin is None or sys.stdin.isatty():
        raise UsageError("pipe 16-bit mono PCM to standard input, or leave out - to use the microphone")
    elif not _follow(pcm_blocks(cast(BufferedIOBase, sys.stdin.buffer)), args.rate or PIPE_RATE_HZ, args):
        raise AudioError("standard input: the audio has no samples")
    return 0


def _follow(blocks: Iterable[Any], rate: int, args: argparse.Namespace) -> bool:
    """Print until the blocks or the user's patience end. Returns whether there was any sound."""
    from chordrec.stream import Stream

    stream = Stream(rate, delay=args.delay, vocabulary=args.vocabulary, tuning_hz=args.tuning, key=args.key)
    is_live_line = sys.stdout.isatty() and not args.json
    show: Callable[[LiveSpan], None] = (
        _print_json if args.json else _LiveLine() if is_live_line else _Changes()
    )
    with suppress(KeyboardInterrupt):
        for block in blocks:
            for span in stream.push(block):
                show(span)
    remaining = stream.close()
    for span in remaining:
        show(span)
    if is_live_line:
        print()
    return bool(remaining)


def _print_json(span: LiveSpan) -> None:
    record = {
        "start": span.start,
        "end": round(span.end, 3),
        "label": span.label,
        "confidence": round(span.confidence or 0, 3),
        "key": span.key and str(span.key),
        "key_confidence": span.key_confidence and round(span.key_confidence, 3),
    }
    print(json.dumps(record), flush=True)


class _Changes:
    """A line of time, Harte label and key whenever the chord or the key changes."""

    def __init__(self) -> None:
        self._last: tuple[object, Key | None] | None = None

    def __call__(self, span: LiveSpan) -> None:
        if (span.chord, span.key) != self._last:
            self._last = span.chord, span.key
            print(f"{span.start:.3f}\t{span.label}\t{span.key or 'N'}", flush=True)


class _LiveLine:
    """One line, rewritten: the time, the key, the chord now in bold, and the ones before it fading away."""

    def __init__(self) -> None:
        self._symbols: list[str] = []

    def __call__(self, span: LiveSpan) -> None:
        if self._symbols[:1] != [span.chord.symbol()]:
            self._symbols = [span.chord.symbol(), *self._symbols[:REMEMBERED_CHORDS]]
        head = f"{int(span.end) // 60}:{int(span.end) % 60:02}  {span.key or 'no key'!s:9} "
        now = self._symbols[0].ljust(11)
        earlier = "  ".join(self._symbols[1:])[
            : max(0, shutil.get_terminal_size().columns - len(head + now) - 1)
        ]
        print(f"\r{head}\x1b[1m{now}\x1b[0;2m{earlier}\x1b[0m\x1b[K", end="", flush=True)
