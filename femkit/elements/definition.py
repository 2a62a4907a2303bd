"""The matrices N, B and D of an element class, worked out once from its density."""

from functools import cached_property
from typing import Any

import sympy as sp

from femkit.arithmetic.decimals import as_typed
from femkit.arithmetic.quotient import Quotient, Ring
from femkit.arithmetic.textbook import textbook, tidy
from femkit.cells.cell import NODE_COUNTS, PLANE_CELLS
from femkit.elements.element import Element
from femkit.errors import ModelError, choose
from femkit.names import ROTATIONS, UNKNOWNS, vector_of, x, xi, y
from femkit.symbolic.shapes import lagrange
from femkit.symbolic.symbols import Unknown

# What the geometry of each element supplies.
LENGTH, MIDDLE = sp.Dummy("h", positive=True), sp.Dummy("m", positive=True)
AXES = sp.ImmutableMatrix(3, 3, lambda i, j: sp.Dummy(f"c{i}{j}", real=True))  # one axis a row
SHAPES = sp.ImmutableMatrix(9, 3, lambda i, j: sp.Dummy(f"N{i}{' xy'[j]}"))  # N, ∂N/∂x and ∂N/∂y
HEATING = sp.Dummy("dT")

_definitions: dict[Any, "Definition"] = {}


def variant(element: Element, shape: str) -> tuple[Any, ...]:
    """Elements of one variant share a definition."""
    given = (getattr(element, name) is not None for name in element._optional)
    return type(element), shape, *given, *(getattr(element, name) for name in element._options)


def definition_of(element: Element, shape: str, dimension: int) -> "Definition":
    key = variant(element, shape), dimension
    element._check(dimension)
    if key not in _definitions:
        _definitions[key] = Definition(element, shape, dimension)
    return _definitions[key]


class Definition:
    """Matrices of formulas. Their columns are the element's unknowns, in structural axes."""

    def __init__(self, element: Element, shape: str, dimension: int):
        self.name, self.shape, self.dimension = type(element).__name__, shape, dimension
        self.kind = "plane" if shape in PLANE_CELLS else shape[:-1]  # or "line", or "point"
        given = [name for name in element.properties if getattr(element, name) is not None]
        self.symbols = {name: sp.Dummy(name, positive=True) for name in given}
        self._element = element._with(lambda _: None)  # only its methods and options are needed
        self._element._set(nodes=(), _cells=[])
        self._unknowns: dict[tuple[int, str], Unknown] = {}
        self._scope = self._first_scope()
        fields = self._required("fields", dict)
        if not self._unknowns:
            raise ModelError(f'The fields of {self.name} must hold unknowns, such as a("ux").')
        self.local = sorted(self._unknowns, key=lambda key: (key[0], UNKNOWNS.index(key[1])))
        for turn, slope_of, sign in (("rz", "uy", 1), ("ry", "uz", -1)):
            if slope_of in fields and any(name == turn for _, name in self.local):
                fields.setdefault(turn, sign * fields[slope_of].diff(x))
        self.fields = fields
        self._scope |= fields
        self.columns, self.rotation = self._turn()
        self.strains = self._required("strains", list)
        self._scope["strains"] = self.strains
        self.B = self.rows(self.strains)
        self.D = self._matrix(self._required("law", list), square=True)
        if self.D.shape != (len(self.strains),) * 2 or self.D != self.D.T:
            size = len(self.strains)
            raise ModelError(
                f"{self.name}.law must be symmetric, and {size}×{size} like its strains."
            )

    def rows(self, expressions: list[Any], turned: bool = True) -> sp.ImmutableMatrix:
        """The matrix that gives these expressions from the unknowns."""
        ring, entries = Ring(), []
        unknowns = [self._unknowns[key] for key in self.local]
        for expression in expressions:
            rest = value = ring(as_typed(expression).xreplace(self._reference))
            for unknown in unknowns:
                factor = Quotient(ring, value.top.derivative(ring.index(unknown)), value.bottom)
                entries.append(textbook(factor.cancelled()))
                rest -= factor * ring(unknown)
            if rest or any(entry.has(Unknown) for entry in entries):
                raise ModelError(
                    f"The fields and strains of {self.name} must be linear in its unknowns."
                )
        local = self._own(sp.ImmutableMatrix(len(expressions), len(unknowns), entries))
        return local * self.rotation if turned else local

    @cached_property
    def N(self) -> dict[str, sp.ImmutableMatrix]:
        """The row of shape functions of each field, in the element's own axes."""
        return {name: self.rows([field]) for name, field in self.fields.items() if name in UNKNOWNS}

    def optional(self, method: str, **more: Any) -> Any:
        """What an optional method returns, or None."""
        return self._element._call(method, self._scope | more)

    @cached_property
    def section(self) -> sp.Expr | None:
        """The volume for each unit of length or area."""
        return self.symbols.get("t" if self.kind == "plane" else "A")

    @cached_property
    def inertia(self) -> dict[str, sp.Expr]:
        """The mass that moves with each field, for each unit of length or area."""
        masses = self.optional("inertia") or {}
        return {name: as_typed(mass) for name, mass in masses.items() if name in self.N}

    @cached_property
    def expansion(self) -> sp.ImmutableMatrix | None:
        strains = self.optional("expansion")
        return None if strains is None else self._matrix(strains)

    @cached_property
    def outputs(self) -> tuple[list[sp.Dummy], dict[str, sp.ImmutableMatrix]]:
        """Symbols for the elastic strains, and each stress or flux in terms of them."""
        strains = [sp.Dummy() for _ in self.strains]
        more = {"stresses": list(self.D * sp.Matrix(len(strains), 1, strains)), "dT": HEATING}
        found = self.optional("outputs", **more) or {}
        return strains, {name: self._matrix([e], strains) for name, e in found.items()}

    def _first_scope(self) -> dict[str, Any]:
        def a(*names: str) -> sp.Matrix:
            names = tuple(choose(name, UNKNOWNS, "an unknown") for name in names)
            keys = [(node, name) for node in range(NODE_COUNTS[self.shape]) for name in names]
            return sp.Matrix(
                [self._unknowns.setdefault(k, Unknown(f"{k[1]}_{k[0]}")) for k in keys]
            )

        scope = {"a": a, "dimension": self.dimension, "h": None, "N": None, "direction": None}
        if self.kind == "line":
            nodes = [sp.S.Zero, LENGTH] if self.shape == "line2" else [sp.S.Zero, MIDDLE, LENGTH]
            scope |= {"h": LENGTH, "N": lagrange(nodes), "direction": AXES[0, : self.dimension]}
        if self.kind == "plane":
            count = NODE_COUNTS[self.shape]
            scope["N"] = sp.Matrix([sp.Function(f"N{i}", real=True)(x, y) for i in range(count)])
        for name in scope.keys() & self._element.properties:
            raise ModelError(f"{self.name} cannot call a property {name!r}: that name is taken.")
        return scope | {name: self.symbols.get(name) for name in self._element.properties}

    def _required(self, method: str, kind: type) -> Any:
        result = self.optional(method)
        if result is None:
            raise ModelError(f"{self.name} needs a method {method} that returns something.")
        if not isinstance(result, dict if kind is dict else list | tuple | sp.MatrixBase):
            raise ModelError(f"{self.name}.{method} must return a {kind.__name__}, not {result}.")
        return result if isinstance(result, sp.MatrixBase) and method == "law" else kind(result)

    def _matrix(self, value: Any, allowed: Any = (), square: bool = False) -> sp.ImmutableMatrix:
        matrix = sp.Matrix(value)
        matrix = sp.diag(*matrix) if square and matrix.cols == 1 else matrix
        return self._own(sp.ImmutableMatrix(tidy(matrix.xreplace(self._reference))), allowed)

    def _own(self, matrix: sp.ImmutableMatrix, allowed: Any = ()) -> sp.ImmutableMatrix:
        own = {LENGTH, MIDDLE, HEATING, xi, *AXES, *SHAPES, *self.symbols.values(), *allowed}
        for name in sorted(map(str, matrix.free_symbols - own))[:1]:
            raise ModelError(f"{self.name} uses {name}, which is not one of its properties.")
        return matrix

    @cached_property
    def _reference(self) -> dict[sp.Expr, sp.Expr]:
        """From the x and y of the definition to the symbols that the geometry supplies."""
        if self.kind != "plane":
            return {x: LENGTH * xi} if self.kind == "line" else {}
        parts = [(f, sp.Derivative(f, x), sp.Derivative(f, y)) for f in self._scope["N"]]
        return {parts[i][j]: SHAPES[i, j] for i in range(len(parts)) for j in range(3)}

    def _turn(self) -> tuple[list[tuple[int, str, bool]], sp.ImmutableMatrix]:
        """The unknowns as (node, name, private), and the matrix that turns them into local ones."""
        last = NODE_COUNTS[self.shape] - 1
        hinged = {0 if end == "start" else last for end in self._element.hinges}
        axes = local_axes(self.dimension) if self.kind == "line" else sp.eye(3)
        entries: dict[tuple[int, tuple[int, str, bool]], sp.Expr] = {}
        for row, (node, name) in enumerate(self.local):
            group = vector_of(name)
            if name == "T" or name in ROTATIONS and node in hinged:
                # Between two hinges nothing would stop a member from spinning about its axis.
                if (name, node, len(hinged)) != ("rx", 0, 2):
                    entries[row, (node, name, name != "T")] = sp.S.One
                continue
            for other, cosine in zip(group, axes[group.index(name), :], strict=True):
                if cosine != 0:
                    entries[row, (node, other, False)] = cosine
        columns = sorted({c for _, c in entries}, key=lambda c: (c[0], UNKNOWNS.index(c[1])))
        table = [[entries.get((row, c), 0) for c in columns] for row in range(len(self.local))]
        return columns, sp.ImmutableMatrix(table)


def local_axes(dimension: int) -> sp.Matrix:
    c, s = AXES[0, 0], AXES[0, 1] if dimension == 2 else 0
    return AXES if dimension == 3 else sp.Matrix([[c, s, 0], [-s, c, 0], [0, 0, 1]])
