"""The spring: δW = -δΔ k Δ, where Δ is its stretch."""

from sympy import Expr

from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.errors import ModelError, choose
from femkit.names import UNKNOWNS


class Spring(Element):
    """A spring between one unknown of two nodes, or between one node and the ground.

    >>> import femkit as fk
    >>> k = fk.symbols("k")
    >>> model = fk.Model({1: 0, 2: 1})
    >>> _ = model.add(fk.Spring((1, 2), k=k))
    >>> model.assemble().K.tolist()
    [[k, -k], [-k, k]]
    """

    properties = ("k",)
    shapes = ("point1", "point2")
    positive = ("k",)
    options = {"dof": None}
    dof: str | None

    def __init__(self, nodes: Labels, k: Value, dof: str | None = None):
        dof = dof if dof is None else choose(dof, UNKNOWNS, "an unknown")
        super().__init__(nodes, k=k, dof=dof)
        if isinstance(self.nodes, tuple) and len(set(self.nodes)) < len(self.nodes):
            raise ModelError(
                f"{self} joins a node to itself. To tie it to the ground, list it once."
            )

    def fields(self, a: Nodal) -> dict[str, Expr]:
        *start, end = a(self.dof or "ux")
        return {"stretch": end - sum(start)}

    def strains(self, stretch: Expr) -> list[Expr]:
        return [stretch]

    def law(self, k: Expr) -> list[Expr]:
        return [k]

    def misfit(self, dimension: int, model_unknowns: set[str]) -> str | None:
        if self.dof is not None or (dimension == 1 and model_unknowns == {"ux"}):
            return None
        return (
            "does not say which way it acts, and this model has more than axial motion. Give it a "
            'dof, such as dof="uy". For a spring along a sloping line, use a Bar with EA = kL.'
        )
