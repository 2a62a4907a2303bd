"""Elements of one kind, whose matrices are all computed together."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Arithmetic, Array, Term
from femkit.assembly.geometry import Geometry
from femkit.assembly.line import Line
from femkit.assembly.plane import Plane
from femkit.assembly.profile import Profile, form
from femkit.assembly.sample import Sample
from femkit.elements.definition import definition_of, variant
from femkit.elements.element import Element, pick
from femkit.elements.properties import broken_rule
from femkit.errors import ModelError, warn
from femkit.names import xi
from femkit.problem.problem import Problem, as_array
from femkit.symbolic.values import polynomial_degree

ALL = slice(None)
_GEOMETRIES = {"point": Geometry, "line": Line, "plane": Plane}
# An element or a block: the nodes of its cells of one shape, which rows they are, their numbers.
Piece = tuple[Element, Any, slice, range]


def batches(problem: Problem, arithmetic: Arithmetic, points: Array) -> list["Batch"]:
    groups: dict[Any, list[Piece]] = {}
    by_section: dict[Any, list[Piece]] = {}  # thousands of members often share a few sections
    for element, cells, numbers in problem.parts:
        start = 0
        for shape, nodes in cells:
            group = by_section.get((element._section, shape))
            if group is None:
                forms = (form(getattr(element, name)) for name in element.properties)
                group = groups.setdefault((variant(element, shape), *forms), [])
                by_section[element._section, shape] = group
            if type(nodes) is tuple:
                group.append((element, nodes, ALL, numbers))
            else:
                rows = slice(start, start := start + len(nodes))
                group.append((element, nodes, rows, numbers[rows]))
    return [Batch(key[0][1], pieces, problem, arithmetic, points) for key, pieces in groups.items()]


class Batch:
    slots: Array  # for each element, the place of each of its unknowns: set by the numbering
    dofs: Array
    geometry: Any

    def __init__(
        self,
        shape: str,
        pieces: list[Piece],
        problem: Problem,
        arithmetic: Arithmetic,
        points: Array,
    ):
        self.element, self.labels = pieces[0][0], problem.nodes.labels
        self.arithmetic, self.points = arithmetic, points
        self.definition = definition_of(self.element, shape, problem.nodes.dimension)
        if len(pieces) == 1:
            self.nodes = np.atleast_2d(pieces[0][1])
        elif all(type(nodes) is tuple for _, nodes, _, _ in pieces):
            flat = chain.from_iterable(nodes for _, nodes, _, _ in pieces)
            self.nodes = np.fromiter(flat, int).reshape(len(pieces), -1)
        else:
            self.nodes = np.vstack([nodes for _, nodes, _, _ in pieces])
        self._numbers = [numbers for _, _, _, numbers in pieces]
        if pieces[0][2] is ALL and all(p[0]._section == self.element._section for p in pieces):
            pieces = [(self.element, None, ALL, range(len(self)))]
        self.properties = {
            symbol: Profile(
                arithmetic,
                [(pick(getattr(e, name), rows), len(numbers)) for e, _, rows, numbers in pieces],
                f"{name} of {self.name(0)}",
            )
            for name, symbol in self.definition.symbols.items()
        }
        self.varying = {s: p for s, p in self.properties.items() if p.form != "constant"}
        for symbol in self.varying.keys() & self.definition.B.free_symbols:
            raise ModelError(
                f"{self.varying[symbol].what} must be constant, because the shape functions "
                "depend on it. Use several elements, each with a constant section."
            )
        self.geometry = _GEOMETRIES[self.definition.kind](self)
        reduced = getattr(self.element, "integration", None) == "reduced"
        self.integration = "reduced" if reduced else None
        self.B, self.D = self._operators()

    def __len__(self) -> int:
        return len(self.nodes)

    def name(self, row: int) -> str:
        return f"{self.definition.name} {tuple(self.labels[node] for node in self.nodes[row])}"

    def rows(self, rows: Array) -> Any:
        """The same rows or, if they are all rows in order, a slice, which copies nothing."""
        return ALL if len(rows) == len(self) and (rows[1:] > rows[:-1]).all() else rows

    @cached_property
    def numbers(self) -> Array:
        """Each element's number in the problem."""
        if len(self._numbers) == 1:
            return as_array(self._numbers[0])
        starts, counts = np.array([[r.start for r in self._numbers], list(map(len, self._numbers))])
        return np.arange(len(self)) + np.repeat(starts - np.cumsum(counts) + counts, counts)

    @cached_property
    def term(self) -> Term:
        return Term(self.B, self.D, self.dofs)

    def rule(
        self, rows: Any, factors: Sequence[Any], loads: Sequence[Profile] = (), where: Any = None
    ) -> Sample:  # fmt: skip
        """Points that integrate a product of matrices of the definition, and of loads."""
        profiles = list(loads)
        degree = sum(self._degree(profile, rows, where) for profile in loads)
        for factor in factors:
            degree += self.geometry.degree(factor)
            for symbol in self.varying.keys() & factor.free_symbols:
                power = max(polynomial_degree(entry, symbol, 12) for entry in factor.values())
                degree += power * self._degree(self.varying[symbol], rows, where)
                profiles.append(self.varying[symbol])
        if (
            getattr(self.geometry, "distorted", False)
            and not where
            and factors[0] is not self.definition.B
        ):
            degree += 2 * self.geometry.cell.order - 1  # the Jacobian
        return self.geometry.rule(rows, degree, list(dict.fromkeys(profiles)), where)

    def _operators(self) -> tuple[Array, Array]:
        B, D = self.definition.B, self.definition.D
        sample = self.rule(ALL, (B, D, B), where=self.integration)
        if self.varying:
            self._check_properties()
        return sample.operators(B, D)

    def _check_properties(self) -> None:
        """Refuse a varying property that leaves its range. Numbers are checked at many points."""
        for name, symbol in self.definition.symbols.items():
            if symbol in self.varying:
                profile = self.varying[symbol]
                sample = self.geometry.rule(
                    ALL, 2 if self.definition.kind == "plane" else 5, [profile]
                )
                samples = [sample, self.geometry.centre(ALL)]
                if self.definition.kind == "line":
                    near_ends = [[sp.Rational(1, 10**6), 1 - sp.Rational(1, 10**6)]]
                    samples = [sample, self.geometry.at(ALL, self.arithmetic.array(near_ends))]
                for each in samples:
                    self._check_values(name, each.scalar(symbol))

    def _check_values(self, name: str, values: Array) -> None:
        for row, value in self.arithmetic.extremes(values):
            if rule := broken_rule(self.element, name, value):
                raise ModelError(f"{name} of {self.name(row)} must be {rule}, but reaches {value}.")

    def _degree(self, profile: Profile, rows: Any, where: Any) -> int:
        """The degree of a polynomial or, for another function, one that integrates it as well."""
        if profile.degree is not None:
            return profile.degree * (
                self.geometry.cell.order if self.definition.kind == "plane" else 1
            )
        if self.definition.kind != "line":
            return 8
        before = None
        for degree in (3, 7, 15, 31, 63, 127, 255):
            sample = self.geometry.rule(rows, degree, [profile], where)
            values = profile.at(sample, rows) * (1 + sample[xi]) * sample.weights
            integral = self.arithmetic.total(values)[:, None]
            if (
                before is not None
                and self.arithmetic.negligible(integral - before, values).any(axis=1).all()
            ):
                return degree // 2
            change, before = integral - (0 if before is None else before), integral
        complaint = f"{profile.what} varies too sharply to be integrated accurately."
        if not self.arithmetic.negligible(change / 10**10, values).any(axis=1).all():
            raise ModelError(f"{complaint} If it has no pole, use more elements.")
        if not self.arithmetic.negligible(change / 10**7, integral).all():
            warn(f"{complaint} Use more elements.")
        return degree
