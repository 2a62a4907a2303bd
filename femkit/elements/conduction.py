"""Heat conduction: δw = -∇δT k ∇T - δT ρc ∂T/∂t, times the area or the thickness."""

from collections.abc import Mapping

from sympy import Expr, Matrix

from femkit.cells.cell import LINES, PLANES, SOLIDS
from femkit.elements.arguments import read_cells
from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.errors import ModelError


class Conduction(Element):
    """A rod of area `A`, a panel of thickness `t` on any of the plane shapes, or a solid.

    With neither, two nodes make a rod with A = 1, and more make a panel with t = 1 or, in space,
    a solid. A body of revolution round the Y axis has `t=2 * sympy.pi * fk.X`. The density `rho`
    and the specific heat `c` give it the capacity that `model.transient` needs.

    >>> import femkit as fk
    >>> k, A, L = fk.symbols("k A L")
    >>> model = fk.Model({1: 0, 2: L})
    >>> _ = model.add(fk.Conduction((1, 2), k=k, A=A))
    >>> model.assemble().K[0, 0]
    A*k/L
    """

    properties = ("k", "A", "t", "rho", "c")
    optional = ("A", "t", "rho", "c")
    positive = ("k", "A", "t", "c")
    captions = ("k", "A")
    A: Value
    t: Value
    _may_be_solid = False

    def __init__(
        self, nodes: Labels, k: Value, A: Value = None, t: Value = None, rho: Value = None,
        c: Value = None,
    ):  # fmt: skip
        if A is not None and t is not None:
            raise ModelError("Conduction takes an area A on a line or a thickness t, but not both.")
        if A is None and t is None:
            _, ((shape, _), *_) = read_cells(nodes, PLANES + LINES + SOLIDS, type(self).__name__)
            A = 1 if shape in LINES else None
            t = 1 if shape in PLANES else None
            # Only the model knows whether four or eight nodes lie in a plane.
            vars(self)["_may_be_solid"] = not isinstance(nodes, Mapping)
        # A subclass that lists its own properties need not have these two.
        given = {name: value for name, value in {"rho": rho, "c": c}.items() if value is not None}
        super().__init__(nodes, k=k, A=A, t=t, **given)

    @property
    def shapes(self) -> tuple[str, ...]:  # type: ignore[override]
        if self.A is not None:
            return LINES
        if self.t is None:
            return SOLIDS
        return PLANES + SOLIDS if self._may_be_solid else PLANES

    def fields(self, N: Matrix, a: Nodal) -> dict[str, Expr]:
        return {"T": N.dot(a("T"))}

    def strains(self, T: Expr, coordinates: tuple) -> list[Expr]:
        return [T.diff(each) for each in coordinates]

    def law(self, k: Expr, coordinates: tuple, A: Expr = 1, t: Expr = 1) -> list[Expr]:
        return [k * A * t for _ in coordinates]

    def capacity(
        self, rho: Expr = None, c: Expr = None, A: Expr = 1, t: Expr = 1
    ) -> dict[str, Expr]:
        if (rho is None) != (c is None):
            has, lacks = ("rho", "c") if c is None else ("c", "rho")
            raise ModelError(
                f"{type(self).__name__} has {has} but no {lacks}. Its heat capacity is the density "
                "rho times the specific heat c, so give both."
            )
        return {} if rho is None else {"T": rho * c * A * t}

    def outputs(
        self, stresses: list[Expr], direction: Matrix = None, A: Expr = 1, t: Expr = 1
    ) -> dict[str, Expr]:
        flux = [-each / (A * t) for each in stresses]
        if direction is not None:  # of a rod
            flux = list(flux[0] * direction)
        return dict(zip(("qx", "qy", "qz"), flux, strict=False))
