"""Homework on lessons 01 and 02: springs, potential energy and the stiffness matrix."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.rods import rod, springs

sheet = fk.Sheet(
    "homework1",
    title="Homework 1 · Springs and the stiffness matrix",
    introduction="""This sheet is on lessons 01 and 02. Forces and displacements are positive to
the right, tension is positive, and a reaction is the force of a support on the structure.""",
)
E, A, L, P, k, A1, A2, A3, P2, P3 = fk.symbols("E A L P k A1 A2 A3 P2 P3")
u2, u3 = fk.unknowns("u2 u3")


def opposed() -> fk.Model:
    return springs({(1, 2): k, (2, 3): 2 * k, (3, 4): 3 * k}, [1, 4], forces={2: -P, 3: 2 * P})[0]


def unequal() -> fk.Model:
    return rod([3 * A, A], held=[1, 3], forces={2: P}, lengths=[L, 2 * L])[0]


def bridged() -> fk.Model:
    return springs({(1, 2): k, (2, 3): 2 * k, (3, 4): k, (2, 4): 4 * k}, held=[], forces={})[0]


def stepped() -> tuple[fk.Model, list[fk.Bar]]:
    return rod([A1, A2, A3], held=[1, 4], forces={2: P2, 3: P3})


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
)
def bridged_matrix() -> sp.Matrix:
    """Springs $k$, $2k$ and $k$ join nodes 1 to 4 in a row. A spring $4k$ joins node 2 to node 4.

    Write the 4×4 stiffness matrix, before supports.
    """
    return bridged().assemble().K


@sheet.exercise(
    points=3,
    given={"A1": [300, 400, 500], "A2": [150, 200], "A3": [80, 100], "P2": [6, 9], "P3": [20, 25]},
    given_units={"A1": "mm²", "A2": "mm²", "A3": "mm²", "P2": "kN", "P3": "kN"},
    unit="MPa",
    partial_credit=True,
    hints=["Work in N and mm. Solve for $u_2$ and $u_3$, then take $E$ times each strain."],
    figure=lambda: stepped()[0],
    alt="A rod of three parts between walls, with forces to the right at nodes 2 and 3.",
)
def three_stresses(A1: float, A2: float, A3: float, P2: float, P3: float) -> np.ndarray:
    """A steel rod, with $E$ = 210 000 MPa, is held at both ends.

    Its three parts are each 400 mm long, with areas $A_1$, $A_2$ and $A_3$. The forces $P_2$ and
    $P_3$ act to the right at nodes 2 and 3. List the three stresses, from left to right.
    Mind that the forces are given in kN.
    """
    model, bars = rod([A1, A2, A3], held=[1, 4], forces={2: 1000 * P2, 3: 1000 * P3})
    return model.subs({E: 210e3, L: 400}).solve().stress(bars, "sxx")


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
)
def closing_gap(k1: float, k2: float, P: float, d: float) -> float:
    """A spring $k_1$ joins node 1, which is held, to node 2. A spring $k_2$ joins node 2 to node 3.

    To the right of node 3 there is a gap $d$, and then a rigid wall. A force $P$ now pushes
    node 2 to the right. Find the reaction of that wall on node 3, with its sign.
    """
    model = springs({(1, 2): k1, (2, 3): k2}, held=[1], forces={2: P})[0]
    model.fix(3, ux=d)
    return model.solve().reaction(3, "Fx")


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
