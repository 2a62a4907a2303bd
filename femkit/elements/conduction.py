"""Steady heat conduction: δw = -∇δT k ∇T, times the area or the thickness."""

from sympy import Expr, Matrix

from femkit.cells.cell import LINES, PLANES
from femkit.elements.arguments import read_cells
from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.errors import ModelError
from femkit.names import x, y


class Conduction(Element):
    """A rod of area `A`, or a plate of thickness `t` on any of the plane shapes.

    With neither, two nodes make a rod with A = 1, and more make a plate with t = 1.

    >>> import femkit as fk
    >>> k, A, L = fk.symbols("k A L")
    >>> model = fk.Model({1: 0, 2: L})
    >>> _ = model.add(fk.Conduction((1, 2), k=k, A=A))
    >>> model.assemble().K[0, 0]
    A*k/L
    """

    properties = ("k", "A", "t")
    optional = ("A", "t")
    positive = properties
    captions = ("k", "A")
    t: Value

    def __init__(self, nodes: Labels, k: Value, A: Value = None, t: Value = None):
        if A is not None and t is not None:
            raise ModelError("Conduction takes an area A on a line or a thickness t, but not both.")
        if A is None and t is None:
            _, ((shape, _), *_) = read_cells(nodes, PLANES + LINES, type(self).__name__)
            A, t = (1, None) if shape in LINES else (None, 1)
        super().__init__(nodes, k=k, A=A, t=t)

    @property
    def shapes(self) -> tuple[str, ...]:  # type: ignore[override]
        return LINES if self.t is None else PLANES

    def fields(self, N: Matrix, a: Nodal) -> dict[str, Expr]:
        return {"T": N.dot(a("T"))}

    def strains(self, T: Expr, t: Expr = None) -> list[Expr]:
        return [T.diff(x), T.diff(y)] if t else [T.diff(x)]

    def law(self, k: Expr, A: Expr = None, t: Expr = None) -> list[Expr]:
        return [k * t, k * t] if t else [k * A]

    def outputs(
        self, stresses: list[Expr], direction: Expr = None, A: Expr = None, t: Expr = None
    ) -> dict[str, Expr]:
        flux = [-each / t for each in stresses] if t else -stresses[0] / A * direction
        return dict(zip(("qx", "qy", "qz"), flux, strict=False))
