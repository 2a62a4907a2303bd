"""Practice for lesson 01: springs and minimum potential energy."""

import sympy as sp

import femkit as fk
from femkit.course.rods import rod, springs

sheet = fk.Sheet("lesson01", title="Springs and minimum potential energy")
E, A0, L, P, k, d = fk.symbols("E A0 L P k d")
u2, u3 = fk.unknowns("u2 u3")


def chain() -> fk.Model:
    return springs({(1, 2): 2 * k, (2, 3): k}, held=[1], forces={3: P})[0]


def pushed() -> fk.Model:
    model = springs({(1, 2): k, (2, 3): 3 * k}, held=[1], forces={2: P})[0]
    model.fix(3, ux=d)
    return model


@sheet.exercise(
    given={"E": [70_000], "A": [150], "L": [600], "P": [7000]},
    given_units={"E": "MPa", "A": "mm²", "L": "mm", "P": "N"},
    unit="N mm",
    hints=[r"Find $k = EA/L$. The force then gives the stretch $\Delta$."],
    mistakes={"The force grows from zero as the rod stretches, so a half is missing.": 2800},
    solution=r"""$k = EA/L = 17\,500$ N/mm, so $\Delta = P/k = 0.4$ mm and
    $U = \tfrac12 k \Delta^2$.""",
)
def stored_energy(E: float, A: float, L: float, P: float) -> float:
    """An aluminium rod is pulled by a force $P$. How much strain energy does it store?"""
    return springs({(1, 2): E * A / L}, held=[1], forces={2: P})[0].solve().strain_energy


@sheet.exercise(
    hints=[
        "A spring stores energy according to the difference of its end displacements.",
        r"Add $\tfrac12 (2k)(u_2 - 0)^2$, the like term for the second spring, and $-Pu_3$.",
    ],
    mistakes={
        "A force loses potential when its point moves along it: check that sign.": (
            k * u2**2 + k * (u3 - u2) ** 2 / 2 + P * u3
        ),
        "The second spring's stretch is not u3 alone, because its left end moves too.": (
            k * u2**2 + k * u3**2 / 2 - P * u3
        ),
        "The load keeps its full value as its point moves, so its potential has no half.": (
            k * u2**2 + k * (u3 - u2) ** 2 / 2 - P * u3 / 2
        ),
    },
    solution=r"""The stretches are $u_2$ and $u_3 - u_2$, so
    $\Pi = \tfrac12 (2k) u_2^2 + \tfrac12 k (u_3 - u_2)^2 - P u_3$.""",
    figure=chain,
    alt="Springs 2k and k in a row, held at node 1 and pulled by P at node 3.",
)
def total_potential() -> sp.Expr:
    r"""Springs of stiffness $2k$ and $k$ are held at node 1 and pulled by $P$ at node 3.

    Write the total potential $\Pi$ in terms of $u_2$, $u_3$, $k$ and $P$.
    """
    equations, a = chain().assemble().reduced(), sp.Matrix([u2, u3])
    return sp.expand(a.dot(equations.K * a / 2 - equations.F))


def three_parts() -> fk.Model:
    return rod([2 * A0, A0, 2 * A0], held=[1, 4], forces={2: P})[0]


@sheet.exercise(
    hints=[
        r"With $k_0 = EA_0/L$, the three stiffnesses are $2k_0$, $k_0$ and $2k_0$.",
        r"Set $\partial\Pi/\partial u_2$ and $\partial\Pi/\partial u_3$ to zero, and solve.",
    ],
    mistakes={
        "Node 3 carries no load, but it is not held: it is an unknown too.": [
            P * L / (3 * E * A0),
            0,
        ]
    },
    solution=r"""$\Pi = k_0 u_2^2 + \tfrac12 k_0 (u_3 - u_2)^2 + k_0 u_3^2 - P u_2$, with
    $k_0 = EA_0/L$. Its derivatives give $k_0 (3u_2 - u_3) = P$ and $k_0 (3u_3 - u_2) = 0$.""",
    figure=three_parts,
    alt="A rod of three parts between two walls, thinner in the middle, with P at node 2.",
)
def waisted_rod() -> sp.Matrix:
    """A rod between two walls has three parts of length $L$ and modulus $E$.

    Their areas are $2A_0$, $A_0$ and $2A_0$, and $P$ acts at node 2. Minimise the total potential,
    and give the list `[u2, u3]` in terms of $P$, $L$, $E$ and $A_0$.
    """
    return sp.Matrix(three_parts().solve().displacement([2, 3], "ux"))


@sheet.exercise(
    hints=[
        "An admissible displacement has $u_1 = 0$ and $u_3 = d$, so only $u_2$ is free.",
        "The second spring stretches by $d - u_2$.",
    ],
    mistakes={
        "That is the answer for a wall that stays in place.": P / (4 * k),
        "The wall moves along +X, so it pulls node 2 the same way.": (P - 3 * k * d) / (4 * k),
        "The left wall stays in place, so node 2 goes only part of the way.": P / (4 * k) + d,
    },
    solution=r"""$\Pi = \tfrac12 k u_2^2 + \tfrac32 k (d - u_2)^2 - P u_2$, and
    $d\Pi/du_2 = 4k u_2 - 3kd - P = 0$.""",
    figure=pushed,
    alt="Springs k and 3k between two walls, with P at node 2. The right wall moves by d.",
)
def moving_wall() -> sp.Expr:
    """Springs $k$ and $3k$ lie between two walls, and $P$ acts at the node between them.

    The right wall is moved by $d$ to the right, and held there. Find $u_2$.
    """
    return pushed().solve().displacement(2, "ux")
