"""Homework on lessons 01 and 02: springs, potential energy and the stiffness matrix."""

from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

import femkit as fk
from femkit.course.captions import captioned
from femkit.course.rods import rod, springs
from femkit.course.worked import filled

sheet = fk.Sheet(
    "homework1",
    title="Homework 1 · Springs and the stiffness matrix",
    introduction="""This sheet is on lessons 01 and 02. Forces and displacements are positive to
the right, tension is positive, and a reaction is the force of a support on the structure.""",
)
E, A, L, P, k, k1, k2, P2, P3 = fk.symbols("E A L P k k1 k2 P2 P3")
u2, u3 = fk.unknowns("u2 u3")


def opposed() -> fk.Model:
    return springs({(1, 2): k, (2, 3): 2 * k, (3, 4): 3 * k}, [1, 4], forces={2: -P, 3: 2 * P})[0]


def unequal() -> fk.Model:
    return rod([3 * A, A], held=[1, 3], forces={2: P}, lengths=[L, 2 * L])[0]


def bridged() -> fk.Model:
    return springs({(1, 2): k, (2, 3): 2 * k, (3, 4): k, (2, 4): 4 * k}, held=[], forces={})[0]


@sheet.exercise(
    points=2,
    hints=["Add the energies of three springs and the potentials of two forces."],
    mistakes={
        "The force at node 2 points to the left: check the sign of its potential.": (
            k * u2**2 / 2 + k * (u3 - u2) ** 2 + 3 * k * u3**2 / 2 - P * u2 - 2 * P * u3
        ),
        "The spring on the right stores energy too.": (
            k * u2**2 / 2 + k * (u3 - u2) ** 2 + P * u2 - 2 * P * u3
        ),
    },
    figure=opposed,
    alt="Springs k, 2k and 3k between walls. P points left at node 2, and 2P right at node 3.",
    solution=r"""A spring stores half its stiffness times the square of its elongation. The walls
    hold nodes 1 and 4, so the three elongations are $u_2$, $u_3 - u_2$ and $-u_3$.

    The potential of a force is minus the force times its displacement, both counted to the right.
    That is $+Pu_2$ for the force $-P$ at node 2, and $-2Pu_3$ at node 3. The sum is

    $$\Pi = \boxed{\frac{1}{2} k u_2^2 + k (u_3 - u_2)^2 + \frac{3}{2} k u_3^2 + P u_2 - 2P u_3}.$$
    """,
)
def total_potential() -> sp.Expr:
    r"""Springs $k$, $2k$ and $3k$ lie in a row between two walls.

    Node 2 carries $P$ to the left, and node 3 carries $2P$ to the right. Write the total potential
    $\Pi$ in terms of $u_2$, $u_3$, $k$ and $P$.
    """
    equations, a = opposed().assemble().reduced(), sp.Matrix([u2, u3])
    return sp.expand(a.dot(equations.K * a / 2 - equations.F))


@sheet.exercise(
    points=2,
    hints=["Each part is a spring. Mind that their lengths differ as well as their areas."],
    mistakes={"The right part is twice as long as the left.": P * L / (4 * E * A)},
    figure=unequal,
    alt="A rod between walls: a short thick part, then a long thin one, with P where they meet.",
    solution=lambda: [
        r"""Each part is a spring, of stiffness $3EA/L$ on the left and $EA/(2L)$ on the right.
        Node 2 cannot move without straining both, so their stiffnesses add.""",
        fk.steps(unequal(), only=["assembly", "supports"]),
        r"So $u_2 = \boxed{\dfrac{2PL}{7EA}}$.",
    ],
)
def joint_displacement() -> sp.Expr:
    """A rod of modulus $E$ is held at both ends, and a force $P$ acts at node 2.

    The left part has length $L$ and area $3A$. The right part has length $2L$ and area $A$.
    Find $u_2$.
    """
    return unequal().solve().displacement(2, "ux")


@sheet.exercise(
    points=3,
    partial_credit=True,
    hints=["The block of a spring goes into the rows and columns of its own two nodes."],
    mistakes={
        "The spring 4k is missing.": k
        * sp.Matrix([[1, -1, 0, 0], [-1, 3, -2, 0], [0, -2, 3, -1], [0, 0, -1, 1]])
    },
    figure=bridged,
    alt="Springs k, 2k and k in a row on nodes 1 to 4, and a spring 4k from node 2 to node 4.",
    solution=lambda: [
        r"""A spring between nodes $i$ and $j$ adds its stiffness to the entries $(i, i)$ and
        $(j, j)$, and takes it from $(i, j)$ and $(j, i)$. The nodes need not be neighbours.""",
        fk.steps(bridged(), only="assembly"),
        """As a check, the matrix is symmetric, and each row adds up to zero: moving all four nodes
        alike takes no force.""",
    ],
)
def bridged_matrix() -> sp.Matrix:
    """Springs $k$, $2k$ and $k$ join nodes 1 to 4 in a row. A spring $4k$ joins node 2 to node 4.

    Write the 4×4 stiffness matrix, before supports.
    """
    return bridged().assemble().K


def stepped(A1: float, A2: float, A3: float) -> Axes:
    model, _ = rod([A1, A2, A3], held=[1, 4], forces={2: P2, 3: P3})
    return captioned(model.subs({L: 400}), "Lengths in mm, areas in mm²")


def stresses_worked(A1: float, A2: float, A3: float, P2: float, P3: float) -> list[Any]:
    F2, F3 = 1000 * P2, 1000 * P3
    k1, k2, k3 = 210e3 * np.array([A1, A2, A3]) / 400
    u2, u3 = np.linalg.solve([[k1 + k2, -k2], [-k2, k2 + k3]], [F2, F3])
    s1, s2, s3 = 210e3 * np.diff([0, u2, u3, 0]) / 400
    model, _ = rod([A1, A2, A3], held=[1, 4], forces={2: F2, 3: F3})
    idea = r"""Find the two free displacements first, and then the strains. Work in N and mm. The
    parts have the stiffnesses $EA_i/L$, which are $@k1$, $@k2$ and $@k3$ N/mm."""
    end = r"""They give $u_2 = @u2$ mm and $u_3 = @u3$ mm. Each stress is the part's elongation
    times $E/L = 525$ MPa/mm. In MPa,

    $$\sigma_1 = 525 \cdot @u2 = \boxed{@s1}, \qquad
    \sigma_2 = 525 \cdot (@u3 - @u2) = \boxed{@s2}, \qquad
    \sigma_3 = -525 \cdot @u3 = \boxed{@s3}.$$"""
    return [
        filled(idea, k1=k1, k2=k2, k3=k3),
        fk.steps(model.subs({E: 210e3, L: 400}), only=["assembly", "supports"]),
        filled(end, u2=u2, u3=u3, s1=s1, s2=s2, s3=s3),
    ]


@sheet.exercise(
    points=3,
    given={"A1": [300, 400, 500], "A2": [150, 200], "A3": [80, 100], "P2": [6, 9], "P3": [20, 25]},
    given_units={"A1": "mm²", "A2": "mm²", "A3": "mm²", "P2": "kN", "P3": "kN"},
    unit="MPa",
    partial_credit=True,
    hints=["Work in N and mm. Solve for $u_2$ and $u_3$, then take $E$ times each strain."],
    figure=stepped,
    alt="A rod of three parts between walls, with forces to the right at nodes 2 and 3.",
    solution=stresses_worked,
)
def three_stresses(A1: float, A2: float, A3: float, P2: float, P3: float) -> np.ndarray:
    """A steel rod, with $E$ = 210 000 MPa, is held at both ends.

    Its three parts are each 400 mm long, with areas $A_1$, $A_2$ and $A_3$. The forces $P_2$ and
    $P_3$ act to the right at nodes 2 and 3. List the three stresses, from left to right.
    Mind that the forces are given in kN.
    """
    model, bars = rod([A1, A2, A3], held=[1, 4], forces={2: 1000 * P2, 3: 1000 * P3})
    return model.subs({E: 210e3, L: 400}).solve().stress(bars, "sxx")


def gap(d: float) -> Axes:
    ax = fk.draw(springs({(1, 2): k1, (2, 3): k2}, held=[1], forces={2: P})[0])
    wall = 3 + 0.1 * (1 + d)  # node 3 is at 3
    ax.fill_between([wall, wall + 0.05], -0.1, 0.1, color="0.8", linewidth=0, clip_on=False)
    ax.plot([wall, wall], [-0.1, 0.1], color="black", clip_on=False)
    arrow = {"arrowstyle": "<->", "color": "0.45", "shrinkB": 0}
    ax.annotate("", (wall, 0), (3, 0), arrowprops=arrow, annotation_clip=False)
    ax.text((3 + wall) / 2, 0.13, f"$d$ = {d:g} mm", ha="center")
    return ax


def closed(k1: float, k2: float, P: float, d: float) -> fk.Model:
    model = springs({(1, 2): k1, (2, 3): k2}, held=[1], forces={2: P})[0]
    model.fix(3, ux=d)
    return model


def gap_worked(k1: float, k2: float, P: float, d: float) -> list[Any]:
    u2 = (P + k2 * d) / (k1 + k2)
    idea = r"""Without the wall, the second spring would carry nothing, and node 3 would move by
    $P/k_1 = @P/@k1 = @free$ mm. That is more than the gap. So the gap closes, and the wall
    prescribes $u_3 = d$. Work in N and mm."""
    end = r"""So $u_2 = @u2$ mm. The reaction is the row of node 3 that was struck out:

    $$R_3 = k_2 (u_3 - u_2) = @k2 \cdot (@d - @u2) = \boxed{@R} \text{ N}.$$

    It is negative, since a wall can only push."""
    return [
        filled(idea, P=P, k1=k1, free=P / k1),
        fk.steps(closed(k1, k2, P, d), only="supports"),
        filled(end, u2=u2, k2=k2, d=d, R=k2 * (d - u2)),
    ]


@sheet.exercise(
    points=3,
    given={"k1": [200, 250, 300], "k2": [400, 600], "P": [900, 1200, 1500], "d": [0.5, 1, 1.5]},
    given_units={"k1": "N/mm", "k2": "N/mm", "P": "N", "d": "mm"},
    unit="N",
    hints=[
        "First check that the gap closes. How far would node 3 move without the wall?",
        "Once it has closed, $u_3$ is known, and only $u_2$ is free.",
    ],
    mistakes=lambda k1, k2, P: {"That is the reaction without a gap.": -P * k2 / (k1 + k2)},
    partial_credit={"sign": 0.5},
    figure=gap,
    alt="Two springs in a row, held on the left, with P between them and a gap to a wall beyond.",
    solution=gap_worked,
)
def closing_gap(k1: float, k2: float, P: float, d: float) -> float:
    """A spring $k_1$ joins node 1, which is held, to node 2. A spring $k_2$ joins node 2 to node 3.

    To the right of node 3 there is a gap $d$, and then a rigid wall. A force $P$ now pushes
    node 2 to the right. Find the reaction of that wall on node 3, with its sign.
    """
    return closed(k1, k2, P, d).solve().reaction(3, "Fx")


@sheet.exercise(
    points=4,
    tests=[
        ([(0, 1, 2.0)], [0.0, 6.0], [0]),
        ([(0, 1, 1.0), (1, 2, 2.0), (0, 2, 3.0)], [0.0, 4.0, -1.0], [0]),
        ([(2, 0, 5.0), (2, 1, 1.0), (1, 2, 2.0), (1, 3, 4.0)], [1.0, 2.0, 3.0, 0.0], [0, 3]),
    ],
    hidden_tests=[
        ([(3, 1, 2.0), (0, 3, 7.0), (2, 4, 1.0), (4, 1, 3.0)], [5.0, 0.0, -2.0, 1.0, 0.0], [1]),
        ([(0, 1, 4.0), (1, 2, 1.0), (2, 3, 2.0), (3, 0, 6.0)], [2.0, -3.0, 0.0, 8.0], [2, 1]),
    ],
    partial_credit=True,
    hints=["`K[np.ix_([i, j], [i, j])]` picks the four entries of a spring between `i` and `j`."],
    solution=r"""Start from a matrix of zeros, with a row and a column for each node. Each spring
    adds $k$ to the entries $(i, i)$ and $(j, j)$, and $-k$ to $(i, j)$ and $(j, i)$. It must add,
    and not assign, because springs share nodes. The order of $i$ and $j$ then makes no difference.

    Keep the rows and columns of the free nodes, and solve those equations. Put the result into an
    array of zeros, so that the held nodes have their places too. As a check, one spring of
    stiffness 2 under a force of 6 must give the displacements 0 and 3.""",
)
def spring_network(connections: list[Any], F: list[float], held: list[int]) -> np.ndarray:
    """Write a function with numpy that solves any network of springs along a line.

    `connections` lists the springs as `(i, j, k)`: two nodes, counted from 0, and a stiffness.
    Any two nodes may be joined, in either order and more than once. `F` lists the force at each
    node, and `held` the nodes that cannot move. All three are plain lists, so `F[free]` needs
    `np.array(F)` first. Return the displacements of all the nodes.
    """
    n = len(F)
    K = np.zeros((n, n))
    for i, j, k in connections:
        K[np.ix_([i, j], [i, j])] += k * np.array([[1, -1], [-1, 1]])
    free = [i for i in range(n) if i not in held]
    a = np.zeros(n)
    a[free] = np.linalg.solve(K[np.ix_(free, free)], np.array(F)[free])
    return a
