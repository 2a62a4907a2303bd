"""Homework for lessons 14 to 17: quadrilaterals, heat, vibration, buckling and new elements."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet(
    "homework6",
    title="Homework 6 · Quadrilaterals, heat, eigenvalues and new elements",
    introduction="This sheet goes with lessons 14 to 17.",
)
E, A, I, L, P, S, a, b, h, k, m, rho, eta = fk.symbols("E A I L P S a b h k m rho eta")
x = fk.x
TRAPEZIUM = [(0, 0), (2 * a, 0), (a, b), (0, b)]


def trapezium() -> fk.Model:
    model = fk.Model(dict(enumerate(TRAPEZIUM, start=1)))
    model.add(fk.PlaneStress((1, 2, 3, 4), E=E, nu=0.3))
    return model


@sheet.exercise(
    points=2,
    figure=trapezium,
    alt="A four-node element whose top side is half as long as its bottom side.",
    starter='a, b, xi, eta = fk.symbols("a b xi eta")',
    hints=[r"Find the Jacobian of the map $x = \sum N_i x_i$, $y = \sum N_i y_i$, and invert it."],
    mistakes={"That is the slope in the square. The Jacobian is missing.": (1 + eta) / 4},
    solution=r"""The map is $x = a(1 + \xi)(3 - \eta)/4$ and $y = b(1 + \eta)/2$. Moving along $x$
    leaves $\eta$ alone, so divide $\partial N_3/\partial\xi$ by $\partial x/\partial\xi$. The
    result is not a polynomial, which is why such elements are integrated numerically.""",
)
def mapped_slope() -> sp.Expr:
    r"""A four-node quadrilateral has the corners $(0, 0)$, $(2a, 0)$, $(a, b)$ and $(0, b)$. They
    are the images of $(\xi, \eta) = (-1, -1)$, $(1, -1)$, $(1, 1)$ and $(-1, 1)$.

    The third corner has $N_3 = (1 + \xi)(1 + \eta)/4$. Find $\partial N_3/\partial x$ at the point
    $(\xi, \eta)$.
    """
    line = fk.shape_functions([-1, 1])
    N = [line[i] * line[j].subs(x, eta) for i, j in [(0, 0), (1, 0), (1, 1), (0, 1)]]
    jacobian = (sp.Matrix(TRAPEZIUM).T * sp.Matrix(N)).jacobian([x, eta])
    return (sp.Matrix(N).jacobian([x, eta]) * jacobian.inv())[2, 0].factor()


@sheet.exercise(
    points=4,
    tests=[([(0, 0), (1, 0), (1, 1), (0, 1)], 6), ([(0, 0), (4, 0), (2, 3), (0, 2)], 10)],
    hidden_tests=[([(1, 1), (5, 1), (5, 3), (1, 3)], 3), ([(0, 1), (3, 0), (5, 4), (1, 3)], 45)],
    hints=[r"At each Gauss point, $\mathbf B$ is the 2×4 matrix of $\partial N_i/\partial x$ and "
           r"$\partial N_i/\partial y$. Add up $k\,\mathbf B^\mathsf{T}\mathbf B\det\mathbf J$."],
    partial_credit=True,
    solution=r"The Gauss points are $\xi, \eta = \pm 1/\sqrt3$, and each has the weight 1.",
)  # fmt: skip
def conduction_matrix(corners: Any, k: float) -> np.ndarray:
    """Return the 4×4 conduction matrix of a four-node quadrilateral of unit thickness.

    `corners` lists four points anticlockwise, and `k` is the conductivity. Use 2×2 Gauss points.
    Use numpy, and not femkit.
    """
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    xi_i, eta_i = square.T
    K = np.zeros((4, 4))
    for xi, eta in square / np.sqrt(3):
        slopes = np.array([xi_i * (1 + eta_i * eta), eta_i * (1 + xi_i * xi)]) / 4  # dN/dξ, dN/dη
        J = slopes @ corners
        B = np.linalg.solve(J, slopes)
        K += k * B.T @ B * np.linalg.det(J)
    return K


def slab(L: Any, k: Any, source: Any, film: Any) -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.body_load(model.add(fk.Conduction((1, 2), k=k, A=1)), heat=source)
    model.convection(2, h=film, ambient=15)
    return model


@sheet.exercise(
    points=2,
    given={"L": [0.4, 0.5, 0.6], "k": [1.6, 2.0], "s": [150, 200, 250], "h_c": [8, 12]},
    given_units={"L": "m", "k": "W/(m K)", "s": "W/m³", "h_c": "W/(m² K)"},
    unit="°C",
    figure=lambda: slab(L, k, *fk.symbols("s h_c")),
    alt="One element through the slab, from its insulated face to the face that the air cools.",
    hints=["One element is exact at its nodes. An insulated face needs no condition at all."],
    mistakes=lambda L, s, h_c: {"That is the face which the air cools.": 15 + s * L / h_c},
    solution=r"""All the heat, $sL$, leaves through the open face, which is thus $sL/h_c$ warmer
    than the air. The insulated face is warmer again by $sL^2/(2k)$.""",
)
def curing_slab(L: float, k: float, s: float, h_c: float) -> float:
    """A wide concrete slab of thickness $L$ and conductivity $k$ gives off the heat $s$ in each
    unit of volume as it cures. One face is insulated. Air at 15 °C cools the other, with the film
    coefficient $h_c$.

    Find the steady temperature of the insulated face.
    """
    return slab(L, k, s, h_c).solve().temperature(1)


def weighted_bar() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.add([fk.Bar((1, 2), E=E, A=A, rho=rho), fk.PointMass((2,), m=m)])
    model.fix(1)
    return model


@sheet.exercise(
    points=2,
    figure=weighted_bar,
    alt="A bar, held at node 1, with a point mass at node 2.",
    hints=["A point mass adds to the diagonal of the mass matrix."],
    mistakes={
        "That is the lumped mass of the bar.": E * A / (L * (m + rho * A * L / 2)),
        "The bar has mass too.": E * A / (L * m),
    },
    solution=r"One unknown is left, with the stiffness $EA/L$ and the mass $m + \rho AL/3$.",
)
def end_mass() -> sp.Expr:
    r"""A bar of length $L$, modulus $E$, area $A$ and density $\rho$ is held at one end. It carries
    the point mass $m$ at the other, and vibrates along its axis.

    Find $\omega^2$ from one element with its consistent mass.
    """
    mass = m + fk.integrate(rho * A * fk.shape_functions([0, L])[1] ** 2, over=(x, 0, L))
    return weighted_bar().assemble().reduced().K[0, 0] / mass


def stepped(n: int, L: Any, lower: Any, upper: Any, P: Any) -> fk.Model:
    model = fk.Model({i + 1: (0, L * i / (2 * n)) for i in range(2 * n + 1)})
    for i in range(2 * n):
        model.add(fk.Frame((i + 1, i + 2), E=1, A=1, I=lower if i < n else upper))
    model.fix(1)
    model.load(2 * n + 1, Fy=-P)
    return model


@sheet.exercise(
    points=3,
    given={"L": [4, 5, 6], "EI": [800, 1200, 1500], "r": [2, 3, 4]},
    given_units={"L": "m", "EI": "kN m²"},
    unit="kN",
    rtol=2e-3,
    figure=lambda: stepped(1, L, fk.symbols("rEI"), E * I, P),
    alt="A column of two halves, clamped at its foot, with the force P on its free top.",
    hints=["Under a unit load, the first factor of `model.buckling` is the buckling load."],
    mistakes=lambda L, EI, r: {
        "The mean stiffness will not do: the lower half bends most, so it counts for more.": (
            np.pi**2 * EI * (1 + r) / (8 * L**2)
        ),
    },
    solution=r"""Two elements in each half are enough. The closed form is the lowest root of
    $\tan(\lambda L/2)\tan(\lambda L/(2\sqrt r)) = \sqrt r$, with $\lambda^2 = P/EI$.""",
)
def stepped_column(L: float, EI: float, r: float) -> float:
    """A column of height $L$ is clamped at its foot and free at its top. Its upper half has the
    bending stiffness $EI$, and its lower half is $r$ times as stiff.

    Find the force on its top at which it buckles. The area does not matter.
    """
    return stepped(6, L, r * EI, EI, 1).buckling(1).factors[0]


class BeddedCable(fk.Element):
    """A taut cable on springs: δw = -δv' S v' - δv k v."""

    properties = ("S", "k")
    shapes = ("line3",)

    def fields(self, N: Any, a: Any) -> dict[str, Any]:
        return {"uy": N.dot(a("uy"))}

    def strains(self, uy: Any) -> list[Any]:
        return [uy.diff(x), uy]

    def law(self, S: Any, k: Any) -> list[Any]:
        return [S, k]


@sheet.exercise(
    points=3,
    hints=[
        "`fk.shape_functions([0, h / 2, h])` gives the three quadratics.",
        "The nine entries must add up to $kh$. Why?",
    ],
    partial_credit=True,
    solution=r"""The tension gives the matrix of the quadratic bar, with $S$ for $EA$. The hangers
    add $\int k\,\mathbf N \mathbf N^\mathsf{T} dx$.""",
)
def contact_wire() -> sp.Matrix:
    r"""The overhead wire of a railway has the tension $S$. Its hangers act as a bed of springs, of
    stiffness $k$ for each unit of length, so $\delta w = -\delta v'\,S\,v' - \delta v\,k\,v$.

    Find the 3×3 stiffness matrix of a quadratic element with nodes at $0$, $h/2$ and $h$, in that
    order.
    """
    model = fk.Model({1: 0, 2: h / 2, 3: h})
    model.add(BeddedCable((1, 2, 3), S=S, k=k))
    return model.assemble().K.expand()
