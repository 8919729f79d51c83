# SPDX-License-Identifier: GPL-2.0
"""Read a JSON object, and check the type of each value that is taken."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from . import files
from .errors import ReportError

T = TypeVar("T")

NAMES = {str: "a string", bool: "true or false", dict: "an object",
         list: "an array", float: "a number"}


@dataclass
class Document:
    """A key that is absent reads as null, and a null as empty."""
    path: Path
    values: dict[str, Any]

    def checked(self, key: str, value: Any, kind: type[T]) -> T:
        if kind is float and type(value) is int and abs(value) < 1e30:
            value = float(value)
        if not isinstance(value, kind) or (isinstance(value, float)
                                           and not abs(value) < 1e30):
            raise ReportError(f"{self.path}: '{key}' has {value!r:.40}, "
                              f"where {NAMES[kind]} belongs")
        return value

    def get(self, key: str, kind: type[T]) -> T:
        value = self.values.get(key)
        return kind() if value is None else self.checked(key, value, kind)

    def number(self, key: str, divisor: float = 1) -> float | None:
        if self.values.get(key) is None:
            return None
        return self.get(key, float) / divisor

    def array(self, key: str, kind: type[T]) -> list[T]:
        return [self.checked(key, item, kind) for item in self.get(key, list)]

    def child(self, key: str) -> "Document":
        return Document(self.path, self.get(key, dict))

    def children(self, key: str) -> list["Document"]:
        return [Document(self.path, item) for item in self.array(key, dict)]


def read(path: Path, what: str, required: list[str]) -> Document:
    with files.opened(path, "strict") as file:
        content = file.read().rstrip()
    if not content:
        raise ReportError(f"{path}: it is empty")
    try:
        values = json.loads(content)
    except json.JSONDecodeError as error:
        cut = content.lstrip()[0] == "{" and content[-1] != "}"
        cause = ("the file is cut off" if cut or error.pos == len(content)
                 else f"it is not JSON ({error.msg})")
        raise ReportError(f"{path}: line {error.lineno}: {cause}") from error
    except (RecursionError, ValueError) as error:
        raise ReportError(f"{path}: it is not {what}") from error
    for key in required:
        if not isinstance(values, dict) or key not in values:
            raise ReportError(f"{path}: it has no key '{key}', so it is not "
                              f"{what}")
    return Document(path, values)
