"""The bar: δw = -δu' EA u'."""

from sympy import Expr, Matrix, eye

from femkit.elements.element import Element, Labels, Nodal, Value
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
    may_be_infinite = ("A",)
    captions = ("E A",)

    def __init__(self, nodes: Labels, E: Value, A: Value, rho: Value = None, alpha: Value = None):
        super().__init__(nodes, E=E, A=A, rho=rho, alpha=alpha)

    def fields(self, N: Matrix, a: Nodal, dimension: int) -> dict[str, Expr]:
        # Sideways motion strains nothing, but it carries weight and mass.
        return {name: N.dot(a(name)) for name in TRANSLATIONS[:dimension]}

    def strains(self, ux: Expr) -> list[Expr]:
        return [ux.diff(x)]

    def law(self, E: Expr, A: Expr) -> list[Expr]:
        return [E * A]

    def inertia(self, rho: Expr, A: Expr) -> dict[str, Expr]:
        return dict.fromkeys(TRANSLATIONS, rho * A)

    def expansion(self, alpha: Expr) -> list[Expr]:
        return [alpha]

    def outputs(self, stresses: list[Expr], A: Expr) -> dict[str, Expr]:
        return {"sxx": stresses[0] / A}

    def prestress(
        self, stresses: list[Expr], uy: Expr = None, uz: Expr = None
    ) -> tuple[list[Expr], Matrix]:
        return tilting(stresses[0], uy, uz)


def tilting(force: Expr, *sideways: Expr) -> tuple[list[Expr], Matrix]:
    """An axial force does work as its member tilts: δw = -δv' N v'."""
    slopes = [v.diff(x) for v in sideways if v is not None]
    return slopes, force * eye(len(slopes))
