"""Practice for lesson 16: vibration and buckling."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson16", title="Vibration and buckling")
E, A, I, L, h, rho, P = fk.symbols("E A I L h rho P")
x = fk.x


def energy_matrix(weight: Any, functions: sp.Matrix, length: Any) -> sp.Matrix:
    """∫ weight · functions · functionsᵀ dx: the form of K, of M and of the geometric stiffness."""
    return fk.integrate(weight * functions * functions.T, over=(x, 0, length))


def tapered() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.add(fk.Bar((1, 2), E=rho, A=fk.linear(A, 2 * A)))  # only drawn: the label reads ρA
    return model


@sheet.exercise(
    figure=tapered,
    alt="A bar element whose area doubles from node 1 to node 2.",
    hints=[
        "The area at $x$ is $A(1 + x/h)$, and it belongs inside the integral.",
        "The four entries must add up to the mass of the bar.",
    ],
    mistakes={
        "The mean area is not enough: more of the mass lies near node 2.": (
            rho * A * h / 4 * sp.Matrix([[2, 1], [1, 2]])
        ),
    },
    solution=r"""Integrate $\rho A(1 + x/h)\,\mathbf N \mathbf N^\mathsf{T}$ from 0 to $h$, with
    $\mathbf N = (1 - x/h,\ x/h)$. The entries add up to $3\rho Ah/2$, the mass of the bar.""",
)
def tapered_mass() -> sp.Matrix:
    r"""A two-node bar element has the length $h$ and the density $\rho$ (`rho`). Its area grows
    linearly from $A$ at node 1 to $2A$ at node 2.

    Find its consistent 2×2 mass matrix for $(u_1, u_2)$.
    """
    return energy_matrix(rho * A * (1 + x / h), fk.shape_functions([0, h]), h)


def simple_span() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Beam((1, 2), E=E, I=I))
    model.fix([1, 2], "uy")
    return model


@sheet.exercise(
    figure=simple_span,
    alt="One beam element on two simple supports.",
    hints=[
        r"The supports leave $\theta_1$ and $\theta_2$. Take rows and columns 2 and 4 of "
        r"$\mathbf K$ and $\mathbf M$.",
        r"The lowest mode is symmetric, with $\theta_2 = -\theta_1$.",
    ],
    mistakes={
        "That is the second mode, in which both ends turn the same way.": (
            2520 * E * I / (rho * A * L**4)
        ),
        "That is the exact beam. One element gives a little more.": (
            sp.pi**4 * E * I / (rho * A * L**4)
        ),
    },
    solution=r"""With $\theta_2 = -\theta_1$ the equation for $\theta_1$ is
    $(4 - 2)EI/L = \omega^2 (4 + 3)\rho AL^3/420$. The exact beam has $\pi^4 = 97.4$ in place of
    120, so $\omega$ is 11% too high.""",
)
def footbridge() -> sp.Expr:
    r"""A simply supported beam has the span $L$, the bending stiffness $EI$ and the mass $\rho A$
    for each unit of length.

    Model it with one element and its consistent mass. Find the lowest $\omega^2$.
    """
    M = energy_matrix(rho * A, fk.hermite_functions(L)[1::2, :], L)
    squares = (M.inv() * simple_span().assemble().reduced().K).eigenvals()
    return sp.Min(*squares)


def propped() -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (0, L)})
    model.add(fk.Frame((1, 2), E=E, A=A, I=I))
    model.fix(1)
    model.fix(2, "ux")
    model.load(2, Fy=-P)
    return model


@sheet.exercise(
    figure=propped,
    alt="A column, clamped at its foot and held sideways at its top, where P presses on it.",
    hints=[
        r"Of the four unknowns of bending, the supports leave only $\theta_2$.",
        r"Set the last diagonal entry of $\mathbf K - P \mathbf K_G$ to zero.",
    ],
    mistakes={
        "That is the column with a pin at its foot.": 12 * E * I / L**2,
        "That is the exact column. One element gives more.": 20.19 * E * I / L**2,
    },
    solution=r"""The one equation is $(4EI/L - 4PL/30)\,\theta_2 = 0$. The exact factor is 20.19,
    so one element is 49% too high, and on the unsafe side.""",
)
def propped_column() -> sp.Expr:
    """A column of length $L$ and bending stiffness $EI$ is clamped at its foot. Its top is held
    sideways, but is free to turn and to sink.

    Model it with one element. Find the force $P$ at which it buckles.
    """
    shape = fk.hermite_functions(L)[3:, :]
    return energy_matrix(E * I, shape.diff(x, 2), L)[0] / energy_matrix(1, shape.diff(x), L)[0]


def mast(n: int, L: Any, E: Any, A: Any, I: Any, q: Any) -> fk.Model:
    model = fk.Model({i + 1: (0, L * i / n) for i in range(n + 1)})
    members = model.add(fk.Frame(np.c_[1 : n + 1, 2 : n + 2], E=E, A=A, I=I))
    model.fix(1)
    model.line_load(members, fy=-q)
    return model


@sheet.exercise(
    given={"EI": [400], "q": [5]},
    given_units={"EI": "N m²", "q": "N/m"},
    unit="m",
    rtol=2e-3,
    figure=lambda: mast(1, L, E, A, I, fk.symbols("q")),
    alt="An upright pole, clamped at its foot and loaded along its length by its own weight.",
    hints=[
        "Build a pole of height 1 from eight `Frame` elements, with `line_load(..., fy=-q)`.",
        "The buckling factor of a pole of height $L$ is proportional to $EI/(qL^3)$. "
        "Which $L$ makes it 1?",
    ],
    mistakes=lambda EI, q: {
        "That puts the whole weight on the top, but it is spread along the pole.": (
            (np.pi**2 * EI / (4 * q)) ** (1 / 3)
        ),
        "A taller pole is heavier too, so the factor goes with 1/L³ and not with 1/L².": (
            (7.837 * EI / q) ** (1 / 2)
        ),
    },
    solution=r"""`model.buckling(1)` gives the factor $7.837\,EI/(qL^3)$. The pole buckles when
    that is 1, so $L = (7.837\,EI/q)^{1/3}$.""",
)
def tallest_pole(EI: float, q: float) -> float:
    """A uniform pole of bending stiffness $EI$ is clamped at its foot and free at its top. It
    weighs $q$ for each unit of length, and carries nothing else.

    Use femkit to find the height at which it buckles under its own weight. Any area will do.
    """
    return mast(16, 1, EI, 1, 1, q).buckling(1).factors[0] ** (1 / 3)
