"""Homework for lessons 14 to 17: quadrilaterals, heat, vibration, buckling and new elements."""

from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

import femkit as fk
from femkit.course.captions import captioned
from femkit.course.worked import filled, table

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
    solution=r"""The shape functions also map the square onto the element. The sums $\sum N_i x_i$
    and $\sum N_i y_i$ give $x = a (1 + \xi)(3 - \eta)/4$ and $y = b (1 + \eta)/2$. By the chain
    rule,

    $$\begin{bmatrix} \partial N_3/\partial \xi \\ \partial N_3/\partial \eta \end{bmatrix}
    = \begin{bmatrix} a (3 - \eta)/4 & 0 \\ -a (1 + \xi)/4 & b/2 \end{bmatrix}
    \begin{bmatrix} \partial N_3/\partial x \\ \partial N_3/\partial y \end{bmatrix}.$$

    The matrix is the Jacobian. Its first row is enough, and has $(1 + \eta)/4$ on the left:

    $$\frac{\partial N_3}{\partial x} = \frac{(1 + \eta)/4}{a (3 - \eta)/4}
    = \boxed{\frac{1 + \eta}{a (3 - \eta)}}.$$

    That is not a polynomial, which is why such elements are integrated numerically.""",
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
    solution=r"""Integrate over the square. Corner $i$ lies at $(\xi_i, \eta_i)$, and has
    $N_i = (1 + \xi_i \xi)(1 + \eta_i \eta)/4$. The Gauss points are $\xi, \eta = \pm 1/\sqrt3$, and
    each has the weight 1. At each of them:

    1. Write the derivatives of the four $N_i$ along $\xi$ and $\eta$ as a 2×4 matrix.
    2. Multiply it by the 4×2 matrix of the corners. That is the Jacobian $\mathbf J$.
    3. Multiply it from the left by $\mathbf J^{-1}$. That is $\mathbf B$, the derivatives along
       $x$ and $y$.
    4. Add $k \, \mathbf B^\mathsf{T} \mathbf B \det \mathbf J$ to the matrix.

    As a check, each row adds up to zero, and the first row of any square is $(4, -1, -2, -1)$
    times $k/6$.""",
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


def slab_worked(L: float, k: float, s: float, h_c: float) -> list[Any]:
    face = 15 + s * L / h_c
    idea = r"""Take one element through the slab, for 1 m² of it. It conducts $k/L = @conducts$ W/K,
    and gives each node half of its heat $sL = @heat$ W. The air adds $h_c$ to the diagonal at
    node 2, and $15 h_c$ to the load. The insulated face, node 1, needs no condition."""
    end = r"""The sum of the two equations says that all the heat leaves through node 2. The first
    equation then gives the insulated face:

    $$T_2 = 15 + \frac{sL}{h_c} = 15 + \frac{@heat}{@h_c} = @face \text{ °C}, \qquad
    T_1 = T_2 + \frac{sL^2}{2k} = @face + \frac{@s \cdot @L^2}{2 \cdot @k}
    = \boxed{@T} \text{ °C}.$$

    The true temperature is a parabola, but one element is exact at its nodes."""
    return [
        filled(idea, conducts=k / L, heat=s * L),
        fk.steps(slab(L, k, s, h_c), only="supports"),
        filled(end, L=L, k=k, s=s, h_c=h_c, heat=s * L, face=face, T=face + s * L**2 / (2 * k)),
    ]


@sheet.exercise(
    points=2,
    given={"L": [0.4, 0.5, 0.6], "k": [1.6, 2.0], "s": [150, 200, 250], "h_c": [8, 12]},
    given_units={"L": "m", "k": "W/(m K)", "s": "W/m³", "h_c": "W/(m² K)"},
    unit="°C",
    figure=lambda L: captioned(slab(L, k, *fk.symbols("s h_c")), "Length in m, temperature in °C"),
    alt="One element through the slab, from its insulated face to the face that the air cools.",
    hints=["One element is exact at its nodes. An insulated face needs no condition at all."],
    mistakes=lambda L, k, s, h_c: {
        "That is the face which the air cools.": 15 + s * L / h_c,
        "That holds the cooled face at 15 °C. It is warmer than the air.": 15 + s * L**2 / (2 * k),
    },
    solution=slab_worked,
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
    solution=lambda: [
        r"""Only $u_2$ is free. The bar moves with the shape function $x/L$, so the consistent mass
        there is $\int_0^L \rho A (x/L)^2 \, dx = \rho A L/3$. The point mass adds to it.""",
        fk.steps(weighted_bar().modes(1), only="assembly"),
        r"""With one unknown, $\omega^2$ is the stiffness over the mass:

        $$\omega^2 = \frac{EA/L}{m + \rho A L/3} = \boxed{\frac{3EA}{L (3m + \rho A L)}}.$$""",
    ],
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


def column_worked(L: float, EI: float, r: float) -> list[str]:
    counts = [1, 2, 4]
    loads = [stepped(n, L, r * EI, EI, 1).buckling(1).factors[0] for n in counts]
    z = brentq(lambda z: np.tan(z) * np.tan(z / np.sqrt(r)) - np.sqrt(r), 0.1, 1.57)
    idea = r"""Use frame elements, with the bending stiffness $@lower$ kN m² in the lower half and
    $@EI$ kN m² in the upper. Clamp the foot, and press the top with 1 kN. The first factor of
    `model.buckling` is then the buckling load in kN."""
    end = r"""The loads fall towards the exact one, and two elements in each half are enough. For
    the closed form, join a sine wave in each half at the step. With $z = (L/2) \sqrt{P/(EI)}$, that
    needs $\tan z \, \tan (z/\sqrt r) = \sqrt r$. For $r = @r$ the lowest root is $z = @z$, so

    $$P = \frac{4z^2 EI}{L^2} = \frac{4 \cdot @z^2 \cdot @EI}{@L^2} = \boxed{@P} \text{ kN}.$$"""
    return [
        filled(idea, lower=r * EI, EI=EI),
        table({"Elements in each half": counts, "Buckling load, in kN": loads}),
        filled(end, L=L, EI=EI, r=r, z=z, P=4 * z**2 * EI / L**2),
    ]


@sheet.exercise(
    points=3,
    given={"L": [4, 5, 6], "EI": [800, 1200, 1500], "r": [2, 3, 4]},
    given_units={"L": "m", "EI": "kN m²"},
    unit="kN",
    rtol=2e-3,
    figure=lambda L, r: captioned(stepped(1, L, r * E * I, E * I, P), "Lengths in m"),
    alt="A column of two halves, clamped at its foot, with the force P on its free top.",
    hints=["Under a unit load, the first factor of `model.buckling` is the buckling load."],
    mistakes=lambda L, EI, r: {
        "The mean stiffness will not do: the lower half bends most, so it counts for more.": (
            np.pi**2 * EI * (1 + r) / (8 * L**2)
        ),
        "Your column stands on its head. The stiffer half is the one at the clamp.": (
            stepped(6, L, EI, r * EI, 1).buckling(1).factors[0]
        ),
    },
    solution=column_worked,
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


def wire_matrix(k: Any) -> sp.Matrix:
    model = fk.Model({1: 0, 2: h / 2, 3: h})
    model.add(BeddedCable((1, 2, 3), S=S, k=k))
    return model.assemble().K.expand()


@sheet.exercise(
    points=3,
    hints=[
        "`fk.shape_functions([0, h / 2, h])` gives the three quadratics.",
        "The nine entries must add up to $kh$. Why?",
    ],
    mistakes=lambda: {
        "That is the tension alone. The hangers add a matrix of their own.": wire_matrix(0),
        "That puts the hangers at the nodes. Integrate them with the shape functions.": (
            wire_matrix(0) + k * h / 6 * sp.diag(1, 4, 1)
        ),
    },
    partial_credit=True,
    solution=r"""Put $v = \sum N_j v_j$ into the density. Each of its two terms gives a matrix:
    $K_{ij} = \int_0^h (S N_i' N_j' + k N_i N_j) \, dx$. With $s = x/h$, the shape functions are

    $$N_1 = (1 - s)(1 - 2s), \qquad N_2 = 4s (1 - s), \qquad N_3 = s (2s - 1).$$

    The middle entry, for example, has $\dfrac{S}{h} \int_0^1 (4 - 8s)^2 \, ds = \dfrac{16S}{3h}$
    and $kh \int_0^1 16s^2 (1 - s)^2 \, ds = \dfrac{16kh}{30}$. In all,

    $$\mathbf K = \boxed{\frac{S}{3h}
    \begin{bmatrix} 7 & -8 & 1 \\ -8 & 16 & -8 \\ 1 & -8 & 7 \end{bmatrix}
    + \frac{kh}{30} \begin{bmatrix} 4 & 2 & -1 \\ 2 & 16 & 2 \\ -1 & 2 & 4 \end{bmatrix}}.$$

    The first is the matrix of the quadratic bar, with $S$ for $EA$. As a check, the nine entries
    add up to $kh$, the force that lifts the whole element by 1.""",
)
def contact_wire() -> sp.Matrix:
    r"""The overhead wire of a railway has the tension $S$. Its hangers act as a bed of springs, of
    stiffness $k$ for each unit of length, so $\delta w = -\delta v'\,S\,v' - \delta v\,k\,v$.

    Find the 3×3 stiffness matrix of a quadratic element with nodes at $0$, $h/2$ and $h$, in that
    order.
    """
    return wire_matrix(k)
