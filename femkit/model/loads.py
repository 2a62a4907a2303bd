"""The ways to load a model."""

from typing import Any

import numpy as np

from femkit.elements.element import Element
from femkit.errors import ModelError, choose
from femkit.model.builder import Builder, at_points, components
from femkit.names import LOADS
from femkit.problem.actions import Convection, EdgeLoad, ElementLoad, Gravity, Heating, NodalLoad
from femkit.symbolic.values import constant

_BODY = {"fx": "ux", "fy": "uy", "fz": "uz", "heat": "T"}
_LINE = _BODY | {"mx": "rx"}
_EDGE = {"tx": "ux", "ty": "uy", "normal": "normal", "heat": "T"}
_GRAVITY = {"gx": "ux", "gy": "uy", "gz": "uz"}


class Loaded(Builder):
    def load(self, node: Any, **loads: Any) -> None:
        """Forces Fx, Fy, Fz, moments Mx, My, Mz, or heat Q put in, at a node.

        >>> import femkit as fk
        >>> model = fk.Model({1: 0})
        >>> _ = model.add(fk.Spring((1,), k=4))
        >>> model.load(1, Fx=2)
        >>> model.solve().displacement(1, "ux")
        0.5
        """
        nodes = self._nodes.numbers(node).ravel()
        values = at_points(components(loads, LOADS, len(nodes), "load"), "A nodal load")
        self._act(NodalLoad(nodes=nodes, values=values), "load")

    def line_load(
        self,
        element: Any,
        *,
        over: Any = None,
        axes: str = "global",
        projected: bool = False,
        **loads: Any,
    ) -> None:
        """Forces fx, fy, fz, torque mx or heat, for each unit of a member's length.

        `over=(a, b)` loads a part, measured from the first node. With `projected`, a force is for
        each unit of the member's length as seen along that force, like snow on a roof.

        >>> import femkit as fk
        >>> f, h = fk.symbols("f h")
        >>> model = fk.Model({1: 0, 2: h})
        >>> model.line_load(model.add(fk.Bar((1, 2), E=1, A=1)), fx=fk.linear(0, f))
        >>> list(model.assemble().F)
        [f*h/6, f*h/3]
        """
        elements, local = self._elements(element), _is_local(axes)
        values = components(loads, _LINE, len(elements), "line_load")
        if projected and (local or values.keys() & {"rx", "T"}):
            raise ModelError('projected=True is for the forces fx, fy and fz with axes="global".')
        if over is not None and (not hasattr(over, "__len__") or len(over) != 2):
            raise ModelError(f"over must be (start, end), but it is {over!r}.")
        span = () if over is None else _positions(over, len(elements), "over")
        per = "projection" if projected else "length"
        self._act(
            ElementLoad(elements=elements, values=values, span=span, per=per, local=local),
            "line load",
        )

    def point_load(self, element: Any, at: Any, *, axes: str = "global", **loads: Any) -> None:
        """A force, a moment or heat inside a member, at a distance from its first node.

        >>> import femkit as fk
        >>> P, h = fk.symbols("P h")
        >>> model = fk.Model({1: 0, 2: h})
        >>> model.point_load(model.add(fk.Beam((1, 2), E=1, I=1)), at=h / 2, Fy=P)
        >>> list(model.assemble().F)
        [P/2, P*h/8, P/2, -P*h/8]
        """
        elements, local = self._elements(element), _is_local(axes)
        values = at_points(components(loads, LOADS, len(elements), "point_load"), "A point load")
        span = _positions([at], len(elements), "at")
        self._act(
            ElementLoad(elements=elements, values=values, span=span, per="point", local=local),
            "point load",
        )

    def edge_load(self, edges: Any, **loads: Any) -> None:
        """Tractions tx, ty, `normal` (outwards) or heat put in, for each unit of area of edges.

        >>> import femkit as fk
        >>> p, h = fk.symbols("p h")
        >>> model = fk.Model({1: (0, 0), 2: (h, 0), 3: (0, h)})
        >>> _ = model.add(fk.PlaneStress((1, 2, 3), E=1, nu=0))
        >>> model.edge_load([(1, 2)], normal=p)
        >>> list(model.assemble().F)
        [0, -h*p/2, 0, -h*p/2, 0, 0]
        """
        edges = self._edges(edges)
        self._act(
            EdgeLoad(edges=edges, values=components(loads, _EDGE, len(edges), "edge_load")),
            "edge load",
        )

    def body_load(self, element: Any, **loads: Any) -> None:
        """Forces fx, fy, fz or a source of heat, for each unit of volume.

        >>> import femkit as fk
        >>> f, A, h = fk.symbols("f A h")
        >>> model = fk.Model({1: 0, 2: h})
        >>> model.body_load(model.add(fk.Bar((1, 2), E=1, A=A)), fx=f)
        >>> model.assemble().F[0]
        A*f*h/2
        """
        elements = self._elements(element)
        values = components(loads, _BODY, len(elements), "body_load")
        self._act(ElementLoad(elements=elements, values=values, per="volume"), "body load")

    def gravity(self, **accelerations: Any) -> None:
        """The weight of all that has mass, under the acceleration gx, gy, gz.

        >>> import femkit as fk
        >>> E, A, L, rho, g = fk.symbols("E A L rho g")
        >>> model = fk.Model({1: 0, 2: L})
        >>> _ = model.add(fk.Bar((1, 2), E=E, A=A, rho=rho))
        >>> model.fix(1)
        >>> model.gravity(gx=g)
        >>> model.solve().displacement(2, "ux")
        L**2*g*rho/(2*E)
        """
        self._act(Gravity(values=components(accelerations, _GRAVITY, 1, "gravity")), "gravity")

    def temperature_change(self, element: Any, dT: Any) -> None:
        """Thermal strain, alpha times dT.

        >>> import femkit as fk
        >>> E, alpha, dT = fk.symbols("E alpha dT")
        >>> model = fk.Model({1: 0, 2: 1})
        >>> bar = model.add(fk.Bar((1, 2), E=E, A=1, alpha=alpha))
        >>> model.fix([1, 2])
        >>> model.temperature_change(bar, dT)
        >>> model.solve().stress(bar, "sxx")
        -E*alpha*dT
        """
        elements = self._elements(element)
        values = components({"dT": dT}, {"dT": "dT"}, len(elements), "temperature_change")
        self._act(Heating(elements=elements, values=values), "temperature change")

    def convection(self, where: Any, h: Any, ambient: Any = 0, perimeter: Any = None) -> None:
        """Heat lost at the rate h (T - ambient), for each unit of area.

        `where` is a list of edges, the end node of a rod, or rods that have a `perimeter`.

        >>> import femkit as fk
        >>> k, h, L, T0 = fk.symbols("k h L T0")
        >>> model = fk.Model({1: 0, 2: L})
        >>> _ = model.add(fk.Conduction((1, 2), k=k, A=1))
        >>> model.fix(1, T=T0)
        >>> model.convection(2, h=h, ambient=0)
        >>> model.solve().temperature(2)
        T0*k/(L*h + k)
        """
        given = {"h": h, "ambient": ambient}
        along = isinstance(
            where[0] if isinstance(where, list | tuple) and where else where, Element
        )
        if along != (perimeter is not None):
            raise ModelError(
                "Convection along a rod needs its perimeter, and edges and ends take none."
            )
        if along:
            through, places, given = (
                "elements",
                self._elements(where),
                given | {"perimeter": perimeter},
            )
        elif (numbers := self._nodes.numbers(where)).ndim == 2:
            through, places = "edges", self._edges(where)
        else:
            through, places = "nodes", numbers.ravel()
        values = components(given, {name: name for name in given}, len(places), "convection")
        self._act(Convection(through=through, where=places, values=values), "convection")


def _is_local(axes: str) -> bool:
    return choose(axes, ("global", "local"), "a choice of axes") == "local"


def _positions(values: Any, count: int, name: str) -> tuple[Any, ...]:
    positions = tuple(constant(each, f"The position {name}") for each in values)
    if any(isinstance(each, np.ndarray) and len(each) != count for each in positions):
        raise ModelError(f"{name} needs one position, or one for each of the {count} element(s).")
    return positions
