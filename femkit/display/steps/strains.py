"""What the rows of B stand for, read from the element's own formulas."""

import functools

import sympy as sp

from femkit.elements.definition import Definition
from femkit.errors import ModelError, listed
from femkit.names import COORDINATES, ROTATIONS
from femkit.notation.formulas import total, value
from femkit.notation.page import NOTHING, Math, Words, bold, joined, listing, math
from femkit.notation.typeset import field_latex
from femkit.results.operators import Operator, Slope, strain_operator


def about_strains(definition: Definition) -> Words:
    """A paragraph on the strains of a cell. It is empty if they have no short formulas."""
    operator = _operator(definition)
    if not operator:
        return []
    strains = [_strain(operator, row) for row in range(len(definition.strains))]
    words: Words = ["The rows of ", bold("B"), " give "]
    if first := curvatures(definition):
        words += ["the curvatures ", *listing(strains[:first]), ", then the shear strains "]
        words += [*listing(strains[first:]), "."]
    else:
        words += ["" if "T" in definition.N else "the strains ", *listing(strains), "."]
    if definition.is_ring:
        words += [" Here ", math("X"), " is the radius, and ", math("u/X", "ux/X")]
        words += [" is the hoop strain: a circle of length ", math(r"2\pi X", "2*pi*X")]
        words += [" grows by ", math(r"2\pi u", "2*pi*ux"), "."]
    plain = definition.reader.rows(definition.strains)
    assumed = [str(i + 1) for i in range(plain.rows) if plain[i, :] != definition.local_B[i, :]]
    if assumed:
        rows = f"rows {listed(assumed)} hold" if assumed[1:] else f"row {assumed[0]} holds"
        words += [f" But {rows} a milder form, which the element assumes so that it does not lock."]
    return words


def curvatures(definition: Definition) -> int:
    """How many strains of a plate come before its shear strains. 0 if it has no such order."""
    turns = [c for (name, by), c in _operator(definition).items() if name in ROTATIONS and not by]
    is_shear = [any(column[row] for column in turns) for row in range(len(definition.strains))]
    return is_shear.index(True) if any(is_shear) and is_shear == sorted(is_shear) else 0


@functools.cache
def _operator(definition: Definition) -> Operator:
    try:
        operator = strain_operator(definition)
    except ModelError:  # its strains are no derivatives of fields
        return {}
    factors = (each for column in operator.values() for each in column)
    short = all(each.is_Rational or (1 / each) in COORDINATES for each in factors)
    return operator if short else {}


def _strain(operator: Operator, row: int) -> Math:
    terms = []
    for slope in sorted(operator, key=lambda each: (not each.by, each.name)):
        top, bottom = sp.fraction(operator[slope][row])
        over = NOTHING if bottom == 1 else math("/") + value(bottom)
        terms.append((top, _slope(slope) + over, None))
    return joined(total(terms), NOTHING)


def _slope(slope: Slope) -> Math:
    name, by = slope
    if not by:
        return math(field_latex(name), name)
    power, axes = f"^{len(by)}" if by[1:] else "", [each.name.upper() for each in by]
    below = "".join(rf"\partial {axis}" for axis in axes)
    return math(
        rf"\partial{power} {field_latex(name)}/{below}", f"∂{power}{name}/∂{'∂'.join(axes)}"
    )
