"""Homework for lessons 06 to 09: shafts, convergence, beams and mixed structures."""

from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

import femkit as fk
from femkit.course.captions import captioned
from femkit.course.worked import filled

sheet = fk.Sheet(
    "homework3",
    title="Homework 3 · Shafts, beams and mixed structures",
    introduction="This sheet goes with lessons 06 to 09. Beams lie in the $xy$ plane, with "
    "upwards and anticlockwise positive.",
)
E, G, I, J, J1, J2, L, M, P, a, b, f, h, k, m0 = fk.symbols("E G I J J1 J2 L M P a b f h k m0")


def _stepped() -> fk.Model:
    model = fk.Model({1: 0, 2: a, 3: a + b})
    model.add([fk.Shaft((1, 2), G=G, J=J1), fk.Shaft((2, 3), G=G, J=J2)])
    model.fix([1, 3])
    model.load(2, Mx=M)
    return model


def _degrees(M: float, d1: float, d2: float) -> float:
    sections = {J1: np.pi * d1**4 / 32, J2: np.pi * d2**4 / 32}
    model = _stepped().subs({"M": 1000 * M, G: 80e3, a: 600, b: 400} | sections)
    return float(np.degrees(model.solve().displacement(2, "rx")))


def _shaft_sketch(d1: float, d2: float) -> Axes:
    model = _stepped().subs({a: 600, b: 400, J1: d1**4, J2: d2**4, G: 1})  # J sets the thickness
    ax = captioned(model, "Lengths and diameters in mm", labels=False)
    for middle, d in [(300, d1), (800, d2)]:
        ax.annotate(f"Ø {d}", (middle, 0), (0, 22), textcoords="offset points", ha="center")
    return ax


def _shaft_worked(M: float, d1: float, d2: float) -> str:
    J1, J2 = np.pi * d1**4 / 32, np.pi * d2**4 / 32
    k1, k2 = 80e3 * J1 / 600, 80e3 * J2 / 400
    turn = 1000 * M / (k1 + k2)
    text = r"""The step is the only node that turns, and it twists both parts. So their stiffnesses
    $GJ/h$ add. Work in N and mm:

    $$J_1 = \frac{\pi \cdot @d1^4}{32} = @J1 \text{ mm}^4, \qquad
    k_1 = \frac{80000 \cdot @J1}{600} = @k1 \text{ N mm},$$

    $$J_2 = \frac{\pi \cdot @d2^4}{32} = @J2 \text{ mm}^4, \qquad
    k_2 = \frac{80000 \cdot @J2}{400} = @k2 \text{ N mm}.$$

    The one equation is $(k_1 + k_2) \, \theta_2 = M$, and it gives radians:

    $$\theta_2 = \frac{@M}{@k1 + @k2} = @turn.$$

    That is $@turn \cdot 180/\pi = \boxed{@degrees}$ degrees."""
    parts = {"d1": d1, "d2": d2, "J1": J1, "J2": J2, "k1": k1, "k2": k2}
    return filled(text, **parts, M=1000 * M, turn=turn, degrees=np.degrees(turn))


@sheet.exercise(
    points=3,
    given={"M": [600, 750, 900, 1100], "d1": [30, 32, 35, 38], "d2": [40, 42, 45, 48]},
    given_units={"M": "N m", "d1": "mm", "d2": "mm"},
    unit="degrees",
    partial_credit={"known mistake 1": 0.5},
    hints=[r"Each part is a spring of stiffness $GJ/h$, with $J = \pi d^4/32$. Work in N and mm."],
    mistakes=lambda M, d1, d2: {"That is in radians.": np.radians(_degrees(M, d1, d2))},
    figure=_shaft_sketch,
    alt="A shaft of two parts, clamped at both ends, with a torque M where the parts meet.",
    solution=_shaft_worked,
)
def stepped_shaft(M: float, d1: float, d2: float) -> float:
    r"""A solid steel shaft ($G = 80\,000$ N/mm²) is clamped at both ends. Its left part has the
    length $a = 600$ mm and the diameter $d_1$, and its right part the length $b = 400$ mm and the
    diameter $d_2$. A torque $M$ acts at the step.

    Through what angle does the step turn?
    """
    return _degrees(M, d1, d2)


def _stirrer() -> fk.Model:
    model = fk.Model({1: 0, 2: L / 2, 3: L})
    model.line_load(model.add(fk.Shaft((1, 2, 3), G=G, J=J)), mx=m0 * fk.X**2 / L**2)
    model.fix(1)
    return model


@sheet.exercise(
    points=3,
    partial_credit=True,
    hints=[r"Put $\varphi = N_2 \theta_2 + N_3 \theta_3$ into the density of lesson 06."],
    mistakes={
        "Those are the exact values. One quadratic element misses the middle one.": (
            m0 * L**2 / (192 * G * J) * sp.Matrix([31, 48])
        ),
    },
    figure=_stirrer,
    alt="A clamped shaft of three nodes, under a distributed torque that grows towards its end.",
    solution=lambda: [
        r"""With $s = X/L$, the free nodes have the shape functions $N_2 = 4s (1 - s)$ and
        $N_3 = s (2s - 1)$. The stiffnesses are $K_{ij} = \int GJ N_i' N_j' \, dX$, and the loads
        are the torque weighted by the same functions:

        $$F_2 = m_0 L \int_0^1 4s^3 (1 - s) \, ds = \frac{m_0 L}{5}, \qquad
        F_3 = m_0 L \int_0^1 s^3 (2s - 1) \, ds = \frac{3 m_0 L}{20}.$$""",
        fk.steps(_stirrer(), only="supports"),
        r"""They give

        $$\theta_2 = \boxed{\frac{13 m_0 L^2}{80GJ}}, \qquad
        \theta_3 = \boxed{\frac{m_0 L^2}{4GJ}}.$$

        The free end is exact. In the middle the exact factor is $31/192 = 0.16146$, where the
        element has $13/80 = 0.1625$.""",
    ],
)
def quadratic_shaft() -> Any:
    r"""A shaft (shear modulus $G$, polar moment $J$, length $L$) is clamped at $X = 0$. It carries
    the torque $m = m_0\, X^2/L^2$ per unit length.

    With one quadratic element, find the rotations $[\theta_2, \theta_3]$ of its middle and of its
    free end.
    """
    return _stirrer().solve().displacement([2, 3], "rx").tolist()


def _off_centre() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.point_load(model.add(fk.Beam((1, 2), E=E, I=I)), at=h / 3, Fy=-P)
    return model


@sheet.exercise(
    points=2,
    partial_credit={"parts": 1, "sign": 0.5},
    hints=[r"The force does the virtual work $-P\, \delta v(h/3)$."],
    mistakes={
        "That is the lever rule. Use the beam's own shape functions.": (
            -P / 3 * sp.Matrix([2, 0, 1, 0])
        ),
    },
    figure=_off_centre,
    alt="One beam element with a downward force P at a third of its length.",
    solution=r"""The force does the virtual work $-P \, \delta v(h/3)$, so each unknown takes $-P$
    times its own shape function at that point. With $s = x/h$, these are

    $$N_1 = 1 - 3s^2 + 2s^3, \qquad N_2 = hs (1 - s)^2, \qquad
    N_3 = 3s^2 - 2s^3, \qquad N_4 = -hs^2 (1 - s).$$

    At $s = 1/3$ they give

    $$\mathbf F = \boxed{-\frac{P}{27} \begin{bmatrix} 20 \\ 4h \\ 7 \\ -2h \end{bmatrix}}.$$

    As a check, the two forces add up to $-P$, and the four loads have the same moment about node 1
    as the force: $-P (4h + 7h - 2h)/27 = -Ph/3$.""",
)
def force_between_nodes() -> Any:
    r"""A force $P$ acts downwards on a beam element of length $h$, at $x = h/3$.

    Find the four equivalent nodal loads, in the order of the unknowns
    $v_1, \theta_1, v_2, \theta_2$.
    """
    return _off_centre().assemble().F


_SPANS = [fk.Beam((1, 2), E=E, I=I), fk.Beam((2, 3), E=E, I=I)]


def _two_spans(a: Any = a, b: Any = b) -> fk.Model:
    model = fk.Model({1: 0, 2: a, 3: a + b})
    model.add(_SPANS)
    model.fix(1)
    model.fix([2, 3], "uy")
    model.line_load(_SPANS[1], fy=-f)
    return model


def _moment_worked(a: float, b: float, f: float) -> list[Any]:
    end_moment = f * b**2 / 12
    turn = -1.5 * end_moment / (4 / a + 3 / b)
    idea = r"""Take one element for each span, so that only $\theta_2$ and $\theta_3$ are free. $EI$
    cancels from the moment, so put $EI = 1$, and work in kN and m. The load gives the nodes of the
    second span the moments $\mp fb^2/12$, where $fb^2/12 = @f \cdot @b^2/12 = @end$."""
    end = r"""Take half of the second equation from the first, which removes $\theta_3$:

    $$\theta_2 = -\frac{fb^2/8}{4/a + 3/b} = -\frac{1.5 \cdot @end}{4/@a + 3/@b} = @turn.$$

    The first span has no load, so its cubic is exact, and $M = EI \, v''$ there. At its right end,

    $$M = \frac{4EI}{a} \, \theta_2 = \frac{4}{@a} \cdot (@turn) = \boxed{@M} \text{ kN m}.$$

    The beam hogs over the support."""
    return [
        filled(idea, f=f, b=b, end=end_moment),
        fk.steps(_two_spans().subs({"a": a, "b": b, "f": f, E: 1, I: 1}), only="supports"),
        filled(end, a=a, b=b, end=end_moment, turn=turn, M=4 * turn / a),
    ]


@sheet.exercise(
    points=4,
    given={"a": [3, 3.5, 4, 4.5], "b": [5, 5.5, 6, 7], "f": [8, 12, 14, 18]},
    given_units={"a": "m", "b": "m", "f": "kN/m"},
    unit="kN m",
    partial_credit={"sign": 0.5},
    hints=[
        r"The unknowns are $\theta_2$ and $\theta_3$, and $EI$ cancels from the moment.",
        r"The left span has no load, so $M = EI\, v''$ is exact there.",
    ],
    mistakes=lambda a, b, f: {
        "That is for a clamp at node 2, but the node turns.": -f * b**2 / 8,
        "That is EI v'' of the cubic in the loaded span, which is not exact. Use the other span.": (
            f * b**2 / 12 - f * b**3 / (8 * b + 6 * a)
        ),
    },
    figure=lambda a, b: captioned(_two_spans(a, b), "Lengths in m"),
    alt="A beam clamped on the left and on two more supports, with a load on its right span.",
    solution=_moment_worked,
)
def support_moment(a: float, b: float, f: float) -> Any:
    r"""A uniform beam is clamped at node 1 and rests on supports at nodes 2 and 3. Its spans are
    $a$ and $b$. The second span alone carries a uniform downward load $f$ per unit length.

    Find the bending moment in the beam at node 2, with sagging positive.
    """
    solution = _two_spans().subs({"a": a, "b": b, "f": f, E: 1, I: 1}).solve()
    return solution.force(_SPANS[1], "M", at=0)


def _springboard() -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (3 * L, 0), 4: (L, -L / 2)})
    model.add([*_SPANS, fk.Spring((4, 2), k=k, dof="uy")])
    model.fix([1, 4], "uy")
    model.load(3, Fy=-P)
    return model


@sheet.exercise(
    points=4,
    partial_credit={"sign": 0.5, "known mistake 1": 0.25},
    hints=[r"Use two beam elements and a spring. Check your formula for a very large $k$."],
    mistakes={
        "That is for a rigid support. The spring gives too.": -4 * P * L**3 / (E * I),
        "The spring's motion tilts the board, so the tip sinks further than node 2.": (
            -3 * P / k - 4 * P * L**3 / (E * I)
        ),
    },
    figure=_springboard,
    alt="A board pinned on the left, on a spring at a third of its length, loaded at its tip.",
    solution=lambda: [
        r"""Take beam elements of the lengths $L$ and $2L$. The spring adds $k$ to the diagonal
        entry of $v_2$. The loads act at nodes, so the result is exact.""",
        fk.steps(_springboard(), only=["supports", "solution"]),
        r"""Statics gives a check. The spring carries $3P$ and sinks by $3P/k$, which tilts the
        board and lowers its tip by three times as much. Bending adds the rest, which is all that
        remains for a very large $k$:

        $$v_3 = \boxed{-\frac{9P}{k} - \frac{4PL^3}{EI}}.$$""",
    ],
)
def springboard() -> Any:
    r"""A diving board (modulus $E$, second moment of area $I$) has the length $3L$. It is pinned at
    node 1 and rests on a vertical spring of stiffness $k$ at node 2, a distance $L$ from the pin.
    A diver of weight $P$ stands at the tip, node 3.

    Find $v_3$.
    """
    return _springboard().solve().displacement(3, "uy")


@sheet.exercise(
    points=4,
    partial_credit=True,
    tests=[([2.0], [1.0]), ([1.0, 1.0], [2.0, 1.0]), ([0.5, 1.5, 1.0], [9.0, 4.0, 2.0])],
    hidden_tests=[([1.0, 2.0, 0.5, 0.8], [3.0, 7.0, 2.0, 1.0]), ([0.4] * 6, [8, 6, 5, 3, 2, 1])],
    hints=[
        "Element `e` has the unknowns `2 * e` to `2 * e + 3`, counted from 0.",
        "Assemble, strike out the first two rows and columns, and use `np.linalg.solve`.",
    ],
    solution=r"""Each node has a deflection and a rotation, so $n$ elements have $2 (n + 1)$
    unknowns. Counted from 0, element $e$ has those from $2e$ to $2e + 3$. Add the beam matrix of
    each element there, with its own $h$ and $EI$. Neighbours overlap in a 2×2 block.

    The force goes into the last entry but one, since the last is a moment. The clamp strikes out
    the first two rows and columns. Solve the rest, and return the last entry but one. As a check,
    one element must give $h^3/(3EI)$.""",
)
def stepped_cantilever(lengths: list[float], EI: list[float]) -> Any:
    """A cantilever is made of beam elements in a row. The lists `lengths` and `EI` give the length
    and the bending stiffness of each, starting at the clamp. A force of 1 acts upwards at the tip.

    Write a function that returns the deflection of the tip. Use numpy, and not `fk.Model`.
    """
    size = 2 * (len(lengths) + 1)  # a deflection and a rotation at each node
    K = np.zeros((size, size))
    for e, h in enumerate(lengths):
        beam = [
            [12, 6 * h, -12, 6 * h],
            [6 * h, 4 * h**2, -6 * h, 2 * h**2],
            [-12, -6 * h, 12, -6 * h],
            [6 * h, 2 * h**2, -6 * h, 4 * h**2],
        ]
        K[2 * e : 2 * e + 4, 2 * e : 2 * e + 4] += EI[e] / h**3 * np.array(beam)
    F = np.zeros(size)
    F[-2] = 1
    a = np.linalg.solve(K[2:, 2:], F[2:])  # the clamp holds the first two unknowns
    return a[-2]
