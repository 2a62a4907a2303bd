"""The matrices N, B and D of an element's class, worked out once, as formulas."""

from collections.abc import Hashable
from functools import cache, cached_property
from typing import Any

import sympy as sp

from femkit.cells.cell import Cell
from femkit.cells.formulas import with_branches
from femkit.cells.quadrature import REDUCED, WHOLE
from femkit.cells.straight import LENGTH, local_axes
from femkit.elements.density import TEMPERATURES
from femkit.elements.element import Element
from femkit.elements.nonlinear import Response
from femkit.elements.outputs import Outputs, linear_outputs, nonlinear_outputs
from femkit.elements.reader import Column, Reader, in_order
from femkit.errors import ModelError
from femkit.names import COORDINATES, ROTATIONS, UNKNOWNS, X, vector_of
from femkit.symbolic.values import poles
from femkit.symbolic.virtual_work import coefficients

SIGN = "Internal work has a minus sign, as in δw = -δu' EA u'."
_definitions: dict[Hashable, "Definition"] = {}


def variant(element: Element) -> Hashable:
    """Elements of one variant and one shape share a definition."""
    kind = type(element)
    given = (getattr(element, name) is not None for name in kind.properties)
    options = (getattr(element, name) for name in kind.options)
    return kind, *given, *options, *_infinite(element)


def _infinite(element: Element) -> list[str]:
    return [name for name in type(element).may_be_infinite if getattr(element, name) is sp.oo]


def definition_of(element: Element, cell: Cell, dimension: int) -> "Definition":
    key = variant(element), cell, dimension
    if key not in _definitions:
        _definitions[key] = Definition(element, cell, dimension)
    return _definitions[key]


class Definition:
    """With the element's unknowns a in structural axes, a field is N a and the strains are B a.

    `dimension` is the number of coordinates of the model's nodes.
    """

    def __init__(self, element: Element, cell: Cell, dimension: int):
        self.name, self.cell, self.dimension = type(element).__name__, cell, dimension
        self.reader = reader = Reader(element, cell, dimension)
        self.element, self.fields = reader.element, reader.fields
        self.from_law = reader.from_law  # or else the class states its virtual_work
        # A symbol stands for each property. One that is infinite, as in A=sympy.oo, has no value.
        self._infinite = [reader.symbols[name] for name in _infinite(element)]
        self.symbols = {n: s for n, s in reader.symbols.items() if s not in self._infinite}
        self.region = REDUCED if getattr(element, "integration", None) == "reduced" else WHOLE

        # `local` lists its unknowns in its own axes, and `columns` those of a. `rotation` is the
        # matrix that gives the first from the second.
        self.local = list(reader.unknowns)
        self.axes = local_axes(dimension) if cell.dimension == 1 else sp.ImmutableMatrix.eye(3)
        hinged = {0 if end == "start" else len(cell.nodes) - 1 for end in element.hinges}
        self.columns, self.rotation = _turning(self.local, self.axes, hinged)

        self.work = work = reader.sorted_work()
        self.strains = work.strains
        self.local_B = reader.rows(self._assumed_strains() or self.strains)
        self.B = self.local_B * self.rotation
        self.D = reader.matrix(work.law)

        # In a member that keeps its length, a constraint holds one strain at zero. D leaves it out.
        self.held_strain = self._held_strain()
        self.D = self.D.xreplace(dict.fromkeys(self._infinite, sp.S.Zero))
        self._refuse_jumps()
        self.symmetric = self.D == self.D.T
        self.nonlinear = work.response is not None  # then D is only the tangent at rest
        what = f"The load in the virtual work of {self.name}"
        self.local_load = reader.rows([work.load]).applyfunc(lambda each: with_branches(each, what))
        self.stored, self.thermal_strain = cache(self._stored), cache(self._thermal_strain)

    def ask(self, method: str, **more: Any) -> Any:
        """What one of the class's optional methods returns, or None if it has none."""
        return self.reader.ask(method, strains=self.strains, **more)

    @cached_property
    def response(self) -> Response:
        """The stresses of a nonlinear element, as formulas in its strains g = B a."""
        assert self.work.response is not None
        stated, placed = self.work.response, self.reader.unsimplified
        g, new = stated.g, placed(list(stated.memory.values()), stated.g)
        return Response(g, placed(stated.stresses, g), dict(zip(stated.memory, new, strict=True)))

    @cached_property
    def local_N(self) -> dict[str, sp.ImmutableMatrix]:
        """The row of shape functions of each field that is named like an unknown."""
        return {name: self.reader.rows([f]) for name, f in self.fields.items() if name in UNKNOWNS}

    @cached_property
    def N(self) -> dict[str, sp.ImmutableMatrix]:
        return {name: row * self.rotation for name, row in self.local_N.items()}

    @property
    def bends(self) -> bool:
        return "ry" in self.fields or "rz" in self.fields

    @property
    def inextensible(self) -> bool:
        return self.held_strain is not None

    @property
    def only_bends(self) -> bool:
        """Whether it is a beam, with nothing to resist an axial force."""
        return self.cell.dimension == 1 and self.bends and "ux" not in self.fields

    @property
    def poles(self) -> frozenset[sp.Pow]:
        """The divisors in B and D that vary with position, such as the 1/X of a ring."""
        return poles(self.B) | poles(self.D)

    @property
    def is_ring(self) -> bool:
        """Whether it has a hoop strain u/X."""
        return 1 / X in poles(self.B)

    @cached_property
    def doubt(self) -> str:
        """A sentence on what is most likely a slip in its virtual work, if anything is."""
        if not self.from_law and not self.strains:
            return f"The virtual work of {self.name} holds no stiffness, only loads."
        if not self.from_law and all(each.is_negative for each in self.D.diagonal()):
            return f"The stiffness of {self.name} is negative. {SIGN}"
        for i in range(len(self.strains)):
            if not any(self.local_B[i, :]):
                which = f"Strain {i + 1}" if self.from_law else "A derivative in the virtual work"
                return (
                    f"{which} of {self.name} is always zero, so it adds no stiffness. Take no "
                    "derivative beyond the degree of the shape functions."
                )
        return ""

    @cached_property
    def volume(self) -> sp.Expr | None:
        """The volume for each unit of the cell's own length, area or volume."""
        usual = {1: self.symbols.get("A"), 2: self.symbols.get("t"), 3: sp.S.One}
        stated = None if self.inextensible else self.ask("volume")
        return usual.get(self.cell.dimension) if stated is None else self.reader.matrix([stated])[0]

    @cached_property
    def outputs(self) -> Outputs:
        if self.nonlinear:
            return nonlinear_outputs(self.reader, self.work, self.response)
        return linear_outputs(self.reader, self.work, self.D, self.inextensible)

    def _assumed_strains(self) -> list[sp.Expr]:
        """An element that would lock may put milder strains in place of those of its fields."""
        assumed = self.ask("assumed_strains") if self.from_law else None
        if assumed is not None and self.work.response:
            raise ModelError(f"{self.name} is nonlinear, so it cannot have assumed_strains.")
        if assumed is not None and len(sp.Matrix([assumed])) != len(self.strains):
            raise ModelError(f"{self.name}.assumed_strains must give one for each of its strains.")
        return [] if assumed is None else list(sp.Matrix([assumed]))

    def _thermal_strain(self, name: str) -> sp.ImmutableMatrix | None:
        """The strains ε₀ for a unit value of one of `TEMPERATURES`, if that causes any."""
        if self.nonlinear:  # heating acts within its stresses, and causes no load
            felt = self.response.stresses.has(TEMPERATURES[name])
            return sp.ImmutableMatrix.zeros(len(self.strains), 1) if felt else None
        if self.from_law and name == "dT":
            strains = self.ask("expansion")
            return None if strains is None else self.reader.matrix(strains)
        caused = self.ask("curling") if self.from_law else self.work.thermal
        if caused is None:
            return None
        column = coefficients(list(sp.Matrix(caused)), [TEMPERATURES[name]])
        if len(column) != len(self.strains):
            raise ModelError(f"{self.name}.curling must give one value for each of its strains.")
        return self.reader.matrix(column) if any(column) else None

    def _refuse_jumps(self) -> None:
        steps = sp.Tuple(self.B, self.D).atoms(sp.Piecewise, sp.Heaviside)
        if any(step.has(*COORDINATES) for step in steps):
            raise ModelError(f"{self.name} has a formula that jumps. Give that as a property.")

    def _held_strain(self) -> int | None:
        """The row of B that an infinite property holds at zero. It must be the stretching."""
        if not self._infinite:
            return None
        if self.work.response:
            raise ModelError(
                f"{self._infinite[0].name} of {self.name} must be finite, since it is nonlinear."
            )
        rows = [i for i in range(self.D.rows) if self.D[i, :].has(*self._infinite)]
        stretching = [(2 * c.node - 1) / LENGTH if c.name == "ux" else 0 for c in self.local]
        if [list(self.local_B[i, :]) for i in rows] != [stretching] or self.B.has(*self._infinite):
            raise ModelError(
                f"{self._infinite[0].name} of {self.name} may be infinite only where that stops "
                "the stretching of a member of two nodes, and nothing else."
            )
        return rows[0]

    def _stored(self, method: str) -> dict[str, sp.Expr]:
        """The "inertia" or the heat "capacity" of each field, for each unit of the cell's size."""
        found = self.ask(method) or {}
        if not isinstance(found, dict):
            raise ModelError(
                f"{self.name}.{method} must return a dict, with a value for each field."
            )
        return {name: self.reader.matrix([found[name]])[0] for name in found if name in self.N}


def _turning(
    local: list[Column], axes: sp.MatrixBase, hinged: set[int]
) -> tuple[list[Column], sp.ImmutableMatrix]:
    """The unknowns in structural axes, and the matrix T that gives the `local` ones from them."""
    rows: list[dict[Column, sp.Expr]] = []
    for node, name, _ in local:
        if name == "T":
            rows.append({Column(node, name): sp.S.One})
        elif name in ROTATIONS and node in hinged:
            # Between two hinges nothing would stop a member from spinning about its axis.
            spins = name == "rx" and node == 0 and len(hinged) == 2
            rows.append({} if spins else {Column(node, name, private=True): sp.S.One})
        else:
            group = vector_of(name)
            cosines = zip(group, axes[group.index(name), :], strict=True)
            rows.append({Column(node, other): cosine for other, cosine in cosines if cosine != 0})
    columns = in_order({column for row in rows for column in row})
    return columns, sp.ImmutableMatrix([[row.get(c, 0) for c in columns] for row in rows])
