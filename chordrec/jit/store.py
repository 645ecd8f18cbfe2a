"""Where machine code is kept between processes. Anything that is missing or damaged is compiled again."""

from __future__ import annotations

import os
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from types import FunctionType

from chordrec.errors import OutputError
from chordrec.files import write_atomically
from chordrec.jit.native import MachineCode

FORMAT_VERSION = 1  # part of each name, so that files of other versions are passed over


class Place:
    """A file is a checksum, the symbol, whether there is a result, and the object file, each on a line."""

    def __init__(self, function: FunctionType, identity: str) -> None:
        name = f"{function.__name__}-{sha256(identity.encode()).hexdigest()[:32]}.{FORMAT_VERSION}.kernel"
        self._paths = [folder / name for folder in _folders(function)]

    def read(self) -> MachineCode | None:
        for path in self._paths:
            with suppress(OSError):
                checksum, _, content = path.read_bytes().partition(b"\n")
                if checksum == _checksum(content):
                    symbol, has_result, object_file = content.split(b"\n", 2)
                    return MachineCode(symbol.decode(), has_result == b"1", object_file)
        return None

    def write(self, code: MachineCode) -> None:
        """In the first folder that will take it, if any will."""
        content = b"%s\n%d\n%s" % (code.symbol.encode(), code.has_result, code.object_file)
        for path in self._paths:
            with suppress(OSError, OutputError):
                path.parent.mkdir(parents=True, exist_ok=True)
                return write_atomically(path, _checksum(content) + b"\n" + content)


def _folders(function: FunctionType) -> list[Path]:
    """Those that Numba would use: the one that is asked for, or else beside the source or the user's own."""
    if asked := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(asked, "chordrec")]
    caches = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    beside = Path(function.__code__.co_filename).with_name("__pycache__")
    return [beside, caches / "chordrec"] if caches.is_absolute() else [beside]


def _checksum(content: bytes) -> bytes:
    return sha256(content).hexdigest().encode()
