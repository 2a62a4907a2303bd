"""The error of a member, from the forces that equilibrium recovers between its nodes.

A bubble is a shape function that vanishes at both ends. The loads and the element's own stresses
do unbalanced work R on the bubbles, and the stresses that restore the balance have the energy
Rᵀ K⁻¹ R. No neighbour takes part, so joints, point loads and changes of section do no harm.
"""

from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, Rows, times, transposed
from femkit.assembly.applied import Applied
from femkit.assembly.batch import Batch, Sample
from femkit.cells.straight import LENGTH, MIDDLE
from femkit.elements.definition import Definition
from femkit.names import xi
from femkit.results.displaced import Equilibrium
from femkit.results.operators import Operator, free_fields, load_operator, slope_of, strain_operator
from femkit.results.stresses import elastic_strains, heating_of, thermal_factors

_COUNT = 6  # bubbles for each field


class Bubbles(NamedTuple):
    """Matrices with a column for each bubble."""

    N: dict[str, sp.ImmutableMatrix]
    B: sp.ImmutableMatrix
    load: sp.ImmutableMatrix  # the work of the loads in the element's own density


def squared_errors(solved: Equilibrium, batch: Batch) -> Array:
    bubbles, D = _bubbles(batch.definition), batch.definition.D
    if not bubbles.B.cols:
        return np.zeros(len(batch))
    B, weighted = batch.operators(bubbles.B, D)
    K = np.einsum("epsi,epsj->eij", B, weighted @ B, optimize=True)
    R = _unbalanced(solved, batch, bubbles)
    cooled = np.zeros_like(K)
    for rows, stiffness, work in _cooling(solved, batch, bubbles):
        np.add.at(cooled, rows, stiffness)
        np.add.at(R, rows, work)
    if batch.cell.order == 2:
        # The first bubble is the middle node's own function, and is in balance. So what seems
        # unbalanced there is a force on that node, which works on the other bubbles too.
        middle = batch.centre(ALL).scalar(2 * MIDDLE / LENGTH - 1)[..., None]
        R = R.reshape(len(batch), -1, _COUNT)
        R = (R - R[..., :1] * middle ** np.arange(_COUNT)).reshape(len(batch), -1)
    # Two bubbles of a user's element may cause the same strain, which would make K singular.
    stiffness = (K + cooled) * (1 + 1e-14 * np.eye(bubbles.B.cols))
    amplitudes = np.linalg.solve(stiffness, R[..., None])[..., 0]
    return (amplitudes * times(K, amplitudes)).sum(axis=1)


@cache
def _bubbles(definition: Definition) -> Bubbles:
    operator = strain_operator(definition)
    # With a second derivative in its strains, a field must keep its slopes at the ends too.
    stiff = [slope for slope, column in operator.items() if any(definition.D * column)]
    orders = {name: max(len(s.by) for s in stiff if s.name == name) for name, _ in stiff}
    shapes = [
        (name, (xi * (1 - xi)) ** order * (2 * xi - 1) ** k)
        for name, order in orders.items()
        for k in range(_COUNT if order else 0)
    ]

    def row(name: str, order: int) -> sp.ImmutableMatrix:
        slopes = [f.diff(xi, order) / LENGTH**order if own == name else 0 for own, f in shapes]
        return sp.ImmutableMatrix(1, len(shapes), slopes)

    def applied(columns: Operator, size: int) -> sp.ImmutableMatrix:
        terms = (column * row(name, len(by)) for (name, by), column in columns.items())
        return sum(terms, sp.ImmutableMatrix.zeros(size, len(shapes)))

    N = {}
    for name, meaning in free_fields(definition).items():
        sign, part = meaning.as_coeff_Mul()
        N[name] = applied({slope_of(part): sp.ImmutableMatrix([sign])}, 1)
    return Bubbles(
        N, applied(operator, len(definition.strains)), applied(load_operator(definition), 1)
    )


def _unbalanced(solved: Equilibrium, batch: Batch, bubbles: Bubbles) -> Array:
    """The work of the loads on each bubble, less that of the stresses."""
    definition, heating = batch.definition, heating_of(solved, batch)

    def own(sample: Sample, _: Rows) -> Array:
        stresses = times(sample.evaluate(definition.D), elastic_strains(solved, sample))
        internal = times(transposed(sample.evaluate(bubbles.B)), stresses)
        return sample.evaluate(bubbles.load)[:, :, 0] - internal

    factors = [bubbles.B.col_join(bubbles.load), definition.D, definition.B]
    factors += thermal_factors(solved, batch)
    work = np.array(batch.integral(own, np.arange(len(batch)), factors, heating, tell=False))
    for load in solved.loads.along(batch):
        if load.shares:
            shares = (share * bubbles.N[name] for name, share in load.shares.items())
            N = sum(shares, 0 * bubbles.load)
            of_load = partial(_work, load, N)
            done = batch.integral(of_load, load.rows, [N], [load.profile], load.region, tell=False)
            np.add.at(work, load.rows, done)
    return work


def _work(load: Applied, N: sp.ImmutableMatrix, sample: Sample, entries: Rows) -> Array:
    return sample.evaluate(N)[:, :, 0] * load.intensity(sample, entries)[..., None]


def _cooling(
    solved: Equilibrium, batch: Batch, bubbles: Bubbles
) -> Iterator[tuple[Array, Array, Array]]:
    """For convection along rods: the rows, their stiffness, and the heat that the bubbles gain."""
    for film in solved.structure.films:
        if film.batch is batch and "perimeter" in film.profiles:
            sample = batch.rule(film.rows, [bubbles.N["T"]] * 2, list(film.profiles.values()))
            values = {name: profile.at(sample, ALL) for name, profile in film.profiles.items()}
            N = sample.evaluate(bubbles.N["T"])
            hN = transposed(N) * (values["h"] * values["perimeter"])[..., None, None]
            excess = values["ambient"] - solved.field(sample, "T")
            gained = sample.integral(hN[..., 0] * excess[..., None])
            yield film.rows, sample.integral(hN @ N), gained
