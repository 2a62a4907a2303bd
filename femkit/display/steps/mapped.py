"""A mapped element: its Jacobian, and the points and weights at which the solver integrates it."""

from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, rows_of
from femkit.arithmetic.integrals import UNIT
from femkit.arithmetic.textbook import tidy
from femkit.assembly.batch import Sample
from femkit.cells.isoparametric import DETERMINANT, jacobian
from femkit.cells.quadrature import REDUCED
from femkit.display.steps.calculation import ROUNDING, Calculation, Share
from femkit.names import COORDINATES, X
from femkit.notation.formulas import TOO_LONG, equal_to, total, value
from femkit.notation.matrices import Matrix, fits, matrix, named, table
from femkit.notation.page import EQUALS, NOTHING, Math, Page, bold, joined, math

MOST_POINTS = {2: 16, 3: 27}  # in a table, for a cell of each dimension
MOST_ROWS = 108  # of matrices, or of parts of wide ones, for all the points of one element
MOST_TERMS = 24  # of det J in floats, which is enough for any hex8
_SHAPES = {(2, 3): "triangle", (2, 4): "square", (3, 4): "tetrahedron", (3, 8): "cube"}
BDB = math(r"\mathbf{B}^{\mathsf{T}} \mathbf{D} \mathbf{B}", "BᵀDB")


class Mapped:
    """As in lesson 14, ξ and η run from -1 to 1 on a square, and J has a row for each of them.

    The cell's own coordinates run from 0 to 1. Its D is `volume` times `law`.
    """

    def __init__(self, work: Calculation, share: Share, volume: sp.Expr, law: sp.Matrix):
        self.work, self.share, self.volume, self.law = work, share, volume, law
        self.batch, self.cell, self.row = share.batch, share.batch.cell, share.row
        self.span = 1 if self.cell.simplex else 2
        names = ["xi", "eta", "zeta"][: self.cell.dimension]
        if any(work.letter(name, "") != name for name in names):
            names = [f"xi_{i + 1}" for i in range(len(names))]
        self.symbols = [sp.Symbol(name, real=True) for name in names]
        self.own = [(each + self.span - 1) / self.span for each in self.symbols]
        self.is_clockwise = work.arithmetic.sign(self.batch.centre(self.row)[DETERMINANT]).min() < 0
        self.det = math(r"\det \mathbf{J}", "det J")
        self.size = (
            math(r"\lvert\det \mathbf{J}\rvert", "|det J|") if self.is_clockwise else self.det
        )

    def write(self, page: Page, thickness: Math) -> Math:
        """Show the working, and return the formula for Kᵉ that it leads to."""
        self._jacobian(page)
        integrand, sample = thickness + BDB + math(r"\,", " ") + self.size, self._rule()
        steps = joined((math(r"\,d", " d") + value(each) for each in self.symbols), NOTHING)
        integral = math(r"\int", "∫ ") + integrand + steps
        if sample is None:
            most = MOST_POINTS[self.cell.dimension]
            page.say(f"It takes more than {most} points to integrate, too many to list.")
            return integral
        if self.batch.definition.is_ring:
            self._hoop(page)
        if self._is_true_integral(sample):
            page.say("Exact work integrates over the reference element, and needs no Gauss points.")
            self._anywhere_B(page)
            return integral
        self._points(page, sample)
        formulas = self.work.arithmetic.exact and not self.batch.mapping.distorted
        if formulas and sample.weights.shape[1] > 1 and not self._law_varies:
            page.say("Each point goes into:")
            self._anywhere_B(page)
        else:
            self._at_points(page, sample)
        return math(r"\sum w\,", "Σ w ") + self.size + math(r"\;", " ") + thickness + BDB

    @property
    def _law_varies(self) -> bool:
        return self.law.has(*self.batch.varying, *COORDINATES)

    def _jacobian(self, page: Page) -> None:
        cell, nodes = self.cell, self.batch.node_labels(self.row[0])
        at = [math(f"({', '.join(str(self.span * (c - 1) + 1) for c in n)})") for n in cell.nodes]
        # In space, two nodes would leave the cell free to turn.
        others = [1] if cell.dimension == 2 else [1, 2, cell.facet.corners]
        places = [part for i in others for part in (", ", f"node {nodes[i]} at ", at[i])]
        places[-3] = " and "
        other_way = "run the other way round" if cell.dimension == 2 else "are in mirrored order"
        page.say(
            f"On the reference {_SHAPES[cell.dimension, cell.corners]}, node {nodes[0]} lies at ",
            math("(") + joined(map(value, self.symbols)) + math(")") + EQUALS + at[0], *places,
            ". The first row of the Jacobian holds the derivatives of ",
            joined(map(math, "XYZ"[: cell.dimension])), " by ", value(self.symbols[0]),
            ", and so on.",
            f" The nodes {other_way}, so its determinant is negative." if self.is_clockwise else "",
        )  # fmt: skip
        if self.work.arithmetic.exact:
            anywhere = self._anywhere()
            J, det = matrix(self._J(anywhere, 0)), equal_to(self._det(anywhere)[0])
        else:
            slopes = [[each.diff(by) for each in self._places] for by in self.symbols]
            rows = [[self._rounded(each, self._extent) for each in row] for row in slopes]
            J = Matrix([[joined(terms, NOTHING) for terms in row] for row in rows])
            first, *rest = self._rounded(_determinant(slopes), self._extent**cell.dimension)
            det = [EQUALS + first, *rest] if len(rest) < MOST_TERMS else [TOO_LONG]
        parts = named(bold("J"), J)
        page.show(*parts if all(map(fits, parts)) else [bold("J") + TOO_LONG], [self.det, *det])

    @cached_property
    def _points_of_nodes(self) -> Array:
        return self.batch.points[self.batch.nodes[self.row[0]], : self.cell.dimension]

    @property
    def _extent(self) -> float:
        return np.ptp(self._points_of_nodes, 0).max()

    @cached_property
    def _functions(self) -> sp.Matrix:
        return self.cell.functions.xreplace(dict(zip(self.cell.coordinates, self.own, strict=True)))

    @cached_property
    def _places(self) -> list[sp.Poly]:
        """In floats, X, Y and Z as seen from the first node."""
        offsets = sp.Matrix(self._points_of_nodes - self._points_of_nodes[0])
        return [sp.Poly(each, *self.symbols, domain="RR") for each in self._functions.T * offsets]

    def _hoop(self, page: Page) -> None:
        page.say(
            "The hoop strain puts ", math("N_i/X"), " in the column of each ", math("u_i", "ux_i"),
            ". So the integrand is no polynomial, and a Gauss rule only comes close to its ",
            "integral. The shape functions and the radius are:",
        )  # fmt: skip
        if self.work.arithmetic.exact:
            radius = equal_to(self.work.shown(self._anywhere()[X])[0, 0])
        else:
            whole = self._places[0] + float(self._points_of_nodes[0, 0])
            first, *rest = self._rounded(whole, self._extent)
            radius = [EQUALS + first, *rest]
        functions = [
            [self.work.shape_function(self.share, i), *equal_to(tidy(N))]
            for i, N in enumerate(self._functions)
        ]
        page.show(*functions, [value(X), *radius])

    def _anywhere_B(self, page: Page) -> None:
        B = self._B(self._anywhere(), 0, bold("B"))
        page.show(*B if self._rows(B) <= MOST_ROWS // 3 else [bold("B") + TOO_LONG])

    def _rows(self, blocks: list[Math]) -> int:
        """About how many lines they take."""
        return len(blocks) * max(3, len(self.batch.definition.strains))

    def _anywhere(self) -> Sample:
        """In exact work, a point whose place is ξ, η itself."""
        return self.batch.at(self.row, *self.work.arithmetic.array(self.own)[:, None, None])

    def _rounded(self, polynomial: sp.Poly, scale: float) -> list[Math]:
        terms = polynomial.terms()
        written = []
        for powers, factor in sorted(terms, key=lambda term: (sum(term[0]), term[0][::-1])):
            parts = [value(s**n) for s, n in zip(self.symbols, powers, strict=True) if n]
            if abs(factor) > ROUNDING * scale:
                written.append(
                    (float(factor), joined(parts, math("", "*")) if parts else None, None)
                )
        return total(written)

    def _rule(self) -> Sample | None:
        """The solver's own, which it chose for the whole batch. None if it has too many points."""
        batch, definition = self.batch, self.batch.definition
        too_many = self.work.structure.terms[batch].D.shape[1] > MOST_POINTS[self.cell.dimension]
        if too_many and not self.work.arithmetic.exact:
            return None
        whole = batch.rule(
            ALL, (definition.B, definition.D, definition.B), region=definition.region
        )
        sample = batch.at(self.row, *(rows_of(at, self.row) for at in whole.reference.values()))
        sample.weighted(rows_of(whole.weights, self.row))
        return None if too_many and not self._is_true_integral(sample) else sample

    def _is_true_integral(self, sample: Sample) -> bool:
        places = (each for at in sample.reference.values() for each in at.flat)
        return self.work.arithmetic.exact and any(each.expression().has(*UNIT) for each in places)

    def _points(self, page: Page, sample: Sample) -> None:
        work, count = self.work, sample.weights.shape[1]
        w = sample.weights / sample[DETERMINANT] * (-1 if self.is_clockwise else 1)
        places = [self.span * (at[0] - 1) + 1 for at in sample.reference.values()]
        columns = {value(s): work.shown(at, 1) for s, at in zip(self.symbols, places, strict=True)}
        columns[math("w")] = work.shown(w[0] * self.span**self.cell.dimension)
        columns[self.det] = self._det(sample)
        for symbol in COORDINATES:
            if self.batch.definition.B.has(symbol) or self.volume.has(symbol):
                columns[value(symbol)] = work.shown(sample[symbol][0])
        if self.volume in self.batch.varying:
            columns[math("t")] = work.shown(sample.scalar(self.volume)[0])
        side = round(count ** (1 / self.cell.dimension))
        is_grid = count > 1 and not self.cell.simplex and side**self.cell.dimension == count
        many = " × ".join([str(side)] * self.cell.dimension) if is_grid else str(count)
        is_reduced = self.batch.definition.region is REDUCED and not self.cell.simplex
        page.say(
            "The reduced rule has " if is_reduced else "The rule has ",
            f"{many} Gauss points. Each has its weight " if count > 1 else "one point, of weight ",
            math("w"), ":",
        )  # fmt: skip
        spread = [np.broadcast_to(each, count) for each in columns.values()]
        rows = [[math(str(i + 1)), *(value(each[i]) for each in spread)] for i in range(count)]
        if fits(whole := table(["point", *columns], rows)):
            page.show(whole)
            return
        for i in range(count):
            page.say(f"Point {i + 1}:")
            page.show(*([name, *equal_to(v[i])] for name, v in zip(columns, spread, strict=True)))

    def _at_points(self, page: Page, sample: Sample) -> None:
        count, blocks, jacobians = sample.weights.shape[1], [], []
        J = sample.evaluate(jacobian(self.cell))[0]
        J_varies = not self.work.alike(J, J[0])
        for i in range(count):
            index = str(i + 1) if count > 1 else ""
            blocks.append(self._B(sample, i, bold("B", below=index)))
            if J_varies:
                jacobians.append(named(bold("J", below=index), matrix(self._J(sample, i))))
            if self._law_varies:
                D = self.work.stiffness(_at(sample.evaluate(self.law), i))
                blocks[i] += named(bold("D", below=index), matrix(D))
        if sum(map(self._rows, blocks)) <= MOST_ROWS:
            page.say("At these points:" if count > 1 else "At that point:")
        elif self._rows(blocks[0]) <= MOST_ROWS // 3:
            page.say("There is room for the first point only. The others go in the same way.")
            blocks = blocks[:1]
        else:
            page.say("The matrices at these points are too large to print here.")
            blocks = []
        page.show(*(part for each in jacobians[: len(blocks)] for part in each))
        for each in blocks:
            page.show(*each)

    def _B(self, sample: Sample, point: int, name: Math) -> list[Math]:
        B = _at(sample.evaluate(self.batch.definition.B), point)[:, self.share.stiff]
        columns = self.work.names(self.share.dofs)
        return named(name, matrix(self.work.shown(B), columns=columns))

    def _J(self, sample: Sample, point: int) -> Array:
        return self.work.shown(_at(sample.evaluate(jacobian(self.cell)), point).T / self.span)

    def _det(self, sample: Sample) -> Array:
        return self.work.shown(sample[DETERMINANT][0] / self.span**self.cell.dimension)


def _determinant(J: list[list[sp.Poly]]) -> sp.Poly:
    """By its first row. sympy's own would work on expressions, which is slow for a hexahedron."""
    if len(J) == 1:
        return J[0][0]
    minors = ([row[:j] + row[j + 1 :] for row in J[1:]] for j in range(len(J)))
    return sum((-1) ** j * J[0][j] * _determinant(minor) for j, minor in enumerate(minors))


def _at(values: Array, point: int) -> Any:
    """Of one element, where a single column stands for all points."""
    return values[0, min(point, values.shape[1] - 1)]
