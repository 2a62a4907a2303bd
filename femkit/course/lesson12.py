"""Practice for lesson 12: trusses."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson12", title="Trusses")
E, A, L, P, alpha, dT = fk.symbols("E A L P alpha ΔT")


def one_bar(end: tuple[Any, Any] = (12 * L, 5 * L)) -> fk.Model:
    model = fk.Model({1: (0, 0), 2: end})
    model.add(fk.Bar((1, 2), E=E, A=A))
    return model


@sheet.exercise(
    figure=one_bar,
    alt="One bar that rises from node 1 to node 2.",
    hints=[
        "Find the length $h$ first, then $c$ and $s$.",
        r"$\mathbf K = (EA/h)\,\mathbf b\,\mathbf b^\mathsf{T}$ with $\mathbf b = (-c, -s, c, s)$.",
    ],
    mistakes=lambda: {
        "The length of this bar is not L.": 13 * one_bar().assemble().K,
        "The cosine and the sine have changed places.": one_bar((5 * L, 12 * L)).assemble().K,
    },
    solution=r"""The length is $h = 13L$, so $c = 12/13$ and $s = 5/13$. Then
    $\mathbf b = (-12, -5, 12, 5)/13$ and
    $\mathbf K = \frac{EA}{13L}\,\mathbf b\,\mathbf b^\mathsf{T}$.""",
)
def sloping_bar() -> sp.Matrix:
    """A bar of modulus $E$ and area $A$ runs from node 1 at $(0, 0)$ to node 2 at $(12L, 5L)$.

    Find its 4×4 stiffness matrix for the unknowns $(u_1, v_1, u_2, v_2)$.
    """
    return one_bar().assemble().K


def two_wires() -> fk.Model:
    model = fk.Model({1: (-4 * L, 3 * L), 2: (4 * L, 3 * L), 3: (0, 0)})
    model.add(fk.Bar([(1, 3), (2, 3)], E=E, A=A))
    model.fix([1, 2])
    model.load(3, Fy=-P)
    return model


@sheet.exercise(
    figure=two_wires,
    alt="Two bars form a V, and the force P hangs from its tip.",
    hints=[
        "By symmetry $u_3 = 0$, which leaves one equation.",
        "Each bar adds $(EA/h)s^2$ to the vertical stiffness of node 3.",
    ],
    mistakes={
        "The sine enters twice: in the stretch, and in resolving the force.": (
            -25 * P * L / (6 * E * A)
        ),
        "Two bars share the load, not one.": -125 * P * L / (9 * E * A),
    },
    solution=r"""Both bars have $h = 5L$ and $s^2 = 9/25$. The vertical stiffness of node 3 is
    $2\,(EA/5L)(9/25) = 18EA/(125L)$, and the load on it is $-P$.""",
)
def hanger() -> sp.Expr:
    """Two bars of modulus $E$ and area $A$ hang from pins at $(-4L, 3L)$ and $(4L, 3L)$.

    They meet at node 3, at the origin, where the force $P$ acts downwards.
    Find the displacement $v_3$, positive upwards.
    """
    return two_wires().solve().displacement(3, "uy")


def corner() -> tuple[fk.Model, fk.Bar]:
    model = fk.Model({1: (-L, 0), 2: (-L, L), 3: (0, L), 4: (0, 0)})
    model.add(fk.Bar([(1, 4), (3, 4)], E=E, A=A))
    diagonal = model.add(fk.Bar((2, 4), E=E, A=A, alpha=alpha))
    model.fix([1, 2, 3])
    model.temperature_change(diagonal, dT)
    return model, diagonal


@sheet.exercise(
    figure=lambda: corner()[0],
    alt="A level bar, an upright bar and a heated diagonal meet at node 4.",
    hints=[
        r"Heating acts as a force $EA\alpha\,\Delta T$ on node 4, in the line of the diagonal.",
        r"The level and the upright bar give node 4 the stiffness $EA/L$ in every direction. "
        r"Find the stretch $e$ of the diagonal, then use $N = EA(e/h - \alpha\,\Delta T)$.",
    ],
    mistakes={
        "That would hold if node 4 could not move, but the other bars give way.": (
            -E * A * alpha * dT
        ),
        "That is EA times the whole strain. Take the thermal strain off first.": (
            (sp.sqrt(2) - 1) * E * A * alpha * dT
        ),
    },
    solution=r"""Node 4 moves along the diagonal, by $e$. In that direction the diagonal has the
    stiffness $EA/(\sqrt2 L)$ and the other two bars together have $EA/L$. The load is
    $EA\alpha\,\Delta T$, so $e = (2 - \sqrt2)L\alpha\,\Delta T$. Then
    $N = EA\,(e/(\sqrt2 L) - \alpha\,\Delta T)$, a compression.""",
)
def warm_diagonal() -> sp.Expr:
    r"""Three bars of modulus $E$ and area $A$ join node 4, at the origin, to pins at $(-L, 0)$,
    $(-L, L)$ and $(0, L)$.

    The diagonal alone is warmed by $\Delta T$ (the lesson's `dT`). Its coefficient of expansion is
    $\alpha$ (`alpha`). Find its axial force $N$, positive in tension.
    """
    model, diagonal = corner()
    return model.solve().force(diagonal, "N")


def without_unit_vector(start: Any, end: Any, EA: float) -> np.ndarray:
    along = np.subtract(end, start)
    return EA / np.linalg.norm(along) * np.kron([[1, -1], [-1, 1]], np.outer(along, along))


@sheet.exercise(
    mistakes={"The direction must be a unit vector: divide it by the length.": without_unit_vector},
    tests=[((0, 0), (2, 0), 10), ((1, 1), (-2, 5), 250), ((0, 1, 0), (2, 4, 6), 343)],
    hints=[
        "`np.subtract(end, start)` points along the bar, and `np.linalg.norm` gives its length.",
        "With the unit vector `n`, take `b = np.concatenate([-n, n])` and use `np.outer`.",
    ],
    solution=r"""The stretch is $\mathbf b \cdot \mathbf a$ with
    $\mathbf b = (-\mathbf n, \mathbf n)$, where $\mathbf n$ is the unit vector along the bar.
    Nothing in that depends on the number of dimensions.""",
)
def bar_matrix(start: Any, end: Any, EA: float) -> np.ndarray:
    """Return the stiffness matrix of a bar from the point `start` to the point `end`.

    It is 4×4 if the points are pairs and 6×6 if they are triples, with the unknowns of `start`
    first. Use numpy, and not femkit.
    """
    along = np.subtract(end, start)
    h = np.linalg.norm(along)
    b = np.concatenate([-along, along]) / h
    return EA / h * np.outer(b, b)
