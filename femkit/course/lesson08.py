"""Practice for lesson 08: beams."""

from typing import Any

import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson08", title="Beams")
E, I, L, P, d, f, f0, h = fk.symbols("E I L P d f f0 h")


def _cantilever() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Beam((1, 2), E=E, I=I))
    model.fix(1)
    model.load(2, Fy=-P)
    return model


@sheet.exercise(
    hints=[
        r"Only $v_2$ and $\theta_2$ are free: keep the last two rows and columns of $\mathbf K$.",
        r"The loads that go with them are $-P$ and $0$.",
    ],
    mistakes={
        "That end is free to turn. Solve for both unknowns together.": [
            -P * L**3 / (12 * E * I),
            0,
        ],
        "The end turns clockwise, and anticlockwise is positive.": (
            P * L**2 / (6 * E * I) * sp.Matrix([-2 * L, 3])
        ),
    },
    solution=r"""The equations are $\dfrac{EI}{L^3} \begin{bmatrix} 12 & -6L \\ -6L & 4L^2
    \end{bmatrix} \begin{bmatrix} v_2 \\ \theta_2 \end{bmatrix} = \begin{bmatrix} -P \\ 0
    \end{bmatrix}$. The second gives $\theta_2 = 3v_2/(2L)$, and then the first gives $v_2$. The
    true deflection is a cubic, so one element is exact everywhere.""",
    figure=_cantilever,
    alt="A cantilever clamped on the left, with a downward force P at its free end.",
)
def cantilever() -> Any:
    r"""A beam in the $xy$ plane (modulus $E$, second moment of area $I$, length $L$) is clamped at
    node 1. A force $P$ acts downwards at node 2.

    Find $[v_2, \theta_2]$, with upwards and anticlockwise positive.
    """
    return _cantilever().solve().u[2:, :]


def _ramp() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.line_load(model.add(fk.Beam((1, 2), E=E, I=I)), fy=fk.linear(0, f0))
    return model


@sheet.exercise(
    hints=[r"$F_i = \int_0^h N_i f\, dx$, and `fk.hermite_functions(h)` gives the four $N_i$."],
    mistakes={
        "Those are a bar's loads. A beam's shape functions are cubic, and give moments too.": (
            f0 * h / 6 * sp.Matrix([1, 0, 2, 0])
        ),
        "That shares the load as if it were uniform.": f0 * h / 24 * sp.Matrix([6, h, 6, -h]),
    },
    solution=r"""Integrate $N_i\, f_0\, x/h$ for each of the four Hermite functions. As a check, the
    forces add up to $f_0 h/2$, and the moment of all four loads about node 1 is $f_0 h^2/3$, as
    for the distributed load.""",
    figure=_ramp,
    alt="One beam element under an upward load that grows from zero at node 1.",
)
def triangular_load() -> Any:
    r"""A beam element of length $h$ in the $xy$ plane carries the upward load $f = f_0\, x/h$.

    Find its four nodal loads, in the order of the unknowns $v_1, \theta_1, v_2, \theta_2$.
    """
    return _ramp().assemble().F


def _in_xz() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.line_load(model.add(fk.Beam((1, 2), E=E, I=I, plane="xz")), fz=f)
    model.fix(1)
    return model


@sheet.exercise(
    hints=[
        r"The slope is $w' = -\theta_Y$, so $w = N_3 w_2 - N_4 \theta_{Y2}$.",
        r"Put that into $-\delta w''\, EI\, w'' + \delta w\, f$.",
    ],
    mistakes={
        "That is the slope. A rotation about Y is minus the slope.": (
            f * L**3 / (24 * E * I) * sp.Matrix([3 * L, 4])
        ),
        "A distributed load gives a nodal moment as well as a force.": (
            f * L**3 / (12 * E * I) * sp.Matrix([2 * L, -3])
        ),
    },
    solution=r"""The equations are $\dfrac{EI}{L^3} \begin{bmatrix} 12 & 6L \\ 6L & 4L^2
    \end{bmatrix} \begin{bmatrix} w_2 \\ \theta_{Y2} \end{bmatrix} = \dfrac{fL}{12} \begin{bmatrix}
    6 \\ L \end{bmatrix}$. Both the coupling terms and the nodal moment have the opposite sign to
    those of the $xy$ plane.""",
    figure=_in_xz,
    alt="A cantilever in the xz plane under a uniform load along Z.",
)
def other_plane() -> Any:
    r"""A beam in the $xz$ plane (modulus $E$, second moment of area $I$, length $L$) is clamped at
    node 1 and free at node 2. It carries a uniform load $f$ per unit length along $+Z$.

    With one element, find $[w_2, \theta_{Y2}]$: the displacement along $Z$ and the rotation about
    $Y$.
    """
    return _in_xz().solve().u[2:, :]


def _settled() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 2 * L})
    model.add([fk.Beam((1, 2), E=E, I=I), fk.Beam((2, 3), E=E, I=I)])
    model.fix([1, 3], "uy")
    model.fix(2, uy=-d)
    return model


@sheet.exercise(
    hints=[
        r"By symmetry $\theta_2 = 0$, so one span will do. Its only unknown is $\theta_1$.",
        r"Use $v = N_2 \theta_1 - N_3\, d$ to find $\theta_1$. The third row of $\mathbf{Ka}$ is "
        "then that span's share of the reaction.",
    ],
    mistakes={
        "That is the share of one span. There are two.": -3 * E * I * d / L**3,
        "The outer ends are free to turn.": -24 * E * I * d / L**3,
    },
    solution=r"""In the left span $v_1 = \theta_2 = 0$ and $v_2 = -d$. The second row,
    $4L^2\theta_1 + 6Ld = 0$, gives $\theta_1 = -3d/(2L)$. The third gives the force
    $(EI/L^3)(-6L\theta_1 - 12d) = -3EId/L^3$, and the right span adds as much again. The support
    must pull the beam down, and the stiffer the beam, the harder.""",
    figure=_settled,
    alt="An unloaded beam on three supports, of which the middle one sinks by d.",
)
def sinking_support() -> Any:
    r"""An unloaded beam (modulus $E$, second moment of area $I$) is continuous over two spans, each
    of length $L$. Its three supports let it turn, but not lift off. The middle one sinks by $d$.

    Find the reaction at the middle support, with upwards positive.
    """
    return _settled().solve().reaction(2, "Fy")
