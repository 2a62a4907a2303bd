"""The beam: δw = -δv'' EI v'', and with shear also -δγ GAs γ."""

from collections.abc import Callable, Collection

from sympy import Expr

from femkit.elements import bending
from femkit.elements.connectivity import Labels
from femkit.elements.element import Element
from femkit.errors import ModelError, choose
from femkit.names import BENDING
from femkit.symbolic.values import Value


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

    properties = ("E", "I", "G", "As", "rho", "A")
    optional = ("G", "As", "rho", "A")
    options = {"plane": "xy", "hinges": ()}
    captions = ("E I",)
    along_X = "A member in any other direction needs axial stiffness too: use fk.Frame."
    plane: str

    def __init__(
        self, nodes: Labels, E: Value, I: Value, plane: str = "xy", hinges: Collection[str] = (),
        G: Value = None, As: Value = None, rho: Value = None, A: Value = None,
    ):  # fmt: skip
        plane = choose(plane, BENDING, "a plane of bending")
        super().__init__(nodes, E=E, I=I, G=G, As=As, rho=rho, A=A, plane=plane, hinges=hinges)
        bending.check_shear(self, G, As)
        if rho is not None and A is None:
            raise ModelError(f"{self} has a density rho, so it needs its area A too.")

    def fields(
        self, a: Callable, h: Expr, E: Expr, I: Expr, G: Expr = None, As: Expr = None
    ) -> dict[str, Expr]:
        return bending.bending_fields(self.plane, a, h, E * I, bending.shear_stiffness(G, As))

    def strains(
        self, uy: Expr = None, rz: Expr = None, uz: Expr = None, ry: Expr = None, As: Expr = None
    ) -> list[Expr]:
        v, rotation = (uy, rz) if self.plane == "xy" else (uz, ry)
        return bending.bending_strains(self.plane, v, rotation, shear=As is not None)

    def law(self, E: Expr, I: Expr, G: Expr = None, As: Expr = None) -> list[Expr]:
        return bending.bending_law(E * I, bending.shear_stiffness(G, As))

    def inertia(self, rho: Expr, A: Expr, I: Expr, As: Expr = None) -> dict[str, Expr]:
        rotary = {} if As is None else {"rz": rho * I, "ry": rho * I}
        return {"uy": rho * A, "uz": rho * A} | rotary
