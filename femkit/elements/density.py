"""Sorting a virtual work density into strains, a law and loads: δw = -δεᵀ D (ε - ε₀ dT) + δa·f."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from femkit.arithmetic.textbook import tidy
from femkit.cells.cell import Cell
from femkit.elements.positions import settled, taylor
from femkit.errors import ModelError
from femkit.names import x, y, z
from femkit.symbolic.coefficients import coefficients, stiffness_and_loads
from femkit.symbolic.symbols import Unknown, Variation

HEATING = sp.Dummy("dT")  # the change of temperature


class Work(NamedTuple):
    """What either form of an element comes down to."""

    strains: list[sp.Expr]
    law: sp.MatrixBase
    load: sp.Expr = sp.S.Zero  # the work of the element's own loads, as a formula in its unknowns
    expansion: sp.MatrixBase | None = None


def sorted_density(
    density_of: Callable[[dict[str, sp.Expr]], sp.Expr],
    fields: dict[str, sp.Expr],
    cell: Cell,
    what: str,
) -> Work:
    """Each field and each of its derivatives counts as an unknown g. Then δw = -δgᵀ(D g - f)."""
    derivatives: dict[Unknown, tuple[str, tuple[int, ...]]] = {}

    def stand_in(field: str) -> sp.Expr:
        def derivative(axes: tuple[int, ...]) -> Unknown:
            unknown = Unknown("_".join([field, *("xyz"[axis] for axis in axes)]), real=True)
            derivatives[unknown] = field, axes
            return unknown

        return taylor(cell, derivative, 6 if cell.dimension == 1 else 3)

    density = settled(density_of({name: stand_in(name) for name in fields}))
    used = density.atoms(Unknown) | {each.unknown for each in density.atoms(Variation)}
    # ∂ux/∂x and its like come first, so that the strains of a solid have their usual order.
    normal = [("ux", (0,)), ("uy", (1,)), ("uz", (2,))]
    ordered = sorted(derivatives, key=lambda each: derivatives[each] not in normal)
    g = [each for each in ordered if each in used] + sorted(used - set(derivatives), key=str)
    D, f = stiffness_and_loads(density, g, what)

    def meaning(unknown: Unknown) -> sp.Expr:
        if unknown not in derivatives:
            return unknown  # a nodal unknown, which the density took from `a`
        field, axes = derivatives[unknown]
        return fields[field].diff(*((x, y, z)[axis] for axis in axes)) if axes else fields[field]

    values = sp.Matrix(len(g), 1, [meaning(each) for each in g])
    R, kept = _combinations(D)
    law, thermal = D.extract(kept, kept), coefficients(f, [HEATING])
    work = Work(list(R * values), law, f.xreplace({HEATING: sp.S.Zero}).dot(values) if g else 0)
    if thermal.is_zero_matrix:
        return work
    stress = thermal.extract(kept, [0])
    if thermal.has(HEATING) or any(tidy(R.T * stress - thermal)) or tidy(law.det()) == 0:
        raise ModelError(f"{what} may hold dT only in a thermal strain, as in ε - alpha*dT.")
    return work._replace(expansion=law.LUsolve(stress))


def _combinations(D: sp.ImmutableMatrix) -> tuple[sp.Matrix, list[int]]:
    """The strains are the combinations R g on which the work depends, such as ∂u/∂y + ∂v/∂x."""
    both = sp.Matrix.vstack(D, D.T)
    R, kept = both.rref(iszerofunc=lambda entry: tidy(entry) == 0)
    R = tidy(R[: len(kept), :])
    if R.free_symbols:  # a factor that depends on a property might divide by zero
        columns = [j for j in range(D.cols) if any(both[:, j])]
        return sp.eye(D.cols).extract(columns, range(D.cols)), columns
    return R, list(kept)
