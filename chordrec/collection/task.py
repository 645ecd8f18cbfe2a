"""What `annotate` does to one recording."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from chordrec._version import __version__
from chordrec.errors import ChordrecError, UsageError
from chordrec.formats import FORMATS, ViewOptions, check_installed, format_for, render
from chordrec.theory import Key
from chordrec.theory.vocabulary import check_vocabulary


class Result(NamedTuple):
    key: str  # empty if there is none
    tuning_hz: float | None
    duration: float
    contents: dict[str, bytes]  # by format


@dataclass(frozen=True)
class Task:
    """Returns the files' contents and writes nothing, so that a worker may die at any moment."""

    formats: tuple[str, ...]
    options: dict[str, Any] = field(hash=False)  # of `recognize`
    view: ViewOptions
    recogniser: str  # the version and the preset's fingerprint, as the process that made this has them

    @classmethod
    def checked(cls, formats: str | Iterable[str], options: dict[str, Any], view: ViewOptions) -> Task:
        """Refuse a wrong option once, now, rather than once for every file."""
        from chordrec.pipeline import check_tuning
        from chordrec.rhythm.tracker import check_rhythm

        words = [formats] if isinstance(formats, str) else formats
        names = tuple(dict.fromkeys(format_for(None, name) for word in words for name in word.split(",")))
        if not names:
            raise UsageError("name at least one format")
        for name in names:
            check_installed(name)
        check_vocabulary(options["vocabulary"])
        check_tuning(options["tuning_hz"])
        check_rhythm(options["bpm"], options["metre"])
        Key.of(0, "major").name(view.notation)  # raises if there is no such notation
        settled = options | {
            "key": Key.parse(options["key"]) if isinstance(options["key"], str) else options["key"],
            "beats": bool(options["beats"]) or any(FORMATS[name].needs_beats for name in names),
            **{name: options[name] and float(options[name]) for name in ("tuning_hz", "bpm")},
        }
        return cls(names, settled, view, _recogniser(options["preset"]))

    @property
    def settings(self) -> str:
        """A digest of everything but the audio that bears on a result."""
        options = sorted(item for item in self.options.items() if item[0] != "preset")
        return sha256(repr((self.recogniser, options, self.view)).encode()).hexdigest()[:16]

    def __call__(self, path: Path) -> Result:
        from chordrec.pipeline import recognize

        if (here := _recogniser(self.options["preset"])) != self.recogniser:
            raise ChordrecError(
                f"its worker has chordrec {here}, but the job was started with {self.recogniser}"
            )
        analysis = recognize(path, **self.options)
        contents = {name: render(analysis, name, self.view) for name in self.formats}
        return Result(str(analysis.key or ""), analysis.tuning_hz, analysis.duration, contents)


def _recogniser(preset: Any) -> str:
    from chordrec.presets import get_preset

    return f"{__version__} ({get_preset(preset).fingerprint})"
