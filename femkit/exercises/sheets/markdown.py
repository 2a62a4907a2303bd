"""Data and keys as Markdown, written the same on every machine."""

import re
from typing import Any

import numpy as np
import sympy as sp

from femkit.errors import listed
from femkit.exercises.answers.preparing import without_noise
from femkit.notation.typeset import bracketed, factored_matrix, formula_latex
from femkit.notation.users_text import symbol_latex, text_latex

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def typeset_data(data: dict[str, Any], units: dict[str, str]) -> str:
    return ", ".join(
        f"{_name(name)} = {_datum(value)} {typeset_unit(str(units.get(name, '')))}".strip()
        for name, value in data.items()
    )


def typeset_unit(unit: str) -> str:
    """Markdown would show the ^, and take two * for emphasis.

    >>> print(typeset_unit("kN*m/mm^2"))
    kN·m/mm²
    """
    if "$" in unit:
        return unit
    raised = re.sub(r"(?:\^|\*\*)(-?\d+)(?![.\d])", lambda power: power[1].translate(_RAISED), unit)
    return raised.replace("**", "^").replace("*", "·")


def typeset_points(points: float) -> str:
    return f"{points:g} point{'' if points == 1 else 's'}"


def data_line(data: dict[str, Any], units: dict[str, str], student: str) -> str:
    whose = "Your data" if student else "Sample data, until you enter your identifier above"
    return f"**{whose}:** {typeset_data(data, units)}."


def typeset_ranges(ranges: dict[str, tuple[Any, Any]]) -> str:
    return listed(
        [
            f"${sp.latex(low)} < {sp.latex(sp.Symbol(name))} < {sp.latex(high)}$"
            for name, (low, high) in ranges.items()
        ]
    )


def typeset_key(value: Any) -> str:
    if isinstance(value, str | bool | np.bool_):
        return str(value)
    if isinstance(value, dict):
        return ", ".join(f"{_name(name)} = {typeset_key(each)}" for name, each in value.items())
    if isinstance(value, tuple) or (isinstance(value, list) and str in map(type, value)):
        return ", ".join(map(typeset_key, value))
    value = without_noise(getattr(value, "expression", value))
    value = sp.Matrix(value) if isinstance(value, list | np.ndarray) else value
    value = sp.sympify(value, strict=True)
    if isinstance(value, sp.Float):
        return _datum(_rounded(value))
    if isinstance(value, sp.MatrixBase) and value.free_symbols and not value.has(sp.Float):
        return rf"$\displaystyle {factored_matrix(value)}$"
    value = value.xreplace({each: sp.Float(_rounded(each), 5) for each in value.atoms(sp.Float)})
    if isinstance(value, sp.Expr) and not isinstance(value, sp.MatrixExpr):
        return rf"$\displaystyle {formula_latex(value)}$"
    latex = re.sub(r"(?<=\d)\.0\b", "", sp.latex(value))  # 96, and not 96.0
    return rf"$\displaystyle {latex}$"


def _name(name: Any) -> str:
    is_words = re.fullmatch(r"\w+( \w+)+", str(name))  # a symbol would lose its spaces
    return f"${text_latex(name) if is_words else symbol_latex(sp.Symbol(str(name)))}$"


def _rounded(value: sp.Float) -> float:
    # In two steps, so that no machine's last bit decides a tie such as 1.03125.
    return float(format(float(f"{float(value):.9g}"), ".5g"))


def _datum(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim in (1, 2) and value.size:
        rows = value.reshape(len(value), -1).tolist()
        return f"${bracketed([[_datum(each).strip('$') for each in row] for row in rows])}$"
    if not isinstance(value, float):
        return value if isinstance(value, str) else f"${sp.latex(value)}$"
    if value == 0 or 1e-4 <= abs(value) < 1e6:
        return f"${value:.12g}$"
    digits, _, power = f"{value:.11e}".partition("e")
    return rf"${digits.rstrip('0').rstrip('.')} \times 10^{{{power and int(power)}}}$"
