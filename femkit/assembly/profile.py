"""How a property or a load varies over each element of a batch."""

import copy
import functools
from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic import Arithmetic
from femkit.arithmetic.arrays import Array, Rows, rows_of, times
from femkit.cells.cell import Cell
from femkit.cells.formulas import jumps_in, piecewise_degree, with_branches
from femkit.cells.isoparametric import shape_symbols
from femkit.cells.mapping import Points
from femkit.cells.straight import LENGTH, stations
from femkit.errors import ModelError
from femkit.names import COORDINATES, x, xi
from femkit.symbolic.shapes import lagrange
from femkit.symbolic.values import VARYING, Linear, varies

Repeated = tuple[Any, int]  # a value, and the number of elements that it is for


def form(value: Any) -> Any:
    """Values of one form fit in one batch: all constant, all linear, or all the same formula."""
    if type(value) in (int, float) or not varies(value):
        return "constant"
    return "linear" if isinstance(value, Linear) else value


class Profile:
    """A value for each element. All are of one `form`."""

    def __init__(self, arithmetic: Arithmetic, values: list[Repeated], what: str):
        self.form, self.what = form(values[0][0]), what
        self.formula = None if isinstance(self.form, str) else with_branches(self.form, what)
        if self.form == "constant":
            self.ends = [column(arithmetic, values)]
        if self.form == "linear":
            starts, ends = [(v.start, n) for v, n in values], [(v.end, n) for v, n in values]
            self.ends = [column(arithmetic, starts), column(arithmetic, ends)]

    def part(self, rows: Array) -> "Profile":
        part = copy.copy(self)
        if self.formula is None:
            part.ends = [rows_of(end, rows) for end in self.ends]
        return part

    def at(self, points: Points, rows: Rows, along: Array | None = None) -> Array:
        """The values at some points. A linear one runs with `along` from 0 to 1."""
        if self.formula is not None:
            positions = {symbol: points[symbol] for symbol in self.formula.free_symbols & VARYING}
            try:
                return points.arithmetic.formula(self.formula, positions)
            except ArithmeticError:
                raise ModelError(f"{self.what} is not a finite, real number everywhere.") from None
        start, *end = (rows_of(each, rows) for each in self.ends)
        if not end:
            return start
        return start + (end[0] - start) * (points[xi] if along is None else along)

    @property
    def degree(self) -> int | None:
        """The polynomial degree of each piece, or None for any other function."""
        return len(self.ends) - 1 if self.formula is None else piecewise_degree(self.formula)

    @property
    def jumps(self) -> list[sp.Expr]:
        """Those of its jumps that lie where an expression, linear in the position, is zero."""
        return [] if self.formula is None else jumps_in(self.formula).linear


class NodalProfile(Profile):
    """Values at all the model's nodes, which the shape functions of a cell join."""

    def __init__(self, arithmetic: Arithmetic, values: Array, cell: Cell, what: str):
        self.form, self.formula, self.what = "nodal", None, what
        self.values, self.cell = arithmetic.array(values), cell

    def part(self, rows: Array) -> Profile:
        return self

    def at(self, points: Points, rows: Rows, along: Array | None = None) -> Array:
        N = points.evaluate(_shape_functions(self.cell))[..., 0]
        return times(N, self.values[points.mapping.nodes[points.rows]])

    @property
    def degree(self) -> int:
        """In a plane, the coordinates themselves have the degree of the shape functions."""
        return self.cell.order if self.cell.dimension == 1 else 1


@functools.cache
def _shape_functions(cell: Cell) -> sp.ImmutableMatrix:
    if cell.dimension > 1:
        return shape_symbols(cell)[:, 0]
    if cell.dimension == 1:
        return sp.ImmutableMatrix(lagrange(stations(cell)).xreplace({x: LENGTH * xi}))
    return sp.ImmutableMatrix.ones(len(cell.nodes), 1) / len(cell.nodes)


def jumps_of(profiles: Iterable[Profile]) -> list[sp.Expr]:
    return [jump for profile in dict.fromkeys(profiles) for jump in profile.jumps]


def column(arithmetic: Arithmetic, values: list[Repeated]) -> Array:
    """One row for each element or, where they all share one value, a single row."""
    if not any(isinstance(value, np.ndarray) for value, _ in values):
        entries = arithmetic.array([value for value, _ in values])
        counts = [1] if len(values) == 1 else [count for _, count in values]
        return np.repeat(entries, counts)[:, None]
    parts = [np.broadcast_to(arithmetic.array(value), count) for value, count in values]
    return np.concatenate(parts)[:, None]


def at_nodes(arithmetic: Arithmetic, value: Any, points: Array, what: str) -> Array:
    """A value at each node, which may be a formula in its coordinates."""
    if not varies(value):
        return np.broadcast_to(arithmetic.array(value), len(points))
    axes = [*points.T, *arithmetic.zeros((2, len(points)))]
    try:
        return arithmetic.formula(value, dict(zip(COORDINATES, axes, strict=False)))
    except ArithmeticError:
        raise ModelError(f"{what} is not a finite, real number at every node.") from None
