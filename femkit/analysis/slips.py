"""Models that solve, but most likely not as they were meant."""

import contextlib
from collections.abc import Iterator

import numpy as np
import sympy as sp

from femkit.analysis.contacts import loose_contacts
from femkit.arithmetic.arrays import Array
from femkit.assembly.batch import Batch
from femkit.assembly.heating import Heated
from femkit.assembly.loads import Loads
from femkit.assembly.structure import Structure
from femkit.errors import MechanismError, listed, warn
from femkit.names import COORDINATES
from femkit.problem.actions import Heating


@contextlib.contextmanager
def slips_told(loads: Loads) -> Iterator[None]:
    """Warn of slips once the solve is done. If it finds a mechanism, add them to that error."""
    found = structural_slips(loads.structure, loads)
    try:
        yield
    except MechanismError as error:
        error.args = (" ".join([str(error), *found]),)
        raise
    found += filter(None, [_unused_temperatures(loads.structure), _heating_across(loads)])
    for message in found:
        warn(message)


def structural_slips(structure: Structure, loads: Loads | None = None) -> list[str]:
    return list(filter(None, [loose_contacts(structure), _idle_supports(structure, loads)]))


def _idle_supports(structure: Structure, loads: Loads | None) -> str:
    """Supports on unknowns that no element has.

    One across a level bar is in order, since a bar may point anywhere.
    """
    numbering, held = structure.numbering, structure.supports.held
    slots = np.flatnonzero(held[: numbering.shared])
    if (numbering.dof[slots] >= 0).all():
        return ""
    useful = (numbering.dof >= 0) | (loads.total.astype(bool) if loads else False)
    used = np.zeros(len(numbering.labels), dtype=bool)  # other nodes have their own warning
    for batch, own in numbering.slots_of.items():
        used[batch.nodes] = True
        if not type(batch.definition.element).along_X:
            useful[own] = True
    nodes = slots // len(numbering.names)
    moves = structure.supports.values[slots].astype(bool)
    idle = ~useful[slots] & used[nodes] & (moves | ~np.isin(nodes, nodes[useful[slots]]))
    if not idle.any():
        return ""
    first = nodes[idle][0]
    has = [name for name in numbering.names if numbering.dof[numbering.slot(first, name)] >= 0]
    absent = listed([str(numbering.unknown(slot)) for slot in slots[idle]], 4, "or")
    return (
        f"A support holds nothing, because no element has {absent}. "
        f"The unknowns of node {numbering.labels[first]!r} are {listed(has) or 'none'}."
    )


def _unused_temperatures(structure: Structure) -> str:
    others = [batch for batch in structure.batches if "T" not in batch.definition.fields]
    if len(others) == len(structure.batches) or structure.problem.of_kind(Heating):
        return ""
    for batch in others:
        if batch.definition.thermal_strain("dT") is not None:
            return (
                f"The temperatures of this model do not strain {batch.name(0)}, though it has "
                "alpha. Solve for the temperatures first, in a model of their own. Then give that "
                "solution as a load, with model.temperature_change(element, solution)."
            )
    return ""


def _heating_across(loads: Loads) -> str:
    """A member has one temperature at each section, so a formula in Y cannot bend a level one."""
    by_formula: dict[sp.Expr, list[Heated]] = {}
    for each in loads.heated:
        varies = each.name == "dT" and each.profile.formula is not None
        if varies and each.batch.cell.dimension == 1:
            by_formula.setdefault(each.profile.formula, []).append(each)
    for formula, alike in by_formula.items():
        nodes = np.concatenate([each.batch.nodes[each.rows].ravel() for each in alike])
        first, level = alike[0], _level_coordinates(alike[0].batch, nodes)
        across = {symbol: level[symbol] for symbol in level.keys() & formula.free_symbols}
        bends = any(each.batch.definition.bends for each in alike)
        if across and (bends or formula.xreplace(across) == 0):
            name = min(map(str, across))
            return (
                f"The temperature change {formula} is read only on the axis of "
                f"{first.batch.name(first.rows[0])}, where {name} does not vary, so it cannot bend "
                "it. Give the change on the axis without that coordinate, and its slope dT/dy "
                "through the depth as gradient=…, in the member's own axes."
            )
    return ""


def _level_coordinates(batch: Batch, nodes: Array) -> dict:
    """The coordinates that are the same at all these nodes, with their values."""
    arithmetic, level = batch.arithmetic, dict.fromkeys(COORDINATES, 0)
    for symbol, values in zip(COORDINATES, batch.points[nodes].T, strict=False):
        level[symbol] = arithmetic.result(values[:1])[0]
        if not arithmetic.negligible(values - values[0], values).all():
            del level[symbol]
    return level
