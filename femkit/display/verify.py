"""Checking a new element: symmetry, rigid-body modes, rank and shape functions."""

import copy
import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.textbook import tidy
from femkit.assembly.batch import Batch
from femkit.cells.cell import PLANE_CELLS, r, s
from femkit.display.hand.calculation import label
from femkit.display.hand.matrices import table
from femkit.display.hand.page import Page, math
from femkit.display.verify_modes import Spectrum
from femkit.display.verify_shapes import shape_faults, strain_faults
from femkit.elements.element import Element
from femkit.errors import ModelError, listed
from femkit.model.model import Model
from femkit.problem.problem import is_one
from femkit.results.analysis import in_numbers, system_of

# Neither of unit size nor regular, since either would hide a slip.
_LENGTH = 1.7
_CORNERS = {3: [(0, 0), (1.7, 0.2), (0.4, 1.3)], 4: [(0, 0), (1.7, 0.2), (1.5, 1.4), (0.1, 1.1)]}


@dataclass(frozen=True, repr=False)
class Report:
    """True if the element is sound. `faults` says in words what is wrong."""

    name: str
    unknowns: int
    symmetric: bool
    rank: int
    rigid_body_modes: int
    spurious_modes: int
    faults: tuple[str, ...]
    resisted: tuple[str, ...]  # rigid-body motions that it is meant to resist

    def __bool__(self) -> bool:
        return not self.faults

    def __repr__(self) -> str:
        return repr(self._page())

    def _repr_markdown_(self) -> str:
        return self._page()._repr_markdown_()

    def _page(self) -> Page:
        page = Page()
        page.heading(f"{self.name} is {'sound' if self else 'not sound'}")
        found = {
            "unknowns": self.unknowns,
            "symmetric": "yes" if self.symmetric else "no",
            "rank": self.rank,
            "rigid-body modes": self.rigid_body_modes,
            "spurious modes": self.spurious_modes,
        }
        rows = [[math(rf"\text{{{what}}}", what), label(value)] for what, value in found.items()]
        page.show(table(["check", "result"], rows))
        for fault in self.faults:
            page.say(fault)
        if self and self.resisted:
            page.say(
                f"It resists {listed(list(self.resisted))}. That is right for an element that "
                "rests on a foundation, or is held taut."
            )
        return page


def verify(element: Element, nodes: Any = None) -> Report:
    """Check one element, at coordinates given as for `fk.Model` or else at some of its own.

    The report is true if the element is sound. It has `symmetric`, `rank`, `rigid_body_modes`,
    `spurious_modes`, and `faults`, which are sentences. Symbols get example values.

    >>> import femkit as fk
    >>> report = fk.verify(fk.Beam((1, 2), E=1, I=1))
    >>> bool(report), report.rank, report.rigid_body_modes
    (True, 2, 2)
    >>> fk.verify(fk.PlaneStress((1, 2, 3, 4), E=1, nu=0.3, integration="reduced")).spurious_modes
    2
    """
    if not is_one(element):
        raise ModelError(
            "fk.verify takes one element with its nodes and properties, such as "
            f"fk.Bar((1, 2), E=1, A=1) or block[0], not {element!r}."
        )
    lopsided: list[tuple[int, int]] = []
    try:
        batch = _batch(element, nodes)
    except ModelError:  # a model refuses a law that is not symmetric, but a report can say more
        if not hasattr(element, "law"):
            raise
        batch = _batch(_with_symmetric_law(element, lopsided), nodes)
    spectrum = Spectrum(batch)
    faults = [
        f"The law is not symmetric: its entries ({i + 1}, {j + 1}) and ({j + 1}, {i + 1}) differ. "
        "The other checks use its symmetric part."
        for i, j in lopsided[:1]
    ]
    if spectrum.negative:
        faults.append("Some strain stores negative energy. Check the signs in the law.")
    faults += shape_faults(batch) or strain_faults(batch)
    if count := spectrum.spurious_modes:
        faults.append(
            f"It has {count} spurious mode{'s' * (count > 1)}: it can move in a way that is not "
            "rigid and yet stores no energy. "
            + ("Too few Gauss points do that." if batch.integration else "Check its strains.")
        )
    return Report(
        batch.definition.name, spectrum.unknowns, not lopsided, spectrum.rank,
        spectrum.rigid_body_modes, count, tuple(faults), spectrum.resisted,
    )  # fmt: skip


def _batch(element: Element, nodes: Any) -> Batch:
    given = Model(_default_nodes(element) if nodes is None else nodes)._nodes
    model = Model({node: tuple(given.points[given.number(node)]) for node in element.nodes})
    model.add(element)
    return in_numbers(system_of(model._problem())).batches[0]


def _default_nodes(element: Element) -> dict[Any, Any]:
    shape = element._cells[0][0]
    if shape in PLANE_CELLS:
        cell = PLANE_CELLS[shape]
        corners = PLANE_CELLS[f"{shape[:-1]}{cell.corners}"]
        points = [corners.functions.subs(zip((r, s), at, strict=True)) for at in cell.nodes]
        places = np.array(points, dtype=float)[..., 0] @ _CORNERS[cell.corners]
    else:
        places = np.linspace([0], [_LENGTH], len(element.nodes))
        try:
            element._check(1)
        except ModelError:  # a member in space
            places = places * [1, 0, 0]
    return dict(zip(element.nodes, places, strict=True))


def _with_symmetric_law(element: Any, lopsided: list[tuple[int, int]]) -> Element:
    """A twin with the symmetric part of the law. The entries that differed go into `lopsided`."""
    kind = type(element)

    @functools.wraps(kind.law)
    def law(self: Element, **properties: Any) -> Any:
        D = kind.law(self, **properties)
        if D is None or not (D := sp.Matrix(D)).is_square:
            return D
        lopsided.extend(sorted(tidy(D - D.T).todok()))
        return (D + D.T) / 2

    twin = copy.copy(element)
    object.__setattr__(twin, "__class__", type(kind.__name__, (kind,), {"law": law}))
    return twin
