"""Bending in one plane, which beams and frames share."""

from typing import Any

import sympy as sp

from femkit.errors import ModelError, choose
from femkit.names import x
from femkit.symbolic.shapes import hermite_functions

# The deflection, the rotation, and the sign in: rotation = ±slope.
PLANES = {"xy": ("uy", "rz", 1), "xz": ("uz", "ry", -1)}


def bending_fields(plane: str, a: Any, h: Any, EI: Any, GAs: Any) -> dict[str, Any]:
    """The cubic deflection, and the rotation of the cross-section. GAs may be None."""
    deflection, rotation, sign = PLANES[plane]
    N = hermite_functions(h)
    if GAs is not None:
        # These solve the shear-flexible beam exactly, so the element cannot lock.
        phi, s = 12 * EI / (GAs * h**2), x / h
        N = (N + phi * sp.Matrix([1 - s, x * (1 - s) / 2, s, -x * (1 - s) / 2])) / (1 + phi)
    v = N.dot(sp.diag(1, sign, 1, sign) * a(deflection, rotation))
    shear = 0 if GAs is None else -EI / GAs * v.diff(x, 3)
    return {deflection: v, rotation: sign * (v.diff(x) - shear)}


def bending_strains(plane: str, v: Any, rotation: Any, shear: bool) -> list[Any]:
    """The curvature, and the shear strain if there is one."""
    return [rotation.diff(x)] + [v.diff(x) - PLANES[plane][2] * rotation] * shear


def bending_law(EI: Any, GAs: Any) -> list[Any]:
    return [EI] if GAs is None else [EI, GAs]


def shear_stiffness(G: Any, As: Any) -> Any:
    return None if As is None else G * As


def checked_hinges(hinges: Any) -> tuple[str, ...]:
    if type(hinges) is tuple and not hinges:
        return ()
    ends = hinges if isinstance(hinges, tuple | list | set) else (hinges,)
    chosen = {choose(end, ("start", "end"), "a place for a hinge") for end in ends}
    return tuple(end for end in ("start", "end") if end in chosen)


def check_shear(element: Any, G: Any, As: Any) -> None:
    if (G is None) != (As is None):
        raise ModelError(f"{element} needs both G and As to deform in shear, or neither.")
