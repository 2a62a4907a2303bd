"""Supports by the penalty method: a stiff spring in place of each equation."""

from functools import cached_property
from typing import Any

import flint
import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import Array
from femkit.assembly.equations import element_matrices
from femkit.assembly.loads import Loads
from femkit.assembly.state import State
from femkit.display.steps.calculation import Calculation
from femkit.display.steps.lagrange import (
    Letters,
    constraint_equations,
    from_multipliers,
    open_multipliers,
)
from femkit.display.steps.supports import system
from femkit.errors import ModelError, flag
from femkit.names import ROTATIONS
from femkit.notation.factors import divided
from femkit.notation.formulas import bracketed, equal_to, total, value
from femkit.notation.matrices import Matrix, table
from femkit.notation.page import EQUALS, NOTHING, PLUS, TIMES, Page, Words, bold, joined, math
from femkit.results.displaced import Equilibrium
from femkit.solvers.elimination import Singular, solve_equations
from femkit.symbolic.values import scalar

USUAL = 1e4  # times the largest stiffness: the error then lies in about the fifth digit
SWAMPING = 1e12  # times a stiffness, of which a sum in floats then keeps only four digits
_TENDS = math(r"\;\to\;", " -> ")


def checked_factor(penalty: Any, way: str, exact: bool | None) -> tuple[sp.Expr, bool | None]:
    """The factor, and whether to work exactly, as a symbol requires."""
    if way != "penalty":
        raise ModelError(
            f'penalty is the factor of the penalty method, and means nothing to "{way}". Write '
            'fk.steps(model, "penalty", penalty=...), or leave it out.'
        )
    factor = sp.S(scalar(penalty, "penalty"))
    if factor.is_positive is False or (factor.is_number and not factor.is_positive):
        raise ModelError(
            f"penalty is the stiffness of a spring, so it must be positive, not {penalty}."
        )
    if factor.free_symbols and exact is not None and not flag(exact, "exact"):
        raise ModelError(f"exact=False needs numbers, but penalty is {factor}. Give it a number.")
    return factor, True if factor.free_symbols else exact


class Penalised(Calculation):
    """Its solution is that of (K + β GᵀG) a = F + β Gᵀb, so all later steps are approximate."""

    def __init__(self, applied: Loads, factor: sp.Expr | None):
        super().__init__(applied)
        kept = self.conditions.kept
        self.G, self.b = self.conditions.G[kept], self.conditions.b[kept]
        names = {symbol.name for symbol in self.structure.problem.symbols()}
        self.symbol = sp.Symbol(self.letter("beta", "kappa", "gamma", "omega"), positive=True)
        if isinstance(factor, sp.Symbol) and factor.name not in names:
            self.symbol = factor
        self.is_usual = factor is None
        if factor is None:
            factor = self.symbol if self.arithmetic.exact else self._usual()
        self.is_symbol, self.factor = factor == self.symbol, self.arithmetic.array([factor])[0]

    @cached_property
    def without(self) -> Calculation:
        """The same model with true supports."""
        return Calculation(self.applied)

    @cached_property
    def solved(self) -> Equilibrium:
        true = self.without.solved  # a mechanism is told in the usual words
        if not len(self.G):
            return true
        Ke = {
            term: element_matrices(term, self.arithmetic) for term in self.structure.stiffness_terms
        }
        return Equilibrium(self.applied, State(self._found[0], self.K, self.F, Ke))

    @cached_property
    def multiples(self) -> Array:
        forces = self.arithmetic.zeros(len(self.conditions.G))
        forces[self.conditions.kept] = self._found[1]
        return forces

    @cached_property
    def solution(self) -> Array:
        values, held = self.displacements(self.state.u), self.conditions.held
        if not self.arithmetic.exact:  # however little a support gives, that is no rounding
            values[held] = (self.b + self.multipliers / self.factor)[: len(held)]
        return values

    @property
    def is_swamped(self) -> bool:
        """Whether floats would lose a stiffness beside a spring that ties two unknowns."""
        ties = self.G[np.count_nonzero(self.G, axis=1) > 1]
        own, added = np.abs(self.K.diagonal()), (ties**2).sum(axis=0) * self.factor
        return bool(((own > 0) & (added >= SWAMPING * own)).any())

    def errors(self, factor: float) -> Array:
        """In floats. With the true λ they obey (K + β GᵀG) e = Gᵀλ, so nothing has to cancel."""
        gaps = self.without.multipliers / factor
        return self.displacements(self._solve(factor, 0 * self.F, gaps)[0].astype(float))

    @cached_property
    def _found(self) -> tuple[Array, Array]:
        a, forces = self._solve(self.factor, self.F, self.b)
        return (a, forces) if self.arithmetic.exact else (a.astype(float), forces.astype(float))

    def _solve(self, factor: Any, F: Array, b: Array) -> tuple[Array, Array]:
        """The unknowns, and the force β (G a - b) of each spring."""
        K, G, exact = self.K, self.G, self.arithmetic.exact
        if not exact:  # as fractions, so that the largest factor costs no digits
            K, F, G, b, factor = map(_fractions, (K, F, G, b, factor))
        K, F = K + G.T @ G * factor, F + G.T @ b * factor
        try:
            a = solve_equations(K, F) if exact else _solve_fractions(K, F)
        except (Singular, ZeroDivisionError):
            message = "With this penalty the equations have no single solution. Take a larger one."
            raise ModelError(message) from None
        return a, (G @ a - b) * factor

    def _usual(self) -> float:
        """A power of ten. An equation with small coefficients needs a stiffer spring."""
        weakest = np.abs(self.G).max(axis=1, initial=0).min(initial=1)
        least = USUAL * (np.abs(self.K.diagonal()).max() or 1) / weakest**2
        return 10.0 ** np.ceil(np.log10(least) - 1e-9)


def equations(page: Page, work: Penalised) -> None:
    constraint_equations(page, work)
    letters, beta, G = Letters(work), value(work.symbol), work.G
    springs = beta + TIMES + letters.Gt + TIMES
    left = bracketed(bold("K") + PLUS + springs + letters.G) + TIMES + bold("a")
    page.say(
        "The penalty method puts a spring of stiffness ", beta, " in place of each equation. ",
        "The unknowns all stay, and equilibrium becomes ",
        left + EQUALS + bold("F") + PLUS + springs + letters.b, ".", *_remarks(work),
    )  # fmt: skip
    K = _with_springs(work, work.shown_K, G.T @ G)
    F = _with_springs(work, work.loads(work.F)[:, None], (G.T @ work.b)[:, None])
    system(page, K, work.unknowns, F, beta)


def solution(page: Page, work: Penalised) -> None:
    beta, rows = value(work.symbol), range(len(work.slots))
    found, true = divided(work.solution, 1), divided(work.without.solution, 1)
    if work.arithmetic.exact:
        page.say(
            "Solving these equations gives values that are only approximate, since the springs ",
            "give way. Each arrow points to the exact value, which is the limit as ",
            beta + _TENDS + math(r"\infty", "oo"), ".",
        )  # fmt: skip
        for i in rows:
            page.show([work.unknowns[i], *equal_to(found[i]), *equal_to(true[i], sign=_TENDS)])
        return
    page.say("Solving these equations gives:")
    page.show(*([work.unknowns[i], *equal_to(found[i])] for i in rows))
    page.say(
        "These values are only approximate, since the springs give way. Each one's error is its ",
        "difference from the exact value. Once the springs are much stiffer than the structure, ",
        "it falls in proportion to ", math("1/") + beta, ":",
    )  # fmt: skip
    errors = [work.errors(n * work.factor) for n in (1, 10, 100)]
    words = math(r"\text{error at }", "error at ")
    headings = [words + math(n, f"{n} ".lstrip()) + beta for n in ("", "10", "100")]
    lines = [[work.unknowns[i], *(value(each[i]) for each in (true, *errors))] for i in rows]
    page.show(table(["", "exact", *headings], lines))
    if work.is_swamped:
        page.say(
            "This ", beta, " is so large that a computer, which keeps 16 digits, would lose some ",
            "of ", bold("K"), " in adding it. These values were found without that rounding.",
        )  # fmt: skip


def reactions(page: Page, work: Penalised) -> None:
    beta, names = value(work.symbol), Letters(work).each
    forces, b = divided(work.multipliers, 1), work.shown(work.b, 0)
    page.say(
        "The force in each spring is ", beta, " times its stretch, which is the amount by which ",
        "its equation is missed:",
    )  # fmt: skip
    for i, name in enumerate(names):
        if work.conditions.is_open[work.conditions.kept[i]]:
            continue
        _, *known = total([(1, None, None), (-b[i], None, None)])
        first, *others = work.sum_of(work.G[i], work.unknowns) + known
        if others or first.text.startswith("-"):
            first, *others = math("(") + first, *others, math(")")
        product = EQUALS + beta + math(r"\,", " * ") + first
        page.show([name, product, *others, *equal_to(forces[i])])
    open_multipliers(page, work)
    page.say("A spring pulls against its stretch, so it acts on the structure with the other sign:")
    from_multipliers(page, work)


def _remarks(work: Penalised) -> Words:
    beta = value(work.symbol)
    words: Words = []
    if not work.is_symbol:
        words += [" Here ", beta + EQUALS + value(work.shown(np.array([work.factor]))[0])]
        usual = ", which is at least ten thousand times the largest stiffness."
        words += [usual if work.is_usual else "."]
    names = [work.structure.numbering.unknown(slot).name for slot in work.slots]
    turns = {all(names[i] in ROTATIONS for i in np.flatnonzero(row)) for row in work.G}
    if len(turns) > 1:
        words += [" One ", beta, " serves for displacements and for rotations, so it counts as a "]
        words += ["plain number in the units of the model."]
    return words


def _with_springs(work: Penalised, own: Array, springs: Array) -> Matrix:
    """Each entry as a sum, since four digits of k + β would show nothing of k."""
    beta, cells = value(work.symbol), []
    springs = work.shown(springs, 0)
    for row, added in zip(divided(own, 1), springs, strict=True):
        sums = (total([(k, None, None), (n, beta, None)]) for k, n in zip(row, added, strict=True))
        cells.append([joined(terms, NOTHING) for terms in sums])
    return Matrix(cells, values=own + springs * work.symbol if work.arithmetic.exact else None)


def _fractions(floats: Any) -> Any:
    return np.frompyfunc(lambda each: flint.fmpq(*float(each).as_integer_ratio()), 1, 1)(floats)


def _solve_fractions(K: Array, F: Array) -> Array:
    found = flint.fmpq_mat(K.tolist()).solve(flint.fmpq_mat(F[:, None].tolist()))
    return np.array(found.entries(), dtype=object)
