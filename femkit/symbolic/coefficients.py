"""Reading matrices off formulas that are linear in their unknowns."""

from collections.abc import Sequence

import sympy as sp

from femkit.arithmetic.decimals import as_typed
from femkit.arithmetic.quotient import Quotient, Ring
from femkit.arithmetic.textbook import textbook, tidy
from femkit.errors import ModelError
from femkit.limits import limits
from femkit.symbolic.symbols import Unknown, Variation, variation


def coefficients(formulas: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> sp.ImmutableMatrix:
    """The derivative of each formula by each unknown. For linear strains, this is B in ε = B a."""
    typed = [as_typed(formula) for formula in formulas]
    ring = Ring(limits.exact_symbols + len(sp.Tuple(*typed, *unknowns).free_symbols))
    entries = []
    for formula in typed:
        value = ring(formula)
        inside = [atom for atom in ring.meanings.values() if not atom.is_Symbol]
        for unknown in unknowns:
            index = ring.index(unknown)
            if value.bottom.degrees()[index] > 0 or any(atom.has(unknown) for atom in inside):
                slope = ring(formula.diff(unknown))
            else:  # a polynomial in the unknown, which FLINT differentiates far sooner
                slope = Quotient(ring, value.top.derivative(index), value.bottom).cancelled()
            entries.append(textbook(slope))
    return sp.ImmutableMatrix(len(formulas), len(unknowns), entries)


def at_rest(formula: sp.Expr, unknowns: Sequence[sp.Symbol]) -> sp.Expr:
    """What is left of a formula when these unknowns are zero."""
    return tidy(as_typed(formula).xreplace(dict.fromkeys(unknowns, sp.S.Zero)))


def stiffness_and_loads(
    work: sp.Expr, unknowns: Sequence[Unknown], what: str
) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    """K and F in δW = -δaᵀ(K a - F)."""
    variations = [variation(each) for each in unknowns]
    forces = sp.ImmutableMatrix([work.diff(each) for each in variations])
    unvaried = at_rest(work, variations)
    if unvaried != 0 or any(coefficients(forces, variations)):
        raise ModelError(
            f"{what} must hold exactly one variation in each term, made with fk.delta."
            + (f" This part holds none: {unvaried}." if unvaried != 0 else "")
        )
    K = coefficients(-forces, unknowns)
    if K.has(Unknown):
        raise ModelError(f"{what} is not linear in its unknowns, so it has no K.")
    return K, sp.ImmutableMatrix([at_rest(force, unknowns) for force in forces])
