"""An open file, made fit to hand to a C library."""

from __future__ import annotations

import io
import os
from typing import IO

from chordrec.errors import AudioError
from chordrec.files import cause_of


class Content:
    """A seekable binary file without its name, so that decoders judge it by content alone.

    An exception cannot cross a C library: it would be printed, and the audio would seem to end. So a read
    that fails looks like the end of the file, and `check` raises it afterwards.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._failure: BaseException | None = None
        file.seek(0, os.SEEK_END)
        self.size = file.tell()
        self._position = 0

    def peek(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes from `offset`, wherever the decoder is reading."""
        if not 0 <= offset < self.size or self._failure:
            return b""
        try:
            self._file.seek(offset)
            return self._file.read(min(count, self.size - offset))
        except BaseException as failure:  # Ctrl-C too
            self._failure = failure
            return b""

    def read(self, count: int) -> bytes:
        data = self.peek(self._position, count)
        self._position += len(data)
        return data

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = max(0, offset + {os.SEEK_CUR: self._position, os.SEEK_END: self.size}.get(whence, 0))
        return self._position

    def tell(self) -> int:
        return self._position

    def duplicate_descriptor(self) -> int | None:
        """A rewound handle for a C library to read and close, if this is an ordinary unbuffered file."""
        if os.name != "posix" or not isinstance(self._file, io.FileIO):
            return None
        self._file.seek(0)
        return os.dup(self._file.fileno())

    def check(self) -> None:
        if isinstance(self._failure, Exception):
            raise AudioError(f"cannot read: {cause_of(self._failure)}")
        if self._failure:
            raise self._failure
