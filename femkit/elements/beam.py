"""The beam: δw = -δv'' EI v'', and with shear also -δγ GAs γ."""

from typing import Any

from femkit.elements import bending
from femkit.elements.element import Element
from femkit.errors import ModelError, choose
from femkit.names import BENDING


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
        self, nodes: Any, E: Any, I: Any, plane: str = "xy", hinges: Any = (),
        G: Any = None, As: Any = None, rho: Any = None, A: Any = None,
    ):  # fmt: skip
        plane = choose(plane, BENDING, "a plane of bending")
        super().__init__(nodes, E=E, I=I, G=G, As=As, rho=rho, A=A, plane=plane, hinges=hinges)
        bending.check_shear(self, G, As)
        if rho is not None and A is None:
            raise ModelError(f"{self} has a density rho, so it needs its area A too.")

    def fields(self, a: Any, h: Any, E: Any, I: Any, G: Any = None, As: Any = None) -> Any:
        return bending.bending_fields(self.plane, a, h, E * I, bending.shear_stiffness(G, As))

    def strains(
        self, uy: Any = None, rz: Any = None, uz: Any = None, ry: Any = None, As: Any = None
    ) -> Any:
        v, rotation = (uy, rz) if self.plane == "xy" else (uz, ry)
        return bending.bending_strains(self.plane, v, rotation, shear=As is not None)

    def law(self, E: Any, I: Any, G: Any = None, As: Any = None) -> list[Any]:
        return bending.bending_law(E * I, bending.shear_stiffness(G, As))

    def inertia(self, rho: Any, A: Any, I: Any, As: Any = None) -> dict[str, Any]:
        rotary = {} if As is None else {"rz": rho * I, "ry": rho * I}
        return {"uy": rho * A, "uz": rho * A} | rotary
