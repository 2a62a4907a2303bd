"""Practice for lesson 02: the stiffness matrix and the direct method."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.rods import springs

sheet = fk.Sheet("lesson02", title="The stiffness matrix and the direct method")
k, P = fk.symbols("k P")


def row_of_three() -> fk.Model:
    return springs({(1, 2): 3 * k, (2, 3): k, (3, 4): 2 * k}, held=[], forces={})[0]


def supported() -> fk.Model:
    model = row_of_three()
    model.fix([1, 4])
    model.load(3, Fx=P)
    model.load(4, Fx=P)
    return model


@sheet.exercise(
    hints=["Each spring adds a 2×2 block. Neighbouring blocks share one diagonal entry."],
    mistakes={
        "Where two blocks overlap, add them: the second must not replace the first.": k
        * sp.Matrix([[3, -3, 0, 0], [-3, 1, -1, 0], [0, -1, 2, -2], [0, 0, -2, 2]])
    },
    solution="""The diagonal holds the sum of the stiffnesses at each node. Between two nodes stands
    minus the stiffness that joins them. Every row adds up to zero.""",
    figure=row_of_three,
    alt="Springs 3k, k and 2k in a row on nodes 1 to 4, without supports.",
)
def assemble_by_hand() -> sp.Matrix:
    r"""Springs $3k$, $k$ and $2k$ join nodes 1 to 4 in a row. Write the 4×4 matrix $\mathbf K$."""
    return row_of_three().assemble().K


@sheet.exercise(
    hints=[
        "Strike out the rows and columns of nodes 1 and 4, and solve for $u_2$ and $u_3$.",
        r"Then use the struck-out rows in $\mathbf R = \mathbf K \mathbf a - \mathbf F$.",
    ],
    mistakes={
        "A load on a held node goes straight into the support: use K a - F, not K a.": [
            -3 * P / 11,
            -8 * P / 11,
        ]
    },
    solution=r"""The free rows are $k(4u_2 - u_3) = 0$ and $k(3u_3 - u_2) = P$, so
    $u_2 = P/(11k)$ and $u_3 = 4P/(11k)$. Then $R_1 = -3k u_2$ and $R_4 = -2k u_3 - P$.
    They add up to $-2P$.""",
    figure=supported,
    alt="The same three springs, held at nodes 1 and 4, with a force P at nodes 3 and 4.",
)
def both_reactions() -> sp.Matrix:
    """Now hold nodes 1 and 4 of those springs. A force $P$ acts at node 3, and another at node 4.

    Find the reactions, as the list `[R1, R4]`.
    """
    return sp.Matrix(supported().solve().reaction([1, 4], "Fx"))


def overwritten(stiffnesses: list[float]) -> np.ndarray:
    K = np.diag([*stiffnesses, stiffnesses[-1]])
    return K - np.diag(stiffnesses, 1) - np.diag(stiffnesses, -1)


def with_strains(E: float, *data: Any) -> Any:
    a, stresses = rod_program.key({})(E, *data)
    return a, stresses / E


@sheet.exercise(
    tests=[([5.0],), ([1.0, 2.0],), ([3.0, 1.0, 4.0, 1.5, 9.0],)],
    hints=[
        "Start from `np.zeros((n + 1, n + 1))`, where `n = len(stiffnesses)`.",
        "Spring `e` joins nodes `e` and `e + 1`. Add its block to `K[e : e + 2, e : e + 2]`.",
    ],
    mistakes={"Each block overwrites the one before it. Add with +=, not with =.": overwritten},
    solution="One loop over the elements does it, and `+=` takes care of the overlaps.",
)
def stiffness_matrix(stiffnesses: list[float]) -> np.ndarray:
    r"""Write a function that returns $\mathbf K$, before supports, for any row of springs.

    It gets the list of their stiffnesses, from left to right.
    """
    n = len(stiffnesses)
    K = np.zeros((n + 1, n + 1))
    for e, k in enumerate(stiffnesses):
        K[e : e + 2, e : e + 2] += k * np.array([[1, -1], [-1, 1]])
    return K


@sheet.exercise(
    tests=[
        (1.0, [1.0, 2.0], 1.0, [-2.0, 1.0, 0.0], [2]),
        (200.0, [1.0, 4.0, 9.0], 2.0, [0.0, 2.0, 1.0, 0.0], [0, 3]),
        (70.0, [5.0, 4.0, 3.0, 2.0, 1.0], 0.5, [1.0, 0.0, 3.0, 0.0, -4.0, 2.0], [2]),
    ],
    hints=[
        "`free = [i for i in range(n + 1) if i not in held]` lists the rows to keep.",
        "`K[np.ix_(free, free)]` is the reduced matrix, and `np.diff(a)` gives the stretches.",
    ],
    mistakes={"The displacements are right, but those are strains, not stresses.": with_strains},
    solution="These are the six steps of the lesson, with a loop for the second.",
)
def rod_program(E: float, areas: list[float], h: float, F: list[float], held: list[int]) -> Any:
    """Write the whole program, for a rod of any number of elements, each of length `h`.

    `E` is the modulus, `areas` lists the area of each element and `F` the force at each node.
    `held` lists the nodes that cannot move, counted from 0. Return the pair `(a, stresses)`:
    the displacements of all nodes, and the stress in each element. The lists are plain ones, so
    `F[free]` needs `np.array(F)` first.
    """
    n = len(areas)
    K = np.zeros((n + 1, n + 1))
    for e, area in enumerate(areas):
        K[e : e + 2, e : e + 2] += E * area / h * np.array([[1, -1], [-1, 1]])
    free = [i for i in range(n + 1) if i not in held]
    a = np.zeros(n + 1)
    a[free] = np.linalg.solve(K[np.ix_(free, free)], np.array(F)[free])
    return a, E * np.diff(a) / h
