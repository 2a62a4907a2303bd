"""Homework for lessons 12 and 13: trusses and frames."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.captions import captioned
from femkit.course.worked import filled, table

sheet = fk.Sheet(
    "homework5",
    title="Homework 5 · Trusses and frames",
    introduction="This sheet goes with lessons 12 and 13. X points to the right and Y upwards. "
    "Tension, and anticlockwise rotations and moments, are positive.",
)
E, A, A_b, I, L, H, P, q, d = fk.symbols("E A A_b I L H P q d")


def fan() -> fk.Model:
    model = fk.Model({1: (-4 * L, 0), 2: (-4 * L, 3 * L), 3: (0, 3 * L), 4: (0, 0)})
    model.add(fk.Bar([(1, 4), (2, 4), (3, 4)], E=E, A=A))
    model.fix([1, 2, 3])
    return model


@sheet.exercise(
    points=2,
    figure=fan,
    alt="A level bar, a diagonal and an upright bar run from three pins to node 4.",
    hints=[r"A bar of length $h$ and direction $\mathbf n$ adds $(EA/h)\,\mathbf{nn}^\mathsf{T}$."],
    mistakes=lambda: {
        "The diagonal falls to the right, so its cosine and sine have opposite signs.": (
            fan().assemble().reduced().K.applyfunc(abs)
        ),
    },
    partial_credit=True,
    solution=lambda: [
        r"""A bar of length $h$ resists only along its own direction $\mathbf n$, so it adds
        $(EA/h) \, \mathbf{nn}^\mathsf{T}$ at node 4.""",
        fk.steps(fan(), only="elements"),
        r"""The pins hold all other unknowns. Add up the entries that belong to $u_4$ and $v_4$:

        $$\mathbf K = \frac{EA}{L} \begin{bmatrix} 1/4 + 16/125 & -12/125 \\
        -12/125 & 9/125 + 1/3 \end{bmatrix}
        = \boxed{\frac{EA}{1500L} \begin{bmatrix} 567 & -144 \\ -144 & 608 \end{bmatrix}}.$$""",
    ],
)
def joint_stiffness() -> sp.Matrix:
    """Three bars of modulus $E$ and area $A$ join node 4, at the origin, to pins at $(-4L, 0)$,
    $(-4L, 3L)$ and $(0, 3L)$.

    Find the 2×2 stiffness matrix for $(u_4, v_4)$.
    """
    return fan().assemble().reduced().K


def jib(L: Any, H: Any, E: Any, A: Any, P: Any) -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (2 * L, 0), 4: (0, H), 5: (L, H)})
    model.add(fk.Bar([(1, 2), (2, 3), (4, 5), (4, 2), (2, 5), (5, 3)], E=E, A=A))
    model.fix([1, 4])
    model.load(3, Fy=-P)
    return model


def crane_worked(L: float, H: float, A: float, P: float) -> list[str]:
    diagonal = np.hypot(L, H)
    h = np.array([diagonal, L, L, H, diagonal, L])
    N = P / H * np.array([diagonal, -L, L, -H, diagonal, -2 * L])
    works = N**2 * h / (210e3 * A)
    idea = r"""The truss is determinate, so equilibrium alone gives its forces. Go from the tip,
    through nodes 3, 5 and 2. Each diagonal has the length $d = \sqrt{@L^2 + @H^2} = @d$ mm, and
    carries the whole of $P$ in its vertical component."""
    end = r"""The work of the load, $-Pv_3/2$, equals the strain energy, which is half the sum of
    the last row. So

    $$v_3 = -\frac{1}{P} \sum \frac{N^2 h}{EA} = -\frac{@work}{@P} = \boxed{@v} \text{ mm}.$$

    A model of six `fk.Bar` elements gives the same."""
    rows = {
        "Bar": ["5–3", "2–3", "4–5", "2–5", "4–2", "1–2"],
        "$N/P$": ["$d/H$", "$-L/H$", "$L/H$", "$-1$", "$d/H$", "$-2L/H$"],
        "Force $N$, in N": N,
        "Length $h$, in mm": h,
        "$N^2h/(EA)$, in N mm": works,
    }
    return [
        filled(idea, L=L, H=H, d=diagonal),
        table(rows),
        filled(end, work=works.sum(), P=P, v=-works.sum() / P),
    ]


@sheet.exercise(
    points=2,
    given={"L": [2000, 2400, 3000], "H": [1200, 1500], "A": [600, 800], "P": [12000, 15000, 18000]},
    given_units={"L": "mm", "H": "mm", "A": "mm²", "P": "N"},
    unit="mm",
    figure=lambda L, H: captioned(jib(L, H, E, A, P), "Lengths in mm"),
    alt="A cantilever truss of six bars on two pins, with the force P at its tip, node 3.",
    hints=[r"The truss is determinate. Check femkit with $P\,|v_3| = \sum N^2 h/(EA)$."],
    partial_credit={"sign": 0.5},
    solution=crane_worked,
)
def crane(L: float, H: float, A: float, P: float) -> float:
    """The jib of a crane has the nodes 1 $(0, 0)$, 2 $(L, 0)$, 3 $(2L, 0)$, 4 $(0, H)$ and
    5 $(L, H)$. Its bars are 1–2, 2–3, 4–5, 4–2, 2–5 and 5–3, each with the area $A$ and
    $E$ = 210 000 N/mm². Nodes 1 and 4 are pinned.

    The force $P$ acts downwards at node 3. Find the displacement $v_3$.
    """
    return jib(L, H, 210e3, A, P).solve().displacement(3, "uy")


def pyramid() -> tuple[fk.Model, fk.Bar]:
    feet = {1: (3 * L, 0, 0), 2: (0, 0, 3 * L), 3: (-3 * L, 0, 0), 4: (0, 0, -3 * L)}
    model = fk.Model(feet | {5: (0, 4 * L, 0)})
    legs = model.add(fk.Bar([(foot, 5) for foot in feet], E=E, A=A))
    model.fix([2, 3, 4])
    model.fix(1, "ux", "uz", uy=-d)
    return model, legs


@sheet.exercise(
    points=3,
    figure=lambda: pyramid()[0],
    alt="Four legs rise from four pins to one apex, node 5. The pin at node 1 sinks by d.",
    hints=['`model.fix(1, "ux", "uz", uy=-d)` prescribes the settlement.'],
    mistakes={"That would hold if the apex stayed where it was.": 4 * E * A * d / (25 * L)},
    solution=r"""Each leg has the length $5L$ and the stiffness $k = EA/(5L)$. The first points
    from its pin along $\mathbf n = (-3, 4, 0)/5$. If the apex were held, the settlement would
    stretch that leg by $4d/5$, and it would pull on the apex with $-(4kd/5) \, \mathbf n$. That is
    the load. In the sum of $k \, \mathbf{nn}^\mathsf{T}$ over the legs, all mixed terms cancel:

    $$\frac{k}{25} \begin{bmatrix} 18 & 0 & 0 \\ 0 & 64 & 0 \\ 0 & 0 & 18 \end{bmatrix}
    \begin{bmatrix} u_5 \\ v_5 \\ w_5 \end{bmatrix}
    = \frac{kd}{25} \begin{bmatrix} 12 \\ -16 \\ 0 \end{bmatrix}.$$

    So $u_5 = 2d/3$, $v_5 = -d/4$ and $w_5 = 0$. The leg's elongation is $\mathbf n$ times the
    motion of the apex relative to the pin, and its force is

    $$N = \frac{EA}{5L} \left(-\frac{3}{5} \cdot \frac{2d}{3}
    + \frac{4}{5} \left(d - \frac{d}{4}\right)\right) = \boxed{\frac{EAd}{25L}}.$$

    As a check, the unloaded apex balances only if all four legs carry forces of one size, in turn
    tension and compression. So each takes up a quarter of the $4d/5$.""",
)
def sinking_foot() -> sp.Expr:
    """Four bars of modulus $E$ and area $A$ join the apex $(0, 4L, 0)$ to pins at $(3L, 0, 0)$,
    $(0, 0, 3L)$, $(-3L, 0, 0)$ and $(0, 0, -3L)$. There is no load.

    The first pin sinks by $d$. Find the axial force in the bar that stands on it.
    """
    model, legs = pyramid()
    return model.solve().force(legs[0], "N")


def porch(EA: Any) -> tuple[fk.Model, fk.Frame]:
    model = fk.Model({1: (0, 0), 2: (0, H), 3: (L, H)})
    members = model.add(fk.Frame([(1, 2), (2, 3)], E=1, A=EA, I=E * I))
    model.fix(1)
    model.fix(3, "ux", "uy")
    model.line_load(members[1], fy=-q)
    return model, members[1]


@sheet.exercise(
    points=3,
    figure=lambda: porch(EA=1)[0],
    alt="A clamped column carries one end of a loaded beam, whose other end is pinned.",
    hints=[r"If nothing stretches, only $\theta_2$ and $\theta_3$ are left."],
    mistakes={
        "The column is not a clamp: it lets the knee turn.": -q * L**2 / 8,
        "That clamps the far end of the beam. A pin lets it turn.": -q * L**3 / (12 * (H + L)),
    },
    partial_credit={"sign": 0.5},
    solution=lambda: [
        r"""Since neither member stretches, the knee cannot move, and only the rotations $\theta_2$
        and $\theta_3$ are left. The load gives the ends of the beam the moments $\mp qL^2/12$.""",
        fk.steps(porch(sp.oo)[0], only=["assembly", "supports"]),
        r"""Take half of the second equation from the first. That leaves
        $(4EI/H + 3EI/L) \, \theta_2 = -qL^2/8$: the column and the beam share the moment of a clamp
        in proportion to their stiffnesses. The column has no load, so the moment at its top is
        $4EI \theta_2/H$. The knee passes it to the beam, where it hogs:

        $$M = -\frac{qL^2}{8} \cdot \frac{4/H}{4/H + 3/L} = \boxed{-\frac{qL^3}{2 (4L + 3H)}}.$$""",
    ],
)
def knee_moment() -> sp.Expr:
    """A column of height $H$ is clamped at its foot. Its top is joined rigidly to a beam of length
    $L$, whose far end is pinned. Both have the same bending stiffness, and neither stretches.

    The beam carries the downward load $q$ for each unit of length. Find its bending moment at the
    knee, positive when sagging.
    """
    model, beam = porch(E * A)
    return sp.limit(model.solve().force(beam, "M", at=0), A, sp.oo).factor()


def stayed(L: Any, H: Any, E: Any, areas: Any, I: Any, q: Any) -> tuple[fk.Model, fk.Bar]:
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (0, H)})
    beam = model.add(fk.Frame((1, 2), E=E, A=areas[0], I=I))
    stay = model.add(fk.Bar((3, 2), E=E, A=areas[1]))
    model.fix([1, 3])
    model.line_load(beam, fy=-q)
    return model, stay


def canopy_worked(L: float, H: float, A: float, q: float) -> list[Any]:
    h = np.hypot(L, H)
    c, s, k = L / h, H / h, 210e3 * A / h
    # With its rotation eliminated, the tip of the beam is two springs under the load 3qL/8.
    K = np.diag([210e3 * 2000 / L, 3 * 210e3 * 8e6 / L**3]) + k * np.outer([c, -s], [c, -s])
    u, v = np.linalg.solve(K, [0, -3 * q * L / 8])
    idea = r"""The stay compresses the beam, so the beam is a frame element. The stay is a bar of
    length $h = \sqrt{@L^2 + @H^2} = @h$ mm, with the stiffness $k = EA/h = @k$ N/mm and the
    direction $\mathbf n = (L, -H)/h = (@c, -@s)$. It adds $k \, \mathbf{nn}^\mathsf{T}$ at the tip.
    Work in N and mm."""
    end = r"""They give $u_2 = @u$ mm and $v_2 = @v$ mm. The stay stretches by $\mathbf n$ times
    that motion, so its force is

    $$N = @k \cdot (@c \cdot (@u) - @s \cdot (@v)) = \boxed{@N} \text{ N}.$$

    A rigid prop would take $3qL/8$, and need $@rigid$ N in the stay. This one gives way, and so
    takes less."""
    stay = {"k": k, "c": c, "s": s}
    return [
        filled(idea, L=L, H=H, h=h, **stay),
        fk.steps(stayed(L, H, 210e3, (2000, A), 8e6, q)[0], only="supports"),
        filled(end, u=u, v=v, **stay, N=k * (c * u - s * v), rigid=3 * q * L / (8 * s)),
    ]


@sheet.exercise(
    points=3,
    given={"L": [3000, 3500, 4000], "H": [1500, 2000], "A": [50, 80], "q": [3, 4, 5]},
    given_units={"L": "mm", "H": "mm", "A": "mm²", "q": "N/mm"},
    unit="N",
    figure=lambda L, H: captioned(stayed(L, H, E, (A_b, A), I, q)[0], "Lengths in mm"),
    alt="A loaded cantilever whose tip hangs from a sloping stay.",
    hints=["The beam is a `Frame`, because the stay compresses it. The stay is a `Bar`."],
    mistakes=lambda L, H, q: {
        "That is a rigid prop, but the stay stretches.": 3 * q * L / 8 * np.hypot(L, H) / H,
    },
    solution=canopy_worked,
)
def canopy(L: float, H: float, A: float, q: float) -> float:
    """A level beam of length $L$ is clamped to a wall. It has the area $A_b$ = 2000 mm² and
    $I$ = 8×10⁶ mm⁴. A stay of area $A$ joins its tip to a pin on the wall, at the height $H$ above
    the clamp. Both have $E$ = 210 000 N/mm².

    The beam carries the downward load $q$ for each unit of length. Find the force in the stay.
    """
    model, stay = stayed(L, H, 210e3, (2000, A), 8e6, q)
    return model.solve().force(stay, "N")


@sheet.exercise(
    points=4,
    tests=[((0, 0), (2, 0), 100, 8), ((0, 0), (3, 4), 500, 125)],
    hidden_tests=[((1, 2), (1, -1), 90, 27), ((2, 1), (-10, 6), 1300, 700)],
    hints=[r"Start in its own axes, then form $\mathbf T^\mathsf{T}\bar{\mathbf K}\mathbf T$."],
    partial_credit=True,
    solution=r"""In the element's own axes, stretching and bending do not affect each other. So its
    matrix $\bar{\mathbf K}$ has that of the bar in rows and columns 1 and 4, and that of the beam
    in 2, 3, 5 and 6. The two points give the length $h$ and the direction $(c, s)$. At each node,

    $$\begin{bmatrix} \bar u \\ \bar v \\ \theta \end{bmatrix}
    = \begin{bmatrix} c & s & 0 \\ -s & c & 0 \\ 0 & 0 & 1 \end{bmatrix}
    \begin{bmatrix} u \\ v \\ \theta \end{bmatrix}.$$

    $\mathbf T$ has that block twice on its diagonal, and
    $\mathbf K = \mathbf T^\mathsf{T} \bar{\mathbf K} \mathbf T$. As a check, a rigid translation in
    any direction must take no force.""",
)
def frame_matrix(start: Any, end: Any, EA: float, EI: float) -> np.ndarray:
    r"""Return the 6×6 stiffness matrix of a plane frame element from the point `start` to the point
    `end`, for $(u_1, v_1, \theta_1, u_2, v_2, \theta_2)$ in structural axes.

    Use numpy, and not femkit.
    """
    along = np.subtract(end, start)
    h = np.linalg.norm(along)
    c, s = along / h
    beam = [
        [12, 6 * h, -12, 6 * h],
        [6 * h, 4 * h**2, -6 * h, 2 * h**2],
        [-12, -6 * h, 12, -6 * h],
        [6 * h, 2 * h**2, -6 * h, 4 * h**2],
    ]
    stretching, bending = [0, 3], [1, 2, 4, 5]
    K_local = np.zeros((6, 6))
    K_local[np.ix_(stretching, stretching)] = EA / h * np.array([[1, -1], [-1, 1]])
    K_local[np.ix_(bending, bending)] = EI / h**3 * np.array(beam)
    T = np.zeros((6, 6))
    T[:3, :3] = T[3:, 3:] = [[c, s, 0], [-s, c, 0], [0, 0, 1]]
    return T.T @ K_local @ T
