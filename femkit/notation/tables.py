"""A solution as a table of its nodes. One that is wider than the page comes in parts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from femkit.notation.formulas import LONG, TOO_LONG, equal_to
from femkit.notation.page import Math, math, one_below_another
from femkit.notation.typeset import formula_latex, number_latex, rounded
from femkit.notation.users_text import text_latex
from femkit.notation.width import SAFE

_HEADINGS = {f"u{a}": f"u_{a}" for a in "xyz"} | {f"r{a}": rf"\theta_{a}" for a in "xyz"}
_TEXT_WIDTH = 100  # characters


class Column(NamedTuple):
    values: np.ndarray  # floats or formulas
    shown: np.ndarray  # at which nodes


class _Entries(NamedTuple):
    """A column as it is printed."""

    name: str
    is_reaction: bool
    values: dict[int, Any]  # by row

    @property
    def text(self) -> str:
        return f"reaction {self.name}" if self.is_reaction else self.name

    @property
    def latex(self) -> str:
        if self.is_reaction:
            return rf"\text{{reaction }}{'_'.join(self.name)}"
        return _HEADINGS.get(self.name, self.name)


@dataclass
class NodeTable:
    labels: list[int | str]
    more: int  # nodes that are left out
    unknowns: dict[str, Column]
    reactions: dict[str, Column]
    sizes: tuple[np.ndarray, np.ndarray]  # beside these, an unknown or a reaction is rounding
    assumptions: list[sp.Rel]
    has_open: bool = False  # whether a reaction is left out, since it could be anything

    def text(self) -> str:
        def is_narrow(columns: list[_Entries]) -> bool:
            return max(map(len, self._text_table(columns).split("\n"))) <= _TEXT_WIDTH

        parts = [
            self._text_table(columns) if is_narrow(columns) else self._text_list(columns)
            for columns in self._parts(is_narrow)
        ]
        assumed = [f"assuming {each}" for each in self.assumptions]
        return "\n".join(["\n\n".join(parts), *self._notes(), *assumed])

    def latex(self) -> str:
        paragraphs = []
        for columns in self._parts(lambda columns: self._latex_table(columns).width <= SAFE):
            table = self._latex_table(columns)
            paragraphs += [[[table]]] if table.width <= SAFE else self._latex_list(columns)
        remarks = [rf"\text{{{note}}}" for note in self._notes()]
        if any(TOO_LONG in formula for formulas in paragraphs for formula in formulas):
            remarks.append(r"\text{print(solution) gives every formula in full}")
        remarks += [rf"\text{{assuming }} {formula_latex(each)}" for each in self.assumptions]
        return one_below_another(*paragraphs, *([[math(remark)]] for remark in remarks))

    def _notes(self) -> list[str]:
        notes = [f"and {self.more:,} more nodes"] if self.more else []
        if self.has_open:
            notes.append("a reaction that equilibrium leaves open is blank")
        return notes

    def _parts(self, is_narrow: Callable[[list[_Entries]], bool]) -> list[list[_Entries]]:
        """All the columns, or else unknowns and reactions apart, each in halves if that helps."""
        unknowns = _printed(self.unknowns, self.sizes[0], are_reactions=False)
        reactions = _printed(self.reactions, self.sizes[1], are_reactions=True)
        if is_narrow(unknowns + reactions):
            return [unknowns + reactions]
        parts = []
        for columns in filter(None, [unknowns, reactions]):
            middle = (len(columns) + 1) // 2
            halves = [columns[:middle], columns[middle:]]
            parts += halves if not is_narrow(columns) and all(map(is_narrow, halves)) else [columns]
        return parts

    def _rows(self, columns: list[_Entries]) -> list[tuple[int, int | str]]:
        """Reactions alone need only the rows of the supports."""
        rows = list(enumerate(self.labels))
        if not all(column.is_reaction for column in columns) or not columns:
            return rows
        return [(i, label) for i, label in rows if any(i in column.values for column in columns)]

    def _text_table(self, columns: list[_Entries]) -> str:
        table = [["node", *(column.text for column in columns)]]
        for i, label in self._rows(columns):
            table.append([str(label), *(_as_text(column.values.get(i)) for column in columns)])
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)

    def _text_list(self, columns: list[_Entries]) -> str:
        return "\n".join(
            f"node {label}: {column.text} = {_as_text(column.values[i])}"
            for i, label in self._rows(columns)
            for column in columns
            if i in column.values
        )

    def _latex_table(self, columns: list[_Entries]) -> Math:
        head = " & ".join([r"\text{node}", *(column.latex for column in columns)])
        body = r" \\[0.8ex] ".join(
            " & ".join([text_latex(label), *(_as_latex(each.values.get(i)) for each in columns)])
            for i, label in self._rows(columns)
        )
        reactions = sum(column.is_reaction for column in columns)
        layout = "|".join(filter(None, ["c", "c" * (len(columns) - reactions), "c" * reactions]))
        return math(rf"\begin{{array}}{{{layout}}} {head} \\ \hline {body} \end{{array}}")

    def _latex_list(self, columns: list[_Entries]) -> list[list[list[Math]]]:
        """Each node's values below its name, where a long formula can run over several lines."""
        paragraphs = []
        for i, label in self._rows(columns):
            formulas = [
                [math(r"\quad"), math(column.latex), *equal_to(column.values[i], LONG)]
                for column in columns
                if i in column.values
            ]
            if formulas:
                paragraphs.append([[math(rf"\text{{node }}{text_latex(label)}")]])
                short = sum(part.width for parts in formulas for part in parts) < SAFE / 2
                paragraphs += [formulas] if short else [[each] for each in formulas]
        return paragraphs


def _printed(columns: dict[str, Column], sizes: np.ndarray, are_reactions: bool) -> list[_Entries]:
    """Only what is shown, with 0 for a float that is rounding."""
    alike = np.concatenate([sizes, *(each.values for each in columns.values())])
    scale = None if alike.dtype == object else np.abs(alike).max(initial=0)
    printed = []
    for name, (values, shown) in columns.items():
        if scale is not None:
            values = np.array([float(rounded(each, scale)) for each in values])
        entries = {int(row): values[row] for row in np.flatnonzero(shown)}
        printed.append(_Entries(name, are_reactions, entries))
    return printed


def _as_text(value: Any) -> str:
    if value is None:
        return ""
    return rounded(value) if isinstance(value, float) else str(value)


def _as_latex(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return number_latex(value)
    latex = formula_latex(value)
    # Without the strut, fractions in LaTeX and KaTeX touch those of the next row.
    strut = r"\rule[-1.05em]{0em}{2.65em}" if r"\frac" in latex else ""
    return rf"\displaystyle {latex}{strut}"
