"""Each element's error in the energy norm, estimated with no exact solution."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from femkit.arithmetic.arrays import ALL, Array, times
from femkit.arithmetic.floats import ROUNDING
from femkit.assembly.batch import Batch
from femkit.assembly.structure import Structure
from femkit.cells.connections import first_alike
from femkit.cells.quadrature import WHOLE
from femkit.elements.element import Element
from femkit.errors import ModelError, warn
from femkit.problem.problem import as_array, numbers_of
from femkit.results import bubbles, recovery
from femkit.results.displaced import Equilibrium
from femkit.results.operators import require_energy
from femkit.results.stresses import strain_sizes


def estimate(solved: Equilibrium, cells: Any) -> Array:
    structure = solved.structure
    if solved.arithmetic.exact:
        raise ModelError(
            "An estimate needs a solution in floats. Put in numbers with solution.subs, and leave "
            "out exact=True."
        )
    found: dict[Batch, Array] = {}
    families = defaultdict(list)
    for batch in structure.batches:
        definition = batch.definition
        if not definition.strains or not batch.cell.dimension:
            continue  # a spring approximates nothing
        require_energy(batch)
        if batch.cell.dimension == 1:
            found[batch] = bubbles.squared_errors(solved, batch)
        else:
            options = definition.element.options.keys() - {"integration"}
            chosen = [getattr(definition.element, name) for name in sorted(options)]
            family = type(definition.element), batch.cell.dimension, len(definition.strains)
            families[*family, *chosen].append(batch)
    for batches in families.values():
        found |= recovery.squared_errors(solved, batches)

    squares = np.zeros(sum(map(len, structure.batches)))
    for batch, values in found.items():
        squares[batch.numbers] = np.where(values > _rounding(solved, batch), values, 0)
        if batch.cell.dimension > 1 and not squares[batch.numbers].any():
            _warn_if_all_held(solved, batch)
    return np.sqrt(squares if cells is None else _chosen(structure, squares, cells))


def _rounding(solved: Equilibrium, batch: Batch) -> Array:
    """The square of the error that rounding alone would show in each element."""
    # A member's curvature may vanish in its middle, and a fit over a patch loses two digits.
    degree, share = (2, ROUNDING) if batch.cell.dimension == 1 else (0, 100 * ROUNDING)
    sample = batch.weighted(batch.mapping.rule(ALL, degree, WHOLE, [], False))
    noise = share * strain_sizes(solved, sample)
    return sample.integral((noise * times(abs(sample.shared(batch.definition.D)), noise)).sum(-1))


def _warn_if_all_held(solved: Equilibrium, batch: Batch) -> None:
    structure, loads = solved.structure, solved.loads.distributed.get(batch, 0)
    if np.any(loads) and structure.supports.held[structure.numbering.slots_of[batch]].all():
        warn(
            f"Every node of {batch.name(0)} and its neighbours is held, so their load changes "
            "nothing, and the estimate of 0 cannot see it. Start from a finer mesh."
        )


def _chosen(structure: Structure, squares: Array, cells: Any) -> Array:
    """Those of some elements, or of the elements that lie on each of a mesh's cells."""
    # Only here, so that `import femkit` does not wait for the mesh readers.
    from femkit.mesh.mesh import Mesh

    cells = cells.cells if isinstance(cells, Mesh) else cells
    if isinstance(cells, Element | list | tuple):
        return squares[as_array(numbers_of(cells, structure.problem.index))]
    if not isinstance(cells, Mapping) or not cells:
        raise ModelError(f"estimate takes mesh.cells or what model.add returned, not {cells!r}.")
    parts = []
    for kind, labels in cells.items():
        rows = structure.problem.nodes.numbers(labels)
        batches = [b for b in structure.batches if b.cell.name == kind]
        every = np.vstack([rows, *(batch.nodes for batch in batches)])
        wanted, owned = np.split(first_alike(every), [len(rows)])
        if (bare := ~np.isin(wanted, owned)).any():
            raise ModelError(
                f"No element of this model lies on the {kind} {np.array(labels)[bare][0].tolist()}."
                " Give the cells of the mesh that was solved."
            )
        values = np.concatenate([squares[batch.numbers] for batch in batches])
        parts.append(np.bincount(owned, values)[wanted])
    return np.concatenate(parts)
