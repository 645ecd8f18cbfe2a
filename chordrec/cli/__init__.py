"""The ``chordrec`` command: find the verb, parse its arguments, and say in one line what went wrong.

Each command is a module with ``configure(parser)`` and ``run(args) -> int``. Only the one that is called
is imported, and it leaves its own slow imports to ``run``, so that ``--help`` is instant.
"""

from __future__ import annotations

import argparse
import atexit
import codecs
import gc
import io
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from chordrec.errors import ChordrecError, ChordrecWarning, UsageError
from chordrec.files import printable

VERBS = ("key", "annotate", "evaluate", "listen", "chroma", "covers", "experiment", "mirex")
_TAKE_MANY = ("", "key", "annotate")
_START_UP_S = 2.0

FAILED_INPUT, WRONG_CALL = 1, 2
INTERRUPTED, CLOSED_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE


class Parser(argparse.ArgumentParser):
    """Reports a wrong call in one line, and takes no abbreviations, which a new flag would break."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        super().__init__(*args, **{"allow_abbrev": False, **kwargs})

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def report(message: object) -> None:
    """Tell the user something, in one line on standard error."""
    print(f"chordrec: {printable(str(message))}", file=sys.stderr, flush=True)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status."""
    _prepare_streams()
    if argv is None:  # unwind when killed, so that temporary files are removed
        signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
        _spare_the_collector()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", ChordrecWarning)
            warnings.showwarning = lambda message, *where, **more: report(f"warning: {message}")
            status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except ChordrecError as error:
        report(error)
        return WRONG_CALL if isinstance(error, UsageError) else FAILED_INPUT
    except BrokenPipeError:
        _abandon_output()
        return CLOSED_PIPE
    except OSError as error:
        report(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error)
        _abandon_output()
        return FAILED_INPUT
    except MemoryError:
        report("out of memory")
        return FAILED_INPUT
    except KeyboardInterrupt:
        if argv is not None:
            return INTERRUPTED
        # Python then tidies up and dies of the signal, which is what stops a shell's loop as well.
        sys.excepthook = lambda *exception: None
        raise


def _dispatch(words: list[str]) -> int:
    verb = words.pop(0) if words and words[0] in VERBS else ""
    command = import_module(f"chordrec.cli.{verb or 'analyse'}")
    parser = Parser(prog=f"chordrec {verb}".strip())
    command.configure(parser)
    try:
        words = _shield_names(words)
        args, left_over = parser.parse_known_args(words)
        if left_over:  # perhaps only because options stand between the inputs
            args = parser.parse_intermixed_args(words) if verb in _TAKE_MANY else parser.parse_args(words)
    except SystemExit as stop:  # --help and --version
        return int(stop.code or 0)
    return int(command.run(args))


def _shield_names(words: list[str]) -> list[str]:
    """Put ``./`` before file names that begin with a dash, which argparse would take for options."""

    def is_name(word: str, previous: str) -> bool:
        if not word.startswith("-") or re.fullmatch(r"-+|-[a-zA-Z]|-[\d.]+|--[a-z-]+(=.*)?", word):
            return False
        has_extension = re.search(r"\.[a-zA-Z]\w*$", word) is not None
        is_attached_output = word.startswith("-o") and previous not in ("-o", "--output")
        return os.path.lexists(word) or (has_extension and not is_attached_output)

    pairs = zip(words, ["", *words], strict=False)
    return [os.path.join(os.curdir, word) if is_name(word, previous) else word for word, previous in pairs]


def _spare_the_collector() -> None:
    """Modules hold no garbage, yet the collector would search them as they load, and again at exit."""
    gc.disable()
    resume = threading.Timer(_START_UP_S, gc.enable)
    resume.daemon = True
    resume.start()
    atexit.register(gc.freeze)


def _prepare_streams() -> None:
    """Let printing succeed when a stream is closed, or its encoding lacks a character."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            is_ascii = codecs.lookup(stream.encoding).name == "ascii"  # LANG=C, where names are UTF-8 still
            stream.reconfigure(encoding="utf-8" if is_ascii else None, errors="backslashreplace")


def _abandon_output() -> None:
    """Drop what standard output will not take, or Python would complain of it again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
