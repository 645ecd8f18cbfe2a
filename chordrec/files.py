"""Writing files safely, and showing their names safely."""

from __future__ import annotations

import contextlib
import errno
import os
import re
import stat
from collections.abc import Iterable
from pathlib import Path

from chordrec.errors import OutputError, UsageError

StrPath = str | os.PathLike[str]

PARTIAL_PREFIX = ".chordrec-partial-"  # a file that is still being written

# Control characters, line separators, the marks that reorder text, surrogates, and what XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class DiskFullError(OutputError):
    """There is no room for this file, and so no point in trying the next."""


def printable(text: object) -> str:
    """`text` as one line that any encoder accepts and no terminal obeys."""
    line = str(text)
    with contextlib.suppress(UnicodeError):  # under an ASCII locale, a UTF-8 name arrives as surrogates
        line = line.encode("utf-8", "surrogateescape").decode("utf-8")
    return _UNPRINTABLE.sub(lambda match: " " if match[0] in "\t\r\n" else "\ufffd", line)


def cause_of(error: Exception) -> str:
    """Why a call to the system failed, without the number and the path: ``permission denied``."""
    cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
    cause = "embedded null byte" if "embedded null" in cause else cause  # each Python words it differently
    return printable(cause[0].lower() + cause[1:])


def write_atomically(path: StrPath, data: bytes | str | Iterable[bytes]) -> None:
    """Write all of `data` (text as UTF-8), or leave `path` as it was. Its folder must exist."""
    encoded = data.encode("utf-8", "replace") if isinstance(data, str) else data
    content = [encoded] if isinstance(encoded, bytes) else encoded
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is None or stat.S_ISREG(mode):
            _replace(Path(os.path.realpath(path)), content, mode)
        else:  # a device or a pipe, such as /dev/null, must not be replaced by a file
            with open(path, "wb") as file:
                file.writelines(content)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        raise cannot_write(path, error) from None


def cannot_write(path: StrPath, error: Exception) -> OutputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else cause_of(error)
    is_full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return (DiskFullError if is_full else OutputError)(f"{printable(path)}: cannot write: {cause}")


def _replace(path: Path, content: Iterable[bytes], mode: int | None) -> None:
    partial = path.parent / (PARTIAL_PREFIX + os.urandom(8).hex())
    try:
        with open(partial, "xb") as file:
            file.writelines(content)
        if mode is not None:
            with contextlib.suppress(OSError):  # FAT and some network shares have no permissions
                os.chmod(partial, stat.S_IMODE(mode))
        os.replace(partial, path)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(partial)
        raise


def refuse_overwrite(output: StrPath, inputs: Iterable[StrPath | None]) -> None:
    """Raise `UsageError` if `output` is one of `inputs`, under whatever name or link."""
    for source in inputs:
        if source is not None and _is_same_file(output, source):
            raise UsageError(
                f"{printable(output)}: this is also an input; choose another name for the output"
            )


def _is_same_file(one: StrPath, other: StrPath) -> bool:
    try:
        return os.path.samefile(one, other) and os.path.isfile(one)
    except (OSError, ValueError):
        return False
