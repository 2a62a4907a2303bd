"""Matrices, vectors and tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import fsum  # sum() rounds differently before Python 3.12
from typing import Any

import numpy as np

from femkit.notation.factors import divided, in_front, shared_factor
from femkit.notation.formulas import LONG, equal_to, value
from femkit.notation.page import EQUALS, GREY, NOTHING, Math, joined, math, on_lines
from femkit.notation.typeset import stacked
from femkit.notation.width import PAGE, SAFE

# The depth and the height of a row, in em. Struts hold rows to them, so that labels line up.
_LOW, _TALL = (0.35, 1.3), (1.05, 2.65)


@dataclass(frozen=True)
class Matrix:
    """A matrix or, with one column, a vector. `rows` and `columns` label it, in grey."""

    cells: list[list[Math]]
    factor: Math = NOTHING
    rows: Sequence[Math] = ()
    columns: Sequence[Math] = ()
    values: np.ndarray | None = field(default=None, compare=False)  # with the factor in them

    @property
    def tall(self) -> list[bool]:
        return [any(r"\frac" in cell.latex for cell in row) for row in self.cells]

    @property
    def widths(self) -> list[float]:
        labels = [[_small(label) for label in self.columns]] if self.columns else []
        return [max(cell.width for cell in c) + 1 for c in zip(*self.cells, *labels, strict=True)]

    def reads_like(self, other: "Matrix") -> bool:
        return (self.factor.text, self._text()) == (other.factor.text, other._text())

    def written(self, tall: Sequence[bool] = ()) -> Math:
        """`tall` says which rows need room for a fraction, to line up with another matrix."""
        sizes = [_TALL if each else _LOW for each in tall or self.tall]
        struts = [rf"\rule[-{depth}em]{{0em}}{{{height}em}}" for depth, height in sizes]
        cells = [[_displayed(cell) for cell in row] for row in self.cells]
        for j, label in enumerate(self.columns):
            above = rf"{label.coloured(GREY).latex}\rule[-0.5em]{{0em}}{{1em}}"
            cells[0][j] = rf"\smash{{\overset{{{above}}}{{{cells[0][j]}{struts[0]}}}}}"
        latex = rf"\left[{_stacked(cells, struts)}\right]"
        if self.columns:  # room for their labels
            latex = rf"\overset{{\rule{{0em}}{{1.2em}}}}{{{latex}}}"
        labels = [_small(label) for label in self.rows]
        if labels:
            latex += _stacked([[label.latex] for label in labels], struts)
        size = fsum(self.widths) + 0.5 + max((label.width + 0.3 for label in labels), default=0)
        return self.factor + Math(latex, self._text(), size)

    def _text(self) -> str:
        texts = [[cell.text for cell in row] for row in self.cells]
        labels = f"  # {joined(self.rows).text}" if self.rows else ""
        if len(texts[0]) == 1:
            return f"[{', '.join(text for (text,) in texts)}]{labels}"
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        lines = ",\n ".join(f"[{', '.join(map(str.rjust, row, widths))}]" for row in texts)
        if self.columns and list(self.columns) != list(self.rows):
            labels = f"  # columns {joined(self.columns).text}"
        return f"[{lines}]{labels}"


def matrix(
    values: np.ndarray, rows: Sequence[Math] = (), columns: Sequence[Math] = (), factor: Any = None
) -> Matrix:
    """Values after their common factor, or after `factor` if that is given."""
    if factor is None:
        factor = shared_factor(values) if np.count_nonzero(values) > 1 else 1
    inside = divided(values, factor).reshape(len(values), -1)
    cells = [[value(each) for each in row] for row in inside]
    return Matrix(cells, in_front(factor), rows, columns, values)


def column(entries: Sequence[Math]) -> Matrix:
    return Matrix([[entry] for entry in entries])


def aligned(*matrices: Matrix) -> list[Math]:
    """Matrices of one equation, with their rows on the same lines."""
    tall = [any(row) for row in zip(*(each.tall for each in matrices), strict=True)]
    return [each.written(tall) for each in matrices]


def fits(*formulas: Math) -> bool:
    return fsum(formula.width for formula in formulas) <= PAGE


def named(name: Math, whole: Matrix, colour: str | None = None) -> list[Math]:
    """name = matrix or, if that is too wide, its columns a few at a time, or its entries."""
    start = name.coloured(colour) + EQUALS
    parts, first, count = [], 0, len(whole.widths)
    if fits(start, whole.written()):
        return [start + whole.written().coloured(colour)]
    singles = (_some_columns(name, whole, j, j + 1)[1] for j in range(count))
    if whole.values is not None and not all(map(fits, singles)):
        return [line.coloured(colour) for line in _entries(name, whole.values)]
    while first < count:
        options = [_some_columns(name, whole, first, last) for last in range(count, first, -1)]
        last, part = next((each for each in options if each[1].width <= SAFE), options[-1])
        parts.append(part.coloured(colour))
        first = last
    return parts


def table(headings: Sequence[str | Math], rows: list[list[Math]]) -> Math:
    cells = [[h if isinstance(h, Math) else math(rf"\text{{{h}}}", h) for h in headings], *rows]
    head, *body = (" & ".join(cell.latex for cell in row) for row in cells)
    layout, lines = "l|" + "l" * (len(headings) - 1), r" \\ ".join(body)
    latex = rf"\begin{{array}}{{{layout}}} {head} \\ \hline {lines} \end{{array}}"
    columns = list(zip(*cells, strict=True))
    widths = [max(len(cell.text) for cell in each) for each in columns]
    text = ("  ".join(map(str.ljust, (c.text for c in row), widths)).rstrip() for row in cells)
    return Math(latex, "\n".join(text), fsum(max(c.width for c in each) + 1 for each in columns))


def _some_columns(name: Math, whole: Matrix, first: int, last: int) -> tuple[int, Math]:
    cells = [row[first:last] for row in whole.cells]
    part = replace(whole, cells=cells, columns=whole.columns[first:last])
    which = f"columns {first + 1}–{last}" if last > first + 1 else f"column {last}"
    latex = rf"\underset{{\text{{{which}}}}}{{{name.latex}}}"
    label = Math(latex, f"{name.text}[:, {first}:{last}]", max(name.width, 4.5))
    return last, label + EQUALS + part.written()


def _entries(name: Math, values: np.ndarray) -> list[Math]:
    lines = []
    for place, entry in np.ndenumerate(values):
        if entry != 0:
            which = f"entry {', '.join(str(i + 1) for i in place)}"
            latex = rf"\underset{{\text{{{which}}}}}{{{name.latex}}}"
            label = Math(latex, f"{name.text}{list(place)}", max(name.width, 4.5))
            lines += on_lines([label, *equal_to(entry, LONG)])
    if np.count_nonzero(values) < values.size:
        lines.append(math(r"\text{The other entries are 0.}", "The other entries are 0."))
    return lines


def _small(label: Math) -> Math:
    return Math(rf"{{\scriptstyle {label.coloured(GREY).latex}}}", label.text, 0.75 * label.width)


def _displayed(cell: Math) -> str:
    return rf"\displaystyle {cell.latex}" if r"\frac" in cell.latex else cell.latex


def _stacked(cells: list[list[str]], struts: list[str]) -> str:
    """A strut follows its cell, since a minus after it would be spaced as a subtraction."""
    return stacked([[row[0] + strut, *row[1:]] for row, strut in zip(cells, struts, strict=True)])
