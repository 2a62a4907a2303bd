"""What users can ask of any displaced shape, such as a mode."""

from typing import Any

import numpy as np

from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Sample
from femkit.errors import ModelError, choose
from femkit.names import TRANSLATIONS, UNKNOWNS, x
from femkit.results.displaced import Displaced
from femkit.results.quantity import Quantity, measure, plain


class Motion:
    def __init__(self, displaced: Displaced):
        self._displaced, self._structure = displaced, displaced.structure

    @property
    def u(self) -> Any:
        """All the unknowns, in the order of `dofs`."""
        return self._structure.arithmetic.result_matrix(self._displaced.u)

    @property
    def dofs(self) -> list[tuple[Any, str]]:
        """The (node, name) of each entry of `u`."""
        numbering = self._structure.numbering
        return [numbering.unknown(slot).pair for slot in numbering.slots]

    def displacement(self, node: Any, name: str) -> Any:
        """A translation or a rotation of a node, or of each of a list of nodes."""
        structure = self._structure
        nodes, name = structure.problem.nodes.numbers(node), choose(name, UNKNOWNS, "an unknown")
        if name not in TRANSLATIONS:
            self._refuse_missing(nodes.ravel(), name)
        values = self._displaced.at_nodes(nodes.ravel(), name)
        return plain(structure.arithmetic.result(values), one=nodes.ndim == 0)

    def approximation(self, element: Any, at: Any = x, field: str | None = None) -> Any:
        """N·a, in the element's own axes: what the finite element itself gives between its nodes.

        `at` is a distance along a member, or a point (X, Y) of a plate. Without `field` it is the
        deflection of a member that bends, and otherwise the first field.
        """
        return measure(self._structure, element, Approximation(self._displaced, field), at)

    def _refuse_missing(self, nodes: Array, name: str) -> None:
        numbering, missing = self._structure.numbering, np.ones(len(nodes), dtype=bool)
        if name in numbering.names:
            slots = numbering.slot(nodes, name)
            missing = (numbering.dof[slots] < 0) & ~self._structure.supports.held[slots]
        if missing.any():
            label = numbering.labels[nodes[missing][0]]
            message = f"Node {label!r} has no {name}, because no element there resists it."
            hinge = (
                " At a hinge each member turns on its own: take the slope of solution.deflection."
            )
            raise ModelError(message if name == "T" else message + hinge)


def displaced_of(motion: Motion) -> Displaced:
    return motion._displaced


class Approximation(Quantity):
    def __init__(self, displaced: Displaced, field: str | None):
        self.displaced, self.field = displaced, field

    def at(self, sample: Sample) -> Array:
        batch, fields = sample.batch, sample.batch.definition.N
        if not batch.cell.dimension or not fields:
            raise ModelError(f"{batch.name(0)} has nothing between its nodes to approximate.")
        usual = "uy" if "rz" in fields else next(iter(fields))
        name = choose(self.field or usual, fields, f"a field of {batch.definition.name}")
        return self.displaced.field(sample, name)
