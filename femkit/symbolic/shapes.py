"""Shape functions: one at their own node, and zero at the others."""

from typing import Any

import sympy as sp

from femkit.arithmetic.guard import guarded
from femkit.arithmetic.quotient import as_typed
from femkit.arithmetic.textbook import tidy
from femkit.errors import ModelError
from femkit.names import x, y
from femkit.symbolic.symbols import formula


@guarded("the shape functions")
def shape_functions(points: Any) -> sp.Matrix:
    """The Lagrange functions of a line (coordinates) or a triangle (3 or 6 pairs), as a column.

    >>> import femkit as fk
    >>> h = fk.symbols("h")
    >>> fk.shape_functions([0, h]).T
    Matrix([[(h - x)/h, x/h]])
    >>> fk.shape_functions([(0, 0), (h, 0), (0, h)])[1]
    x/h
    """
    if isinstance(points, str) or not hasattr(points, "__len__") or len(points) < 2:
        raise ModelError(f"Give a list of two or more points, not {points!r}.")
    if hasattr(points[0], "__len__") and not isinstance(points[0], str):
        return _triangle(points)
    nodes = [as_typed(formula(each, "A coordinate")) for each in points]
    if any(tidy(a - b) == 0 for i, a in enumerate(nodes) for b in nodes[:i]):
        raise ModelError(f"Two of the points {nodes} coincide.")
    return tidy(lagrange(nodes))


def hermite_functions(h: Any) -> sp.Matrix:
    """The cubics for the value and the slope at x = 0, then at x = h, as a column.

    >>> import femkit as fk
    >>> fk.hermite_functions(1)[1].factor()
    x*(x - 1)**2
    """
    s = x / formula(h, "The length")
    return sp.Matrix(
        [1 - 3 * s**2 + 2 * s**3, h * s * (1 - s) ** 2, 3 * s**2 - 2 * s**3, h * s**2 * (s - 1)]
    )


def lagrange(nodes: list[sp.Expr]) -> sp.Matrix:
    return sp.Matrix([sp.prod([(x - b) / (a - b) for b in nodes if b != a]) for a in nodes])


def interpolating(basis: list[sp.Expr], at: list[dict[sp.Symbol, sp.Expr]]) -> sp.Matrix:
    """The combinations of `basis` that are one at one point and zero at the others."""
    values = sp.Matrix([[sp.S(term).xreplace(point) for point in at] for term in basis])
    return values.to_DM().to_field().inv().to_Matrix() * sp.Matrix(basis)


def triangle_corners(points: Any) -> tuple[list[sp.Matrix], sp.Expr]:
    """The points as columns, and twice the area of the first three, positive if anticlockwise."""
    if any(not hasattr(point, "__len__") or len(point) != 2 for point in points):
        raise ModelError(f"Each point of a triangle must be a pair (x, y): {points!r}.")
    columns = [sp.Matrix([as_typed(formula(c, "A coordinate")) for c in p]) for p in points]
    a, b, c = columns[:3]
    twice_area = tidy(sp.Matrix.hstack(b - a, c - a).det())
    if twice_area == 0:
        raise ModelError(f"The corners {list(points[:3])} lie on one line: there is no triangle.")
    return columns, twice_area


def _triangle(points: Any) -> sp.Matrix:
    if len(points) not in (3, 6):
        raise ModelError(f"A triangle has 3 or 6 points, not {len(points)}.")
    columns, _ = triangle_corners(points)
    basis = [1, x, y, x**2, x * y, y**2][: len(points)]
    try:
        return tidy(interpolating(basis, [{x: p[0], y: p[1]} for p in columns]))
    except sp.polys.matrices.exceptions.DMNonInvertibleMatrixError:
        raise ModelError(f"No quadratic takes any six values at {list(points)}.") from None
