"""The frame member: a bar and a beam, and in space also a shaft and a second beam."""

from collections.abc import Collection

from sympy import Expr, Matrix

from femkit.elements.bar import tilting
from femkit.elements.beam import (
    bending_curl,
    bending_fields,
    bending_law,
    bending_strains,
    check_shear,
)
from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.errors import ModelError
from femkit.names import TRANSLATIONS, x


class Frame(Element):
    """A member in any direction: `E, A, I` in a plane, and `E, G, A, Iy, Iz, J` in space.

    With `A=sympy.oo` it keeps its length, as hand methods assume.

    >>> import femkit as fk
    >>> E, A, I, L, P = fk.symbols("E A I L P")
    >>> model = fk.Model({1: (0, 0), 2: (0, L)})
    >>> _ = model.add(fk.Frame((1, 2), E=E, A=A, I=I))
    >>> model.fix(1)
    >>> model.load(2, Fx=P)
    >>> model.solve().displacement(2, "ux")
    L**3*P/(3*E*I)
    """

    properties = ("E", "A", "I", "G", "Iy", "Iz", "J", "As", "rho", "alpha")
    optional = frozenset(properties[2:])
    may_be_infinite = ("A",)
    options = {"hinges": (), "local_y": None}
    captions = ("E A", "E I", "E Iy", "E Iz", "G J")

    def __init__(
        self, nodes: Labels, E: Value, A: Value, I: Value = None, *,
        G: Value = None, Iy: Value = None, Iz: Value = None, J: Value = None,
        local_y: tuple | None = None, hinges: Collection[str] = (),
        rho: Value = None, alpha: Value = None, As: Value = None,
    ):  # fmt: skip
        super().__init__(
            nodes, E=E, A=A, I=I, G=G, Iy=Iy, Iz=Iz, J=J, As=As, rho=rho, alpha=alpha,
            hinges=hinges, local_y=local_y,
        )  # fmt: skip
        if I is not None and Iy is Iz is J is local_y is None:
            check_shear(self, G, As)
        elif I is not None or any(value is None for value in (G, Iy, Iz, J)):
            raise ModelError(f"{self} needs E, A, I in a plane, or E, G, A, Iy, Iz, J in space.")

    def fields(
        self, N: Matrix, a: Nodal, h: Expr, E: Expr,
        I: Expr = None, Iy: Expr = None, Iz: Expr = None, G: Expr = None, As: Expr = None,
    ) -> dict[str, Expr]:  # fmt: skip
        fields = {"ux": N.dot(a("ux"))} | ({} if I else {"rx": N.dot(a("rx"))})
        for plane, each in _second_moments(I, Iy, Iz).items():
            fields |= bending_fields(plane, a, h, E * each, G, As)
        return fields

    def strains(
        self, ux: Expr, uy: Expr, rz: Expr,
        rx: Expr = None, uz: Expr = None, ry: Expr = None, As: Expr = None,
    ) -> list[Expr]:  # fmt: skip
        strains = [ux.diff(x), *bending_strains("xy", uy, rz, As is not None)]
        if rx is not None:
            strains += [*bending_strains("xz", uz, ry, As is not None), rx.diff(x)]
        return strains

    def law(
        self, E: Expr, A: Expr, I: Expr = None, Iy: Expr = None, Iz: Expr = None,
        G: Expr = None, As: Expr = None, J: Expr = None,
    ) -> list[Expr]:  # fmt: skip
        law = [E * A]
        for each in _second_moments(I, Iy, Iz).values():
            law += bending_law(E * each, G, As)
        return [*law, G * J] if J else law

    def inertia(
        self, rho: Expr, A: Expr, I: Expr = None, Iy: Expr = 0, Iz: Expr = 0, As: Expr = None
    ) -> dict[str, Expr]:
        rotary = {} if As is None else {"rz": rho * (I or Iz), "ry": rho * Iy}
        return dict.fromkeys(TRANSLATIONS, rho * A) | {"rx": rho * (Iy + Iz)} | rotary

    def expansion(self, alpha: Expr, strains: list[Expr]) -> list[Expr]:
        return [alpha] + [0] * (len(strains) - 1)

    def curling(
        self, alpha: Expr, gradient: Expr, gradient_z: Expr, I: Expr = None, As: Expr = None
    ) -> list[Expr]:
        slopes = alpha * gradient, alpha * gradient_z
        strains = [0, *bending_curl("xy", *slopes, As is not None)]
        return strains if I else [*strains, *bending_curl("xz", *slopes, As is not None), 0]

    def prestress(
        self, stresses: list[Expr], uy: Expr, uz: Expr = None
    ) -> tuple[list[Expr], Matrix]:
        return tilting(stresses[0], uy, uz)

    def misfit(self, dimension: int, I: Expr = None) -> str | None:
        if (dimension == 3) == (I is None):
            return None
        return (
            "does not fit its model. Nodes at (x, y) need E, A, I, "
            "and nodes at (x, y, z) need E, G, A, Iy, Iz, J."
        )


def _second_moments(I: Expr, Iy: Expr, Iz: Expr) -> dict[str, Expr]:
    """For each plane in which the member bends."""
    return {"xy": I} if I else {"xy": Iz, "xz": Iy}
