"""From a path, an open file or an array to a `Recording`."""

from __future__ import annotations

import io
import os
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import IO, Any, cast

from numpy.typing import ArrayLike

from chordrec.audio import headers
from chordrec.audio.arrays import open_array
from chordrec.audio.content import Content
from chordrec.audio.recording import Recording
from chordrec.audio.resampling import ResamplerName
from chordrec.audio.sound import CUT_SHORT, Chunk, Sound
from chordrec.audio.store import no_temporary_space
from chordrec.errors import AudioError, UsageError
from chordrec.files import StrPath, cause_of, printable

AudioSource = StrPath | IO[bytes] | ArrayLike

MAX_PIPED_BYTES = 32 << 30  # twice a day of CD audio; an endless pipe must not fill the disk
_COPY_BYTES = 1 << 20
_STDIN = "standard input"


class _SpooledPath(type(Path())):  # type: ignore[misc]
    """Where standard input was saved. Messages do not show this path, which the user never chose."""


@contextmanager
def open_mono(
    source: AudioSource,
    *,
    rate: int,
    resampler: ResamplerName = "soxr",
    sample_rate: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Recording]:
    """Open `source` as mono at `rate` hertz. Only an array has, and needs, a `sample_rate`.

    An open file is read from its beginning, and left open.
    """
    is_path = isinstance(source, str | os.PathLike)
    path = source if isinstance(source, Path) else Path(os.fsdecode(cast(str, source))) if is_path else None
    name = _name_of(source)
    with ExitStack() as cleanup:
        try:
            if is_path or hasattr(source, "read"):
                if sample_rate is not None:
                    raise UsageError(f"{name}: a file has its own sample rate; sample_rate is for arrays")
                sound = _open_sound(_open_content(source, cleanup), cleanup)
            else:
                sound = open_array(source, sample_rate)
        except AudioError as error:
            raise AudioError(f"{name}: {error}") from None
        audio = Recording(sound, name=name, path=path, rate=rate, resampler=resampler, progress=progress)
        if path and not audio.title:
            audio.title = printable(path.stem)
        yield cleanup.enter_context(closing(audio))


@contextmanager
def spooled_stdin() -> Iterator[Path]:
    """Save standard input for as long as the context lasts: no decoder reads every format from a pipe."""
    if sys.stdin is None or sys.stdin.isatty():
        raise UsageError('"-" reads audio from standard input, but nothing is piped in')
    with ExitStack() as cleanup:
        try:
            path = _SpooledPath(
                cleanup.enter_context(tempfile.TemporaryDirectory(prefix="chordrec-")), _STDIN
            )
            with open(path, "wb") as file:
                _copy(sys.stdin.buffer, file)
        except OSError as error:
            raise AudioError(f"{_STDIN}: {no_temporary_space(error)}") from None
        except AudioError as error:
            raise AudioError(f"{_STDIN}: {error}") from None
        yield path


def _name_of(source: object) -> str:
    if isinstance(source, _SpooledPath):
        return _STDIN
    if isinstance(source, str | os.PathLike):
        return printable(os.fsdecode(source)) or '""'
    if hasattr(source, "read"):
        name = getattr(source, "name", None)
        return printable(name) if isinstance(name, str) else "the open file"
    return "the array"


def _open_content(source: Any, cleanup: ExitStack) -> Content:
    if isinstance(source, io.TextIOBase):
        raise UsageError(f'{_name_of(source)}: open audio in binary mode ("rb")')
    try:
        file = source if hasattr(source, "read") else cleanup.enter_context(_open_path(source))
        return Content(file if hasattr(file, "seekable") and file.seekable() else _spooled(file, cleanup))
    except FileNotFoundError:
        is_address = "://" in str(source)
        raise AudioError("no such file" + "; download it first" * is_address) from None
    except (OSError, ValueError) as error:
        raise AudioError(f"cannot read: {cause_of(error)}") from None


def _open_path(path: StrPath) -> IO[bytes]:
    mode = os.stat(path).st_mode
    if stat.S_ISDIR(mode):
        raise AudioError("this is a folder; `chordrec annotate` takes folders")
    if stat.S_ISCHR(mode) or stat.S_ISBLK(mode):
        raise AudioError("this is a device, not an audio file")
    return open(path, "rb", buffering=0)


def _spooled(pipe: IO[bytes], cleanup: ExitStack) -> IO[bytes]:
    try:
        file = cleanup.enter_context(tempfile.TemporaryFile(prefix="chordrec-"))  # noqa: SIM115
        _copy(pipe, file)
    except OSError as error:
        raise no_temporary_space(error) from None
    return file


def _copy(pipe: IO[bytes], file: IO[bytes]) -> None:
    while True:
        try:
            data = pipe.read(_COPY_BYTES)
        except OSError as error:
            raise AudioError(f"cannot read: {cause_of(error)}") from None
        if not data:
            return file.flush()
        file.write(data)
        if file.tell() > MAX_PIPED_BYTES:
            raise AudioError(f"the pipe holds more than the limit of {MAX_PIPED_BYTES >> 30} GiB")


def _open_sound(content: Content, cleanup: ExitStack) -> Sound:
    try:
        if cause := headers.why_not_audio(content):
            raise AudioError(cause)
        header = headers.inspect(content)
        sound = None
        # Each decoder is imported only for a file that needs it: PyAV takes as long as a whole song.
        if header.is_pcm:
            from chordrec.audio.pcm import open_pcm

            sound = open_pcm(content, cleanup)
        if sound is None:
            from chordrec.audio.ffmpeg import open_ffmpeg

            sound = open_ffmpeg(content, header, cleanup)
    finally:
        content.check()  # a failing disk explains whatever else went wrong
    if header.is_cut:
        sound.complaints.append(CUT_SHORT)
    sound.chunks = _checked(sound.chunks, content)
    return sound


def _checked(chunks: Iterator[Chunk], content: Content) -> Iterator[Chunk]:
    yield from chunks
    content.check()
