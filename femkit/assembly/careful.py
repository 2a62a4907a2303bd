"""Integration in floats of what one Gauss rule cannot take: jumps, peaks, waves and singular ends.

cells/subdivision.py finds the pieces. Here they get their points, and the user is told of doubts.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from femkit.arithmetic.arrays import ALL, Array, Rows
from femkit.assembly.integration import Integration
from femkit.cells.formulas import piecewise_degree
from femkit.cells.integrand import integrand_of
from femkit.cells.mapping import Points
from femkit.cells.quadrature import REDUCED, WHOLE, Smooth, float_rule
from femkit.cells.subdivision import (
    ALONG_LINES,
    FOR_CURVES,
    IN_PLANES,
    PLAIN_DEGREE,
    SPARING,
    Effort,
    Lines,
    Subdivision,
)
from femkit.errors import ModelError, warn
from femkit.names import xi

DOUBT = 1e-5  # the share of an integral that may be in doubt without a warning
_AT_ONCE = 200_000  # points


class Seam(float):
    """A cut where nothing jumps, which is only there so that each side can be fitted closely."""


def rule(integration: Integration) -> Any:
    """A sample with one row for each element, as a stiffness needs it."""
    pieces = _Pieces(integration, ALONG_LINES if integration.dimension == 1 else SPARING)
    if pieces.plain.all():
        return integration.plain()
    pieces.tell_doubts()
    if integration.region is REDUCED:
        pieces.tell_if_missed(pieces.plainly(), 'Use more elements, or integration="full".')
    elif (sample := pieces.padded()) is not None:
        return sample
    else:
        advice = "Use smaller elements there, with their edges along any jump."
        pieces.tell_if_missed(integration.plain(), advice)
    return integration.plain()


def integral(
    integration: Integration, integrand: Callable[[Any, Rows], Array], tell: bool
) -> Array:
    """One row for each element, however many points it takes."""
    pieces = _Pieces(integration, (ALONG_LINES, IN_PLANES, SPARING)[integration.dimension - 1])
    if tell or pieces.boxes.exhausted:
        pieces.tell_doubts()
    parts = [
        (entries, each.integral(integrand(each, entries))) for entries, each in pieces.samples()
    ]
    total = np.zeros((len(pieces.rows), *parts[0][1].shape[1:]))
    for entries, values in parts:
        np.add.at(total, np.arange(len(total))[entries], values)
    return total


def stretches(integration: Integration) -> tuple[Array, Smooth]:
    """The pieces of members, and the entry of `integration.rows` that each belongs to."""
    pieces = _Pieces(integration, ALONG_LINES)
    lines = pieces.lines()
    ends = pieces.place(lines.entries, lines.at(np.array([0, 1])))[xi]
    return lines.entries, Smooth(*np.hsplit(ends, 2))


@np.errstate(all="ignore")
def cuts(integration: Integration) -> list[float]:
    """The fractions of one member at which a formula changes its branch, and its seams."""
    pieces = _Pieces(integration, FOR_CURVES)
    lines = pieces.lines()
    lines = lines.part(np.argsort(lines.start[0]))
    points = pieces.place(lines.entries, lines.at(np.array([0, 0.5])))
    changes = np.zeros(len(lines.entries) - 1, dtype=bool)
    for switch in pieces.integrand.switches:
        changes |= np.diff(pieces.integrand.values(switch.formula, points)[:, 1] > 0)
    places = points[xi][1:, 0]
    if all(piecewise_degree(each) is not None for each in integration.formulas):
        return list(places[changes])
    return [*places[changes], *map(Seam, places[~changes])]


class _Pieces:
    """The regions of an integral, subdivided. `plain` tells those that did not need it."""

    def __init__(self, integration: Integration, effort: Effort):
        self.integration, self.mapping = integration, integration.batch.mapping
        self.rows = np.arange(len(self.mapping.nodes))[integration.rows]
        self.degree = max(integration.degree - PLAIN_DEGREE, 0) + effort.degree
        self.integrand = integrand_of(tuple(integration.formulas), integration.positions)
        count, dimension = len(self.rows), integration.dimension
        self.boxes = Subdivision(self.integrand, self.place, count, dimension, effort)
        self.plain = self.boxes.plain

    def place(self, entries: Array, unit: Array) -> Any:
        region = self.integration.region.part(entries)
        return self.integration.batch.weighted(self.mapping.place(self.rows[entries], region, unit))

    def lines(self, wanted: Array | None = None) -> Lines:
        return self.boxes.lines(np.ones_like(self.plain) if wanted is None else wanted, self.degree)

    def plainly(self) -> Any:
        """The points that full integration would try first."""
        return self.integration.batch.weighted(
            self.mapping.rule(self.rows, PLAIN_DEGREE, WHOLE, [], False)
        )

    def samples(self) -> Iterator[tuple[Rows, Any]]:
        """Samples that cover all regions, each with the region that each of its rows lies in."""
        if self.plain.any():
            entries = ALL if self.plain.all() else np.flatnonzero(self.plain)
            yield from self.integration.parts(entries)
        if not self.plain.all():
            yield from self._subdivided()

    def padded(self) -> Any:
        """A sample with one row for each region, or None if that would fill the memory."""
        count, dimension = len(self.rows), self.integration.dimension
        (places,), weights = float_rule(self.degree)
        most = 3_000_000 if dimension == 1 else 400_000
        if count * len(places) ** dimension > most:
            return None
        lines = self.lines()
        counts = np.bincount(lines.entries, minlength=count)[:, None]
        if count * counts.max() * len(places) > most:
            return None
        # A region with fewer lines than others repeats its last one, with no weight.
        wanted, firsts = np.arange(counts.max()), np.cumsum(counts)[:, None] - counts
        lines = lines.part(np.argsort(lines.entries)[firsts + np.minimum(wanted, counts - 1)])
        weights = np.outer(lines.weights * (wanted < counts), weights).reshape(count, -1)
        sample = self.place(np.arange(count), lines.at(places).reshape(dimension, count, -1))
        return sample.weighted(sample.weights * weights)

    def tell_doubts(self) -> None:
        if self.boxes.exhausted:
            worst, advice = 0.2, "If it has no pole, use smaller elements there."
        else:
            worst = 0.02
            advice = (
                "It has a pole there, or a peak too narrow for floats. Round that off, or give "
                "its resultant as a point load."
            )
        whats = self.integration.formulas.values()
        for what, (doubt, entry) in zip(whats, self.boxes.doubts(DOUBT), strict=True):
            name = self.mapping.name(self.rows[entry])
            if np.isnan(doubt):
                raise ModelError(f"{what} is not a finite, real number everywhere in {name}.")
            complaint = f"{what} varies too sharply in {name} to be integrated accurately"
            if doubt > worst:
                raise ModelError(f"{complaint}. {advice}")
            if doubt > DOUBT:
                warn(f"{complaint}: about {100 * doubt:.1g}% of its total is in doubt. {advice}")

    @np.errstate(all="ignore")
    def tell_if_missed(self, sample: Points, advice: str) -> None:
        """Warn if these points, one row for each region, give a formula a wrong integral."""
        formulas, values = self.integrand.formulas, self.integrand.values
        errors = np.array([sample.integral(values(each, sample)) for each in formulas])
        sizes = abs(errors).sum(axis=1)
        errors[:, self.plain] = 0
        for entries, part in self._subdivided():
            for error, formula in zip(errors, formulas, strict=True):
                np.subtract.at(error, entries, part.integral(values(formula, part)))
        whats = self.integration.formulas.values()
        for what, error, size in zip(whats, abs(errors), sizes, strict=True):
            if error.sum() > DOUBT * size:
                name = self.mapping.name(self.rows[error.argmax()])
                warn(
                    f"{what} jumps or varies sharply inside {name}, and the element's integration "
                    f"points miss that. {advice}"
                )

    def _subdivided(self) -> Iterator[tuple[Array, Any]]:
        (places,), weights = float_rule(self.degree)
        lines, step = self.lines(~self.plain), _AT_ONCE // len(places)
        for first in range(0, len(lines.entries), step):
            part = lines.part(slice(first, first + step))
            sample = self.place(part.entries, part.at(places))
            yield part.entries, sample.weighted(sample.weights * np.outer(part.weights, weights))
