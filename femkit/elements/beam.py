"""The beam: δw = -δv'' EI v'', and with shear also -δγ GAs γ."""

from collections.abc import Collection

from sympy import Expr, Matrix, diag

from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.errors import ModelError, choose
from femkit.names import BENDING, x
from femkit.symbolic.shapes import hermite_functions


class Beam(Element):
    """A member in bending alone, parallel to X.

    `plane="xy"` has the unknowns uy and rz, and `plane="xz"` has uz and ry.

    >>> import femkit as fk
    >>> E, I, L = fk.symbols("E I L")
    >>> model = fk.Model({1: 0, 2: L})
    >>> _ = model.add(fk.Beam((1, 2), E=E, I=I))
    >>> (model.assemble().K * L**3 / (E * I))[0, :]
    Matrix([[12, 6*L, -12, 6*L]])
    """

    properties = ("E", "I", "G", "As", "rho", "A", "alpha")
    optional = ("G", "As", "rho", "A", "alpha")
    options = {"plane": "xy", "hinges": ()}
    captions = ("E I",)
    along_X = "A member in any other direction needs axial stiffness too: use fk.Frame."
    plane: str

    def __init__(
        self, nodes: Labels, E: Value, I: Value, plane: str = "xy", hinges: Collection[str] = (),
        G: Value = None, As: Value = None, rho: Value = None, A: Value = None, alpha: Value = None,
    ):  # fmt: skip
        plane = choose(plane, BENDING, "a plane of bending")
        named = {"E": E, "I": I, "G": G, "As": As, "rho": rho, "A": A}
        if "alpha" in type(self).properties:  # a subclass may list its own
            named["alpha"] = alpha
        super().__init__(nodes, **named, plane=plane, hinges=hinges)
        check_shear(self, G, As)
        if rho is not None and A is None:
            raise ModelError(f"{self} has a density rho, so it needs its area A too.")

    def fields(
        self, a: Nodal, h: Expr, E: Expr, I: Expr, G: Expr = None, As: Expr = None
    ) -> dict[str, Expr]:
        return bending_fields(self.plane, a, h, E * I, G, As)

    def strains(
        self, uy: Expr = None, rz: Expr = None, uz: Expr = None, ry: Expr = None, As: Expr = None
    ) -> list[Expr]:
        v, rotation = (uy, rz) if self.plane == "xy" else (uz, ry)
        return bending_strains(self.plane, v, rotation, shear=As is not None)

    def law(self, E: Expr, I: Expr, G: Expr = None, As: Expr = None) -> list[Expr]:
        return bending_law(E * I, G, As)

    def inertia(self, rho: Expr, A: Expr, I: Expr, As: Expr = None) -> dict[str, Expr]:
        rotary = {} if As is None else {"rz": rho * I, "ry": rho * I}
        return {"uy": rho * A, "uz": rho * A} | rotary

    def curling(self, alpha: Expr, gradient: Expr, gradient_z: Expr, As: Expr = None) -> list[Expr]:
        return bending_curl(self.plane, alpha * gradient, alpha * gradient_z, As is not None)


def bending_fields(plane: str, a: Nodal, h: Expr, EI: Expr, G: Expr, As: Expr) -> dict[str, Expr]:
    """The cubic deflection, and the rotation of the cross-section. Without As, no shear."""
    deflection, rotation, sign = BENDING[plane]
    N = hermite_functions(h)
    if As is not None:
        # These solve the shear-flexible beam exactly, so the element cannot lock.
        phi, s = 12 * EI / (G * As * h**2), x / h
        N = (N + phi * Matrix([1 - s, x * (1 - s) / 2, s, -x * (1 - s) / 2])) / (1 + phi)
    v = N.dot(diag(1, sign, 1, sign) * a(deflection, rotation))
    shear = 0 if As is None else -EI / (G * As) * v.diff(x, 3)
    slope = v.as_poly(x).diff().as_expr()  # v.diff(x), but quicker
    return {deflection: v, rotation: sign * (slope - shear)}


def bending_strains(plane: str, v: Expr, rotation: Expr, shear: bool) -> list[Expr]:
    """The curvature, and the shear strain if there is one."""
    _, _, sign = BENDING[plane]
    return [rotation.diff(x), v.diff(x) - sign * rotation] if shear else [rotation.diff(x)]


def bending_curl(plane: str, along_y: Expr, along_z: Expr, shear: bool) -> list[Expr]:
    """The warmer side grows longer, so the member curls away from it: v'' = -α dT/dy."""
    curvature = -along_y if plane == "xy" else along_z  # since ry = -w'
    return [curvature, 0] if shear else [curvature]


def bending_law(EI: Expr, G: Expr, As: Expr) -> list[Expr]:
    return [EI] if As is None else [EI, G * As]


def check_shear(element: Element, G: Expr, As: Expr) -> None:
    if (G is None) != (As is None):
        raise ModelError(f"{element} needs both G and As to deform in shear, or neither.")
