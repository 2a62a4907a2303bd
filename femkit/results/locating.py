"""Finding the plane element that holds a point, and the point's place in it."""

from typing import Any

import numpy as np
import sympy as sp

from femkit.arithmetic.arithmetic import Array
from femkit.assembly.batch import Batch
from femkit.assembly.plane import DETERMINANT, JACOBIAN
from femkit.assembly.sample import Sample
from femkit.errors import ModelError
from femkit.names import X, Y
from femkit.symbolic.symbols import formula

_TARGET = sp.Dummy(), sp.Dummy()
_STEP = JACOBIAN.adjugate() * sp.Matrix([_TARGET[0] - X, _TARGET[1] - Y]) / DETERMINANT
_SLACK = sp.Rational(1, 10**9)
_CURVED_SLACK = sp.Rational(1, 100)  # a quadratic side only comes near the curve it stands for


def locate(found: list[tuple[Batch, Array, Array]], point: Any, one: bool) -> Sample:
    if not isinstance(point, tuple | list | np.ndarray) or len(point) != 2:
        raise ModelError(f"A place in a plate is a point (X, Y), not {point!r}.")
    plates = [(batch, rows) for batch, rows, _ in found if batch.definition.kind == "plane"]
    for curved in (False, True):
        for batch, rows in plates:
            if curved and not (batch.geometry.distorted and batch.geometry.cell.order == 2):
                continue
            target = batch.arithmetic.array([formula(each, "A coordinate") for each in point])
            for row in _near(batch, rows, target)[:, None]:
                place = _place(batch, row, target)
                if place is not None and _inside(
                    batch, place, _CURVED_SLACK if curved else _SLACK, one
                ):
                    return batch.geometry.at(row, *place.reshape(2, 1, 1))
    where = plates[0][0].name(plates[0][1][0]) if one else "every plane element"
    raise ModelError(f"The point {tuple(point)} lies outside {where}, or cannot be placed in one.")


def _near(batch: Batch, rows: Array, target: Array) -> Array:
    """Drop the elements whose nodes, spread by half again, are all on one side of the point."""
    for axis, offsets in enumerate(batch.geometry.offsets):
        centre = offsets[rows].sum(axis=1, keepdims=True) / offsets.shape[1]
        beyond = target[axis] - batch.points[batch.nodes[rows, :1], axis] - centre
        gaps = 3 * (offsets[rows] - centre) - 2 * beyond
        rows = rows[
            ~np.any(
                [batch.arithmetic.surely_negative(g).all(axis=1) for g in (gaps, -gaps)], axis=0
            )
        ]
    return rows


def _place(batch: Batch, row: Array, target: Array) -> Array | None:
    """Newton's method on the isoparametric map. Straight sides need a single step."""
    arithmetic, place = batch.arithmetic, batch.arithmetic.array(batch.geometry.cell.centre)
    for _ in range(arithmetic.newton_steps):
        sample = batch.geometry.at(row, *place.reshape(2, 1, 1))
        if not sample[DETERMINANT][0, 0]:
            return None
        sample.update(zip(_TARGET, target.reshape(2, 1, 1), strict=True))
        step = sample.evaluate(_STEP)[0, 0, :, 0]
        place = place + step
        if arithmetic.negligible(step / 10**5, arithmetic.array(1)).all():
            return place
    return None


def _inside(batch: Batch, place: Array, slack: sp.Expr, one: bool) -> Any:
    """A symbolic point is taken as inside one named element. In a mesh that must be known."""
    r, s = place
    margins = np.array(
        [r, s, 1 - r - s] if batch.geometry.cell.corners == 3 else [r, s, 1 - r, 1 - s]
    )
    wider = margins + batch.arithmetic.array(slack)
    return (
        not batch.arithmetic.surely_negative(wider).any()
        if one
        else batch.arithmetic.surely_negative(-wider).all()
    )
