"""Signs of formulas, and the assumptions made where a sign cannot be decided."""

import numpy as np
import sympy as sp

from femkit.errors import ModelError, warn


class Ordering:
    """With nodes at 0, a and l, nothing says that a < l. This keeps such assumptions."""

    def __init__(self) -> None:
        self.assumptions: list[sp.Rel] = []
        self.announce = False  # once the list has been handed out, additions need a warning

    def known_sign(self, value: sp.Expr) -> int | None:
        """The sign, if it follows from the symbols and from the assumptions so far."""
        sign, rest = split_sign(value)
        if rest == 1:
            return sign
        if not self.assumptions:
            return None
        if not self._possible(-rest):
            return sign
        if not self._possible(rest):
            return -sign
        factors = [factor.as_base_exp() for factor in sp.Mul.make_args(rest)]
        if len(factors) == 1 and factors[0][1] == 1:
            return None
        signs = [self.known_sign(base) if power.is_odd else None for base, power in factors]
        return None if None in signs else sign * sp.prod(signs)

    def sign(self, value: sp.Expr) -> int:
        """The sign, taken as positive where it cannot be known."""
        known = self.known_sign(value)
        if known is None:
            return 1 if self.assume(value) else -1
        return known

    def assume(self, value: sp.Expr, strict: bool = True) -> bool:
        """Take `value` as positive. False if its symbols alone make it negative."""
        sign, rest = split_sign(value)
        if rest == 1:
            return sign >= 0
        known = self.known_sign(value)
        if known == 1:
            return True
        if not rest.is_polynomial() and examples([sign * rest]) is None:
            return False  # such as cos θ - 1, whose sign sympy does not know
        terms = sp.Add.make_args(sp.expand(sign * rest))
        small = -sp.Add(*(term for term in terms if term.as_coeff_Mul()[0] < 0))
        large = sp.Add(*terms) + small
        relation = (sp.Lt if strict else sp.Le)(small, large, evaluate=False)
        if known == -1:
            raise ModelError(
                f"The positions contradict each other: this model needs {relation}, but also "
                f"{' and '.join(map(str, self.assumptions))}. List the nodes in increasing order, "
                "or write the positions with lengths, such as a and a + b."
            )
        self.assumptions.append(relation)
        if self.announce:
            warn(f"This result assumes that {relation}.")
        return True

    def _possible(self, value: sp.Expr) -> bool:
        """Can `value` be positive along with the assumptions? Each term counts as a variable."""
        claims = [sp.expand(value), *(each.gts - each.lts for each in self.assumptions)]
        rows = [claim.as_coefficients_dict() for claim in claims]
        if any(k > 0 and all(t not in row for row in rows[1:]) for t, k in rows[0].items()):
            return True  # a term that no assumption mentions can be as large as it needs to be
        from scipy.optimize import linprog

        terms = list({term: None for row in rows for term in row})
        # Scaling all terms alike changes no sign, so "positive" may be written "at least 1".
        bounds = [(1, None) if term.is_positive else (None, None) for term in terms]
        matrix = np.array([[float(row.get(term, 0)) for term in terms] for row in rows])
        return linprog(np.zeros(len(terms)), -matrix, -np.ones(len(rows)), bounds=bounds).success


def examples(positive: list[sp.Expr]) -> dict[sp.Symbol, float] | None:
    """Values of their symbols that make these formulas clearly positive, found by trying."""
    symbols = sorted(set().union(*(each.free_symbols for each in positive)), key=str)
    random, function = np.random.default_rng(0), sp.lambdify(symbols, positive, dummify=True)
    for spread, signs in ((0.6, [1]), (3, [1]), (3, [1, -1])):
        trials = np.exp(random.uniform(-spread, spread / 4, (len(symbols), 50_000)))
        for row, symbol in zip(trials, symbols, strict=True):
            row *= 1 if symbol.is_positive else random.choice(signs, len(row))
        with np.errstate(all="ignore"):
            margins = np.nan_to_num(np.broadcast_arrays(*function(*trials)), nan=-1).min(axis=0)
        if margins.max() > 1e-9:
            return dict(zip(symbols, trials[:, margins.argmax()].tolist(), strict=True))
    return None


def split_sign(value: sp.Expr) -> tuple[int, sp.Expr]:
    """The sign of the factors whose sign is plain, and the product of the others."""
    if value == 0:
        return 0, sp.S.One
    sign, rest = 1, sp.S.One
    for factor in sp.Mul.make_args(value):
        base, power = factor.as_base_exp()
        if factor.is_negative:
            sign = -sign
        elif not (factor.is_nonnegative or power.is_even):
            rest *= base if power.is_odd else factor
    return sign, rest
