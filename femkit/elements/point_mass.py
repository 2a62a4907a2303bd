"""The point mass: inertia and weight, but no stiffness."""

from collections.abc import Callable

from sympy import Expr

from femkit.elements.connectivity import Labels
from femkit.elements.element import Element
from femkit.names import TRANSLATIONS
from femkit.symbolic.values import Value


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

    def fields(self, a: Callable) -> dict[str, Expr]:
        return {name: a(name)[0] for name in TRANSLATIONS}

    def strains(self) -> list[Expr]:
        return []

    def law(self) -> list[Expr]:
        return []

    def inertia(self, m: Expr) -> dict[str, Expr]:
        return dict.fromkeys(TRANSLATIONS, m)
