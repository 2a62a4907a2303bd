"""An answer as inert data: nothing in it can run, and its size is bounded."""

from dataclasses import dataclass, field
from typing import Any

# A formula is a list of steps. A step is ("symbol", name), ("fraction", p, q), ("decimal", value),
# or an operation followed by the positions of the earlier steps that it takes.
Step = tuple[Any, ...]
LEAVES = ("symbol", "fraction", "decimal")
CONSTANTS = ("pi", "e", "i", "true", "false")
FUNCTIONS = (
    *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh", "erf", "gamma"),
)
KINKS = ("abs", "sign", "floor", "ceiling", "min", "max", "heaviside", "piecewise")
SIGNS = {"add": " + ", "mul": "*", "pow": "**", "<": " < ", "<=": " <= ", ">": " > "}
SIGNS |= {">=": " >= ", "==": " == ", "!=": " != ", "and": " & ", "or": " | "}
OPERATIONS = {*CONSTANTS, *FUNCTIONS, *KINKS, *SIGNS, "atan2", "not", "re", "im"}

MAX_COST, MAX_NESTING, MAX_BITS, MAX_TEXT = 30_000, 6, 4000, 300


class Refusal(Exception):
    """The answer cannot be checked; the message tells the student why."""


class Budget:
    """Counts the work that an answer will take, and refuses it when that is too much."""

    def __init__(self) -> None:
        self.left = MAX_COST

    def spend(self, cost: int) -> None:
        self.left -= cost
        if self.left < 0:
            raise Refusal("Your answer is too large to check. Simplify it.")

    def spend_on(self, step: Step) -> None:
        if step[0] == "fraction" and max(abs(step[1]), step[2]).bit_length() > MAX_BITS:
            raise Refusal("Your answer holds a number that is too long to check.")
        slow = step[0] in FUNCTIONS or step[0] in ("pow", "atan2", "symbol")
        self.spend(600 if step[0] in ("erf", "gamma") else 60 if slow else max(1, len(step) - 1))


@dataclass(frozen=True, repr=False)
class Answer:
    """One of the forms blank, text, formula, parts, named, calls, error and unreadable."""

    form: str
    text: str = ""
    shape: tuple[int, ...] = ()  # (), (n,) or (rows, columns)
    steps: tuple[Step, ...] = ()
    entries: tuple[int, ...] = ()  # the step that gives each entry, row by row
    parts: dict[str, "Answer"] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return sorted({step[1] for step in self.steps if step[0] == "symbol"})

    @property
    def whole_numbers(self) -> bool:
        """Whether it is made of whole numbers and symbols alone, with no root and no function."""
        plain = all(step[0] in ("symbol", "fraction", "add", "mul", "pow") for step in self.steps)
        return plain and all(step[2] == 1 for step in self.steps if step[0] == "fraction")

    @property
    def varying(self) -> list[bool]:
        """For each step, whether it holds a symbol."""
        found: list[bool] = []
        for step in self.steps:
            found.append(step[0] == "symbol" or any(found[each] for each in inputs_of(step)))
        return found

    def uses(self, *operations: str) -> bool:
        return any(step[0] in operations for step in self.steps)

    def __repr__(self) -> str:
        if self.form == "named":
            return shorten(", ".join(f"{name}: {part}" for name, part in self.parts.items()), 2000)
        if self.parts:
            return shorten("; ".join(map(repr, self.parts.values())), 2000)
        if self.form != "formula":
            return self.text or "..."
        written: list[str] = []
        for step in self.steps:
            written.append(shorten(self._write(step, written)))
        cells = [written[entry] for entry in self.entries]
        for size in reversed(self.shape):
            cells = [f"[{', '.join(cells[i : i + size])}]" for i in range(0, len(cells), size)]
        return shorten(cells[0], 2000)

    def _write(self, step: Step, written: list[str]) -> str:
        operation, *arguments = step
        if operation in LEAVES:
            return "/".join(map(str, arguments)).removesuffix("/1")
        if operation not in SIGNS:
            inner = ", ".join(written[each] for each in arguments)
            return f"{operation}({inner})" if arguments else operation
        texts = []
        for each in arguments:
            inner, text = self.steps[each][0], written[each]
            loose = inner in SIGNS or "/" in text or text.startswith("-")
            tight = operation == "add" or (operation == "mul" and inner != "add")
            texts.append(f"({text})" if loose and not tight else text)
        return SIGNS[operation].join(texts).replace("-1*", "-").replace("+ -", "- ")


def inputs_of(step: Step) -> tuple[int, ...]:
    """The positions of the earlier steps that a step takes."""
    return () if step[0] in LEAVES else step[1:]


def shorten(text: str, length: int = MAX_TEXT) -> str:
    """Printable text on one line, cut to a length."""
    clean = "".join(each if each.isprintable() else " " for each in text[:length])
    return clean if len(text) <= length else clean[:-1] + "…"
