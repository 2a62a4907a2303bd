"""Asking an element's class for its formulas, and refusing those that femkit cannot use."""

import contextlib
import inspect
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

import sympy as sp
from sympy.core.function import AppliedUndef

from femkit.arithmetic.quotient import as_typed
from femkit.arithmetic.textbook import tidy
from femkit.cells.cell import Cell
from femkit.cells.isoparametric import node_symbols, shape_symbols
from femkit.cells.straight import AXES, LENGTH, MIDDLE, stations
from femkit.elements.density import HEATING, TEMPERATURES, Work, in_symbols, sorted_density
from femkit.elements.element import Element, prototype, values_of
from femkit.elements.nonlinear import LOAD_FACTOR, is_linear
from femkit.elements.positions import OWN, any_field, other_spellings, respelt, settled
from femkit.errors import ModelError, choose, warn
from femkit.names import BENDING, COORDINATES, UNKNOWNS, x, xi
from femkit.symbolic.shapes import lagrange
from femkit.symbolic.symbols import Unknown, delta, formula
from femkit.symbolic.virtual_work import at_rest, coefficients


class Column(NamedTuple):
    """One unknown of an element, which is one column of its matrices."""

    node: int  # counted within the element
    name: str
    private: bool = False  # at a hinge, a rotation belongs to the member and not to the node


def in_order(columns: set[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: (column.node, UNKNOWNS.index(column.name)))


class Reader:
    """Calls each method of a class with the arguments that it names, and symbols for properties."""

    def __init__(self, element: Element, cell: Cell, dimension: int):
        self.name, self.cell, self.dimension = type(element).__name__, cell, dimension
        given = [name for name, value in values_of(element).items() if value is not None]
        self.symbols = {name: sp.Dummy(name, positive=True) for name in given}
        self.element = prototype(element, self.symbols)
        self.remembered = {name: sp.Dummy(name, real=True) for name in type(element).remembers}
        self._asked: dict[Column, Unknown] = {}  # the unknowns that `fields` takes from `a`
        self._scope = self._first_scope()
        self.fields = self._fields()
        self.unknowns = {column: self._asked[column] for column in in_order(set(self._asked))}
        self.any_fields = {name: any_field(name) for name in self.fields}

    def ask(self, method: str, **more: Any) -> Any:
        """What a method returns. None if there is none, or if it needs a property that is None."""
        with other_spellings(self.cell, self.name) as others:
            result = self._call(method, self.fields | more)
        if not others:
            return result
        fields = {name: respelt(f, others, self.cell, self.name) for name, f in self.fields.items()}
        return self._call(method, fields | more)

    @cached_property
    def from_law(self) -> bool:
        """Whether the class states `strains` and `law`. The form that it states last counts."""
        for base in type(self.element).__mro__:
            methods = {name for name, value in vars(base).items() if inspect.isroutine(value)}
            if methods & {"strains", "law", "virtual_work"}:
                if "virtual_work" in methods and methods & {"strains", "law"}:
                    warn(f"{self.name} has strains or a law, so its virtual_work is not used.")
                return bool(methods & {"strains", "law"})
        return True

    def inherited_strains(self) -> sp.ImmutableMatrix | None:
        """Those that `outputs` was written for, if a subclass has since stated a density."""
        author = next((c for c in type(self.element).__mro__ if "outputs" in vars(c)), None)
        if not self.from_law and hasattr(author, "strains") and not hasattr(author, "virtual_work"):
            with contextlib.suppress(ModelError):  # the subclass may have other fields
                strains = sp.Matrix(self._needed("strains", **self.any_fields))
                return in_symbols(strains, self.fields, self.cell, self.name)[0]
        return None

    def sorted_work(self) -> Work:
        """Its strains and its law. All but the plain linear form is sorted as a density."""
        if self.from_law:
            strains, law = self.strains_and_law()
            law_changes = law.has(Unknown, LOAD_FACTOR) or self.remembered
            if not law_changes and all(is_linear(sp.S(each)) for each in strains):
                return Work(strains, law)
            strains, stresses = self.strains_and_stresses()
            density = -sum(delta(e) * s for e, s in zip(strains, stresses, strict=True))
            what = f"The strains and the law of {self.name}"
        else:
            density = sp.Matrix([self._needed("virtual_work", **self.any_fields)])[0]
            what = f"{self.name}.virtual_work"
        return sorted_density(as_typed(density), self.fields, self.cell, what, self._memory())

    def strains_and_law(self, **fields: sp.Expr) -> tuple[list[sp.Expr], sp.Matrix]:
        strains = list(self._needed("strains", **fields))
        law, size = sp.Matrix(self._needed("law", **fields)), len(strains)
        law = sp.diag(*law) if law.cols == 1 else law
        if law.shape != (size, size):
            raise ModelError(f"{self.name}.law must be {size}×{size}, like its strains.")
        return strains, law

    def strains_and_stresses(self) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """ε and D (ε - ε₀) in `any_field`, for strains or a law that are nonlinear."""
        strains, law = self.strains_and_law(**self.any_fields)
        elastic = sp.Matrix(strains)
        for method, factor in (("expansion", HEATING), ("curling", 1)):
            if (thermal := self.ask(method, strains=strains, **self.any_fields)) is not None:
                elastic -= factor * sp.Matrix(thermal)
        return strains, list(law * elastic)

    def differentiates(self, name: str) -> bool:
        """Whether the density holds a derivative of this property."""
        if self.from_law:
            return False
        varying = sp.Function(name)(*OWN, *COORDINATES)
        density = self.ask("virtual_work", **self.any_fields | {name: varying})
        return any(each.expr == varying for each in density.atoms(sp.Derivative))

    def rows(self, formulas: Sequence[sp.Expr]) -> sp.ImmutableMatrix:
        """The matrix that gives these formulas from the unknowns in the element's own axes."""
        formulas, a = [self._placed(each) for each in formulas], list(self.unknowns.values())
        rows = coefficients(formulas, a)
        if rows.has(Unknown) or any(at_rest(each, a) != 0 for each in formulas):
            raise ModelError(
                f"The fields of {self.name} must be linear in its unknowns, as must any assumed "
                "strains, and no strain may hold a constant term. Put such terms, and what is "
                "nonlinear, into its virtual_work."
            )
        return self._checked(rows)

    def matrix(self, value: Any, allowed: Sequence[sp.Symbol] = ()) -> sp.ImmutableMatrix:
        return self._checked(tidy(self._placed(sp.ImmutableMatrix(value))), allowed)

    def unsimplified(self, value: Any, allowed: Sequence[sp.Symbol]) -> sp.ImmutableMatrix:
        """As `matrix`, for the formulas of a nonlinear element, which are never solved exactly."""
        allowed = [*allowed, *self.remembered.values(), LOAD_FACTOR]
        return self._checked(self._placed(sp.ImmutableMatrix(value)), allowed)

    def _memory(self) -> dict[sp.Symbol, sp.Expr]:
        new = self.ask("remember", **self.any_fields) if self.remembered else {}
        if not isinstance(new, dict) or new.keys() != self.remembered.keys():
            raise ModelError(
                f"{self.name} needs a method remember that returns a dict, with the new value of "
                f"each of these: {', '.join(self.remembered)}."
            )
        what = f"What {self.name}.remember returns"
        return {s: as_typed(formula(new[name], what)) for name, s in self.remembered.items()}

    def _call(self, method: str, more: dict[str, Any]) -> Any:
        """Give a method each argument that it names, from the scope or from `more`."""
        found = inspect.getattr_static(type(self.element), method, None)  # a property may hide it
        if not inspect.isroutine(found):
            return None
        scope, arguments = self._scope | more, {}
        if inspect.isfunction(found) and scope.keys() & found.__code__.co_varnames[:1]:
            raise ModelError(f"The first argument of {self.name}.{method} must be self.")
        bound = cast(Any, found).__get__(self.element, type(self.element))
        for name, parameter in inspect.signature(bound).parameters.items():
            needed = parameter.default is parameter.empty
            if needed:
                choose(name, scope, f"something that {self.name}.{method} can ask for")
            if scope.get(name) is not None:
                arguments[name] = scope[name]
            elif needed:
                return None
        try:
            return bound(**arguments)
        except TypeError as error:
            if re.search("loop of ufunc|convert expression to float", str(error)):
                raise ModelError(
                    f"{self.name}.{method} gives a field or a property to a function of numpy or "
                    "math, but those are symbols there. Use sympy's, such as sympy.exp."
                ) from None
            if "truth value" not in str(error):
                raise
            raise ModelError(
                f"{self.name}.{method} uses Python's if, max or min on a field or a property, but "
                "those are symbols there. Use sympy.Piecewise, sympy.Max or sympy.Min."
            ) from None

    def _first_scope(self) -> dict[str, Any]:
        """What every method may ask for."""
        cell, kind = self.cell, type(self.element)

        def a(*names: str) -> sp.Matrix:
            names = tuple(choose(name, UNKNOWNS, "an unknown") for name in names)
            columns = [Column(node, name) for node in range(len(cell.nodes)) for name in names]
            self._asked |= {c: Unknown(f"{c.name}_{c.node}", real=True) for c in columns}
            return sp.Matrix([self._asked[column] for column in columns])

        scope = {"a": a, "dimension": self.dimension, "h": None, "N": None, "direction": None}
        if cell.dimension == 1:
            N, direction = lagrange(stations(cell)), AXES[0, : self.dimension]
            scope |= {"h": LENGTH, "N": N, "direction": direction}
        elif cell.dimension > 1:  # only the mapping knows these functions
            names = [sp.Function(f"N{i}", real=True) for i in range(len(cell.nodes))]
            scope["N"] = sp.Matrix([N(*OWN[: cell.dimension]) for N in names])
        if taken := scope.keys() & {*kind.properties, *kind.options, *kind.remembers}:
            raise ModelError(
                f"{self.name} cannot call a property {min(taken)!r}: that name is taken."
            )
        options = {name: getattr(self.element, name) for name in kind.options}
        # A property may have one of these names, and then hides it.
        points = node_symbols(cell) if cell.dimension > 1 else None
        others = TEMPERATURES | {"coordinates": OWN[: cell.dimension], "points": points}
        others |= {"load_factor": LOAD_FACTOR} | self.remembered
        return others | scope | values_of(self.element) | options

    def _fields(self) -> dict[str, sp.Expr]:
        stated = self._needed("fields")
        if not self._asked:
            raise ModelError(f'The fields of {self.name} must hold unknowns, such as a("ux").')
        what = f"A field of {self.name}"
        fields = {}
        for name, given in stated.items():
            field, *more = settled(sp.Matrix([formula(given, what)]))
            if more:
                raise ModelError(f"{what} must be one formula, such as N.dot(a('ux')).")
            if field.has(*COORDINATES):
                raise ModelError(f"Write the fields of {self.name} with fk.x or N, not with fk.X.")
            fields[name] = field.xreplace({xi: x / LENGTH}) if self.cell.dimension == 1 else field
        used = {column.name for column in self._asked}
        for deflection, rotation, sign in BENDING.values():
            if deflection in fields and rotation in used and rotation not in fields:
                fields[rotation] = sign * fields[deflection].diff(x)
        return fields

    def _needed(self, method: str, **more: Any) -> Any:
        result = self._call(method, {}) if method == "fields" else self.ask(method, **more)
        if result is None:
            raise ModelError(
                f"{self.name} needs a method {method} that returns something, and that needs only "
                "what the element has. Only a line has h and direction."
            )
        if method == "fields":
            wanted, fits = "a dict", isinstance(result, dict)
        elif method == "virtual_work":
            wanted = "a formula"
            fits = isinstance(result, sp.Expr | sp.MatrixBase) and len(sp.Matrix([result])) == 1
        else:
            wanted, fits = "a list", isinstance(result, list | tuple | sp.MatrixBase)
        if not fits:
            raise ModelError(f"{self.name}.{method} must return {wanted}.")
        return result

    def _placed(self, value: Any) -> Any:
        """A formula or a matrix, in the symbols whose values the mapping supplies."""
        value = settled(as_typed(value))
        if any(each.derivative_count > 1 for each in value.atoms(sp.Derivative)):
            raise ModelError(
                f"{self.name} takes a second derivative, but the shape functions of a "
                f"{self.cell.name} have kinks between elements. Use first derivatives only."
            )
        value = value.xreplace(self._supplied)
        shapes = {N.func for N in self._scope["N"]} if self.cell.dimension > 1 else set()
        if any(each.func in shapes for each in value.atoms(AppliedUndef)):
            raise ModelError(
                f"{self.name} puts a value in for x, y or z, but the shape functions of a "
                f"{self.cell.name} are no formulas in those. To cure locking, build milder strains "
                "from the nodal unknowns in the method assumed_strains, as fk.Plate does."
            )
        return value

    @cached_property
    def _supplied(self) -> dict[sp.Expr, sp.Expr]:
        if self.cell.dimension < 2:
            return {x: LENGTH * xi} if self.cell.dimension else {}
        own = OWN[: self.cell.dimension]
        parts = [part for N in self._scope["N"] for part in (N, *(N.diff(each) for each in own))]
        return dict(zip(parts, shape_symbols(self.cell), strict=True))

    def _checked(self, matrix: sp.ImmutableMatrix, allowed: Sequence = ()) -> sp.ImmutableMatrix:
        known = {LENGTH, MIDDLE, xi, *COORDINATES, *AXES, *shape_symbols(self.cell)}
        known |= {*TEMPERATURES.values(), *node_symbols(self.cell)}
        if strangers := matrix.free_symbols - {*known, *self.symbols.values(), *allowed}:
            name = min(map(str, strangers))
            if name in self.symbols:
                raise ModelError(f"A method of {self.name} uses {name}, so name it as an argument.")
            advice = " The position is fk.X, fk.Y, fk.Z." if name in ("x", "y", "z") else ""
            raise ModelError(
                f"{self.name} uses {name}, which is not one of its properties.{advice}"
            )
        return matrix
