"""Results for ParaView."""

import os
from typing import TYPE_CHECKING

import numpy as np

from femkit.assembly.batch import Batch
from femkit.errors import ModelError
from femkit.names import ROTATIONS, TRANSLATIONS
from femkit.results.stresses import FLUXES, STRESSES, Stress

if TYPE_CHECKING:
    from femkit.results.solution import Solution


def export(solution: "Solution", path: str | os.PathLike[str]) -> None:
    """Unknowns go to the points, and stresses and fluxes at the centres to the cells."""
    from femkit.mesh.vtu import write_vtu

    system = solution._system
    if system.problem.symbols():
        raise ModelError("Only numbers can be exported. Put some in with solution.subs.")
    batches = [batch for batch in system.batches if batch.definition.kind != "point"]
    if not batches:
        raise ModelError("Springs and point masses have no shape to export.")

    def numbers(values: np.ndarray) -> np.ndarray:
        return system.arithmetic.result(values).astype(float)

    def at_centres(stress: Stress, batch: Batch) -> np.ndarray:
        if not stress.offered_by(batch):
            return np.full(len(batch), np.nan)
        return numbers(stress.at(batch.geometry.centre(np.arange(len(batch)))))[:, 0]

    nodes = np.arange(len(system.points))
    groups = {"displacement": TRANSLATIONS, "rotation": ROTATIONS, "temperature": ("T",)}
    at_points = {
        title: np.column_stack([numbers(solution._nodal(nodes, n)[0]) for n in names]).squeeze()
        for title, names in groups.items()
        if set(names) & set(system.numbering.names)
    }
    stresses = [Stress(system, solution._state, name) for name in STRESSES + FLUXES]
    in_cells = {
        stress.name: [at_centres(stress, batch) for batch in batches]
        for stress in stresses
        if any(map(stress.offered_by, batches))
    }
    cells = [(batch.definition.shape, batch.nodes) for batch in batches]
    write_vtu(path, numbers(system.points), cells, at_points, in_cells)
