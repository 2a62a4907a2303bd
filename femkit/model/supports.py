"""The ways to support a model."""

from collections.abc import Mapping
from typing import Any

from femkit.errors import ModelError, choose
from femkit.model.builder import Builder, at_points, components
from femkit.names import TRANSLATIONS, UNKNOWNS
from femkit.problem.actions import Hold, Relation, Roller
from femkit.symbolic.values import scalar


class Supported(Builder):
    def fix(self, node: Any, *names: str, **values: Any) -> None:
        """Hold all the unknowns of a node, hold those named, or prescribe their values.

        >>> import femkit as fk
        >>> k, d = fk.symbols("k d")
        >>> model = fk.Model({1: 0, 2: 1})
        >>> _ = model.add(fk.Spring((1, 2), k=k))
        >>> model.fix(1)
        >>> model.fix(2, ux=d)
        >>> model.solve().reaction(2, "Fx")
        d*k
        """
        nodes = self._nodes.numbers(node).ravel()
        given = {choose(name, UNKNOWNS, "an unknown"): 0 for name in names}
        for name in given.keys() & values:
            raise ModelError(f"{name} is prescribed twice, as 0 and as {values[name]}.")
        given |= values
        if given:
            given = at_points(components(given, {n: n for n in UNKNOWNS}, len(nodes), "fix"), "fix")
        self._act(Hold(nodes=nodes, values=given), "support")

    def roller(self, node: Any, direction: Any) -> None:
        """Let a node move only along a direction. It turns freely.

        >>> import femkit as fk
        >>> E, A, L, P = fk.symbols("E A L P")
        >>> model = fk.Model({1: (0, 0), 2: (L, 0)})
        >>> _ = model.add(fk.Bar((1, 2), E=E, A=A))
        >>> model.fix(1)
        >>> model.roller(2, direction=(1, 1))
        >>> model.load(2, Fy=-P)
        >>> model.solve().displacement(2, "uy")
        -L*P/(A*E)
        """
        size = 3 if self._nodes.dimension == 3 else 2
        if not hasattr(direction, "__len__") or len(direction) != size:
            raise ModelError(
                f"The direction of a roller needs {size} components, not {direction!r}."
            )
        values = [scalar(each, "The direction of a roller") for each in direction]
        nodes = self._nodes.numbers(node).ravel()
        self._act(
            Roller(nodes=nodes, values=dict(zip(TRANSLATIONS, values, strict=False))), "roller"
        )

    def constrain(self, terms: Mapping[tuple[Any, str], Any], value: Any = 0) -> None:
        """Impose Σ factor · unknown = value.

        >>> import femkit as fk
        >>> k, P = fk.symbols("k P")
        >>> model = fk.Model({1: 0, 2: 1})
        >>> _ = model.add([fk.Spring((1,), k=k), fk.Spring((2,), k=3 * k)])
        >>> model.constrain({(1, "ux"): 1, (2, "ux"): -1})
        >>> model.load(1, Fx=P)
        >>> solution = model.solve()
        >>> solution.displacement(2, "ux"), solution.constraint_force(2, "Fx")
        (P/(4*k), 3*P/4)
        """
        pairs = isinstance(terms, Mapping) and all(
            isinstance(k, tuple) and len(k) == 2 for k in terms
        )
        if not pairs or not terms:
            raise ModelError(
                f'A constraint looks like {{(2, "ux"): 1, (3, "ux"): -1}}, not {terms!r}.'
            )
        values: dict[Any, Any] = {None: scalar(value, "The value of a constraint")}
        for (node, name), factor in terms.items():
            key = self._nodes.number(node), choose(name, UNKNOWNS, "an unknown")
            values[key] = scalar(factor, "A factor of a constraint")
        self._act(Relation(values=values), "constraint")
