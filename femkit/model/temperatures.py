"""Carrying the temperatures of a heat solution over to another model on the same nodes."""

import numpy as np
import sympy as sp

from femkit.analysis.initial import same_nodes
from femkit.arithmetic.arrays import Array
from femkit.errors import ModelError
from femkit.problem.nodes import Nodes
from femkit.results.solution import Solution, displaced_of


def temperatures(heat: Solution, nodes: Nodes, needed: Array) -> Array:
    """A value for each of `nodes`: that of the solution at those that are `needed`, or else 0."""
    structure = displaced_of(heat).structure
    if "T" not in structure.numbering.names:
        raise ModelError(
            "dT is a solution that has no temperatures. Give that of a model with Conduction."
        )
    same_nodes(nodes, needed, structure.problem.nodes, "heat solution")
    try:
        found = heat.temperature(nodes.labels_of(needed))
    except ModelError as error:
        raise ModelError(f"The heat solution misses a heated node. {error}") from None
    values = np.full(len(nodes.labels), sp.S.Zero if found.dtype == object else 0.0)
    values[needed] = found
    values.flags.writeable = False
    return values
