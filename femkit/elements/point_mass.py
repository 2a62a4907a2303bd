"""The point mass: inertia and weight, but no stiffness."""

from sympy import Expr

from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.names import TRANSLATIONS


class PointMass(Element):
    """A mass `m` at one node.

    >>> import femkit as fk
    >>> model = fk.Model({1: 0})
    >>> _ = model.add([fk.Spring((1,), k=18), fk.PointMass((1,), m=2)])
    >>> model.modes(1).omega.round(9)
    array([3.])
    """

    properties = ("m",)
    shapes = ("point1",)
    positive = ("m",)

    def __init__(self, nodes: Labels, m: Value):
        super().__init__(nodes, m=m)

    def fields(self, a: Nodal) -> dict[str, Expr]:
        return {name: a(name)[0] for name in TRANSLATIONS}

    def strains(self) -> list[Expr]:
        return []

    def law(self) -> list[Expr]:
        return []

    def inertia(self, m: Expr) -> dict[str, Expr]:
        return dict.fromkeys(TRANSLATIONS, m)
