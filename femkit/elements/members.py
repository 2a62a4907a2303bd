"""What a member's virtual work says about its equilibrium, however that work is spelt."""

import functools
import re
from typing import NamedTuple

import sympy as sp

from femkit.arithmetic.textbook import tidy
from femkit.cells.straight import LENGTH, stations
from femkit.elements.definition import Definition
from femkit.names import BENDING, ROTATIONS, TRANSLATIONS, x, xi
from femkit.symbolic.shapes import lagrange

_STATION = sp.Dummy("station")  # the distance of a node from the first


class RigidWork(NamedTuple):
    """A unit rigid motion of a short piece does the work load - strainsᵀ σ, per length."""

    strains: sp.ImmutableMatrix
    load: sp.Expr

    @property
    def exists(self) -> bool:
        return any(self.strains) or self.load != 0


class Rigidity(NamedTuple):
    bending: sp.Expr  # EI
    shear_flexibility: sp.Expr  # 1/GAs, or zero
    moment: sp.ImmutableMatrix  # the row that gives EI v'' from the strains


@functools.cache
def rigid_work(definition: Definition, name: str) -> RigidWork:
    """The work in a rigid translation or rotation, which is named like its unknown.

    Bending, stretching and shear do no work in it. What does is a force from outside the member,
    such as the push of a foundation.
    """
    values: dict[str, sp.Expr] = {name: sp.S.One}
    for deflection, rotation, sign in BENDING.values():
        if name == rotation:
            values[deflection] = sign * (_STATION - LENGTH * xi)
    a = _nodal(definition, values)
    return RigidWork(tidy(definition.local_B * a), tidy((definition.local_load * a)[0]))


def is_held_along(definition: Definition, name: str) -> bool:
    """Whether it resists that rigid motion, as a beam on a foundation resists sinking."""
    return any(rigid_work(definition, name).strains)


@functools.cache
def has_large_displacements(definition: Definition) -> bool:
    """Whether its stiffness changes as it tilts, which is geometric nonlinearity."""
    if not definition.nonlinear or not definition.cell.dimension:
        return False
    g = definition.response.g
    if definition.cell.dimension == 1:
        turned = [rigid_work(definition, name).strains for name in ("ry", "rz")]
        tilts = [each for each, *values in zip(g, *turned, strict=True) if any(values)]
    else:
        tilts = [each for each in g if re.fullmatch(r"u(x_[yz]|y_[xz]|z_[xy])", each.name)]
    return definition.response.tangent.has(*tilts)


@functools.cache
def deformed_axis(definition: Definition) -> sp.ImmutableMatrix | None:
    """The rows that give u', v' and w' in a bar with large displacements. Else there are none."""
    turns = any(column.name in ROTATIONS for column in definition.local)
    if definition.cell.dimension != 1 or turns or not has_large_displacements(definition):
        return None
    slopes = lagrange(stations(definition.cell)).diff(x).xreplace({x: LENGTH * xi})
    rows = [[slopes[c.node] * int(c.name == n) for c in definition.local] for n in TRANSLATIONS]
    return sp.ImmutableMatrix(rows) * definition.rotation


@functools.cache
def rigidity(definition: Definition, plane: str) -> Rigidity | None:
    """That of a plain beam, whose cubic is exact between loads. None for any other member."""
    deflection, rotation, sign = BENDING[plane]
    N = definition.local_N
    if definition.nonlinear or definition.cell.order > 1 or {deflection, rotation} - N.keys():
        return None
    v, turn = N[deflection], N[rotation]
    cubic = not any(tidy(v.diff(xi, 4))) and any(tidy(v.diff(xi, 3)))
    if not cubic or is_held_along(definition, deflection) or is_held_along(definition, rotation):
        return None
    # Bent to a unit curvature, it stores EI/2 per length.
    bent = _nodal(definition, {deflection: _STATION**2 / 2, rotation: sign * _STATION})
    strains = definition.local_B * bent
    EI = tidy((strains.T * definition.D * strains)[0])
    # The shear strain v' - θ is the shear force -EI v''' over GAs.
    pushed = _nodal(definition, {deflection: _STATION})
    shear = (v.diff(xi) / LENGTH - sign * turn).dot(pushed)
    third = v.diff(xi, 3).dot(pushed) / LENGTH**3
    if EI == 0:
        return None
    return Rigidity(EI, tidy(-shear / (EI * third)), tidy(strains.T * definition.D))


def _nodal(definition: Definition, values: dict[str, sp.Expr]) -> sp.ImmutableMatrix:
    """The member's own unknowns, from a formula for each name."""
    places = stations(definition.cell)
    return sp.ImmutableMatrix(
        [sp.S(values.get(c.name, 0)).xreplace({_STATION: places[c.node]}) for c in definition.local]
    )
