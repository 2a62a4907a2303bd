"""Where a run in time starts: from what the user gave, to values of the free unknowns."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from scipy import sparse

from femkit.arithmetic.arrays import Array
from femkit.assembly.dynamic import Dynamic
from femkit.assembly.profile import at_nodes
from femkit.assembly.structure import Structure
from femkit.errors import ModelError, choose, listed
from femkit.names import ROTATIONS, UNKNOWNS, xi
from femkit.problem.nodes import Nodes, differ
from femkit.results.displaced import Displaced
from femkit.results.solution import Motion, displaced_of
from femkit.solvers.elimination import Singular
from femkit.solvers.massless import Springs
from femkit.symbolic.values import Linear, checked, symbols_in


def stated(structure: Structure, given: Any, what: str) -> Array:
    """A value for each slot, and nan where the user gave none."""
    if isinstance(given, Motion):
        given = displaced_of(given)
    if isinstance(given, Displaced):
        return _carried_over(given, structure, what)
    values, numbering = np.full(structure.numbering.size, np.nan), structure.numbering
    if given is None:
        return values
    if not isinstance(given, Mapping):
        advice = " Take one, as in modes[0] or history[-1]." if _is_several(given) else ""
        raise ModelError(
            f'{what} must be a dict, such as {{"{numbering.names[0]}": 1}}, or a solution, '
            f"not {given!r}.{advice}"
        )
    # A value for one node overrules one for all nodes, so those come last.
    for key in sorted(given, key=lambda key: isinstance(key, tuple)):
        nodes, name = np.arange(len(numbering.labels)), key
        if isinstance(key, tuple) and len(key) == 2:
            nodes, name = structure.problem.nodes.numbers(key[0]).ravel(), key[1]
        name = choose(name, UNKNOWNS, f"an unknown for {what}")
        found = _at_nodes(structure, given[key], nodes, f"{name} of {what}")
        if name in numbering.names:
            values[numbering.slot(nodes, name)] = found
        elif found.any():
            raise ModelError(f"{what} gives {name}, but this model has {listed(numbering.names)}.")
    return values


def free_values(equations: Dynamic, values: Array, known: Array, what: str) -> Array:
    """Supports overrule `values`. What is left out is 0, but rotations follow the deflection."""
    structure, T = equations.structure, equations.T
    numbering, supports = structure.numbering, structure.supports
    free = numbering.slots[supports.free]
    a, is_open = np.nan_to_num(values[free]), np.isnan(values[free])
    if np.isnan(values).all():
        return a
    turns = numbering.named(ROTATIONS)[supports.free]

    # A value for a dependent unknown says something about the free ones that it follows.
    tied = numbering.slots[supports.dependent]
    tied = tied[~np.isnan(values[tied]) & (abs(T[tied]).sum(axis=1) > 0)]
    follows = is_open & (abs(T[tied]).sum(axis=0) > 0)
    if follows.any():
        missing = values[tied] - known[tied] - T[tied] @ a
        a[follows] = np.linalg.lstsq(T[tied][:, follows].toarray(), missing)[0]
    broken = abs(T[tied] @ a + known[tied] - values[tied]) > 1e-9 * np.nanmax(abs(values))
    if broken.any():
        origin = next(each.origin for each in supports.relations if tied[broken][0] in each.terms)
        raise ModelError(
            f"The values of {what} do not fit {origin.name}, at "
            f"{numbering.unknown(tied[broken][0])}. Give values that it allows, or a solution."
        )

    if (left := is_open & turns & ~follows).any():
        pull = T.T @ (equations.whole_K @ (T @ a + known))
        with contextlib.suppress(Singular):  # nothing ties them to the deflection
            columns = sparse.eye_array(len(a), format="csr")[:, left]
            a -= Springs(equations.B, equations.D, columns).response(pull)
    return a


def _is_several(given: Any) -> bool:
    return isinstance(given, Sequence) and len(given) > 0 and isinstance(given[0], Motion)


def _at_nodes(structure: Structure, value: Any, nodes: Array, what: str) -> Array:
    value = checked(value, what)
    if isinstance(value, Linear) or (isinstance(value, sp.Basic) and value.has(xi)):
        raise ModelError(f"{what} is for nodes, so write it with fk.X, fk.Y and fk.Z.")
    if symbols := symbols_in(value):
        raise ModelError(f"{what} needs numbers, but holds {listed(sorted(map(str, symbols)))}.")
    if isinstance(value, np.ndarray) and len(value) != len(nodes):
        raise ModelError(f"{what} has {len(value)} values, but there are {len(nodes)} nodes.")
    return at_nodes(structure.arithmetic, value, structure.points[nodes], what)


def _carried_over(given: Displaced, structure: Structure, what: str) -> Array:
    """The solution may be that of another model on the same nodes, as before a load is let go."""
    ours, theirs = structure.numbering, given.structure.numbering
    if given.structure.problem.symbols():
        raise ModelError(f"{what} is a solution in symbols. Put numbers in with its subs.")
    every, source = np.arange(len(ours.labels)), f"solution given as {what}"
    nodes = same_nodes(structure.problem.nodes, every, given.structure.problem.nodes, source)
    found = np.array(given.arithmetic.result(given.at_slots(np.arange(theirs.size))), dtype=float)
    if not np.isfinite(found).all():
        raise ModelError(
            f"{what} comes from a run that has overflowed. Repeat it with a stable dt."
        )
    shared = [name for name in ours.names if name in theirs.names]
    if not shared:
        raise ModelError(
            f"{what} is a solution with {listed(theirs.names)}, but this model has "
            f"{listed(ours.names)}."
        )
    values = np.full(ours.size, np.nan)
    for name in shared:
        values[ours.slot(every, name)] = found[theirs.slot(nodes, name)]
    hinges = {theirs.unknown(slot): found[slot] for slot in range(theirs.shared, theirs.size)}
    for slot in range(ours.shared, ours.size):
        values[slot] = hinges.get(ours.unknown(slot), np.nan)
    return values


def same_nodes(ours: Nodes, rows: Array, theirs: Nodes, source: str) -> Array:
    """Where some of our nodes stand among those of a solution, which is called `source`."""
    remedy = "Make both models from the same nodes."
    try:
        found = theirs.numbers(ours.labels_of(rows))
    except ModelError as error:
        raise ModelError(f"The {source} is on other nodes. {error} {remedy}") from None
    if (moved := differ(ours.points[rows], theirs.points[found])).any():
        label = ours.labels[rows[moved][0]]
        raise ModelError(f"Node {label!r} is at another place in the {source}. {remedy}")
    return found
