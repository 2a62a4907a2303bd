"""The error of plane cells and solids, by the recovery of Zienkiewicz and Zhu.

The cells of one material round a corner node are a patch. Where each has a constant strain, their
mean is the recovered strain at the node. Otherwise a polynomial is fitted to their strains, at the
points where those are most accurate. Within one material, recovering strains is the same as
recovering stresses, and needs no inverse of D.
"""

import functools
import math
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy import sparse

from femkit.arithmetic.arrays import ALL, Array, Matrix, chunks, times, transposed
from femkit.assembly.batch import Batch, Sample
from femkit.cells.quadrature import WHOLE
from femkit.errors import warn
from femkit.names import COORDINATES
from femkit.results.displaced import Equilibrium
from femkit.results.patches import patches_of


class Fits(NamedTuple):
    """A polynomial for each patch, in the coordinates (position - origin) @ axes."""

    origins: Array
    axes: Array
    coefficients: Array  # patch, term, strain
    degree: int

    def terms(self, patches: Array, places: Array) -> Array:
        """1, x, y, x², xy and so on, at one place for each of these patches."""
        local = np.einsum("pi,pij->jp", places - self.origins[patches], self.axes[patches])
        powers = (combinations_with_replacement(local, n + 1) for n in range(self.degree))
        products = [functools.reduce(np.multiply, each) for power in powers for each in power]
        return np.column_stack([np.ones(len(patches)), *products])

    def at(self, patches: Array, places: Array) -> Array:
        return np.einsum("pt,pts->ps", self.terms(patches, places), self.coefficients[patches])


class Data(NamedTuple):
    """The sampled strains. Each array has a row for each sampling point."""

    places: Array
    strains: Array
    patches: sparse.csr_array  # 1 for each patch that the point lies in


def squared_errors(solved: Equilibrium, batches: list[Batch]) -> dict[Batch, Array]:
    """For batches of one class of element, which may differ in their cells and their properties."""
    patches, nodes = patches_of(solved, batches)
    _warn_of_lone_cells(patches)
    fits, errors = _fitted(solved, patches, nodes), {}
    for batch, corners in patches.items():
        cell = batch.cell
        at_nodes = np.zeros((*batch.nodes.shape, fits.coefficients.shape[-1]))
        at_nodes[:, : cell.corners] = fits.coefficients[:, 0][corners]
        for node in range(cell.corners, len(cell.nodes)):  # from the corners on either side
            shares = cell.linear.functions.subs(
                zip(cell.coordinates, cell.nodes[node], strict=True)
            )
            for (corner, _), share in shares.todok().items():
                places = batch.points[batch.nodes[:, node], : cell.dimension]
                at_nodes[:, node] += float(share) * fits.at(corners[:, corner], places)
        sample = _rule(batch, 2 * cell.order)
        e = sample.shared(cell.functions)[0, :, :, 0] @ at_nodes - _strains(solved, sample)
        stresses = times(sample.shared(batch.definition.D), e)
        errors[batch] = sample.integral(np.einsum("eps,eps->ep", e, stresses))
    return errors


def _rule(batch: Batch, degree: int) -> Sample:
    return batch.weighted(batch.mapping.rule(ALL, degree, WHOLE, [], rational=True))


def _strains(solved: Equilibrium, sample: Sample) -> Array:
    """B a. A thermal strain is the same in the exact solution, so it is no part of the error."""
    return solved.applied(sample.batch.definition.B, sample)


def _fitted(solved: Equilibrium, patches: dict[Batch, Array], nodes: Array) -> Fits:
    points = solved.structure.points[:, : next(iter(patches)).cell.dimension]
    degree = max(batch.cell.order for batch in patches)
    # The most accurate points are the centre of a linear cell, and 3 or 2 × 2 in a quadratic one.
    data = _sampled(solved, patches, {batch: 2 * batch.cell.order - 2 for batch in patches})
    if degree == 1 and all(batch.cell.simplex for batch in patches):
        # As good as a fit where the field is smooth, and better at a singular corner.
        means = data.patches.T @ data.strains / data.patches.sum(axis=0)[:, None]
        return Fits(points[nodes], np.eye(points.shape[1])[None], means[:, None], degree=0)
    size = len(nodes), math.comb(points.shape[1] + degree, degree), data.strains.shape[1]
    fits = Fits(points[nodes], _axes(patches, len(nodes)), np.zeros(size), degree)
    poor = _fit(fits, np.arange(len(nodes)), data, wide=False, doubt=0.9)
    if poor.size:  # on a boundary a patch has too few points, and borrows from its neighbours
        poor = _fit(fits, poor, data, wide=True, doubt=19)
    if poor.size:  # a thin strip has too few even then, so each of its cells gives more
        data = _sampled(solved, patches, dict.fromkeys(patches, 2 * degree))
        _fit(fits, poor, data, wide=True, doubt=np.inf)
    return fits


def _sampled(solved: Equilibrium, patches: dict[Batch, Array], degrees: dict[Batch, int]) -> Data:
    places, strains, owners = [], [], []
    count = max(corners.max() for corners in patches.values()) + 1
    for batch, corners in patches.items():
        sample = _rule(batch, degrees[batch])
        values = _strains(solved, sample)
        strains.append(values.reshape(-1, values.shape[-1]))
        places.append(
            np.column_stack([sample[X].ravel() for X in COORDINATES[: batch.cell.dimension]])
        )
        owners.append(_incidence(corners.repeat(values.shape[1], axis=0), count))
    return Data(np.vstack(places), np.vstack(strains), sparse.vstack(owners, format="csr"))


def _incidence(corners: Array, count: int) -> sparse.csr_array:
    starts = np.arange(len(corners) + 1) * corners.shape[1]
    return sparse.csr_array((np.ones(corners.size), corners.ravel(), starts), (len(corners), count))


def _axes(patches: dict[Batch, Array], count: int) -> Array:
    """For each patch, axes in which its cells are round and of unit size, however stretched."""
    sums = []
    for batch, corners in patches.items():
        first, others = np.hsplit(batch.nodes[:, : batch.cell.corners], [1])
        offsets = (batch.points[others] - batch.points[first])[..., : batch.cell.dimension]
        moments = transposed(offsets) @ offsets
        sums.append(_incidence(corners, count).T @ moments.reshape(len(corners), -1))
    spread = np.sum(sums, axis=0).reshape(count, *moments.shape[1:])
    return transposed(np.linalg.inv(np.linalg.cholesky(spread)))


def _fit(fits: Fits, patches: Array, data: Data, wide: bool, doubt: float) -> Array:
    """Fit these patches by least squares, and return those that cannot be trusted.

    `doubt` is how many times more uncertain than one point's strain the value at the node may be.
    """
    every = data.patches.T.tocsr()
    members = every[patches] @ data.patches @ every if wide else every[patches]
    few = chunks(len(patches), members.nnz * sum(fits.coefficients.shape[1:]))
    return np.concatenate([_fit_some(fits, patches[f], members[f], data, doubt) for f in few])


def _fit_some(fits: Fits, patches: Array, members: Matrix, data: Data, doubt: float) -> Array:
    """`members` has a row of points for each patch."""
    points, starts = members.indices, members.indptr
    terms = fits.terms(patches.repeat(np.diff(starts)), data.places[points])
    both, size = np.hstack([terms, data.strains[points]]), terms.shape[1]
    sums = [sparse.csr_array((term, np.arange(len(points)), starts)) @ both for term in terms.T]
    matrix, right = np.split(np.stack(sums, axis=1), [size], axis=2)
    inverse = np.linalg.inv(matrix * (1 + 1e-14 * np.eye(size)) + 1e-20 * np.eye(size))
    fits.coefficients[patches] = inverse @ right
    good = (abs(inverse[:, 0, 0]) < doubt) & (abs(inverse).max(axis=(1, 2)) < 1e6 * doubt)
    return patches[~good]


def _warn_of_lone_cells(patches: dict[Batch, Array]) -> None:
    sizes = np.bincount(np.concatenate([corners.ravel() for corners in patches.values()]))
    lone = {b: np.flatnonzero((sizes[corners] == 1).all(axis=1)) for b, corners in patches.items()}
    if names := [batch.name(rows[0]) for batch, rows in lone.items() if rows.size]:
        more = sum(map(len, lone.values())) - 1
        warn(
            f"{names[0]}{f' (like {more:,} more)' if more else ''} has no neighbour of the same "
            "material and heating, so nothing can be recovered there, and its estimate is too low. "
            "Refine the mesh once. Give a value that varies smoothly as a formula, not as an array."
        )
