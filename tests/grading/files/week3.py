"""The sheet that the grading tests release. It is worth 10 points."""

import sympy as sp

import femkit as fk

sheet = fk.Sheet("week3", title="Bars")


@sheet.exercise(points=2, solution="Integrate the strain $\\rho g (L - x) / E$.")
def hanging_bar():
    """A bar of length $L$ hangs under its own weight. How far does its free end move?"""
    rho, g, L, E = fk.symbols("rho g L E")
    return rho * g * L**2 / (2 * E)


@sheet.exercise(points=3, given={"P": [100, 200, 300], "k": [41, 53, 83]})
def two_springs(P, k):
    """Two springs of stiffness $k$ in series carry the force $P$. Find the total extension."""
    return 2 * P / k


@sheet.exercise(
    points=4, tests=[(2, 3), (5, 5)], hidden_tests=[(1, 7), (4, 4)], partial_credit=True
)
def in_series(k1, k2):
    """Return the stiffness of the springs $k_1$ and $k_2$ in series."""
    return k1 * k2 / (k1 + k2)


@sheet.exercise
def stiffness():
    """Write the stiffness matrix of a bar from $E$, $A$ and $L$."""
    E, A, L = fk.symbols("E A L")
    return E * A / L * sp.Matrix([[1, -1], [-1, 1]])
