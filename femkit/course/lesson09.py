"""Practice for lesson 09: structures of mixed elements."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson09", title="Structures of mixed elements")
E, A, I, H, L, P, c, f, k = fk.symbols("E A I H L P c f k")
_TIP = E * I / L**3 * sp.Matrix([[12, -6 * L], [-6 * L, 4 * L**2]])


def _sprung() -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (L, -L / 3)})
    model.add([fk.Beam((1, 2), E=E, I=I), fk.Spring((3, 2), k=k, dof="uy")])
    model.fix([1, 3])
    return model


@sheet.exercise(
    hints=[
        "Start from the last two rows and columns of the beam's matrix.",
        r"The spring's unknowns are $v_3$, which is held, and $v_2$.",
    ],
    mistakes={
        "That is the beam alone. Add the spring.": _TIP,
        "The spring resists deflection, but not rotation.": _TIP + k * sp.eye(2),
        "The spring's other unknown is the anchor's, and not the rotation.": (
            _TIP + k * sp.Matrix([[1, -1], [-1, 1]])
        ),
    },
    solution=r"""The beam brings its lower right block. Of the spring's four entries, three lie in
    the row or the column of $v_3$ and are struck out. The fourth adds $k$ to the diagonal entry of
    $v_2$.""",
    figure=_sprung,
    alt="A cantilever whose free end rests on a vertical spring.",
)
def sprung_cantilever() -> Any:
    r"""A beam (modulus $E$, second moment of area $I$, length $L$) is clamped at node 1. Its other
    end, node 2, rests on a vertical spring of stiffness $k$, whose foot is held.

    Find the reduced $2 \times 2$ matrix $\mathbf K$ for the unknowns $v_2, \theta_2$.
    """
    return _sprung().assemble().reduced().K


def _bolted() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.add([fk.Beam((1, 2), E=E, I=I), fk.Spring((1,), k=c, dof="rz")])
    model.fix(1, "uy")
    model.load(2, Fy=-P)
    return model


@sheet.exercise(
    hints=[
        r"The unknowns are $\theta_1$, $v_2$ and $\theta_2$. The spring adds $c$ to one entry.",
        r'In femkit, a rotational spring to the ground is `fk.Spring((1,), k=c, dof="rz")`.',
    ],
    mistakes={
        "That is for a rigid clamp. The joint turns too.": -P * L**3 / (3 * E * I),
        "The joint and the beam carry the same load in turn: their flexibilities add.": (
            -P / (3 * E * I / L**3 + c / L**2)
        ),
        "PL/c is the angle of the joint. How far does that angle lower the end?": (
            -P * L**3 / (3 * E * I) - P * L / c
        ),
    },
    solution=r"""Strike out $v_1$, add $c$ to the diagonal entry of $\theta_1$, and solve the three
    equations. The result has two parts. The joint turns by $PL/c$, which lowers the end by
    $PL^2/c$, and the beam bends by $PL^3/(3EI)$. They are springs in series.""",
    figure=_bolted,
    alt="A beam pinned on the left, with a rotational spring there and a force P at its free end.",
)
def flexible_joint() -> Any:
    r"""A bolted joint is not a perfect clamp. At node 1 a beam (modulus $E$, second moment of area
    $I$, length $L$) cannot deflect, and a rotational spring resists its turning with the moment
    $c\,\theta_1$. A force $P$ acts downwards at the free end, node 2.

    Find $v_2$, with upwards positive.
    """
    return _bolted().solve().displacement(2, "uy")


_HANGER = fk.Bar((2, 3), E=E, A=A)


def _canopy() -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (L, H)})
    model.line_load(model.add(fk.Beam((1, 2), E=E, I=I)), fy=-f)
    model.add(_HANGER)
    model.fix([1, 3])
    return model


@sheet.exercise(
    hints=[
        r"This is the first exercise with $k = EA/H$, and the nodal loads of a uniform load.",
        r"The loads on $v_2$ and $\theta_2$ are $-fL/2$ and $+fL^2/12$. The rod stretches by "
        r"$-v_2$.",
    ],
    mistakes={
        "That is for a rigid prop. The rod stretches, so it takes less.": 3 * f * L / 8,
        "A distributed load gives a nodal moment as well as a force.": (
            f * L / 2 / (1 + 3 * I * H / (A * L**3))
        ),
    },
    solution=r"""Eliminating $\theta_2$ leaves $(3EI/L^3 + EA/H)\, v_2 = -3fL/8$, and the force is
    $-v_2\, EA/H$. A very stiff rod takes $3fL/8$, like a rigid prop, and a very thin one takes
    nothing.""",
    figure=_canopy,
    alt="A uniformly loaded cantilever whose free end hangs from a vertical rod.",
)
def canopy() -> Any:
    r"""A beam (second moment of area $I$, length $L$) is clamped at node 1 and carries a uniform
    downward load $f$ per unit length. Its other end hangs from a vertical rod of area $A$ and
    length $H$. Both have the modulus $E$.

    Find the force in the rod, with tension positive.
    """
    return _canopy().solve().force(_HANGER, "N")


_SPRING = np.array([[1.0, -1.0], [-1.0, 1.0]])
_BEAM = np.array([[12.0, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])


def _overwritten(size: int, matrices: Any, locations: Any) -> Any:
    K = np.zeros((size, size))
    for matrix, location in zip(matrices, locations, strict=True):
        K[np.ix_(location, location)] = matrix
    return K


@sheet.exercise(
    tests=[
        (3, [_SPRING, 2 * _SPRING], [[0, 1], [1, 2]]),
        (5, [_BEAM, 5 * _SPRING], [[0, 1, 2, 3], [4, 2]]),
        (6, [_BEAM, 2 * _BEAM, np.array([[7.0]])], [[4, 5, 0, 1], [0, 1, 2, 3], [5]]),
    ],
    hints=[
        "Start from `np.zeros((size, size))`, and loop over the elements.",
        "Entry `[i, j]` of an element's matrix belongs at `K[location[i], location[j]]`.",
    ],
    mistakes={"Where elements share an unknown their entries add: use +=, not =.": _overwritten},
    solution="""`np.ix_` picks the rows and the columns of a location list at once. Nothing here
    asks what kind of element a matrix came from.""",
)
def assemble(size: int, matrices: Any, locations: Any) -> Any:
    """Write a function `assemble(size, matrices, locations)` that returns the stiffness matrix of
    any structure with `size` unknowns, as a numpy array.

    `matrices` lists the elements' matrices, which are numpy arrays of any size. `locations` holds
    the location list of each, counted from 0 as in Python.
    """
    K = np.zeros((size, size))
    for matrix, location in zip(matrices, locations, strict=True):
        K[np.ix_(location, location)] += matrix
    return K
