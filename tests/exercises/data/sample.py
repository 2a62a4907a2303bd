"""A sheet with every kind of exercise. format1.ipynb is a release of it, and is never remade."""

import numpy as np
import sympy as sp
from matplotlib.figure import Figure

import femkit as fk

sheet = fk.Sheet("sample", title="Springs and bars", introduction="All parts are linear elastic.")
rho, g, L, E, A, f = fk.symbols("rho g L E A f")


def sketch():
    axes = Figure(figsize=(1, 1.5)).subplots()
    axes.plot([-1, 1, 0, 0], [0, 0, 0, -3], "k")
    axes.text(0.2, -1.5, "$L$")
    axes.set_axis_off()
    return axes


@sheet.exercise(
    points=2,
    hints=[r"The weight per unit length is $\rho g A$.", "Integrate the strain."],
    mistakes={"Only the top carries the whole weight.": rho * g * L**2 / E},
    partial_credit={"known mistake 1": 0.25, "sign": 0.5},
    solution="The mean force is half of the weight.",
    figure=sketch,
    alt='A bar of length $L$ that hangs from a "rigid" <ceiling>',
)
def hanging_bar():
    r"""A bar of length $L$, density $\rho$ and modulus $E$ hangs under gravity $g$.

    How far does its free end move?
    """
    return rho * g * L**2 / (2 * E)


@sheet.exercise(
    points=3,
    given={"P": [100, 200, 300], "k": [47, 53, 83]},
    given_units={"P": "N", "k": "N/mm"},
    unit="mm",
    mistakes=lambda P, k: {"That is one spring alone.": P / k},
)
def two_springs(P, k):
    """Two springs of stiffness $k$ in series carry the force $P$. Find the total extension."""
    return 2 * P / k


@sheet.exercise(partial_credit=True)
def bar_matrix():
    """Give the stiffness matrix of a bar in $E$, $A$ and $L$."""
    return E * A / L * sp.Matrix([[1, -1], [-1, 1]])


@sheet.exercise
def bar_work():
    """Give the virtual work of that bar under a load $f$, with $u_1 = 0$ and the unknown $u_2$."""
    u2 = fk.unknowns("u2")
    return fk.delta(u2) * (f * L / 2 - E * A / L * u2)


@sheet.exercise(
    points=3,
    given={"k": [7.0, 9.0]},
    tests=[np.array([1.0, 2.0]), np.array([4.0])],
    hidden_tests=[np.array([1.0, 8642.0, 3.0])],
    partial_credit=True,
)
def extension(forces, k):
    """Return the total extension of springs $k$ in a row, from the force in each."""
    return forces.sum() / k
