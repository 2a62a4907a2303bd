"""Homework for lessons 12 and 13: trusses and frames."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet(
    "homework5",
    title="Homework 5 · Trusses and frames",
    introduction="This sheet goes with lessons 12 and 13. X points to the right and Y upwards. "
    "Tension, and anticlockwise rotations and moments, are positive.",
)
E, A, I, L, H, P, q, d = fk.symbols("E A I L H P q d")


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
    solution=r"""The level bar adds $EA/(4L)$ for $u_4$ and the upright one $EA/(3L)$ for $v_4$. The
    diagonal has $h = 5L$ and $\mathbf n = (4, -3)/5$.""",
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


@sheet.exercise(
    points=2,
    given={"L": [2000, 2400, 3000], "H": [1200, 1500], "A": [600, 800], "P": [12000, 15000, 18000]},
    given_units={"L": "mm", "H": "mm", "A": "mm²", "P": "N"},
    unit="mm",
    figure=lambda: jib(L, H, E, A, P),
    alt="A cantilever truss of six bars on two pins, with the force P at its tip, node 3.",
    hints=[r"The truss is determinate. Check femkit with $P\,|v_3| = \sum N^2 h/(EA)$."],
    partial_credit={"sign": 0.5},
    solution=r"""Find the six forces joint by joint, starting at the tip. The work of the load
    equals the strain energy, so $v_3 = -\sum N^2 h/(EAP)$.""",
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
    solution=r"""With no load, the apex balances only if legs 1 and 3 carry $N$ and legs 2 and 4
    carry $-N$. The settlement opens a gap of $4d/5$ along leg 1, and all four legs share in closing
    it: $4N \cdot 5L/(EA) = 4d/5$.""",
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
    mistakes={"The column is not a clamp: it lets the knee turn.": -q * L**2 / 8},
    partial_credit={"sign": 0.5},
    solution=r"""A clamp at the knee would take the moment $qL^2/8$. When the knee is let go, the
    column ($4EI/H$) and the beam ($3EI/L$) share that moment in proportion to their stiffnesses.
    The column's share is what remains, and it hogs.""",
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


@sheet.exercise(
    points=3,
    given={"L": [3000, 3500, 4000], "H": [1500, 2000], "A": [50, 80], "q": [3, 4, 5]},
    given_units={"L": "mm", "H": "mm", "A": "mm²", "q": "N/mm"},
    unit="N",
    figure=lambda: stayed(L, H, E, (fk.symbols("A_b"), A), I, q)[0],
    alt="A loaded cantilever whose tip hangs from a sloping stay.",
    hints=["The beam is a `Frame`, because the stay compresses it. The stay is a `Bar`."],
    mistakes=lambda L, H, q: {
        "That is a rigid prop, but the stay stretches.": 3 * q * L / 8 * np.hypot(L, H) / H,
    },
    solution=r"""Cut the stay, which has the length $h$ and the slope $s = H/h$, $c = L/h$. The load
    opens the cut by $sqL^4/(8EI)$. A unit force in the stay closes it by
    $s^2L^3/(3EI) + c^2L/(EA_b) + h/(EA)$. The force is the ratio of the two.""",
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
    solution="Place the matrices of the bar and the beam in one 6×6 matrix, and rotate it.",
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
