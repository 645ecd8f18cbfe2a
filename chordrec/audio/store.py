"""Keeping decoded blocks for the next pass."""

from __future__ import annotations

import contextlib
import tempfile
from typing import IO

import numpy as np

from chordrec.errors import AudioError
from chordrec.files import cause_of
from chordrec.observations import Floats

MEMORY_BYTES = 32 << 20  # 17 minutes at 8 kHz


class BlockStore:
    """A list of float32 blocks that overflows into a temporary file, which not even a crash leaves behind."""

    def __init__(self) -> None:
        self._kept: list[Floats] = []
        self._kept_bytes = 0
        self._spilled: list[tuple[int, int]] = []  # the offset and the length of each
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return len(self._kept) + len(self._spilled)

    def append(self, block: Floats) -> None:
        if self._kept_bytes < MEMORY_BYTES:
            self._kept.append(block)
            self._kept_bytes += block.nbytes
            return
        try:
            self._file = self._file or tempfile.TemporaryFile(prefix="chordrec-")  # noqa: SIM115
            self._spilled.append((self._file.seek(0, 2), len(block)))
            self._file.write(block.data)
            self._file.flush()
        except OSError as error:
            raise no_temporary_space(error) from None

    def __getitem__(self, index: int) -> Floats:
        if index < len(self._kept) or self._file is None:
            return self._kept[index]
        offset, length = self._spilled[index - len(self._kept)]
        block = np.empty(length, np.float32)
        self._file.seek(offset)
        self._file.readinto(block)  # type: ignore[attr-defined]
        return block

    def close(self) -> None:
        if self._file is not None:
            with contextlib.suppress(OSError):  # a full disk has been reported already
                self._file.close()


def no_temporary_space(error: OSError) -> AudioError:
    return AudioError(f"cannot keep a temporary copy: {cause_of(error)}; set TMPDIR to a folder with room")
