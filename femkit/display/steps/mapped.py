"""A mapped element: its Jacobian, and the points and weights at which the solver integrates it."""

from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arrays import ALL, Array, rows_of
from femkit.arithmetic.integrals import UNIT
from femkit.assembly.batch import Sample
from femkit.cells.isoparametric import DETERMINANT, jacobian
from femkit.cells.quadrature import REDUCED
from femkit.display.steps.calculation import ROUNDING, Calculation, Share
from femkit.names import COORDINATES
from femkit.notation.formulas import equal_to, total, value
from femkit.notation.matrices import Matrix, fits, matrix, named, table
from femkit.notation.page import EQUALS, NOTHING, Math, Page, bold, joined, math

MOST_POINTS = 16  # in a table
MOST_BLOCKS = 36  # matrices, or parts of wide ones, for all the points of one element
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
            page.say(
                "It takes more than ", str(MOST_POINTS), " points to integrate, too many to list."
            )
            return integral
        if self._is_true_integral(sample):
            page.say("Exact work integrates over the reference element, and needs no Gauss points.")
            B = self._B(self._anywhere(), 0, bold("B"))
            page.show(*B if len(B) <= MOST_BLOCKS // 4 else [])
            return integral
        self._points(page, sample)
        self._at_points(page, sample)
        return math(r"\sum w\,", "Σ w ") + self.size + math(r"\;", " ") + thickness + BDB

    def _jacobian(self, page: Page) -> None:
        cell, work, nodes = self.cell, self.work, self.batch.node_labels(self.row[0])
        at = [", ".join(str(self.span * (c - 1) + 1) for c in node) for node in cell.nodes[:2]]
        shape = (
            "square" if not cell.simplex else "triangle" if cell.dimension == 2 else "tetrahedron"
        )
        page.say(
            f"On the reference {shape}, node {nodes[0]} lies at ",
            math("(") + joined(map(value, self.symbols)) + math(")") + EQUALS + math(f"({at[0]})"),
            f" and node {nodes[1]} at ", math(f"({at[1]})"), ". The first row of the Jacobian ",
            "holds the derivatives of ", joined(map(math, "XYZ"[: cell.dimension])), " by ",
            value(self.symbols[0]), ", and so on.",
            " The nodes run the other way round, so its determinant is negative."
            if self.is_clockwise else "",
        )  # fmt: skip
        if work.arithmetic.exact:
            anywhere = self._anywhere()
            J, det = matrix(self._J(anywhere, 0)), equal_to(self._det(anywhere)[0])
        else:
            points = self.batch.points[self.batch.nodes[self.row[0]]]
            slopes = cell.gradients.subs(dict(zip(cell.coordinates, self.own, strict=True))).T
            formulas, size = (
                slopes * sp.Matrix(points - points[0]) / self.span,
                np.ptp(points, 0).max(),
            )
            rows = [[self._rounded(each, size) for each in row] for row in formulas.tolist()]
            J = Matrix([[joined(terms, NOTHING) for terms in row] for row in rows])
            first, *others = self._rounded(formulas.det("laplace"), size**cell.dimension)
            det = [EQUALS + first, *others]
        page.show(*named(bold("J"), J), [self.det, *det])

    def _anywhere(self) -> Sample:
        """In exact work, a point whose place is ξ, η itself."""
        return self.batch.at(self.row, *self.work.arithmetic.array(self.own)[:, None, None])

    def _rounded(self, polynomial: sp.Expr, scale: float) -> list[Math]:
        terms = sp.Poly(polynomial, *self.symbols).terms()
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
        too_many = self.work.structure.terms[batch].D.shape[1] > MOST_POINTS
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
        page.say(
            "The reduced rule has " if self.batch.definition.region is REDUCED else "The rule has ",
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
            if self.law.has(*self.batch.varying, *COORDINATES):
                D = self.work.stiffness(_at(sample.evaluate(self.law), i))
                blocks[i] += named(bold("D", below=index), matrix(D))
        if sum(map(len, blocks)) <= MOST_BLOCKS:
            page.say("At these points:" if count > 1 else "At that point:")
        elif len(blocks[0]) <= MOST_BLOCKS // 4:
            page.say("There is room for the first point only. The others go in the same way.")
            blocks = blocks[:1]
        else:
            page.say("The formulas at these points are too long to print here.")
            blocks = []
        page.show(*(part for each in jacobians[: len(blocks)] for part in each))
        for each in blocks:
            page.show(*each)

    def _B(self, sample: Sample, point: int, name: Math) -> list[Math]:
        B = _at(sample.evaluate(self.batch.definition.B), point)[:, self.share.stiff]
        columns = [self.work.unknowns[i] for i in self.share.dofs]
        return named(name, matrix(self.work.shown(B), columns=columns))

    def _J(self, sample: Sample, point: int) -> Array:
        return self.work.shown(_at(sample.evaluate(jacobian(self.cell)), point).T / self.span)

    def _det(self, sample: Sample) -> Array:
        return self.work.shown(sample[DETERMINANT][0] / self.span**self.cell.dimension)


def _at(values: Array, point: int) -> Any:
    """Of one element, where a single column stands for all points."""
    return values[0, min(point, values.shape[1] - 1)]
