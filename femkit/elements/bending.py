"""Bending in one plane, which beams and frames share."""

from collections.abc import Callable

from sympy import Expr, Matrix, diag

from femkit.elements.element import Element
from femkit.errors import ModelError
from femkit.names import BENDING, x
from femkit.symbolic.shapes import hermite_functions


def bending_fields(plane: str, a: Callable, h: Expr, EI: Expr, GAs: Expr) -> dict[str, Expr]:
    """The cubic deflection, and the rotation of the cross-section. GAs may be None."""
    deflection, rotation, sign = BENDING[plane]
    N = hermite_functions(h)
    if GAs is not None:
        # These solve the shear-flexible beam exactly, so the element cannot lock.
        phi, s = 12 * EI / (GAs * h**2), x / h
        N = (N + phi * Matrix([1 - s, x * (1 - s) / 2, s, -x * (1 - s) / 2])) / (1 + phi)
    v = N.dot(diag(1, sign, 1, sign) * a(deflection, rotation))
    shear = 0 if GAs is None else -EI / GAs * v.diff(x, 3)
    return {deflection: v, rotation: sign * (v.diff(x) - shear)}


def bending_strains(plane: str, v: Expr, rotation: Expr, shear: bool) -> list[Expr]:
    """The curvature, and the shear strain if there is one."""
    _, _, sign = BENDING[plane]
    return [rotation.diff(x), v.diff(x) - sign * rotation] if shear else [rotation.diff(x)]


def bending_law(EI: Expr, GAs: Expr) -> list[Expr]:
    return [EI] if GAs is None else [EI, GAs]


def shear_stiffness(G: Expr, As: Expr) -> Expr:
    return None if As is None else G * As


def check_shear(element: Element, G: Expr, As: Expr) -> None:
    if (G is None) != (As is None):
        raise ModelError(f"{element} needs both G and As to deform in shear, or neither.")
