"""A solution as a table of its nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.notation.typeset import formula_latex, number_latex, rounded, text_latex

_HEADINGS = {f"u{a}": f"u_{a}" for a in "xyz"} | {f"r{a}": rf"\theta_{a}" for a in "xyz"}


class Column(NamedTuple):
    values: np.ndarray  # floats or formulas
    shown: np.ndarray  # at which nodes


@dataclass
class NodeTable:
    labels: list[int | str]
    more: int  # nodes that are left out
    unknowns: dict[str, Column]
    reactions: dict[str, Column]
    sizes: tuple[np.ndarray, np.ndarray]  # beside these, an unknown or a reaction is rounding
    assumptions: list[sp.Rel]

    def text(self) -> str:
        table = [["node", *self.unknowns, *(f"reaction {name}" for name in self.reactions)]]
        table += [[str(label), *cells] for label, *cells in self._rows(str, rounded)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        return "\n".join(lines + self._notes() + [f"assuming {each}" for each in self.assumptions])

    def latex(self) -> str:
        rows = self._rows(lambda each: rf"\displaystyle {formula_latex(each)}", number_latex)
        written = [_HEADINGS.get(name, name) for name in self.unknowns]
        written += [rf"\text{{reaction }}{'_'.join(name)}" for name in self.reactions]
        lines = [" & ".join([text_latex(label), *cells]) for label, *cells in rows]
        layout = "|".join(filter(None, ["c", "c" * len(self.unknowns), "c" * len(self.reactions)]))
        body = " & ".join([r"\text{node}", *written]) + r" \\ \hline " + r" \\[0.8ex] ".join(lines)
        remarks = [rf"\text{{{note}}}" for note in self._notes()]
        remarks += [rf"\text{{assuming }} {sp.latex(each)}" for each in self.assumptions]
        table = r" \\ ".join([rf"\begin{{array}}{{{layout}}} {body} \end{{array}}", *remarks])
        return rf"$\displaystyle \begin{{array}}{{l}} {table} \end{{array}}$"

    def _notes(self) -> list[str]:
        return [f"and {self.more:,} more nodes"] if self.more else []

    def _rows(self, formula: Callable, number: Callable) -> list[tuple]:
        columns = []
        for group, sizes in zip((self.unknowns, self.reactions), self.sizes, strict=True):
            alike = np.concatenate([sizes, *(each.values for each in group.values())])
            scale = None if alike.dtype == object else np.abs(alike).max(initial=0)
            for values, shown in group.values():
                cells = [formula(v) if scale is None else number(v, scale) for v in values]
                columns.append(np.where(shown, cells, "").tolist())
        return list(zip(self.labels, *columns, strict=True))
