"""Homework for lessons 03 to 05: bar elements, virtual work and densities."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.captions import captioned
from femkit.course.worked import filled

sheet = fk.Sheet(
    "homework2",
    title="Homework 2 · Bars and virtual work",
    introduction="This sheet goes with lessons 03 to 05. All elements are linear bar elements. "
    "Forces and displacements are positive along $+X$.",
)
E, A, L, P, b, d, f, h, m, rho, omega = fk.symbols("E A L P b d f h m rho omega")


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
    solution=r"""Each node takes the load weighted by its own shape function, $N_1 = 1 - x/h$ or
    $N_2 = x/h$. The distributed load is $2fx/h$ up to $x = h/2$. Where the force acts, $N_1 = 1/4$
    and $N_2 = 3/4$. So

    $$F_1 = \int_0^{h/2} \left(1 - \frac{x}{h}\right) \frac{2fx}{h} \, dx + \frac{P}{4}
    = \boxed{\frac{fh}{6} + \frac{P}{4}}, \qquad
    F_2 = \int_0^{h/2} \frac{x}{h} \, \frac{2fx}{h} \, dx + \frac{3P}{4}
    = \boxed{\frac{fh}{12} + \frac{3P}{4}}.$$

    As a check, they add up to the whole load, $fh/4 + P$.""",
)
def nodal_loads() -> Any:
    r"""An element of length $h$ carries a distributed load on its first half only, which rises
    linearly from zero at $x = 0$ to $f$ at $x = h/2$. A force $P$ acts at $x = 3h/4$.

    Find its equivalent nodal loads $[F_1, F_2]$.
    """
    return _partly_loaded().assemble().F


def _between_walls(length: Any = L) -> fk.Model:
    model = fk.Model({1: 0, 2: length, 3: 3 * length})
    model.add(fk.Bar((1, 2), E=E, A=2 * A))
    model.line_load(model.add(fk.Bar((2, 3), E=E, A=A)), fx=f)
    model.fix([1, 3])
    model.load(2, Fx=P)
    return model


def _reaction_worked(P: float, f: float, L: float) -> list[Any]:
    share = f * L
    end = r"""So $u_2 = 2L (P + fL)/(5EA)$. The reaction is the third row of
    $\mathbf{Ka} - \mathbf F$, in which $EA$ cancels. With $fL = @f \cdot @L = @share$ kN,

    $$R_3 = -\frac{EA}{2L} u_2 - fL = -\frac{P + fL}{5} - fL
    = -\frac{@P + @share}{5} - @share = \boxed{@R} \text{ kN}.$$"""
    return [
        r"""The load on the second element, $2fL$ in all, goes half to each of its nodes. The half
        at node 3 moves nothing, but the wall must still carry it. Work in symbols first.""",
        fk.steps(_between_walls(), only=["assembly", "loads", "supports"]),
        filled(end, P=P, f=f, L=L, share=share, R=-(P + share) / 5 - share),
    ]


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
    figure=lambda L: captioned(_between_walls(L), "Lengths in m"),
    alt="A stepped rod between two walls, with a force at the step and a load on its longer part.",
    solution=_reaction_worked,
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
    solution=lambda: [
        r"""The elements have the stiffnesses $3EA/L$, $2EA/L$ and $EA/L$. The jack makes $u_4$
        known, so its column of $\mathbf K$ moves to the right side and acts there as a load.""",
        fk.steps(_pulled(), only=["loads", "supports"]),
        r"""Their determinant is $5 \cdot 3 - 2 \cdot 2 = 11$ times $(EA/L)^2$, and they give

        $$u_2 = \boxed{\frac{3fL^2}{22EA} + \frac{2d}{11}}, \qquad
        u_3 = \boxed{\frac{fL^2}{11EA} + \frac{5d}{11}}.$$""",
    ],
)
def moved_support() -> Any:
    r"""Three elements of length $L$ and modulus $E$ have the areas $3A$, $2A$ and $A$. The first
    carries a uniform load $f$ per unit length. Node 1 is held, and a jack moves node 4 by $d$.

    Find $[u_2, u_3]$.
    """
    return _pulled().solve().displacement([2, 3], "ux").tolist()


def _horn() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.body_load(model.add(fk.Bar((1, 2), E=E, A=A * (1 + fk.X / h) ** 2)), fx=b)
    return model


@sheet.exercise(
    points=4,
    partial_credit=True,
    hints=[r"The area stands in both terms of the density: the load is $b$ times the area."],
    mistakes={
        "The sum of the loads is right, but the thick end takes more than half.": (
            7 * E * A / (3 * h) * sp.Matrix([[1, -1], [-1, 1]]),
            7 * b * A * h / 6 * sp.Matrix([1, 1]),
        ),
    },
    figure=_horn,
    alt="One bar element that widens from node 1 to node 2, under a body force along its axis.",
    solution=r"""With the area $A_x = A\,(1 + x/h)^2$, the density is
    $\delta w = -\delta u' \, E A_x \, u' + \delta u \, b A_x$. The shape functions $1 - x/h$ and
    $x/h$ have the constant slopes $-1/h$ and $1/h$, so the stiffness needs only the volume,
    $\int_0^h A (1 + x/h)^2 \, dx = 7Ah/3$:

    $$\mathbf K = \frac{E}{h^2} \cdot \frac{7Ah}{3} \begin{bmatrix} 1 & -1 \\ -1 & 1 \end{bmatrix}
    = \boxed{\frac{7EA}{3h} \begin{bmatrix} 1 & -1 \\ -1 & 1 \end{bmatrix}}.$$

    In the loads, the area stays under the integral with each shape function. With $s = x/h$,

    $$\mathbf F = bAh \int_0^1 \begin{bmatrix} 1 - s \\ s \end{bmatrix} (1 + s)^2 \, ds
    = \boxed{\frac{bAh}{12} \begin{bmatrix} 11 \\ 17 \end{bmatrix}}.$$

    As a check, the two loads add up to $b$ times the volume, and the thick end takes more.""",
)
def conical_element() -> Any:
    r"""An element of length $h$ and modulus $E$ is cut from a cone, so its area is
    $A\,(1 + x/h)^2$. A body force $b$ per unit volume acts along it.

    Start from the density of virtual work, and find the pair `(K, F)`: the $2 \times 2$ stiffness
    matrix and the two nodal loads.
    """
    system = _horn().assemble()
    return system.K, system.F


def _centrifuge(length: Any = L) -> fk.Model:
    model = fk.Model({1: 0, 2: length / 2, 3: length})
    arm = model.add([fk.Bar((1, 2), E=E, A=2 * A), fk.Bar((2, 3), E=E, A=A)])
    for bar, area in zip(arm, [2 * A, A], strict=True):
        model.line_load(bar, fx=rho * area * omega**2 * fk.X)
    model.fix(1)
    model.load(3, Fx=m * omega**2 * L)
    return model


def _spinning(L: float, m: float, omega: float) -> fk.Model:
    return _centrifuge().subs({"L": L, "m": m, "omega": omega, E: 70e9, rho: 2700, A: 400e-6})


def _stretch(L: float, m: float, omega: float) -> Any:
    """In mm."""
    return 1000 * _spinning(L, m, omega).solve().displacement(3, "ux")


def _centrifuge_worked(L: float, m: float, omega: float) -> list[Any]:
    h, f, pull = L / 2, 2700 * 400e-6 * omega**2 * L, m * omega**2 * L
    F2, F3 = h * f / 3 + h * (f + f) / 6, h * (f / 2 + 2 * f) / 6 + pull
    k = 70e9 * 400e-6 / h
    idea = r"""Each unit of length carries $\rho \omega^2 X$ times its area. Work in N, m and kg,
    and let $f = \rho A \omega^2 L = @f$ N/m. The load rises from 0 to $f$ on the inner element, and
    from $f/2$ to $f$ on the outer one. A load that rises from $f_1$ to $f_2$ gives its nodes
    $h (2f_1 + f_2)/6$ and $h (f_1 + 2f_2)/6$, where $h = @h$ m. The sample adds
    $m \omega^2 L = @pull$ N at node 3."""
    end = r"""The outer element has the stiffness $k = EA/h = @k$ N/m, and the inner one $2k$. The
    sum of the two equations gives $u_2$, and the second one then gives $u_3$:

    $$u_3 = \frac{F_2 + F_3}{2k} + \frac{F_3}{k}
    = \frac{@F2 + @F3}{2 \cdot @k} + \frac{@F3}{@k} = @u \text{ m},$$

    which is $\boxed{@mm}$ mm."""
    u = (F2 + F3) / (2 * k) + F3 / k
    return [
        filled(idea, f=f, h=h, pull=pull),
        fk.steps(_spinning(L, m, omega), only=["loads", "supports"]),
        filled(end, k=k, F2=F2, F3=F3, u=u, mm=1000 * u),
    ]


@sheet.exercise(
    points=4,
    given={"L": [0.6, 0.7, 0.8, 0.9], "m": [0.4, 0.5, 0.6, 0.8], "omega": [150, 180, 210, 240]},
    given_units={"L": "m", "m": "kg", "omega": "rad/s"},
    unit="mm",
    hints=[
        r"Each element carries $\rho \omega^2 X$ times its own area, which is a linear load.",
        r"The sample pulls on node 3 with the force $m \omega^2 L$. Work in N, m and kg.",
    ],
    mistakes=lambda L, m, omega: {
        "That is the arm alone. The sample pulls on its tip too.": _stretch(L, 0, omega),
        "That is the sample alone. The arm's own mass is a load too.": (
            _stretch(L, m, omega) - _stretch(L, 0, omega)
        ),
    },
    figure=lambda L: captioned(_centrifuge(L), "Lengths in m"),
    alt="A stepped arm held at its axis, under outward loads and an outward force at its tip.",
    solution=_centrifuge_worked,
)
def centrifuge(L: float, m: float, omega: float) -> Any:
    r"""The arm of a centrifuge has the length $L$ and spins at $\omega$ about node 1. It is of
    aluminium, with $E = 70$ GPa and $\rho = 2700$ kg/m³. Its outer half has the area $A = 400$ mm²
    and its inner half $2A$. A sample of mass $m$ sits at the tip.

    With one element for each half, how far does the tip move outwards?
    """
    return _stretch(L, m, omega)


@sheet.exercise(
    points=4,
    partial_credit=True,
    tests=[([0, 2], [3, 3]), ([0, 1, 3], [0, 6, 2]), ([1, 1.5, 3, 4], [2, -1, 4, 5])],
    hidden_tests=[([-2, 0, 0.5, 3, 7], [1, 0, 8, 3, -4]), ([0, 0.3, 0.4], [5, 7, 11])],
    hints=["Lesson 05 gives the two nodal loads of one element. Add them up where elements meet."],
    solution=r"""On an element of length $h$, the load is $f = N_1 f_1 + N_2 f_2$. The integral of
    $N_1^2$ or $N_2^2$ is $h/3$, and that of $N_1 N_2$ is $h/6$. So the element gives its nodes

    $$F_1 = \frac{h}{6} (2f_1 + f_2), \qquad F_2 = \frac{h}{6} (f_1 + 2f_2).$$

    Go through the elements, each with its own $h$, and add these into an array of zeros. An inner
    node gets a share from both sides. As a check, the entries must add up to the area under the
    graph of $f$.""",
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
