"""An integral over some elements, and the plain rule for it: its degree, and where it is cut."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, CHUNK, Array, Rows, chunks
from femkit.assembly.profile import Profile
from femkit.cells.formulas import IN_FLOATS, functions_in, jumps_in, piecewise_degree, with_branches
from femkit.cells.mapping import Mapping, Points
from femkit.cells.quadrature import REDUCED, WHOLE, Facet, Region, Smooth, Spot
from femkit.cells.subdivision import ALONG_LINES, PLAIN_DEGREE
from femkit.elements.definition import Definition
from femkit.errors import ModelError
from femkit.names import xi
from femkit.symbolic.values import VARYING, poles, polynomial_degree

_MOST_STEPS = 200  # of a floor or a square wave, in exact work


class Elements(Protocol):
    """What an integral needs of a batch."""

    definition: Definition
    mapping: Mapping
    properties: dict[sp.Symbol, Profile]
    varying: dict[sp.Symbol, Profile]

    def weighted(self, points: Points) -> Any: ...


class Integration:
    """The integral of a product of loads and of `factors`, which are matrices of a definition.

    `formulas` are the functions of position in that product, each with its name for a message.
    """

    def __init__(
        self, batch: Elements, rows: Rows, factors: Sequence[sp.Matrix], loads: Sequence[Profile],
        region: Region,
    ):  # fmt: skip
        self.batch, self.rows, self.factors, self.region = batch, rows, factors, region
        self.cell, self.arithmetic = batch.mapping.cell, batch.mapping.arithmetic
        self.dimension = self.cell.dimension - isinstance(region, Facet)
        self.positions, definition = VARYING.union(batch.varying), batch.definition
        self.powers = [(profile, 1) for profile in loads]
        self.formulas = {load.formula: load.what for load in loads if load.formula is not None}
        for factor in factors:
            for symbol, profile in batch.varying.items():
                if factor.has(symbol):
                    power = max(polynomial_degree(each, [symbol], 12) for each in factor.values())
                    self.powers.append((profile, power))
                    if profile.formula is not None:
                        self.formulas[profile.formula] = f"The property {symbol.name}"
            for function in _functions(factor):
                # What the strains of a ring divide by is left to the plain rule, as is the custom.
                ring = definition.B in factors and function in definition.poles
                if not function.free_symbols.isdisjoint(self.positions) and not ring:
                    what = f"A formula in the virtual work of {definition.name}"
                    self.formulas[with_branches(self._filled(function), what)] = what

    def plain(self, entries: Rows = ALL, region: Region | None = None) -> Any:
        """A sample with one rule for each of these of its rows. A member's is cut at each jump."""
        mapping, region = self.batch.mapping, region or self.region.part(entries)
        rows = self.rows if entries is ALL else np.arange(len(mapping.nodes))[self.rows][entries]
        # A stiffness may divide by the position, or by a Jacobian that varies.
        stiffness = sum(factor is self.batch.definition.B for factor in self.factors) > 1
        rational = stiffness and (mapping.distorted or any(map(poles, self.factors)))
        return self.batch.weighted(mapping.rule(rows, self.degree, region, self.jumps, rational))

    def parts(self, entries: Rows = ALL) -> Iterator[tuple[Rows, Any]]:
        """Plain samples, each with its entries. A large solid gives a few elements at a time."""
        size = self.points_in_solids * max(map(len, self.factors), default=1)
        if size <= CHUNK:
            yield entries, self.plain(entries)
            return
        chosen = self._entries[entries]
        yield from ((chosen[few], self.plain(chosen[few])) for few in chunks(len(chosen), size))

    @property
    def points_in_solids(self) -> int:
        """How many points the plain rule has in all, if it is in floats and fills a volume."""
        if self.dimension < 3 or self.arithmetic.exact:
            return 0
        return len(self._entries) * self.plain(self._entries[:1]).weights.shape[1]

    @functools.cached_property
    def _entries(self) -> Array:
        return np.arange(len(self.batch.mapping.nodes[self.rows]))

    @functools.cached_property
    def needs_care(self) -> bool:
        """Whether it is in floats, and the plain rule is not sure to be exact."""
        if self.arithmetic.exact or self.dimension < 1 or isinstance(self.region, Spot | Smooth):
            return False
        cut = self.cell.dimension == 1 and self.region is not REDUCED
        for formula in self.formulas:
            linear, periodic, others = jumps_in(formula)
            polynomial = piecewise_degree(formula) is not None and formula.free_symbols <= VARYING
            if not polynomial or periodic or others or (linear and not cut):
                return True
        return False

    @functools.cached_property
    def degree(self) -> int:
        """That of a polynomial or, for another function, that of the first rule to try."""
        mapping, order = self.batch.mapping, self.cell.order if self.cell.dimension > 1 else 1
        degree = sum(
            power * (PLAIN_DEGREE if profile.degree is None else profile.degree * order)
            for profile, power in self.powers
        )
        if isinstance(self.region, Smooth):
            degree = max(degree, ALONG_LINES.degree)
        elif self.needs_care and self.region is not REDUCED:
            degree = max(degree, PLAIN_DEGREE)
        degree += sum(map(mapping.degree, self.factors))
        divided = self.batch.definition.B in self.factors[:1]  # B divides by the Jacobian
        return degree + (mapping.extra_degree if self.region is WHOLE and not divided else 0)

    @functools.cached_property
    def jumps(self) -> list[sp.Expr]:
        """Linear expressions that are zero on its jumps. Exact work needs all of them."""
        found, properties = [], self.batch.properties
        for formula, what in self.formulas.items():
            linear, periodic, others = jumps_in(formula)
            found += [each for each in linear if not each.has(*properties)]
            if self.arithmetic.exact:
                if others:
                    raise _not_found(what, others[0])
                if any(each.has(*properties) for each in (*linear, *periodic)):
                    raise _not_found(what, "a property of each element says")
                found += [step for level in periodic for step in self._steps(level, what)]
        return list(dict.fromkeys(found))

    def _steps(self, level: sp.Expr, what: str) -> list[sp.Expr]:
        """One jump for each whole number that a linear expression passes in these elements."""
        nodes = self.batch.mapping.at_nodes(self.rows)
        nodes.setdefault(xi, self.arithmetic.array([[0] + [1] * (len(self.cell.nodes) - 1)]))
        numbers = [sp.S(each) for each in self.arithmetic.result(nodes.level(level)).flat]
        if not all(each.is_number for each in numbers) or max(numbers) - min(numbers) > _MOST_STEPS:
            raise _not_found(what, f"{level} is a whole number")
        return [level - n for n in range(sp.floor(min(numbers)), sp.ceiling(max(numbers)) + 1)]

    def _filled(self, function: sp.Expr) -> sp.Expr:
        """With each property's formula put in, or its value if all elements have the same."""
        values = {}
        for symbol in function.free_symbols & self.batch.properties.keys():
            profile = self.batch.properties[symbol]
            if profile.formula is not None:
                values[symbol] = profile.formula
            elif all((end == end[0]).all() for end in profile.ends):
                ends = self.arithmetic.result(np.array([end[0, 0] for end in profile.ends]))
                values[symbol] = sp.S(ends[0]) + (ends[-1] - ends[0]) * xi
        return function.xreplace(values)


@functools.lru_cache(maxsize=1024)
def _functions(factor: sp.ImmutableMatrix) -> list[sp.Expr]:
    return sorted({each for entry in factor.values() for each in functions_in(entry)}, key=str)


def _not_found(what: str, where: object) -> ModelError:
    return ModelError(
        f"{what} changes where {where}, and exact work cannot find every such place. Compare a "
        f"position with a value, as in fk.X < L/2, or {IN_FLOATS}"
    )
