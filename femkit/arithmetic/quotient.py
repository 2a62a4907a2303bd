"""Exact numbers: quotients of polynomials, kept in lowest terms by FLINT.

Anything that is not a polynomial, such as a root or a sine, gets a stand-in variable.
This is hundreds of times faster than simplifying sympy expressions.
"""

import functools
import math
from fractions import Fraction
from typing import Any

import flint
import sympy as sp

from femkit.errors import ModelError
from femkit.limits import limits

Polynomial = Any  # flint.fmpz_mpoly


def as_typed(value: Any) -> Any:
    """A formula with each float replaced by the fraction that was typed: 0.3 is 3/10."""
    value = sp.sympify(value, strict=not isinstance(value, sp.MatrixBase))
    return value.xreplace({each: _typed(float(each)) for each in value.atoms(sp.Float)})


def _typed(number: float) -> sp.Rational:
    decimal = Fraction(f"{number:.12g}")
    if float(decimal) == number:
        return sp.Rational(decimal)
    power = Fraction(10) ** math.floor(math.log10(abs(number)))
    ratios = [(Fraction(number) / s).limit_denominator(100_000) * s for s in (Fraction(1), power)]
    for candidate in (*ratios, decimal):
        if math.isclose(candidate, number, rel_tol=1e-15):
            return sp.Rational(candidate)
    return sp.Rational(repr(number))


def _is_slow_wave(e: sp.Expr) -> bool:
    """sin 50x in powers of sin x is long, and in floats its terms cancel to the last digit."""
    if not isinstance(e, sp.sin | sp.cos):
        return False
    multiples = (term.as_coeff_Mul()[0] for term in sp.Add.make_args(e.args[0]))
    return not any(each.is_Integer and abs(each) > 12 for each in multiples)


def too_large(reason: str, limit: str) -> ModelError:
    return ModelError(
        f"This problem is too large to solve exactly: {reason} (fk.limits.{limit} is "
        f"{getattr(limits, limit):,}). Put in numbers with model.subs, use fewer elements or "
        "symbols, or raise that limit."
    )


class Ring:
    """The variables of one calculation, and what each stands for."""

    def __init__(self, size: int | None = None):
        size = size or max(100, limits.exact_symbols)
        self.context = flint.fmpz_mpoly_ctx.get(("v", size), "lex")
        self.meanings: dict[int, sp.Expr] = {}
        self.squares: dict[int, Polynomial] = {}  # the square of each stand-in that is a root
        self.holders: dict[sp.Symbol, list[int]] = {}  # the variables whose meaning has a symbol
        self._known: dict[sp.Expr, Quotient] = {}
        self.unit = self.context.constant(1)
        self.zero = Quotient(self, self.context.constant(0), self.unit)

    def __call__(self, expression: Any) -> "Quotient":
        if isinstance(expression, int):
            return Quotient(self, self.context.constant(expression), self.unit)
        if expression not in self._known:
            self._known[expression] = self._convert(expression)
        return self._known[expression]

    def index(self, atom: sp.Expr) -> int:
        """The number of the variable that stands for `atom`."""
        return self(atom).top.degrees().index(1)

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        """Replace the square of each root by what stands under the root."""
        for index in sorted(self.squares):
            polynomial %= self.context.gen(index) ** 2 - self.squares[index]
        return polynomial

    def atoms(self, polynomial: Polynomial) -> dict[int, sp.Expr]:
        """What each of its variables stands for."""
        return {i: self.meanings[i] for i, n in enumerate(polynomial.degrees()) if n > 0}

    def roots_in(self, polynomial: Polynomial) -> list[int]:
        degrees = polynomial.degrees()
        return [index for index in sorted(self.squares) if degrees[index] > 0]

    def expression(self, polynomial: Polynomial) -> sp.Expr:
        used, terms = self.atoms(polynomial).items(), []
        for powers, factor in polynomial.terms():
            terms.append(sp.Mul(int(factor), *(a ** int(powers[i]) for i, a in used if powers[i])))
        return sp.Add(*terms)

    def _convert(self, e: sp.Expr) -> "Quotient":
        if e.is_Rational:
            return Quotient(self, self.context.constant(e.p), self.context.constant(e.q))
        if e.is_Add:
            return sum(map(self, e.args), self.zero)
        if e.is_Mul:
            return math.prod(map(self, e.args), start=self(1))
        if e.is_Pow and e.exp.is_Integer:
            return self(e.base) ** int(e.exp)
        if e.is_Pow and e.exp.is_Rational and e.exp.q == 2:
            return self._root(e.base) ** int(e.exp.p)
        if isinstance(e, sp.tan | sp.cot | sp.sec | sp.csc):
            sin, cos = self(sp.sin(*e.args)), self(sp.cos(*e.args))
            return {sp.tan: sin / cos, sp.cot: cos / sin, sp.sec: 1 / cos, sp.csc: 1 / sin}[e.func]
        if _is_slow_wave(e) and (expanded := sp.expand_trig(e)) != e:
            return self(expanded)
        if isinstance(e, sp.sin):
            return self._stand_in(e, (1 - self(sp.cos(*e.args)) ** 2).top)
        return self._stand_in(e)

    def _root(self, base: sp.Expr) -> "Quotient":
        root = sp.sqrt(base)
        if root not in self._known:
            primes = sp.primefactors(base, limit=1000) if base.is_Integer else []
            if len(primes) > 1 and sp.prod(primes) == base:  # so that √6 is known to be √2·√3
                self._known[root] = self._root(sp.Integer(primes[0])) * self._root(base / primes[0])
            else:
                square = self(base)
                scale = Quotient(self, square.bottom, self.unit)
                meaning = root * self.expression(square.bottom)
                self._known[root] = self._stand_in(meaning, square.top * square.bottom) / scale
        return self._known[root]

    def _stand_in(self, atom: sp.Expr, square: Polynomial = None) -> "Quotient":
        # Later variables rank higher, so that dividing by root² - square removes root².
        index = self.context.nvars() - 1 - len(self.meanings)
        if index < 0:
            raise too_large("it has too many different symbols and roots", "exact_symbols")
        self.meanings[index] = atom
        for symbol in atom.free_symbols:
            self.holders.setdefault(symbol, []).append(index)
        if square is not None:
            self.squares[index] = square
        return Quotient(self, self.context.gen(index), self.unit)


class Quotient:
    """top / bottom, with no common factor. It does arithmetic with its like and with integers."""

    __slots__ = ("bottom", "ring", "top")

    def __init__(self, ring: Ring, top: Polynomial, bottom: Polynomial):
        self.ring, self.top, self.bottom = ring, top, bottom

    def cancelled(self) -> "Quotient":
        common = self.top.gcd(self.bottom)
        return Quotient(self.ring, self.top / common, self.bottom / common)

    def reduced(self) -> "Quotient":
        ring = self.ring
        return Quotient(ring, ring.reduce(self.top), ring.reduce(self.bottom)).cancelled()

    def rationalised(self) -> "Quotient":
        """Without roots below the line: 1/(1 + √2) is √2 - 1."""
        ring, reduced = self.ring, self.reduced()
        top, bottom = reduced.top, reduced.bottom
        for index in ring.roots_in(bottom):
            if bottom.degrees()[index] > 0:
                conjugate = 2 * bottom.subs({index: 0}) - bottom
                top, bottom = (ring.reduce(_product(each, conjugate)) for each in (top, bottom))
        return reduced if bottom.is_zero() else Quotient(ring, top, bottom).cancelled()

    def expression(self) -> sp.Expr:
        return self.ring.expression(self.top) / self.ring.expression(self.bottom)

    def __repr__(self) -> str:
        return str(self.expression())

    def __bool__(self) -> bool:
        return not (self.top.is_zero() or self.ring.reduce(self.top).is_zero())

    def __add__(self, other: Any) -> "Quotient":
        if not isinstance(other, Quotient):
            return self + self.ring(other) if isinstance(other, int) else NotImplemented
        if self.top.is_zero() or other.top.is_zero():
            return other if self.top.is_zero() else self
        shared = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        top = _product(self.top, theirs) + _product(other.top, mine)
        if top.is_zero():
            return self.ring.zero
        common = top.gcd(shared)
        return Quotient(self.ring, top / common, _product(mine, other.bottom / common))

    def __mul__(self, other: Any) -> "Quotient":
        if not isinstance(other, Quotient):
            return self * self.ring(other) if isinstance(other, int) else NotImplemented
        if self.top.is_zero() or other.top.is_zero():
            return self.ring.zero
        a, b = self.top.gcd(other.bottom), other.top.gcd(self.bottom)
        top = _product(_over(self.top, a), _over(other.top, b))
        return Quotient(self.ring, top, _product(_over(self.bottom, b), _over(other.bottom, a)))

    def __pow__(self, n: int) -> "Quotient":
        if n < 0 and self.top.is_zero():
            raise ModelError("A formula divides by zero.")
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Quotient(self.ring, _power(top, abs(n)), _power(bottom, abs(n)))

    def __neg__(self) -> "Quotient":
        return Quotient(self.ring, -self.top, self.bottom)

    def __sub__(self, other: Any) -> "Quotient":
        return self + -other

    def __rsub__(self, other: Any) -> "Quotient":
        return -self + other

    def __truediv__(self, other: Any) -> "Quotient":
        return self * (self.ring(other) if isinstance(other, int) else other) ** -1

    def __rtruediv__(self, other: Any) -> "Quotient":
        return self**-1 * other

    __radd__, __rmul__ = __add__, __mul__


def _over(polynomial: Polynomial, factor: Polynomial) -> Polynomial:
    """Most common factors are 1, and FLINT takes its time to divide by that."""
    return polynomial if factor.is_one() else polynomial / factor


def _power(base: Polynomial, n: int) -> Polynomial:
    """Step by step, since FLINT cannot be interrupted."""
    return base**n if n <= 1 or len(base) <= 1 else functools.reduce(_product, [base] * n)


def _product(a: Polynomial, b: Polynomial) -> Polynomial:
    affordable = len(a) * len(b) <= 500 * limits.exact_terms
    if not affordable or len(product := a * b) > limits.exact_terms:
        raise too_large("its formulas grow too long", "exact_terms")
    return product
