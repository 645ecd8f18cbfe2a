"""JSON documents: writing them readably, and reading them without trusting any value."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from chordrec.errors import LabelError
from chordrec.files import cause_of, printable

Value = TypeVar("Value")

MAX_DOCUMENT_MB = 64  # a day of chords and beats is 20 MB as JAMS
MAX_TIME_S = 7 * 24 * 3600
_WIDEST_LINE = 110  # characters


def dumps(document: dict[str, Any]) -> str:
    """JSON with one span or beat to a line, so that it can be read, edited and compared."""

    def written(value: Any, indent: str) -> str:
        flat, inner = json.dumps(value, allow_nan=False), indent + "  "
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(inner + written(item, inner) for item in value) + f"\n{indent}]"
        if isinstance(value, dict) and len(flat) > _WIDEST_LINE and not _is_record(value):
            fields = (f"{inner}{json.dumps(name)}: {written(item, inner)}" for name, item in value.items())
            return "{\n" + ",\n".join(fields) + f"\n{indent}}}"
        return flat

    return written(document, "") + "\n"


def _is_record(fields: dict[str, Any]) -> bool:
    return "confidence" in fields


@dataclass(frozen=True)
class Node:
    """A value that knows where it was found, so that a complaint can say so."""

    value: Any
    file: str
    place: str = ""

    def error(self, cause: object) -> LabelError:
        return LabelError(printable(f"{self.file}{', ' if self.place else ''}{self.place}: {cause}"))

    def expected(self, what: str) -> LabelError:
        kinds: dict[type, str] = {dict: "an object", list: "a list"}
        return self.error(
            f"expected {what}, not {kinds.get(type(self.value)) or json.dumps(self.value)[:40]}"
        )

    def fields(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            raise self.expected("an object")
        return self.value

    def has(self, name: str) -> bool:
        return name in self.fields()

    def get(self, name: str) -> Node:
        """A field, which holds None if it is absent, as do the fields of an absent object."""
        value = None if self.value is None else self.fields().get(name)
        return Node(value, self.file, f"{self.place}.{name}".lstrip("."))

    def __getitem__(self, name: str) -> Node:
        if not self.has(name):
            raise self.error(f'"{name}" is missing')
        return self.get(name)

    def items(self) -> list[Node]:
        if not isinstance(self.value, list):
            raise self.expected("a list")
        return [Node(item, self.file, f"{self.place}[{index}]") for index, item in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.expected("text")
        return self.value

    def number(self, lowest: float, highest: float) -> float:
        if type(self.value) not in (int, float) or not lowest <= self.value <= highest:
            raise self.expected(f"a number from {lowest:g} to {highest:g}")
        return float(self.value)

    def whole_number(self, lowest: int, highest: int) -> int:
        if self.number(lowest, highest) % 1:
            raise self.expected("a whole number")
        return int(self.value)

    def seconds(self) -> float:
        return self.number(0, MAX_TIME_S)

    def probability(self) -> float:
        return self.number(0, 1)

    def parsed(self, parse: Callable[[str], Value]) -> Value:
        text = self.text()
        try:
            return parse(text)
        except LabelError as error:
            raise self.error(error) from None

    def maybe(self, read: Callable[[Node], Value]) -> Value | None:
        return None if self.value is None else read(self)


def holds_json(path: Path) -> bool:
    """By its extension, or else by how it begins."""
    if path.suffix.lower() in (".json", ".jams"):
        return True
    try:
        if not path.is_file():  # to look into a pipe is to take from it
            return False
        with open(path, "rb") as file:
            return file.read(200).translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n").startswith(b'{"')
    except (OSError, ValueError):
        return False


def read(path: Path) -> Node:
    name = printable(path)
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_DOCUMENT_MB * 1_000_000 + 1)
    except FileNotFoundError:
        raise LabelError(f"{name}: no such file") from None
    except (OSError, ValueError) as error:
        raise LabelError(f"{name}: cannot read: {cause_of(error)}") from None
    if len(data) > MAX_DOCUMENT_MB * 1_000_000:
        raise LabelError(f"{name}: the file is larger than the limit of {MAX_DOCUMENT_MB} MB")
    if not data.strip():
        raise LabelError(f"{name}: the file is empty")
    try:
        return Node(json.loads(data, object_pairs_hook=_without_twins), name)
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise LabelError(
            f"{place}: this is not valid JSON: {error.msg.lower().removesuffix(' at')}"
        ) from None
    except LabelError as error:
        raise LabelError(f"{name}: {printable(error)}") from None
    except UnicodeError:
        raise LabelError(f"{name}: JSON must be text in UTF-8 or UTF-16") from None
    except (RecursionError, ValueError):
        raise LabelError(f"{name}: the JSON is nested too deeply, or holds too long a number") from None


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise LabelError(f'"{name[:40]}" is given twice in one object')
        fields[name] = value
    return fields
