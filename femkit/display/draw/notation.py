"""Values as labels. Only formulas are typeset: all other text is escaped, and stays text."""

import functools
import re
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from femkit.display.draw.style import FONT_SIZE
from femkit.names import time
from femkit.notation.typeset import rank, rounded, unknown_latex

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NAMES = {
    "ux": "u", "uy": "v", "uz": "w", "rx": r"\theta_x", "ry": r"\theta_y", "rz": r"\theta_z",
    "s1": r"\sigma_1", "s2": r"\sigma_2", "s3": r"\sigma_3",
    "mises": r"\sigma_\mathrm{Mises}",
    **{name: name for name in "NVMTXYZ"},
    **{f"s{axes}": rf"\sigma_{{{axes}}}" for axes in ("xx", "yy", "zz", "xy", "yz", "xz")},
    **{f"m{axes}": f"m_{{{axes}}}" for axes in ("xx", "yy", "xy")},
    **{letter + axis: f"{letter}_{axis}" for letter in "VMqv" for axis in "xyz"},
}  # fmt: skip


def plain(text: Any) -> str:
    """A user's text, in which matplotlib finds no formula."""
    return " ".join(str(text).split()).replace("$", r"\$")


def named(name: str) -> str:
    """The letter for an unknown, a section force or a stress."""
    return f"${_NAMES[name]}$" if name in _NAMES else plain(name)


def named_at(name: str, node: int | str) -> str:
    """A node's number is an index, as in the lessons. Its name stays text."""
    if isinstance(node, int):
        return f"${unknown_latex(node, name)}$"
    return f"{named(name)}({plain(node)})"


def written(value: Any) -> str:
    """A number to four digits, or a formula on one line."""
    if not isinstance(value, sp.Basic) or value.is_Float or value.is_Integer:
        return _number(float(value))
    if all(re.fullmatch(r"[^\W_]\w*", symbol.name) for symbol in value.free_symbols):
        long = [
            each for each in value.atoms(sp.Float, sp.Rational) if each.is_Float or abs(each) >= 1e6
        ]
        short = value.xreplace({each: sp.Float(each, 4) for each in long})
        text = f"${_latex(short)}$"
        try:
            size_of(text)
            return text
        except ValueError:  # matplotlib knows only a part of LaTeX
            pass
    return plain(value)


def stated(letter: str, value: Any) -> str:
    """Such as k = 100. A formula speaks for itself, and an array has no one value."""
    text = letter if isinstance(value, np.ndarray) else written(value)
    symbols = getattr(value, "free_symbols", ())
    return text if text == letter or symbols and time not in symbols else f"{letter} = {text}"


def aligned(values: np.ndarray) -> list[str]:
    """Numbers that follow each other in one place: all with the same decimals, and as wide."""
    power = int(np.floor(np.log10(np.abs(values).max() or 1)))
    style, most = ("f", max(0, 3 - power)) if -3 <= power < 6 else ("e", 3)  # four digits

    def printed(decimals: int) -> list[str]:
        return [
            f"{value:z.{decimals}{style}}" if value or style == "f" else "0" for value in values
        ]

    trials = [printed(decimals) for decimals in range(most + 1)]
    shortest = next(t for t in trials if [*map(float, t)] == [*map(float, trials[-1])])
    texts = [_with_power(text) for text in shortest]
    return [text.rjust(max(map(len, texts)), "\N{FIGURE SPACE}") for text in texts]


def ranging(low: float, high: float) -> str:
    noise = 1e-9 * max(abs(low), abs(high))
    least, most = (written(each if abs(each) > noise else 0) for each in (low, high))
    return f"= {most}" if least == most else f"from {least} to {most}"


def is_short(value: Any) -> bool:
    """Whether a value is worth reading in a picture."""
    return not isinstance(value, sp.Basic) or (
        sp.count_ops(value) <= 14 and size_of(written(value))[0] <= 135
    )


def font(text: str, zoom: float = 1) -> FontProperties:
    """Formulas are set like those of the notebook, whose letters are small for their size."""
    formula = re.fullmatch(r"(\$[^$]+\$\W*)+", text)
    return FontProperties(
        size=zoom * FONT_SIZE * (1.2 if formula else 1.08 if text.startswith("$") else 1),
        math_fontfamily="cm",
    )


@functools.lru_cache(maxsize=1024)
def size_of(text: str) -> tuple[float, float]:
    """The width and the height in points."""
    if "$" not in text.replace(r"\$", ""):
        return sum(map(_advance, text)), FONT_SIZE
    width, height, _ = text_to_path.get_text_width_height_descent(text, font(text), ismath=True)
    return width, max(height, FONT_SIZE)


@functools.cache
def _advance(letter: str) -> float:
    one, two = (
        text_to_path.get_text_width_height_descent(f"|{letter * n}|", font(""), ismath=False)[0]
        for n in (1, 2)
    )
    return two - one


def _number(value: float) -> str:
    text = rounded(value + 0.0)
    power = int(text.partition("e")[2] or 0)
    return _with_power(f"{float(f'{value:.10g}'):.0f}" if 0 < power < 6 else text)


def _with_power(text: str) -> str:
    """−1.5×10⁻⁵ for -1.5e-05."""
    digits, _, power = text.partition("e")
    return digits.replace("-", "−") + (power and "×10" + str(int(power)).translate(_RAISED))


def _latex(value: sp.Expr) -> str:
    if value.has(time) and isinstance(folded := sp.piecewise_fold(value), sp.Piecewise):
        return r",\ ".join(
            rf"\mathrm{{else}}\ {_latex(piece)}"
            if when is sp.true
            else rf"{_latex(piece)}\ \mathrm{{if}}\ {sp.latex(when, full_prec=False)}"
            for piece, when in folded.args
        )
    if isinstance(value, sp.Piecewise):
        return r"\ |\ ".join(_latex(piece) for piece, _ in value.args)
    if value.is_Add:
        terms = sorted(value.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
        return "+".join(map(_latex, terms)).replace("+-", "-")
    if value.could_extract_minus_sign():
        return "-" + _latex(-value)
    decay = sp.Mul(*(f for f in sp.Mul.make_args(value) if f.func is sp.exp and f.has(time)))
    top, bottom = sp.fraction(value / decay)
    top *= decay
    if bottom == 1:
        return _product(top)
    below = f"({_product(bottom)})" if bottom.is_Mul else _product(bottom)
    return f"{_product(top)}/{below}"


def _product(value: sp.Expr) -> str:
    def place(factor: sp.Expr) -> tuple[int, str]:
        base = factor.as_base_exp()[0]
        if not base.is_Symbol:
            return -2 + (not factor.is_Number) if factor.is_number else 99, str(factor)
        return rank(base), base.name

    factors = sorted(sp.Mul.make_args(value), key=place)
    options = {"fold_short_frac": True, "full_prec": False}
    texts = [f"({_latex(f)})" if f.is_Add else sp.latex(f, **options) for f in factors]
    if value.has(time):  # θ is the name of a method there, and not of Heaviside's step
        return r"\,".join(texts).replace(r"\theta\left(", r"H\left(")
    return " ".join(texts)
