"""The bar: δw = -δu' EA u'."""

from functools import wraps
from typing import Any, ClassVar

from sympy import Expr, Matrix, eye

from femkit.elements.element import Element, Labels, Nodal, Value
from femkit.elements.nonlinear_bars import Green, Plastic, nonlinear_arguments
from femkit.names import TRANSLATIONS, x


class Bar(Element):
    """A member that carries axial force alone. It has two nodes, or three: end, middle, end.

    With `strain="green"` it follows large displacements. With a `yield_stress` it is
    elastic-plastic, and `hardening` is the slope of the stress against the plastic strain.

    >>> import femkit as fk
    >>> E, A, L = fk.symbols("E A L")
    >>> model = fk.Model({1: 0, 2: L})
    >>> _ = model.add(fk.Bar((1, 2), E=E, A=A))
    >>> model.assemble().K.tolist()
    [[A*E/L, -A*E/L], [-A*E/L, A*E/L]]
    """

    properties: ClassVar[tuple[str, ...]] = ("E", "A", "rho", "alpha")
    shapes = ("line2", "line3")
    optional = ("rho", "alpha")
    may_be_infinite: ClassVar[tuple[str, ...]] = ("A",)
    captions = ("E A",)

    def __init__(
        self, nodes: Labels, E: Value, A: Value, rho: Value = None, alpha: Value = None, *,
        strain: str = "linear", yield_stress: Value = None, hardening: Value = 0,
    ):  # fmt: skip
        if strain == "linear" and yield_stress is None and type(hardening) is int and not hardening:
            super().__init__(nodes, E=E, A=A, rho=rho, alpha=alpha)
        else:
            more = nonlinear_arguments(self, A, strain, yield_stress, hardening)
            super().__init__(nodes, E=E, A=A, rho=rho, alpha=alpha, **more)

    def fields(self, N: Matrix, a: Nodal, dimension: int) -> dict[str, Expr]:
        # Sideways motion strains nothing, but it carries weight and mass.
        return {name: N.dot(a(name)) for name in TRANSLATIONS[:dimension]}

    def strains(self, ux: Expr) -> list[Expr]:
        return [ux.diff(x)]

    def law(self, E: Expr, A: Expr) -> list[Expr]:
        return [E * A]

    # Those three make its stiffness. These give its mass, thermal strain, stress and buckling.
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

    # The rest is for nonlinear_bars.py. Another virtual work needs another class, and Python asks
    # __new__ for the class of a new object. `wraps` keeps the arguments of __init__ in the help.
    @wraps(__init__)  # type: ignore[misc]
    def __new__(cls, *_: Any, **named: Any) -> "Bar":
        if cls is Bar and named.get("yield_stress") is not None:
            return object.__new__(PlasticBar)
        if cls is Bar and str(named.get("strain")) == "green":
            return object.__new__(GreenBar)
        return object.__new__(cls)


class GreenBar(Green, Bar):  # type: ignore[misc]
    """What `Bar(..., strain="green")` makes."""


class PlasticBar(Plastic, Bar):  # type: ignore[misc]
    """What `Bar(..., yield_stress=...)` makes."""


GreenBar.__name__ = PlasticBar.__name__ = "Bar"  # messages and drawings say what the user typed


def tilting(force: Expr, *sideways: Expr) -> tuple[list[Expr], Matrix]:
    """An axial force does work as its member tilts: δw = -δv' N v'."""
    slopes = [v.diff(x) for v in sideways if v is not None]
    return slopes, force * eye(len(slopes))
