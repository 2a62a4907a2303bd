"""A solution as a table of its nodes."""

from collections.abc import Callable

import numpy as np
import sympy as sp

from femkit.names import LOAD_ON
from femkit.results.displaced import Equilibrium
from femkit.results.reactions import support_forces
from femkit.symbolic.typeset import formula_latex, number_latex, rounded, text_latex

MOST_ROWS = 16
_HEADINGS = {
    "ux": "u_x",
    "uy": "u_y",
    "uz": "u_z",
    "rx": r"\theta_x",
    "ry": r"\theta_y",
    "rz": r"\theta_z",
}


def as_text(solved: Equilibrium, assumptions: list[sp.Rel]) -> str:
    headings, rows, notes = _table(solved, str, rounded)
    table = [["node", *(h if h.islower() or h == "T" else f"reaction {h}" for h in headings)]]
    table += [[str(label), *cells] for label, cells in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    return "\n".join(lines + notes + [f"assuming {each}" for each in assumptions])


def as_latex(solved: Equilibrium, assumptions: list[sp.Rel]) -> str:
    headings, rows, notes = _table(
        solved, lambda e: rf"\displaystyle {formula_latex(e)}", number_latex
    )
    unknowns = sum(heading in LOAD_ON for heading in headings)
    written = [
        _HEADINGS.get(h, h) if h in LOAD_ON else rf"\text{{reaction }}{'_'.join(h)}"
        for h in headings
    ]
    lines = [" & ".join([text_latex(label), *cells]) for label, cells in rows]
    layout = "|".join(filter(None, ["c", "c" * unknowns, "c" * (len(headings) - unknowns)]))
    body = " & ".join([r"\text{node}", *written]) + r" \\ \hline " + r" \\[0.8ex] ".join(lines)
    remarks = [rf"\text{{{note}}}" for note in notes]
    remarks += [rf"\text{{assuming }} {sp.latex(each)}" for each in assumptions]
    table = r" \\ ".join([rf"\begin{{array}}{{{layout}}} {body} \end{{array}}", *remarks])
    return rf"$\displaystyle \begin{{array}}{{l}} {table} \end{{array}}$"


def _table(
    solved: Equilibrium, formula: Callable[[sp.Expr], str], number: Callable[[float, float], str]
) -> tuple[list[str], list[tuple[int | str, list[str]]], list[str]]:
    """The displacements that exist and the reactions at supports, for the first nodes."""
    structure, numbering = solved.structure, solved.structure.numbering
    nodes = np.arange(min(len(numbering.labels), MOST_ROWS))
    labels = [numbering.labels[node] for node in nodes]
    grounded = [numbering.slots_of[batch] for batch in structure.grounded]
    moving, held = {}, {}
    for name in numbering.names:
        slots = numbering.slot(nodes, name)
        exists = numbering.dof[slots] >= 0
        supported = structure.supports.held[slots] & (
            exists | solved.loads.total[slots].astype(bool)
        )
        supported |= np.isin(
            slots, np.concatenate([structure.supports.tied, *map(np.ravel, grounded)])
        )
        if exists.any():
            moving[name] = structure.arithmetic.result(solved.at_slots(slots)), exists
        if supported.any():
            held[LOAD_ON[name]] = solved.arithmetic.result(support_forces(solved, slots)), supported
    columns = []
    for group, sizes in ((moving, solved.u), (held, solved.loads.total)):
        for values, shown in group.values():
            if solved.arithmetic.exact:
                cells = [formula(value) for value in values]
            else:
                scale = max(
                    np.abs(each).max(initial=0) for each in (sizes, *(v for v, _ in group.values()))
                )
                cells = [number(value, scale) for value in values]
            columns.append(np.where(shown, cells, ""))
    rest = len(numbering.labels) - len(nodes)
    rows = [(label, [str(column[i]) for column in columns]) for i, label in enumerate(labels)]
    return [*moving, *held], rows, [f"and {rest:,} more nodes"] if rest else []
