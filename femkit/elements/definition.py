"""The matrices N, B and D of an element's class, worked out once, as formulas."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from femkit.arithmetic.decimals import as_typed
from femkit.arithmetic.textbook import tidy
from femkit.cells.cell import Cell
from femkit.cells.isoparametric import shape_symbols
from femkit.cells.regions import REDUCED, WHOLE
from femkit.cells.straight import AXES, LENGTH, MIDDLE, local_axes, stations
from femkit.elements.density import HEATING, Work, sorted_density
from femkit.elements.element import Element, prototype, values_of
from femkit.elements.hooks import call, states_density
from femkit.elements.positions import SLOPE, along, settled, taylor
from femkit.elements.turning import Column, in_order, turning
from femkit.errors import ModelError, choose
from femkit.names import BENDING, COORDINATES, UNKNOWNS, x, xi, y, z
from femkit.symbolic.coefficients import at_rest, coefficients
from femkit.symbolic.shapes import lagrange
from femkit.symbolic.symbols import Unknown, formula

_definitions: dict[Hashable, "Definition"] = {}


def variant(element: Element) -> Hashable:
    """Elements of one variant and one shape share a definition."""
    kind = type(element)
    given = (getattr(element, name) is not None for name in kind.properties)
    return kind, *given, *(getattr(element, name) for name in kind.options)


def definition_of(element: Element, cell: Cell, dimension: int) -> "Definition":
    key = variant(element), cell, dimension
    if key not in _definitions:
        _definitions[key] = Definition(element, cell, dimension)
    return _definitions[key]


class SecondDerivative(sp.Dummy):
    """Of a mapped shape function. No element may use one."""


class Outputs(NamedTuple):
    strains: list[sp.Dummy]  # symbols for the elastic strains
    formulas: dict[str, sp.Expr]  # each stress or flux, in those and in the element's unknowns


class Definition:
    """With the element's unknowns a in structural axes, a field is N a and the strains are B a.

    `dimension` is the number of coordinates of the model's nodes.
    """

    def __init__(self, element: Element, cell: Cell, dimension: int):
        self.name, self.cell, self.dimension = type(element).__name__, cell, dimension
        given = [name for name, value in values_of(element).items() if value is not None]
        self.symbols = {name: sp.Dummy(name, positive=True) for name in given}
        self.element = prototype(element, self.symbols)
        self.axes = local_axes(dimension) if cell.dimension == 1 else sp.ImmutableMatrix.eye(3)
        self.region = REDUCED if getattr(element, "integration", None) == "reduced" else WHOLE

        self._unknowns: dict[Column, Unknown] = {}
        self._scope = self._first_scope()
        self.fields = self._fields()
        self._scope |= self.fields
        self.local = in_order(set(self._unknowns))
        self.unknowns = [self._unknowns[column] for column in self.local]
        hinged = {0 if end == "start" else len(cell.nodes) - 1 for end in element.hinges}
        self.columns, self.rotation = turning(self.local, self.axes, hinged)

        self.from_law = not states_density(type(element))
        self._work = self._strains_and_law() if self.from_law else self._density()
        self.strains = self._scope["strains"] = self._work.strains
        self.local_B = self.local_rows(self.strains)
        self.B = self.local_B * self.rotation
        self.D = self._matrix(self._work.law)
        self.symmetric = self.D == self.D.T
        self.local_load = self.local_rows([self._work.load])

    def ask(self, method: str, **more: Any) -> Any:
        """What one of the class's methods returns, or None if it has none."""
        return call(self.element, method, self._scope | more)

    def local_rows(self, formulas: Sequence[sp.Expr]) -> sp.ImmutableMatrix:
        """The matrix that gives these formulas from the unknowns in the element's own axes."""
        formulas = [self._placed(each) for each in formulas]
        rows = coefficients(formulas, self.unknowns)
        if rows.has(Unknown) or any(at_rest(each, self.unknowns) != 0 for each in formulas):
            raise ModelError(
                f"The fields and strains of {self.name} must be linear in its unknowns."
            )
        return self._checked(rows)

    @cached_property
    def local_N(self) -> dict[str, sp.ImmutableMatrix]:
        """The row of shape functions of each field that is named like an unknown."""
        return {name: self.local_rows([f]) for name, f in self.fields.items() if name in UNKNOWNS}

    @cached_property
    def N(self) -> dict[str, sp.ImmutableMatrix]:
        return {name: row * self.rotation for name, row in self.local_N.items()}

    @property
    def only_bends(self) -> bool:
        """Whether it is a beam, with nothing to resist an axial force."""
        bends = "ry" in self.N or "rz" in self.N
        return self.cell.dimension == 1 and bends and "ux" not in self.N

    @cached_property
    def idle(self) -> str:
        """A sentence on the first strain that is zero whatever the unknowns, if there is one."""
        for i in range(len(self.strains)):
            if not any(self.local_B[i, :]):
                which = f"Strain {i + 1}" if self.from_law else "A derivative in the virtual work"
                return (
                    f"{which} of {self.name} is always zero, so it adds no stiffness. Take no "
                    "derivative beyond the degree of the shape functions."
                )
        return ""

    def needs_constant(self, name: str) -> bool:
        """Whether this property is differentiated, which treats it as a constant."""
        if self.B.has(self.symbols[name]):
            return True
        varying = {name: sp.Function(name)(x, y, z, *COORDINATES)}
        return not self.from_law and self.ask("virtual_work", **varying).has(sp.Derivative)

    @cached_property
    def volume(self) -> sp.Expr | None:
        """The volume for each unit of the cell's own length, area or volume."""
        usual = {1: self.symbols.get("A"), 2: self.symbols.get("t"), 3: sp.S.One}
        stated = self.ask("volume")
        return usual.get(self.cell.dimension) if stated is None else self._matrix([stated])[0]

    @cached_property
    def inertia(self) -> dict[str, sp.Expr]:
        """The mass that moves with each field, for each unit of the cell's size."""
        return self._by_field("inertia")

    @cached_property
    def capacity(self) -> dict[str, sp.Expr]:
        """Likewise, the heat that it takes to raise a field by one degree."""
        return self._by_field("capacity")

    @cached_property
    def expansion(self) -> sp.ImmutableMatrix | None:
        """The strains that one degree of heating causes."""
        strains = self.ask("expansion") if self.from_law else self._work.expansion
        return None if strains is None else self._matrix(strains)

    @cached_property
    def outputs(self) -> Outputs:
        strains = [sp.Dummy() for _ in self.strains]
        stresses = list(self.D * sp.Matrix(len(strains), 1, strains))
        found = self.ask("outputs", stresses=stresses, dT=HEATING) or {}
        allowed = [*strains, *self.unknowns]
        return Outputs(strains, {name: self._matrix([f], allowed)[0] for name, f in found.items()})

    def _first_scope(self) -> dict[str, Any]:
        """What every method may ask for."""
        cell, kind = self.cell, type(self.element)

        def a(*names: str) -> sp.Matrix:
            names = tuple(choose(name, UNKNOWNS, "an unknown") for name in names)
            columns = [Column(node, name) for node in range(len(cell.nodes)) for name in names]
            self._unknowns |= {c: Unknown(f"{c.name}_{c.node}", real=True) for c in columns}
            return sp.Matrix([self._unknowns[column] for column in columns])

        scope = {"a": a, "dimension": self.dimension, "h": None, "N": None, "direction": None}
        if cell.dimension == 1:
            N, direction = lagrange(stations(cell)), AXES[0, : self.dimension]
            scope |= {"h": LENGTH, "N": N, "direction": direction}
        elif cell.dimension > 1:
            scope["N"] = sp.Matrix([_mapped_function(cell, i) for i in range(len(cell.nodes))])
        if taken := scope.keys() & {*kind.properties, *kind.options}:
            raise ModelError(
                f"{self.name} cannot call a property {min(taken)!r}: that name is taken."
            )
        options = {name: getattr(self.element, name) for name in kind.options}
        return {"dT": HEATING} | scope | values_of(self.element) | options

    def _fields(self) -> dict[str, sp.Expr]:
        stated = self._required("fields", dict, "a dict")
        if not self._unknowns:
            raise ModelError(f'The fields of {self.name} must hold unknowns, such as a("ux").')
        fields = {name: formula(f, f"{name} of {self.name}.fields") for name, f in stated.items()}
        if any(settled(field).has(*COORDINATES) for field in fields.values()):
            raise ModelError(f"Write the fields of {self.name} with fk.x or N, not with fk.X.")
        if self.cell.dimension == 1:
            fields = {name: along(self.cell, field) for name, field in fields.items()}
        used = {column.name for column in self._unknowns}
        for deflection, rotation, sign in BENDING.values():
            if deflection in fields and rotation in used and rotation not in fields:
                fields[rotation] = sign * fields[deflection].diff(x)
        return fields

    def _strains_and_law(self) -> Work:
        strains = list(self._required("strains", list | tuple | sp.MatrixBase, "a list"))
        law = sp.Matrix(self._required("law", list | tuple | sp.MatrixBase, "a list"))
        law = sp.diag(*law) if law.cols == 1 else law
        if law.shape != (len(strains),) * 2:
            raise ModelError(
                f"{self.name}.law must be {len(strains)}×{len(strains)}, like its strains."
            )
        return Work(strains, law)

    def _density(self) -> Work:
        def density_of(fields: dict[str, sp.Expr]) -> sp.Expr:
            density = self._required("virtual_work", sp.Expr | sp.MatrixBase, "a formula", **fields)
            if isinstance(density, sp.MatrixBase) and len(density) != 1:
                raise ModelError(f"{self.name}.virtual_work must return one formula, not a matrix.")
            return as_typed(sp.Matrix([density])[0])

        return sorted_density(density_of, self.fields, self.cell, f"{self.name}.virtual_work")

    def _required(self, method: str, kind: Any, words: str, **more: Any) -> Any:
        result = self.ask(method, **more)
        if result is None:
            raise ModelError(f"{self.name} needs a method {method} that returns something.")
        if not isinstance(result, kind):
            shown = settled(result) if isinstance(result, sp.Basic) else result
            raise ModelError(f"{self.name}.{method} must return {words}, not {shown}.")
        return result

    def _by_field(self, method: str) -> dict[str, sp.Expr]:
        found = self.ask(method) or {}
        if not isinstance(found, dict):
            raise ModelError(
                f"{self.name}.{method} must return a dict, with a value for each field."
            )
        return {name: self._matrix([value])[0] for name, value in found.items() if name in self.N}

    def _placed(self, value: Any) -> Any:
        """A formula or a matrix, in the symbols whose values the mapping supplies."""
        value = settled(as_typed(value))
        return value.xreplace({x: LENGTH * xi}) if self.cell.dimension == 1 else value

    def _matrix(self, value: Any, allowed: Sequence[sp.Symbol] = ()) -> sp.ImmutableMatrix:
        return self._checked(tidy(self._placed(sp.ImmutableMatrix(value))), allowed)

    def _checked(
        self, matrix: sp.ImmutableMatrix, allowed: Sequence[sp.Symbol] = ()
    ) -> sp.ImmutableMatrix:
        if matrix.has(SLOPE):
            raise ModelError(
                f"{self.name} differentiates by fk.X, fk.Y or fk.Z, but a member may slope. "
                "Use fk.x, which runs along it."
            )
        if matrix.has(SecondDerivative):
            raise ModelError(
                f"{self.name} takes a second derivative, but the shape functions of a "
                f"{self.cell.name} have kinks between elements. Use first derivatives only."
            )
        if any(step.has(*COORDINATES) for step in matrix.atoms(sp.Piecewise, sp.Heaviside)):
            raise ModelError(f"{self.name} has a formula that jumps. Give that as a property.")
        known = {LENGTH, MIDDLE, HEATING, xi, *COORDINATES, *AXES, *shape_symbols(self.cell)}
        strangers = sorted(
            map(str, matrix.free_symbols - {*known, *self.symbols.values(), *allowed})
        )
        if strangers:
            advice = " The position is fk.X, fk.Y, fk.Z." if strangers[0] in ("x", "y", "z") else ""
            raise ModelError(
                f"{self.name} uses {strangers[0]}, which is not one of its properties.{advice}"
            )
        return matrix


def _mapped_function(cell: Cell, node: int) -> sp.Expr:
    """A shape function that is known by its value and its slopes, which the mapping supplies."""
    value, *slopes = shape_symbols(cell)[node, :]

    def derivative(axes: tuple[int, ...]) -> sp.Expr:
        if len(axes) == 2:
            return SecondDerivative()
        return slopes[axes[0]] if axes else value

    return taylor(cell, derivative, 2)
