"""LaTeX as a textbook prints it: matrices with the common factor outside, and rounded floats."""

import re
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.latex import LatexPrinter

from femkit.arithmetic.quotient import Quotient, Ring, as_typed
from femkit.arithmetic.textbook import textbook
from femkit.notation.users_text import symbol_latex, text_latex

_LETTERS = {"ux": "u", "uy": "v", "uz": "w", "T": "T"}

# Books write PL/EA and ρgAL, not the alphabet's LP/AE: loads, materials, sections, then the rest.
_ORDER = "P F M Q W H q p f w rho g alpha k E G A I J t".split()  # noqa: SIM905


class _Printer(LatexPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        """l - a, not -a + l, and 1 + ν."""
        terms = super()._as_ordered_terms(expr, order)
        if terms[-1].is_Rational and terms[-1] > 0:
            terms.reverse()
        first = next((t for t in terms if not t.could_extract_minus_sign()), terms[0])
        return sorted(terms, key=lambda term: term is not first)


def rank(symbol: sp.Symbol) -> int:
    """The place of a letter in a product."""
    letter = re.split(r"[_\d]", symbol.name)[0]
    return _ORDER.index(letter) if letter in _ORDER else len(_ORDER)


def formula_latex(formula: sp.Expr) -> str:
    """LaTeX for a formula, with its letters in the order of a textbook."""
    ranked, names = {}, {}
    for symbol in formula.free_symbols:
        ranked[symbol] = sp.Symbol(f"{rank(symbol):02}{symbol.name}")  # sympy sorts by name
        names[ranked[symbol]] = symbol_latex(symbol)
    number, rest = formula.as_coeff_Mul() if isinstance(formula, sp.Expr) else (1, formula)
    renamed = formula.xreplace(ranked)
    if rest.is_Add and number != 1:  # left alone, sympy would multiply (a + b)/2 out
        renamed = sp.Mul(number, rest.xreplace(ranked), evaluate=False)
    return _Printer({"symbol_names": names}).doprint(renamed)


def common_factor(matrix: sp.MatrixBase) -> tuple[sp.Expr, sp.Matrix]:
    """The factor that all entries share, and the matrix that is left."""
    ring = Ring()
    entries = [ring(as_typed(entry)) for entry in matrix]
    present = [entry for entry in entries if entry]
    if not present:
        return sp.S.One, sp.Matrix(matrix)
    top, bottom = present[0].top, ring.unit
    for entry in present:
        top, bottom = top.gcd(entry.top), bottom * entry.bottom / bottom.gcd(entry.bottom)
    factor = Quotient(ring, top, bottom)
    if top.coeffs()[-1] * bottom.coeffs()[-1] < 0:  # the constant terms: 1 - ν, and not ν - 1
        factor = -factor
    if textbook(factor).could_extract_minus_sign():
        factor = -factor
    rest = sp.Matrix(*matrix.shape, [textbook(entry / factor) for entry in entries])
    return textbook(factor), rest


def factored_matrix(matrix: Any) -> str:
    """LaTeX for a sympy matrix, after its common factor, or for an array of floats."""
    if isinstance(matrix, np.ndarray):
        scale = np.abs(matrix).max(initial=0)
        rows = matrix.reshape(len(matrix), -1)
        return bracketed([[number_latex(value, scale) for value in row] for row in rows])
    factor, rest = common_factor(matrix)
    if sp.count_ops([factor, *rest]) >= sp.count_ops(list(matrix)) or len(matrix) == 1:
        factor, rest = sp.S.One, matrix
    written = "" if factor == 1 else formula_latex(factor)
    body = bracketed([[formula_latex(entry) for entry in row] for row in rest.tolist()])
    return (rf"\left({written}\right)" if factor.is_Add else written) + body


def bracketed(rows: list[list[str]]) -> str:
    return rf"\left[{stacked(rows)}\right]"


def stacked(rows: list[list[str]]) -> str:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    if rows and len(rows[0]) > 10:  # the most columns of LaTeX's matrix
        return rf"\begin{{array}}{{{'c' * len(rows[0])}}}{body}\end{{array}}"
    return rf"\begin{{matrix}}{body}\end{{matrix}}"


def rounded(value: float, scale: float = 0) -> str:
    """A float that reads the same on every machine. What is rounding beside `scale` is 0."""
    if abs(value) <= 1e-11 * scale:
        return "0"
    return f"{float(f'{value:.10g}'):.4g}"  # twice, so that 0.12345 cannot go either way


def number_latex(value: float, scale: float = 0) -> str:
    mantissa, _, power = rounded(value, scale).partition("e")
    return rf"{mantissa} \times 10^{{{int(power)}}}" if power else mantissa


def field_latex(name: str) -> str:
    """u, v, w, θ with its axis, or T."""
    return _LETTERS.get(name) or rf"\theta_{name[1]}"


def node_latex(node: int | str) -> str:
    return str(node) if isinstance(node, int) else text_latex(node)


def unknown_latex(node: int | str, name: str, member: str = "") -> str:
    """The same with the node as its index. A hinge's rotation also shows its member."""
    letter, _, axis = field_latex(name).partition("_")
    own = f"^{{{text_latex(member)}}}" if member else ""
    return f"{letter}_{{{axis}{node_latex(node)}}}{own}"
