"""The model: it collects nodes, elements, supports and loads, and checks each as it comes."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from femkit.analysis import second_order, static
from femkit.analysis.assembling import assemble
from femkit.analysis.buckling import Buckling, critical_loads
from femkit.analysis.modes import Modes, vibration
from femkit.analysis.path import follow
from femkit.analysis.time_settings import damping_of, method_of
from femkit.analysis.transient import transient
from femkit.assembly.places import EDGE, FACE
from femkit.elements.arguments import Cells, in_space
from femkit.elements.element import Element, Labels, Value, is_one, record_of
from femkit.errors import ModelError, choose, flag
from femkit.model import arguments
from femkit.model.arguments import at_points, components, is_local, is_lumped, positions
from femkit.model.repeats import Repeats
from femkit.model.temperatures import temperatures
from femkit.names import LOADS, TRANSLATIONS, UNKNOWNS
from femkit.problem import actions
from femkit.problem.nodes import Nodes
from femkit.problem.problem import Part, Problem, numbers_of
from femkit.results.assembled import Assembly
from femkit.results.history import History
from femkit.results.path import Path
from femkit.results.solution import Solution
from femkit.symbolic.values import fingerprint, is_zero, scalar


class Model:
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

    def __init__(self, nodes: Any):
        self._nodes = Nodes(nodes)
        self._parts: list[Part] = []
        self._actions: list[actions.Action] = []
        self._index: dict[Hashable, range] = {}
        self._repeats = Repeats()

    def add(self, element: Any) -> Any:
        """Add an element, a block or a list of them, and return it.

        >>> import femkit as fk
        >>> model = fk.Model([0, 1, 2])
        >>> rod = model.add(fk.Bar([(0, 1), (1, 2)], E=200, A=[2, 1]))
        >>> rod, rod[1], rod[1].A
        (Bar block of 2, Bar (1, 2), 1.0)
        """
        if isinstance(element, Element):
            self._add(element, self._cells(element))
        else:  # all are checked before any is added
            elements = element if isinstance(element, list | tuple) else [element]
            for each, cells in [(each, self._cells(each)) for each in elements]:
                self._add(each, cells)
        return element

    # Supports

    def fix(self, node: Labels, *names: str, **values: Value) -> None:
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
        if twice := given.keys() & values:
            name = min(twice)
            raise ModelError(f"{name} is prescribed twice, as 0 and as {values[name]}.")
        given |= values
        if given:
            given = at_points(components(given, {n: n for n in UNKNOWNS}, len(nodes), "fix"), "fix")
        self._add_support(actions.Hold(nodes, values=given))

    def roller(self, node: Labels, direction: Any) -> None:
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
        along = dict(zip(TRANSLATIONS, values, strict=False))
        self._add_support(actions.Roller(nodes, values=along))

    def constrain(self, terms: Mapping[tuple[Any, str], Any], value: Value = 0) -> None:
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
        keys = list(terms) if isinstance(terms, Mapping) else []
        if not keys or not all(isinstance(key, tuple) and len(key) == 2 for key in keys):
            raise ModelError(
                f'A constraint looks like {{(2, "ux"): 1, (3, "ux"): -1}}, not {terms!r}.'
            )
        values: dict[Any, Any] = {None: scalar(value, "The value of a constraint")}
        for (node, name), factor in terms.items():
            key = self._nodes.number(node), choose(name, UNKNOWNS, "an unknown")
            values[key] = scalar(factor, "A factor of a constraint")
        self._add_support(actions.Relation(values=values))

    def rigid(self, nodes: Labels, *_unnamed: Any) -> None:
        """Make these nodes move as one rigid body, with small rotations. They need no element.

        >>> import femkit as fk
        >>> k, L, P = fk.symbols("k L P")
        >>> model = fk.Model({1: 0, 2: L, 3: 3 * L})
        >>> _ = model.add(fk.Spring(2, k=k, dof="uy"))
        >>> model.rigid([1, 2, 3])
        >>> model.fix(1, "uy")
        >>> model.load(3, Fy=-P)
        >>> model.solve().displacement(3, "uy")
        -9*P/k
        """
        if _unnamed:
            raise ModelError(f"Give the nodes as one list: model.rigid({[nodes, *_unnamed]}).")
        if isinstance(nodes, Element):
            raise ModelError(f"model.rigid takes nodes, not an element. Give the nodes of {nodes}.")
        numbers = np.unique(self._nodes.numbers(nodes))
        if len(numbers) < 2:
            raise ModelError(
                f"A rigid body needs two or more nodes, and has only node "
                f"{self._nodes.labels[numbers[0]]!r}. List them all, as in model.rigid([1, 2, 3]). "
                "To hold one node still, use model.fix."
            )
        self._add_support(actions.Rigid(numbers, values={}))

    # Loads

    def load(self, node: Labels, *_unnamed: Any, **loads: Value) -> None:
        """Forces Fx, Fy, Fz, moments Mx, My, Mz, or heat Q put in, at a node.

        >>> import femkit as fk
        >>> model = fk.Model({1: 0})
        >>> _ = model.add(fk.Spring((1,), k=4))
        >>> model.load(1, Fx=2)
        >>> model.solve().displacement(1, "ux")
        0.5
        """
        nodes = self._nodes.numbers(node).ravel()
        values = at_points(components(loads, LOADS, len(nodes), "load", _unnamed), "A nodal load")
        self._add_load(actions.NodalLoad(nodes, values=values), "load")

    def line_load(
        self, element: Element | list, *_unnamed: Any, over: Any = None, axes: str = "global",
        projected: bool = False, **loads: Value,
    ) -> None:  # fmt: skip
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
        elements, local = self._elements(element), is_local(axes)
        values = components(loads, arguments.LINE, len(elements), "line_load", _unnamed)
        if flag(projected, "projected") and (local or values.keys() & {"rx", "T"}):
            raise ModelError('projected=True is for the forces fx, fy and fz with axes="global".')
        if over is not None and (not hasattr(over, "__len__") or len(over) != 2):
            raise ModelError(f"over must be (start, end), but it is {over!r}.")
        span = () if over is None else positions(over, len(elements), "over")
        per = "projection" if projected else "length"
        load = actions.ElementLoad(elements, per, local, values=values, span=span)
        self._add_load(load, "line load")

    def point_load(
        self, element: Element | list, at: Value, *_unnamed: Any, axes: str = "global",
        **loads: Value,
    ) -> None:  # fmt: skip
        """A force, a moment or heat inside a member, at a distance from its first node.

        >>> import femkit as fk
        >>> P, h = fk.symbols("P h")
        >>> model = fk.Model({1: 0, 2: h})
        >>> model.point_load(model.add(fk.Beam((1, 2), E=1, I=1)), at=h / 2, Fy=P)
        >>> list(model.assemble().F)
        [P/2, P*h/8, P/2, -P*h/8]
        """
        elements, local = self._elements(element), is_local(axes)
        values = components(loads, LOADS, len(elements), "point_load", _unnamed)
        values = at_points(values, "A point load")
        span = positions([at], len(elements), "at")
        load = actions.ElementLoad(elements, "point", local, values=values, span=span)
        self._add_load(load, "point load")

    def edge_load(self, edges: Labels, *_unnamed: Any, **loads: Value) -> None:
        """Tractions tx, ty, tz, `normal` (outwards) or heat put in, for each unit of area of edges.

        >>> import femkit as fk
        >>> p, h = fk.symbols("p h")
        >>> model = fk.Model({1: (0, 0), 2: (h, 0), 3: (0, h)})
        >>> _ = model.add(fk.PlaneStress((1, 2, 3), E=1, nu=0))
        >>> model.edge_load([(1, 2)], normal=p)
        >>> list(model.assemble().F)
        [0, -h*p/2, 0, -h*p/2, 0, 0]
        """
        edges = self._edges(edges)
        values = components(loads, arguments.SURFACE, len(edges), "edge_load", _unnamed)
        self._add_load(actions.EdgeLoad(edges, values=values), "edge load")

    def face_load(self, faces: Labels, *_unnamed: Any, **loads: Value) -> None:
        """As `edge_load`, on the faces of solids. A pressure p is `normal=-p`.

        >>> import femkit as fk
        >>> p, h = fk.symbols("p h")
        >>> model = fk.Model({1: (0, 0, 0), 2: (h, 0, 0), 3: (0, h, 0), 4: (0, 0, h)})
        >>> _ = model.add(fk.Solid((1, 2, 3, 4), E=1, nu=0))
        >>> model.face_load([(1, 2, 3)], normal=-p)
        >>> list(model.assemble().F)[2::3]
        [h**2*p/6, h**2*p/6, h**2*p/6, 0]
        """
        faces = self._faces(faces)
        values = components(loads, arguments.SURFACE, len(faces), "face_load", _unnamed)
        self._add_load(actions.FaceLoad(faces, values=values), "face load")

    def area_load(self, element: Element | list, *_unnamed: Any, **loads: Value) -> None:
        """A force fz for each unit of a plate's area. Plane elements take fx, fy or heat.

        >>> import femkit as fk
        >>> q, h = fk.symbols("q h")
        >>> model = fk.Model({1: (0, 0), 2: (h, 0), 3: (h, h), 4: (0, h)})
        >>> model.area_load(model.add(fk.Plate((1, 2, 3, 4), E=1, nu=0, t=1)), fz=-q)
        >>> list(model.assemble().F)[:3]
        [-h**2*q/4, 0, 0]
        """
        elements = self._elements(element)
        values = components(loads, arguments.BODY, len(elements), "area_load", _unnamed)
        self._add_load(actions.ElementLoad(elements, "area", values=values), "area load")

    def body_load(self, element: Element | list, *_unnamed: Any, **loads: Value) -> None:
        """Forces fx, fy, fz or a source of heat, for each unit of volume.

        >>> import femkit as fk
        >>> f, A, h = fk.symbols("f A h")
        >>> model = fk.Model({1: 0, 2: h})
        >>> model.body_load(model.add(fk.Bar((1, 2), E=1, A=A)), fx=f)
        >>> model.assemble().F[0]
        A*f*h/2
        """
        elements = self._elements(element)
        values = components(loads, arguments.BODY, len(elements), "body_load", _unnamed)
        self._add_load(actions.ElementLoad(elements, "volume", values=values), "body load")

    def gravity(self, *_unnamed: Any, **accelerations: Value) -> None:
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
        values = components(accelerations, arguments.GRAVITY, 1, "gravity", _unnamed)
        self._add_load(actions.Gravity(values=values), "gravity")

    def temperature_change(
        self, element: Element | list, dT: Value | Solution = 0, gradient: Value = 0,
        *, gradient_z: Value = 0,
    ) -> None:  # fmt: skip
        """Thermal strain, alpha times dT. `dT` may be the solution of a heat model on these nodes.

        `gradient` is dT/dy in a member's own axes, and bends it. `gradient_z` is dT/dz, which
        bends a plate too.

        >>> import femkit as fk
        >>> E, alpha, dT = fk.symbols("E alpha dT")
        >>> model = fk.Model({1: 0, 2: 1})
        >>> bar = model.add(fk.Bar((1, 2), E=E, A=1, alpha=alpha))
        >>> model.fix([1, 2])
        >>> model.temperature_change(bar, dT)
        >>> model.solve().stress(bar, "sxx")
        -E*alpha*dT
        >>> L, d = fk.symbols("L d")
        >>> model = fk.Model({1: 0, 2: L})
        >>> beam = model.add(fk.Beam((1, 2), E=E, I=1, alpha=alpha))
        >>> model.fix(1)
        >>> model.temperature_change(beam, gradient=dT / d)
        >>> model.solve().displacement(2, "uy")
        -L**2*alpha*dT/(2*d)
        """
        if isinstance(dT, Model):
            raise ModelError("dT is a model. Give its solution, which comes from its solve().")
        elements, nodal = self._elements(element), isinstance(dT, Solution)
        given = {"dT": 0 if nodal else dT, "gradient": gradient, "gradient_z": gradient_z}
        values = components(given, {n: n for n in given}, len(elements), "temperature_change")
        if isinstance(dT, Solution):
            values["dT"] = temperatures(dT, self._nodes, self._nodes_of(element))
        values = {name: v for name, v in values.items() if not is_zero(v)} or {"dT": 0}
        self._add_load(actions.Heating(elements, nodal, values=values), "temperature change")

    def convection(self, where: Any, h: Value, ambient: Value = 0, perimeter: Value = None) -> None:
        """Heat lost at the rate h (T - ambient), for each unit of area.

        `where` is a list of edges or faces, the end node of a rod, or rods that have a `perimeter`.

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
        first = where[0] if isinstance(where, list | tuple) and where else where
        along = isinstance(first, Element)
        if along != (perimeter is not None):
            raise ModelError(
                "Convection along a rod needs its perimeter, and faces, edges and ends take none."
            )
        if along:
            through, places = "elements", self._elements(where)
            given["perimeter"] = perimeter
        elif (numbers := self._nodes.numbers(where)).ndim != 2:
            through, places = "nodes", numbers.ravel()
        elif self._nodes.dimension == 3 and numbers.shape[1] > 2:
            through, places = "faces", self._faces(where)
        else:
            through, places = "edges", self._edges(where)
        values = components(given, {name: name for name in given}, len(places), "convection")
        self._add_load(actions.Convection(through, places, values=values), "convection")

    # Analyses

    def assemble(self, exact: bool | None = None, mass: str = "consistent") -> Assembly:
        """K, M, C, F and the list of unknowns, before the supports are applied."""
        return assemble(problem_of(self), exact, is_lumped(mass))

    def solve(self, exact: bool | None = None, *, order: int = 1) -> Solution:
        """Solve: exactly if the model holds symbols or if `exact` is true, otherwise in floats.

        With `order=2`, axial forces act on the deflected structure. That needs numbers.

        >>> import femkit as fk
        >>> model = fk.Model({1: (0, 0), 2: (0, 2)})
        >>> _ = model.add([fk.Bar((1, 2), E=1000, A=1), fk.Spring(2, k=5, dof="ux")])
        >>> model.fix(1)
        >>> model.load(2, Fx=1, Fy=-5)
        >>> [round(model.solve(order=n).displacement(2, "ux"), 9) for n in (1, 2)]
        [0.2, 0.4]
        """
        theory = second_order if arguments.is_second_order(order) else static
        return theory.solve(problem_of(self), exact)

    def follow(self, values: Any, control: tuple[Any, str] | None = None) -> Path:
        """Equilibrium at each of these load factors in turn, by Newton's method.

        With `control=(node, name)` they are values of that unknown, and the load factor is found.

        >>> import femkit as fk
        >>> model = fk.Model({1: (0, 0), 2: (4, 3)})
        >>> _ = model.add(fk.Bar((1, 2), E=250, A=1, strain="green"))
        >>> model.fix(1)
        >>> model.fix(2, "ux")
        >>> model.load(2, Fy=-1)
        >>> model.follow([-1, -3, -5], control=(2, "uy")).factors.round(9)
        array([ 10.,   0., -10.])
        """
        return follow(problem_of(self), values, control)

    def subs(self, values: Any) -> "Model":
        """A new model with values put in for symbols. Each element still names its part of it."""
        problem, model = problem_of(self).subs(values), Model([0])
        model._nodes, model._index = problem.nodes, dict(problem.index)
        model._parts, model._actions = list(problem.parts), list(problem.actions)
        model._repeats = self._repeats.copy()
        return model

    def modes(self, n: int, mass: str = "consistent", exact: bool | None = None) -> Modes:
        """The n lowest natural frequencies and their shapes. `mass` may also be "lumped".

        With symbols, or if `exact` is true, they are formulas, where those are short.

        >>> import femkit as fk
        >>> model = fk.Model({1: 0, 2: 1})
        >>> _ = model.add(fk.Bar((1, 2), E=1, A=1, rho=1))
        >>> model.modes(2, mass="lumped")
        <Modes: omega = 0, 2>
        >>> model.modes(2, exact=True)
        <Modes: omega = 0, 2*sqrt(3)>
        """
        return vibration(problem_of(self), n, is_lumped(mass), exact)

    def buckling(self, n: int, exact: bool | None = None) -> Buckling:
        """The n lowest multiples of the loads at which the model buckles, and its shapes.

        With symbols, or if `exact` is true, they are formulas, where those are short.

        >>> import femkit as fk
        >>> model = fk.Model({1: (0, 0), 2: (0, 1)})
        >>> _ = model.add(fk.Frame((1, 2), E=1, A=100, I=1))
        >>> model.fix(1, "ux", "uy")
        >>> model.fix(2, "ux")
        >>> model.load(2, Fy=-1)
        >>> model.buckling(2)
        <Buckling: factors = 12, 60>
        """
        return critical_loads(problem_of(self), n, exact)

    def transient(
        self, until: float, dt: float, *, initial: Any = None, velocity: Any = None,
        theta: float = 0.5, beta: float = 0.25, gamma: float = 0.5,
        damping: tuple[float, float] = (0, 0), mass: str = "consistent",
    ) -> History:  # fmt: skip
        """Step from time 0: heat by the θ-method, or motion by Newmark's method.

        `beta=0` is the central difference, and `damping=(a, b)` is a M + b K. `initial` and
        `velocity` are dicts, such as {"T": 20} or {(2, "ux"): 0.1}, or solutions. Loads and
        prescribed values may hold `fk.time`.

        >>> import femkit as fk
        >>> model = fk.Model({1: 0, 2: 1})
        >>> _ = model.add(fk.Conduction((1, 2), k=1, rho=1, c=2))
        >>> model.fix(1, T=8 * fk.time)
        >>> model.transient(2, dt=1, theta=1, mass="lumped").temperature(2)
        array([ 0.,  4., 10.])
        """
        settings = method_of(theta, beta, gamma), damping_of(damping), is_lumped(mass)
        return transient(problem_of(self), until, dt, initial, velocity, *settings)

    def __repr__(self) -> str:
        count = self._parts[-1].numbers.stop if self._parts else 0
        return f"<Model: {len(self._nodes.labels):,} node(s), {count:,} element(s)>"

    def _add(self, element: Element, cells: Cells) -> None:
        record = record_of(element)
        if is_one(element):
            count, nodes = 1, cells[0][1]
        else:
            count, nodes = len(element), tuple(fingerprint(rows) for _, rows in cells)
        place: tuple = type(element), nodes
        self._repeats.note(place, record.section, element)
        start = self._parts[-1].numbers.stop if self._parts else 0
        numbers = range(start, start + count)
        self._parts.append(Part(element, cells, numbers))
        self._index.setdefault(record.key, numbers)

    def _cells(self, element: Any) -> Cells:
        if not isinstance(element, Element):
            raise ModelError(
                f"model.add takes elements, such as fk.Bar((1, 2), E, A), not {element!r}."
            )
        cells = record_of(element).cells
        if self._nodes.dimension == 3:
            cells = in_space(cells, element.shapes)
        try:
            if is_one(element):
                return [(cells[0][0], tuple(map(self._nodes.number, element.nodes)))]
            return [(shape, self._nodes.numbers(nodes)) for shape, nodes in cells]
        except ModelError as error:
            raise ModelError(f"{element}: {error}") from None

    def _add_load(self, action: actions.Action, what: str) -> None:
        self._repeats.note(*action.fingerprint(), f"This {what}")
        self._actions.append(action)

    def _add_support(self, action: actions.Action) -> None:
        self._repeats.note_support(action.fingerprint())
        self._actions.append(action)

    def _elements(self, elements: Any) -> range | np.ndarray:
        return numbers_of(elements, self._index)

    def _nodes_of(self, element: Element | list) -> np.ndarray:
        elements = element if isinstance(element, list | tuple) else [element]
        cells = [nodes for each in elements for _, nodes in self._cells(each)]
        return np.unique(np.concatenate([np.ravel(nodes) for nodes in cells]))

    def _edges(self, edges: Labels) -> np.ndarray:
        numbers = np.atleast_2d(self._nodes.numbers(edges))
        if numbers.ndim != 2 or numbers.shape[1] not in (2, 3):
            raise ModelError(f"{EDGE} The faces of a solid take model.face_load.")
        return numbers

    def _faces(self, faces: Labels) -> np.ndarray:
        if self._nodes.dimension < 3:
            raise ModelError(
                "Only a solid has faces. Use edge_load on the sides of plane elements, or "
                "area_load on a plate."
            )
        if isinstance(faces, Element | Mapping | str):
            raise ModelError('Give the faces as rows of nodes, such as mesh.faces("top").')
        numbers = np.atleast_2d(self._nodes.numbers(faces))
        if numbers.ndim != 2 or numbers.shape[1] not in (3, 4, 6, 8):
            raise ModelError(f"{FACE} mesh.faces gives them so.")
        return numbers


def problem_of(model: Model) -> Problem:
    """All that the model holds now, frozen."""
    model._repeats.check_supports()
    return Problem(model._nodes, tuple(model._parts), tuple(model._actions), dict(model._index))
