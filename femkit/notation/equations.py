"""K a = F and its virtual work: on one line where that fits the page, and otherwise in parts."""

from typing import Any

import numpy as np

from femkit.notation.matrices import column, matrix, named
from femkit.notation.page import bold, math, one_below_another
from femkit.notation.typeset import bracketed, factored_matrix
from femkit.notation.width import SAFE, width


def equations_latex(K: Any, unknowns: list[str], F: Any) -> str:
    a = bracketed([[each] for each in unknowns])
    whole = f"{factored_matrix(K)} {a} = {factored_matrix(F)}"
    return _fitted(whole, r"\mathbf{K}\,\mathbf{a} = \mathbf{F}", K, unknowns, F)


def virtual_work_latex(K: Any, unknowns: list[str], variations: list[str], F: Any) -> str:
    a, varied = (bracketed([[each] for each in names]) for names in (unknowns, variations))
    given = factored_matrix(F)
    loads = "" if F.is_zero_matrix else f" + {given[1:]}" if given[0] == "-" else f" - {given}"
    form = r"\delta W = -{}^{{\mathsf T}} \left( {} {}{} \right)"
    whole = form.format(varied, factored_matrix(K), a, loads)
    short = form.format(r"\delta\mathbf{a}", r"\mathbf{K}\,", r"\mathbf{a}", r" - \mathbf{F}")
    return _fitted(whole, short, K, unknowns, F)


def _fitted(whole: str, in_letters: str, K: Any, unknowns: list[str], F: Any) -> str:
    if width(whole) <= SAFE:
        return rf"$\displaystyle {whole}$"
    labels = [math(each) for each in unknowns]
    stiffness = named(bold("K"), matrix(_array(K), labels, labels))
    vectors = named(bold("a"), column(labels)) + named(bold("F"), matrix(_array(F).ravel(), labels))
    parts = [[math(rf"{in_letters}, \text{{ where}}")], stiffness, vectors]
    return one_below_another(*([[each] for each in formulas] for formulas in parts))


def _array(given: Any) -> np.ndarray:
    """With 0 for a float that is only rounding."""
    values = np.array(given)
    if values.dtype != object:
        values[np.abs(values) <= 1e-11 * np.abs(values).max()] = 0
    return values
