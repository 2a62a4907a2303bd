"""Writing an exact result as a textbook prints it: cancelled, factorised and short."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from femkit.calculus.quotient import Polynomial, Quotient, Ring
from femkit.calculus.symbols import x
from femkit.calculus.values import as_typed

SignOf = Callable[[sp.Expr], int | None]


def tidy(expression: Any) -> Any:
    """The textbook form of a sympy expression, or of each entry of a matrix."""
    ring = Ring()
    if isinstance(expression, sp.MatrixBase):
        return as_typed(expression).applyfunc(lambda entry: textbook(ring(entry)))
    return textbook(ring(as_typed(expression)))


def textbook(value: Quotient, sign_of: SignOf = lambda _: None) -> sp.Expr:
    """`sign_of` lets a factor be written l - a rather than -(a - l)."""
    if not value:
        return sp.S.Zero
    ring = value.ring
    if not _roots_in(ring, value.top) and not _roots_in(ring, value.bottom):
        return _factorised(value, sign_of)
    return min((_factorised(form, sign_of) for form in _forms(value)), key=_length)


def _length(expression: sp.Expr) -> int:
    return sum(1 for _ in sp.preorder_traversal(expression))


def _roots_in(ring: Ring, polynomial: Polynomial) -> list[int]:
    degrees = polynomial.degrees()
    return [index for index in sorted(ring.squares) if degrees[index] > 0]


def _forms(value: Quotient) -> Iterator[Quotient]:
    """Equal ways to write a value that holds roots or sines."""
    ring = value.ring
    reduced = value.reduced()
    roots = _roots_in(ring, reduced.bottom)
    if 0 < len(roots) <= 3 and len(reduced.top) + len(reduced.bottom) < 200:
        top, bottom = reduced.top, reduced.bottom
        for index in roots:
            free = bottom.subs({index: 0})
            conjugate = 2 * free - bottom if bottom.degrees()[index] > 0 else ring.unit
            top, bottom = ring.reduce(top * conjugate), ring.reduce(bottom * conjugate)
        if not bottom.is_zero():
            yield Quotient(ring, top, bottom).cancelled()
    yield reduced
    if len(value.top) + len(value.bottom) < 200:
        yield value


def _factorised(value: Quotient, sign_of: SignOf) -> sp.Expr:
    ring = value.ring
    number, powers = sp.S.One, []
    for polynomial, side in ((value.top, 1), (value.bottom, -1)):
        content, factors = _factors(ring, polynomial)
        number *= sp.Integer(content) ** side
        for factor, power in factors:
            written = ring.expression(factor)
            if len(factor) > 1 and (sign_of(written) or _look(factor, written, number, power)) < 0:
                factor, written, number = -factor, -written, number * (-1) ** power
            powers.append(_grouped(ring, factor, written, sign_of) ** (power * side))
    rest = sp.Mul(*powers)
    # Left alone, sympy would multiply (a + b)/2 out.
    keep = rest.is_Add and abs(number) != 1
    return sp.Mul(number, rest, evaluate=False) if keep else number * rest


def _factors(ring: Ring, polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    found = []
    for index, square in ring.squares.items():  # 1 - cos² reads better as sin²
        while len(square) > 1 and (polynomial % square).is_zero():
            polynomial /= square
            found.append((ring.context.gen(index), 2))
    content, factors = polynomial.factor()
    return int(content), found + [(factor, int(power)) for factor, power in factors]


def _look(factor: Polynomial, written: sp.Expr, number: sp.Expr, power: int) -> int:
    """Which sign makes a factor of unknown sign look best."""
    if written.is_number:
        return 1 if written.evalf() > 0 else -1
    balance = sum(1 if each > 0 else -1 for each in factor.coeffs())
    if balance:
        return balance
    if power % 2 and number < 0:
        return -1
    return -1 if written.could_extract_minus_sign() else 1


def _grouped(ring: Ring, factor: Polynomial, written: sp.Expr, sign_of: SignOf) -> sp.Expr:
    """A function of x, grouped by one of its loads where that is shorter: P + q(L - x)."""
    forms = [written]
    if written.has(x) and 2 < len(factor) < 30:
        for index, degree in enumerate(factor.degrees()):
            if degree == 1 and ring.meanings[index] != x:
                rest = factor.subs({index: 0})
                parts = (Quotient(ring, part, ring.unit) for part in (rest, factor - rest))
                forms.append(sp.Add(*(_factorised(part, sign_of) for part in parts)))
    return min(forms, key=sp.count_ops)
