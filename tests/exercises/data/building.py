"""A sheet whose exercises build on each other. format2.ipynb releases it, and is never remade."""

import sympy as sp

import femkit as fk

sheet = fk.Sheet("building", title="Two bars")
E, A, L, P = fk.symbols("E A L P")


@sheet.exercise(points=2, given={"n": [2, 3, 5]})
def element(n):
    """Give the stiffness matrix of a bar with the modulus $E$, the area $nA$ and the length $L$."""
    return n * E * A / L * sp.Matrix([[1, -1], [-1, 1]])


@sheet.exercise(points=2, follows=("element",))
def assembled(element):
    """Two such bars stand in a row. Give $K$, with the first node held."""
    K = sp.zeros(3)
    K[:2, :2] += element
    K[1:, 1:] += element
    return K[1:, 1:]


@sheet.exercise(points=3, follows=("assembled",), given={"m": [1, 4]})
def displacements(assembled, m):
    """The force $mP$ pulls at the free end. Find both displacements."""
    return assembled.solve(sp.Matrix([0, m * P]))


@sheet.exercise(ranges={"x": (0, 2 * L)})
def normal_force():
    """Now $P$ acts at the middle node alone. Find $N(x)$."""
    return sp.Piecewise((P, fk.x < L), (0, True))


@sheet.exercise(up_to="scale")
def mode():
    """Equal masses sit at the two free nodes. Find the first mode."""
    return [1, (1 + sp.sqrt(5)) / 2]
