"""One section of a Gmsh file, read with every count checked against what is there."""

import re
from typing import Any

import numpy as np

from femkit.errors import ModelError


class Section:
    """The numbers of one section, taken in turn, whether they are text or bytes."""

    def __init__(self, name: str, body: bytes, types: dict[str, str] | None):
        self.name, self.body, self.types, self.at = name, body, types, 0
        if types is None:
            try:
                self.values = np.array(body.split(), dtype=float)
            except ValueError as error:
                word = str(error).partition(": b")[2][:40]
                raise self.damaged(f"{word} is not a number") from None

    def take(self, sort: str, count: int) -> np.ndarray:
        """The next `count` numbers of the sort "int", "size" or "real"."""
        width = np.dtype(self.types[sort]).itemsize if self.types else 1
        if not 0 <= count * width <= len(self.body if self.types else self.values) - self.at:
            raise self.damaged("it holds less than its counts say")
        start, self.at = self.at, self.at + count * width
        if self.types:
            values = np.frombuffer(self.body, self.types[sort], count, start)
            return values.astype(float if sort == "real" else np.int64)
        values = self.values[start : self.at]
        return values if sort == "real" else self.whole(values)

    def few(self, sort: str, count: int = 1) -> list[Any]:
        return self.take(sort, count).tolist()

    def leading_count(self) -> int:
        """The count that opens a section of version 2, which is text even in a binary file."""
        if not self.types:
            return self.few("int")[0]
        found = re.match(rb"\s*(\d{1,18})\r?\n", self.body)
        if not found:
            raise self.damaged("it does not start with a count")
        self.at = found.end()
        return int(found[1])

    def whole(self, values: np.ndarray) -> np.ndarray:
        sound = (np.abs(values) < 2**53) & (values == np.round(values))
        if not sound.all():
            raise self.damaged(f"{values[~sound][0]:g} stands where a whole number belongs")
        return values.astype(np.int64)

    def finish(self) -> None:
        if self.body[self.at :].strip() if self.types else self.at < len(self.values):
            raise self.damaged("it holds more than its counts say")

    def damaged(self, cause: str) -> ModelError:
        return ModelError(f"its ${self.name} section is damaged: {cause}.")
