"""Virtual work in the form δW = -δaᵀ(K a - F)."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.guard import guarded
from femkit.arithmetic.quotient import Quotient, Ring, as_typed
from femkit.arithmetic.textbook import textbook, tidy
from femkit.errors import MechanismError, ModelError
from femkit.limits import limits
from femkit.names import by_name
from femkit.notation.equations import virtual_work_latex
from femkit.notation.typeset import formula_latex
from femkit.solvers.elimination import Singular, solve_equations
from femkit.symbolic.integration import integrate
from femkit.symbolic.symbols import Unknown, Variation, formula, variation
from femkit.symbolic.values import refuse_sympy_constants


def virtual_work(density: Any, unknowns: Any, over: Any = None) -> "VirtualWork":
    """Integrate a virtual work density, and sort the result into K and F.

    `over` is as for `fk.integrate`. Without it, `density` is already a virtual work.

    >>> import femkit as fk
    >>> x, (E, A, h, P), u2 = fk.x, fk.symbols("E A h P"), fk.unknowns("u2")
    >>> u = x / h * u2
    >>> work = fk.virtual_work(-fk.delta(u).diff(x) * E * A * u.diff(x), [u2], over=(x, 0, h))
    >>> work.K
    Matrix([[A*E/h]])
    >>> (work + fk.delta(u2) * P).solve()
    {u2: P*h/(A*E)}
    """
    work = VirtualWork(density, [unknowns] if isinstance(unknowns, sp.Expr) else unknowns)
    if over is None:
        return work
    K, F, a = integrate(work.K, over), integrate(work.F, over), sp.Matrix(work.unknowns)
    return VirtualWork(-a.applyfunc(variation).dot(K * a - F), work.unknowns)


class VirtualWork:
    """A virtual work that is linear in its unknowns. Make one with `fk.virtual_work`.

    It has `expression`, `unknowns`, `K` and `F`.

    >>> import femkit as fk
    >>> (k, d), (u1, u2) = fk.symbols("k d"), fk.unknowns("u1 u2")
    >>> work = fk.virtual_work(-fk.delta(u2 - u1) * k * (u2 - u1), [u1, u2])
    >>> work.subs({u1: d}).solve()
    {u2: d}
    """

    def __init__(self, expression: Any, unknowns: Iterable[Unknown]):
        self.unknowns = tuple(unknowns)
        self.expression = _scalar(expression)
        _check_unknowns(self.expression, self.unknowns)
        self.K, self.F = stiffness_and_loads(self.expression, self.unknowns, "The virtual work")

    @guarded("the elimination")
    def solve(self) -> dict[Unknown, sp.Expr]:
        """The unknowns that make the virtual work zero for every variation."""
        ring = Ring()
        K = np.array([[ring(k) for k in row] for row in self.K.tolist()])
        try:
            values = solve_equations(K, np.array([ring(load) for load in self.F]))
        except Singular:
            motions = self.K.nullspace(simplify=True)
            free = [a for i, a in enumerate(self.unknowns) if any(m[i] != 0 for m in motions)]
            raise MechanismError(
                f"K is singular: {', '.join(map(str, free))} can move without resistance. "
                "Put a support into the approximation, or in with work.subs({unknown: 0}).",
                free=[(None, str(each)) for each in free],
            ) from None
        return {each: textbook(value) for each, value in zip(self.unknowns, values, strict=True)}

    def subs(self, values: dict[Any, Any]) -> "VirtualWork":
        """Put in values. An unknown that is given a value is held, so its variation vanishes."""
        values = {old: formula(new, f"The value of {old}") for old, new in values.items()}
        held = [each for each in values if isinstance(each, Unknown)]
        for each in held:
            new = values[each]
            values[variation(each)] = sum(new.diff(u) * variation(u) for u in new.atoms(Unknown))
        expression = self.expression.subs(values, simultaneous=True)
        kept = [each for each in self.unknowns if each not in held]
        return VirtualWork(expression, _merged(kept, expression))

    def __add__(self, other: Any) -> "VirtualWork":
        if isinstance(other, VirtualWork):
            unknowns = dict.fromkeys(self.unknowns + other.unknowns)
            return VirtualWork(self.expression + other.expression, unknowns)
        other = _scalar(other)
        return VirtualWork(self.expression + other, _merged(self.unknowns, other))

    __radd__ = __add__

    def __neg__(self) -> "VirtualWork":
        return VirtualWork(-self.expression, self.unknowns)

    def __sub__(self, other: Any) -> "VirtualWork":
        return self + -other

    def __rsub__(self, other: Any) -> "VirtualWork":
        return -self + other

    def __repr__(self) -> str:
        a, K, F = list(self.unknowns), self.K.tolist(), list(self.F)
        return f"δW = -δaᵀ(K a - F), a = {a}, K = {K}, F = {F}"

    def _repr_latex_(self) -> str:
        a = [formula_latex(each) for each in self.unknowns]
        varied = [formula_latex(variation(each)) for each in self.unknowns]
        return virtual_work_latex(self.K, a, varied, self.F)


@guarded("sorting the virtual work")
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


def coefficients(formulas: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> sp.ImmutableMatrix:
    """The derivative of each formula by each unknown. For linear strains, this is B in ε = B a."""
    typed = [as_typed(each) for each in formulas]
    ring = Ring(limits.exact_symbols + len(sp.Tuple(*typed, *unknowns).free_symbols))
    entries = []
    for each in typed:
        value = ring(each)
        inside = [atom for atom in ring.meanings.values() if not atom.is_Symbol]
        for unknown in unknowns:
            index = ring.index(unknown)
            if value.bottom.degrees()[index] > 0 or any(atom.has(unknown) for atom in inside):
                slope = ring(each.diff(unknown))
            else:  # a polynomial in the unknown, which FLINT differentiates far sooner
                slope = Quotient(ring, value.top.derivative(index), value.bottom).cancelled()
            entries.append(textbook(slope))
    return sp.ImmutableMatrix(len(formulas), len(unknowns), entries)


def at_rest(expression: sp.Expr, unknowns: Sequence[sp.Symbol]) -> sp.Expr:
    """What is left of a formula when these unknowns are zero."""
    return tidy(as_typed(expression).xreplace(dict.fromkeys(unknowns, sp.S.Zero)))


def _scalar(value: Any) -> sp.Expr:
    value = as_typed(formula(value, "A virtual work"))
    if isinstance(value, sp.MatrixBase):
        if value.shape != (1, 1):
            raise ModelError(f"A virtual work is a scalar, not a matrix of shape {value.shape}.")
        value = value[0]
    refuse_sympy_constants(value, "The virtual work")
    plain = [s for s in value.free_symbols if not isinstance(s, Unknown | Variation)]
    chosen = by_name(plain)
    return value.xreplace({s: chosen[s.name] for s in plain})


def unknowns_in(work: sp.Expr) -> set[Unknown]:
    return work.atoms(Unknown) | {each.unknown for each in work.atoms(Variation)}


def _merged(unknowns: Iterable[Unknown], expression: sp.Expr) -> Iterable[Unknown]:
    return dict.fromkeys([*unknowns, *sorted(unknowns_in(expression), key=str)])


def _check_unknowns(expression: sp.Expr, unknowns: tuple[Any, ...]) -> None:
    for each in unknowns:
        if not isinstance(each, Unknown):
            raise ModelError(f"{each!r} is not an unknown. Make the unknowns with fk.unknowns.")
    if not unknowns or len(set(unknowns)) < len(unknowns):
        raise ModelError(f"List one or more unknowns, each once, not {list(unknowns)}.")
    missing = [str(each) for each in _merged([], expression) if each not in unknowns]
    if missing:
        raise ModelError(f"The virtual work also holds {', '.join(missing)}: list every unknown.")
