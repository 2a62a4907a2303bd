"""Elements with one definition, and the values of its formulas in all of them at once."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import ALL, Array, Rows
from femkit.assembly.grouping import Group
from femkit.assembly.profile import Profile, jumps_of
from femkit.cells.isoparametric import Isoparametric
from femkit.cells.mapping import Mapping, Points
from femkit.cells.quadrature import WHOLE, Region
from femkit.cells.straight import Straight
from femkit.errors import ModelError, warn
from femkit.names import xi
from femkit.symbolic.values import poles, polynomial_degree


class Batch:
    """`nodes` has a row for each element. `points` and `labels` are those of the whole model."""

    def __init__(self, group: Group, points: Array, labels: Sequence, arithmetic: Arithmetic):
        self.definition, self.nodes, self.numbers, values = group
        self.points, self.labels, self.arithmetic = points, labels, arithmetic
        self.cell = self.definition.cell
        self.properties = {
            symbol: Profile(arithmetic, values[name], f"{name} of {self.name(0)}")
            for name, symbol in self.definition.symbols.items()
        }
        self.varying = {s: p for s, p in self.properties.items() if p.form != "constant"}
        mapping = {0: Mapping, 1: Straight}.get(self.cell.dimension, Isoparametric)
        local_y = getattr(self.definition.element, "local_y", None)
        self.mapping = mapping(self.cell, self.nodes, points, arithmetic, self.name, local_y)

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def member(self) -> Straight:
        """The mapping, for what only members have: a length, a direction, and cuts across them."""
        if not isinstance(self.mapping, Straight):
            raise ModelError(f"{self.name(0)} is no member, so it has no length.")
        return self.mapping

    def node_labels(self, row: int) -> tuple:
        return tuple(self.labels[node] for node in self.nodes[row])

    def name(self, row: int) -> str:
        return f"{self.definition.name} {self.node_labels(row)}"

    def rows(self, rows: Array) -> Rows:
        """The same rows or, if they are all rows in order, a slice, which copies nothing."""
        return ALL if len(rows) == len(self) and (rows[1:] > rows[:-1]).all() else rows

    def at(self, rows: Rows, *reference: Array) -> "Sample":
        return Sample(self, self.mapping.at(rows, *reference))

    def centre(self, rows: Rows) -> "Sample":
        return Sample(self, self.mapping.centre(rows))

    def at_nodes(self, rows: Rows) -> "Sample":
        return Sample(self, self.mapping.at_nodes(rows))

    def operators(self, B: sp.Matrix, D: sp.Matrix, region: Region = WHOLE) -> tuple[Array, Array]:
        """B and the weighted D of all elements, at enough points to integrate BᵀDB."""
        return self.rule(ALL, factors=(B, D, B), region=region).integrand(B, D)

    def rule(
        self, rows: Rows, factors: Sequence[sp.Matrix], loads: Sequence[Profile] = (),
        region: Region = WHOLE,
    ) -> "Sample":  # fmt: skip
        """Points and weights that integrate a product of matrices of formulas, and of loads."""
        profiles = list(loads)
        degree = sum(self._degree(profile, rows, region) for profile in loads)
        for factor in factors:
            degree += self.mapping.degree(factor)
            for symbol in self.varying.keys() & factor.free_symbols:
                power = max(polynomial_degree(entry, [symbol], 12) for entry in factor.values())
                degree += power * self._degree(self.varying[symbol], rows, region)
                profiles.append(self.varying[symbol])
        if region is WHOLE and self.definition.B not in factors[:1]:  # B divides by the Jacobian
            degree += self.mapping.extra_degree
        jumps = jumps_of(profiles)
        points = self.mapping.rule(rows, degree, region, jumps, any(map(poles, factors)))
        return Sample(self, points).weighted(points.weights)

    def _degree(self, profile: Profile, rows: Rows, region: Region) -> int:
        """The degree of a polynomial or, for another function, one that integrates it as well."""
        if profile.degree is not None:
            return profile.degree * (self.cell.order if self.cell.dimension > 1 else 1)
        if self.cell.dimension != 1:
            return 8
        arithmetic, integrals = self.arithmetic, []
        for degree in (3, 7, 15, 31, 63, 127, 255):
            points = self.mapping.rule(rows, degree, region, profile.jumps, False)
            values = profile.at(points, rows) * (1 + points[xi]) * points.weights
            integrals.append(arithmetic.total(values)[:, None])
            if len(integrals) > 1:
                change = integrals[-1] - integrals[-2]
                if arithmetic.negligible(change, values).any(axis=1).all():
                    return degree // 2
        complaint = f"{profile.what} varies too sharply to be integrated accurately."
        if not arithmetic.negligible(change / 10**10, values).any(axis=1).all():
            raise ModelError(f"{complaint} If it has no pole, use more elements.")
        if not arithmetic.negligible(change / 10**7, integrals[-1]).all():
            warn(f"{complaint} Use more elements.")
        return degree


class Sample(Points):
    """Points in a batch, where the symbols of its properties have values too."""

    def __init__(self, batch: Batch, points: Points):
        super().__init__(batch.mapping, points.rows, points.reference)
        self.update(points)
        self.batch = batch

    @property
    def name(self) -> str:
        """That of its first element, for a message."""
        return self.batch.name(self.indices[0])

    def find(self, symbol: sp.Symbol) -> Array:
        if symbol in self.batch.properties:
            return self.batch.properties[symbol].at(self, self.rows)
        return super().find(symbol)

    def integrand(self, B: sp.Matrix, D: sp.Matrix) -> tuple[Array, Array]:
        """The values of B, and of D times the weights."""
        B, D = self.evaluate(B), self.evaluate(D) * self.weights[..., None, None]
        return np.broadcast_to(B, (*D.shape[:2], *B.shape[2:])), D
