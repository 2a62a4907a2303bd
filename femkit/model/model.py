"""The model: nodes, elements, supports and loads, and the analyses of them."""

from typing import Any

from femkit.assembly.equations import Assembly, assemble
from femkit.model.loads import Loaded
from femkit.model.supports import Supported
from femkit.results import analysis
from femkit.results.buckling import Buckling
from femkit.results.modes import Modes
from femkit.results.solution import Solution


class Model(Supported, Loaded):
    """A structure. `nodes` maps each label to x, (x, y) or (x, y, z), or is an array of points.

    >>> import femkit as fk
    >>> E, A, L, P = fk.symbols("E A L P")
    >>> model = fk.Model({1: 0, 2: L})
    >>> bar = model.add(fk.Bar((1, 2), E=E, A=A))
    >>> model.fix(1)
    >>> model.load(2, Fx=P)
    >>> model.assemble().dofs
    [(1, 'ux'), (2, 'ux')]
    >>> model.solve()
    node  ux         reaction Fx
    1     0          -P
    2     L*P/(A*E)
    >>> model.subs({E: 100, A: 2, L: 4, P: 25}).solve().displacement(2, "ux")
    0.5
    """

    def assemble(self, exact: bool | None = None) -> Assembly:
        """K, F and the list of unknowns, before the supports are applied."""
        return assemble(analysis.system_of(self._problem(), exact))

    def solve(self, exact: bool | None = None) -> Solution:
        """Solve: exactly if the model holds symbols or if `exact` is true, otherwise in floats."""
        return analysis.solve(self._problem(), exact)

    def subs(self, values: Any) -> "Model":
        """A new model with values put in for symbols. Each element still names its part of it."""
        problem, model = self._problem().subs(values), Model([0])
        model._nodes, model._index = problem.nodes, dict(problem.index)
        model._parts, model._actions = list(problem.parts), list(problem.actions)
        model._seen = set(self._seen)
        return model

    def modes(self, n: int, mass: str = "consistent") -> Modes:
        """The n lowest natural frequencies and their shapes. `mass` may also be "lumped".

        >>> import femkit as fk
        >>> model = fk.Model({1: 0, 2: 1})
        >>> _ = model.add(fk.Bar((1, 2), E=1, A=1, rho=1))
        >>> model.modes(2, mass="lumped")
        <Modes: omega = 0, 2>
        """
        return analysis.modes(self._problem(), n, mass)

    def buckling(self, n: int) -> Buckling:
        """The n lowest multiples of the loads at which the model buckles, and its shapes.

        >>> import femkit as fk
        >>> model = fk.Model({1: (0, 0), 2: (0, 1)})
        >>> _ = model.add(fk.Frame((1, 2), E=1, A=100, I=1))
        >>> model.fix(1, "ux", "uy")
        >>> model.fix(2, "ux")
        >>> model.load(2, Fy=-1)
        >>> model.buckling(2)
        <Buckling: factors = 12, 60>
        """
        return analysis.buckling(self._problem(), n)

    def __repr__(self) -> str:
        count = self._parts[-1].numbers.stop if self._parts else 0
        return f"<Model: {len(self._nodes.labels):,} node(s), {count:,} element(s)>"
