"""Homework for lessons 03 to 05: bar elements, virtual work and densities."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet(
    "homework2",
    title="Homework 2 · Bars and virtual work",
    introduction="This sheet goes with lessons 03 to 05. All elements are linear bar elements. "
    "Forces and displacements are positive along $+X$.",
)
E, A, L, P, d, f, h, m, rho, omega = fk.symbols("E A L P d f h m rho omega")


def _partly_loaded() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    bar = model.add(fk.Bar((1, 2), E=E, A=A))
    model.line_load(bar, fx=fk.linear(0, f), over=(0, h / 2))
    model.point_load(bar, at=3 * h / 4, Fx=P)
    return model


@sheet.exercise(
    points=2,
    partial_credit=True,
    hints=[r"Integrate $N_i f$ over the loaded part alone. A force at $x$ adds $N_i(x)\, P$."],
    mistakes={
        "The nearer node takes the larger share of each load.": (
            sp.Matrix([1, 1]) * (f * h / 8 + P / 2)
        ),
    },
    figure=_partly_loaded,
    alt="One bar element with a rising load on its first half and a force at three quarters.",
)
def nodal_loads() -> Any:
    r"""An element of length $h$ carries a distributed load on its first half only, which rises
    linearly from zero at $x = 0$ to $f$ at $x = h/2$. A force $P$ acts at $x = 3h/4$.

    Find its equivalent nodal loads $[F_1, F_2]$.
    """
    return _partly_loaded().assemble().F


def _between_walls() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 3 * L})
    model.add(fk.Bar((1, 2), E=E, A=2 * A))
    model.line_load(model.add(fk.Bar((2, 3), E=E, A=A)), fx=f)
    model.fix([1, 3])
    model.load(2, Fx=P)
    return model


@sheet.exercise(
    points=3,
    given={"P": [11, 13, 17, 19, 23], "f": [4, 6, 8, 9], "L": [0.6, 0.8, 1.2, 1.5]},
    given_units={"P": "kN", "f": "kN/m", "L": "m"},
    unit="kN",
    partial_credit={"sign": 0.5, "known mistake 1": 0.5},
    hints=[r"$E$ and $A$ cancel. A reaction is a row of $\mathbf{Ka} - \mathbf F$."],
    mistakes=lambda P, f, L: {
        "That is the third row of Ka. Take off the nodal load at node 3.": -(P + f * L) / 5,
    },
    figure=_between_walls,
    alt="A stepped rod between two walls, with a force at the step and a load on its longer part.",
)
def wall_reaction(P: float, f: float, L: float) -> Any:
    r"""A rod of one material is held at nodes 1 and 3. Its first element has the length $L$ and
    the area $2A$. Its second has the length $2L$ and the area $A$, and carries a uniform load $f$
    per unit length. A force $P$ acts at node 2.

    Find the reaction at node 3: the force that the wall exerts on the rod.
    """
    model = _between_walls().subs({"P": P, "f": f, "L": L, E: 1, A: 1})
    return model.solve().reaction(3, "Fx")


def _pulled() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 2 * L, 4: 3 * L})
    bars = model.add([fk.Bar((i, i + 1), E=E, A=(4 - i) * A) for i in (1, 2, 3)])
    model.line_load(bars[0], fx=f)
    model.fix(1)
    model.fix(4, ux=d)
    return model


@sheet.exercise(
    points=3,
    partial_credit=True,
    hints=[r"Column 4 of $\mathbf K$, times $d$, moves to the right side with its sign changed."],
    mistakes={
        "That leaves out the motion of node 4.": f * L**2 / (22 * E * A) * sp.Matrix([3, 2]),
    },
    figure=_pulled,
    alt="A rod of three ever thinner elements. Its left end is held and its right end is moved.",
)
def moved_support() -> Any:
    r"""Three elements of length $L$ and modulus $E$ have the areas $3A$, $2A$ and $A$. The first
    carries a uniform load $f$ per unit length. Node 1 is held, and a jack moves node 4 by $d$.

    Find $[u_2, u_3]$.
    """
    return _pulled().solve().displacement([2, 3], "ux").tolist()


def _horn() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.body_load(model.add(fk.Bar((1, 2), E=E, A=A * (1 + fk.X / h) ** 2)), fx=fk.symbols("b"))
    return model


@sheet.exercise(
    points=4,
    partial_credit=True,
    hints=[r"The area stands in both terms of the density: the load is $b$ times the area."],
    figure=_horn,
    alt="One bar element that widens from node 1 to node 2, under a body force along its axis.",
)
def conical_element() -> Any:
    r"""An element of length $h$ and modulus $E$ is cut from a cone, so its area is
    $A\,(1 + x/h)^2$. A body force $b$ per unit volume acts along it.

    Start from the density of virtual work, and find the pair `(K, F)`: the $2 \times 2$ stiffness
    matrix and the two nodal loads.
    """
    system = _horn().assemble()
    return system.K, system.F


def _centrifuge() -> fk.Model:
    model = fk.Model({1: 0, 2: L / 2, 3: L})
    arm = model.add([fk.Bar((1, 2), E=E, A=2 * A), fk.Bar((2, 3), E=E, A=A)])
    for bar, area in zip(arm, [2 * A, A], strict=True):
        model.line_load(bar, fx=rho * area * omega**2 * fk.X)
    model.fix(1)
    model.load(3, Fx=m * omega**2 * L)
    return model


@sheet.exercise(
    points=4,
    given={"L": [0.6, 0.7, 0.8, 0.9], "m": [0.4, 0.5, 0.6, 0.8], "omega": [150, 180, 210, 240]},
    given_units={"L": "m", "m": "kg", "omega": "rad/s"},
    unit="mm",
    hints=[
        r"Each element carries $\rho \omega^2 X$ times its own area, which is a linear load.",
        r"The sample pulls on node 3 with the force $m \omega^2 L$. Work in N, m and kg.",
    ],
    figure=_centrifuge,
    alt="A stepped arm held at its axis, under outward loads and an outward force at its tip.",
)
def centrifuge(L: float, m: float, omega: float) -> Any:
    r"""The arm of a centrifuge has the length $L$ and spins at $\omega$ about node 1. It is of
    aluminium, with $E = 70$ GPa and $\rho = 2700$ kg/m³. Its outer half has the area $A = 400$ mm²
    and its inner half $2A$. A sample of mass $m$ sits at the tip.

    With one element for each half, how far does the tip move outwards?
    """
    data = {"L": L, "m": m, "omega": omega, E: 70e9, rho: 2700, A: 400e-6}
    return 1000 * _centrifuge().subs(data).solve().displacement(3, "ux")


@sheet.exercise(
    points=4,
    partial_credit=True,
    tests=[([0, 2], [3, 3]), ([0, 1, 3], [0, 6, 2]), ([1, 1.5, 3, 4], [2, -1, 4, 5])],
    hidden_tests=[([-2, 0, 0.5, 3, 7], [1, 0, 8, 3, -4]), ([0, 0.3, 0.4], [5, 7, 11])],
    hints=["Lesson 05 gives the two nodal loads of one element. Add them up where elements meet."],
)
def load_vector(X: list[float], f: list[float]) -> Any:
    """A rod has its nodes at the increasing positions in the list `X`, with one element between
    each node and the next. A distributed load has the values in the list `f` at those nodes, and
    is linear between them.

    Write a function that returns the equivalent nodal loads, one for each node.
    """
    F = np.zeros(len(X))
    for e in range(len(X) - 1):
        h = X[e + 1] - X[e]
        F[e] += h * (2 * f[e] + f[e + 1]) / 6
        F[e + 1] += h * (f[e] + 2 * f[e + 1]) / 6
    return F
