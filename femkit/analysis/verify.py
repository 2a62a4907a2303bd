"""Checking a new element: symmetry, rigid-body modes, rank and shape functions."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from femkit.analysis.completeness import shape_faults, strain_faults
from femkit.analysis.numbers import arithmetic_for, in_numbers
from femkit.analysis.spectrum import Spectrum
from femkit.assembly.batch import Batch
from femkit.assembly.structure import Structure
from femkit.cells.cell import CELLS
from femkit.cells.quadrature import REDUCED
from femkit.elements.definition import definition_of
from femkit.elements.element import Element, record_of
from femkit.errors import ModelError, quietly
from femkit.problem.nodes import Nodes
from femkit.problem.problem import Part, Problem

# Corners of neither unit size nor regular shape, since either would hide a slip.
_PLACES = np.array([(1.7, 0.2, 0.1), (0.4, 1.3, -0.2), (0.2, 0.3, 1.2)])
_WARP = np.array([-0.4, 0.1, 0.15])  # bends a parallelogram out of shape


@dataclass(frozen=True, repr=False)
class Findings:
    name: str
    unknowns: int
    symmetric: bool
    rank: int
    rigid_body_modes: int
    spurious_modes: int
    faults: tuple[str, ...]
    resisted: tuple[str, ...]  # rigid-body motions that it is meant to resist
    nonlinear: bool = False  # then all this is of its tangent at rest

    def __bool__(self) -> bool:
        return not self.faults


def findings(element: Element, nodes: Any) -> Findings:
    batch = _batch(element, nodes)
    if batch.definition.inextensible:
        raise ModelError(
            f"{element} is inextensible, which is a constraint. Give it finite values."
        )
    definition, spectrum, faults = batch.definition, Spectrum(batch), []
    if definition.from_law and not definition.symmetric:
        i, j = min((definition.D - definition.D.T).todok())
        faults.append(
            f"The law is not symmetric: its entries {i + 1, j + 1} and {j + 1, i + 1} differ."
        )
    if spectrum.negative:
        form = "law" if definition.from_law else "virtual work"
        faults.append(f"Some strain stores negative energy. Check the signs in the {form}.")
    faults += shape_faults(batch) or strain_faults(batch)
    if definition.doubt:
        faults.append(definition.doubt)
    if count := spectrum.spurious_modes:
        cause = (
            "Too few Gauss points do that."
            if definition.region is REDUCED
            else "Check its strains."
        )
        faults.append(
            f"It has {count} spurious {'mode' if count == 1 else 'modes'}: it can move in a way "
            f"that is not rigid and yet stores no energy. {cause}"
        )
    return Findings(
        definition.name, spectrum.unknowns, definition.symmetric, spectrum.rank,
        spectrum.rigid_body_modes, count, tuple(faults), spectrum.resisted, definition.nonlinear,
    )  # fmt: skip


def _batch(element: Element, nodes: Any) -> Batch:
    """The element on its own, in floats."""
    given = Nodes(_default_nodes(element) if nodes is None else nodes)
    own = Nodes({node: tuple(given.points[given.number(node)]) for node in element.nodes})
    ((shape, labels),) = record_of(element).cells
    part = Part(element, [(shape, tuple(map(own.number, labels)))], range(1))
    problem = Problem(own, (part,), (), {})
    with quietly():  # the report says it
        return in_numbers(Structure(problem, arithmetic_for(problem))).batches[0]


def _default_nodes(element: Element) -> dict[Any, Any]:
    ((shape, _),) = record_of(element).cells
    cell, size = CELLS[shape], CELLS[shape].dimension
    if size > 1:
        reference = np.array(cell.nodes, dtype=float)
        places = reference @ _PLACES[:size, :size]
        if not cell.simplex:
            places += reference.prod(axis=1, keepdims=True) * _WARP[:size]
    else:
        places = np.linspace([0], [1.7], len(cell.nodes))
        needs_space = definition_of(element, cell, 1).ask("misfit", model_unknowns={"ux"})
        if needs_space:
            places = places * [1, 0, 0]
    return dict(zip(element.nodes, places, strict=True))
