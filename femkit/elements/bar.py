"""The bar: δw = -δu' EA u'."""

from typing import Any

import sympy as sp

from femkit.elements.element import Element
from femkit.names import TRANSLATIONS, x


class Bar(Element):
    """A member that carries axial force alone. It has two nodes, or three: end, middle, end.

    >>> import femkit as fk
    >>> E, A, L = fk.symbols("E A L")
    >>> model = fk.Model({1: 0, 2: L})
    >>> _ = model.add(fk.Bar((1, 2), E=E, A=A))
    >>> model.assemble().K.tolist()
    [[A*E/L, -A*E/L], [-A*E/L, A*E/L]]
    """

    properties = ("E", "A", "rho", "alpha")
    shapes = ("line2", "line3")
    optional = ("rho", "alpha")
    captions = ("E A",)

    def __init__(self, nodes: Any, E: Any, A: Any, rho: Any = None, alpha: Any = None):
        super().__init__(nodes, E=E, A=A, rho=rho, alpha=alpha)

    def fields(self, N: Any, a: Any, dimension: int) -> dict[str, Any]:
        # Sideways motion strains nothing, but it carries weight and mass.
        return {name: N.dot(a(name)) for name in TRANSLATIONS[:dimension]}

    def strains(self, ux: Any) -> list[Any]:
        return [ux.diff(x)]

    def law(self, E: Any, A: Any) -> list[Any]:
        return [E * A]

    def inertia(self, rho: Any, A: Any) -> dict[str, Any]:
        return dict.fromkeys(TRANSLATIONS, rho * A)

    def expansion(self, alpha: Any) -> list[Any]:
        return [alpha]

    def outputs(self, stresses: Any, A: Any) -> dict[str, Any]:
        return {"sxx": stresses[0] / A}

    def prestress(self, stresses: Any, uy: Any = None, uz: Any = None) -> tuple[list[Any], Any]:
        return tilting(stresses[0], uy, uz)


def tilting(force: Any, *sideways: Any) -> tuple[list[Any], Any]:
    """An axial force does work as its member tilts: δw = -δv' N v'."""
    slopes = [v.diff(x) for v in sideways if v is not None]
    return slopes, force * sp.eye(len(slopes))
