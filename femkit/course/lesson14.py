"""Practice for lesson 14: the isoparametric map, Gauss quadrature and locking."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.outline import outline

sheet = fk.Sheet("lesson14", title="Quadrilaterals")
h = fk.symbols("h")
xi, eta = sp.symbols("xi eta", real=True)


@sheet.exercise(
    title="Two Gauss points",
    hints=[r"The points are $\xi = \pm 1/\sqrt{3}$, and both weights are 1."],
    mistakes={
        "That is the exact integral. The question asks what the rule gives.": sp.log(3),
        "That is the rule with one point.": 1,
        "The Gauss points are not the ends of the interval.": sp.Rational(4, 3),
    },
    solution=r"""Add the two values:
    $$\frac{1}{2 - 1/\sqrt{3}} + \frac{1}{2 + 1/\sqrt{3}} = \frac{4}{4 - 1/3}.$$
    That is 1.091, and the exact integral is $\ln 3 = 1.099$. The integrand is no polynomial, and
    yet two points come within 1%.""",
)
def two_points() -> sp.Expr:
    r"""What does the Gauss rule with two points give for $\int_{-1}^{1} d\xi / (2 + \xi)$?"""
    return sp.simplify(sum(1 / (2 + point) for point in sp.solve(sp.legendre(2, xi))))


@sheet.exercise(
    title="The Jacobian of a kite",
    hints=[
        r"Write $x = \sum N_i x_i$ and $y = \sum N_i y_i$. Only two nodes contribute to each.",
        r"Check: the integral of $\det\mathbf J$ over the reference square is the area, $6h^2$.",
    ],
    mistakes={
        "That is its mean value. Only a parallelogram has a constant Jacobian.": 3 * h**2 / 2,
        "The reference square runs from -1 to 1 here, so its side is 2.": 2 * h**2 * (2 + xi + eta),
    },
    solution=r"""The map is $x = h(1 + \xi)(5 + \eta)/4$ and $y = h(5 + \xi)(1 + \eta)/4$. So
    $$\mathbf J = \frac{h}{4}
    \begin{bmatrix} 5 + \eta & 1 + \eta \\ 1 + \xi & 5 + \xi \end{bmatrix}.$$
    The terms in $\xi\eta$ cancel in the determinant, which is largest at node 3.""",
    figure=lambda: outline(
        {
            "1: $(0, 0)$": (0, 0),
            "2: $(2h, 0)$": (2, 0),
            "3: $(3h, 3h)$": (3, 3),
            "4: $(0, 2h)$": (0, 2),
        }
    ),
    alt="A kite: a square of side 2h whose corner 3 has been drawn out along the diagonal.",
)
def jacobian() -> sp.Expr:
    r"""Nodes 1 to 4 of a quadrilateral lie at $(0, 0)$, $(2h, 0)$, $(3h, 3h)$ and $(0, 2h)$.

    Find $\det\mathbf J$ in terms of $h$ and the reference coordinates $\xi$ and $\eta$, which
    run from $-1$ to $1$.
    """
    low, high = fk.shape_functions([-1, 1])
    N = [
        first.subs(fk.x, xi) * second.subs(fk.x, eta)
        for first, second in [(low, low), (high, low), (high, high), (low, high)]
    ]
    position = h * sp.Matrix([[0, 2, 3, 0], [0, 0, 3, 2]]) * sp.Matrix(N)
    return sp.factor(position.jacobian([xi, eta]).det())


def strip() -> Any:
    mesh = fk.mesh.rectangle(200, 10, nx=5, ny=1, cell="quad4")
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, E=70e3, nu=0.3, t=3))
    model.fix(mesh.nodes("left"))
    model.load(mesh.nearest((200, 0)), Fx=350)
    model.load(mesh.nearest((200, 10)), Fx=-350)
    return model


@sheet.exercise(
    title="A locked strip",
    unit="mm",
    rtol=0.005,
    hints=[
        "Beam theory gives $ML^2/(2EI)$, with $M = 3500$ N mm and $I = 250\\ \\text{mm}^4$.",
        "Every element is in pure bending, so the lesson's ratio for one element holds for all.",
    ],
    mistakes={"That is what beam theory gives. These elements lock.": 4.0},
    solution=r"""Beam theory gives 4 mm. Each element is four times as long as it is deep, so it
    bends only $(1 - 0.3^2)/(1 + 0.35 \times 4^2) = 0.1379$ times as much as it should.""",
    figure=lambda: fk.draw(strip(), labels=False),
    alt="A cantilever of five long rectangles, bent by two opposite forces at its free end.",
)
def locked_strip() -> float:
    r"""A cantilever strip is 200 mm long, 10 mm deep and 3 mm thick, with $E = 70\,000$ MPa and
    $\nu = 0.3$. Two opposite forces of 350 N at the corners of its free end bend it upwards. The
    mesh is one row of five four-node elements, fully integrated.

    What tip deflection does this mesh give? Predict it by hand before you build the model.
    """
    return strip().solve().at((200, 5), "uy")


@sheet.exercise(
    title="The centroid by quadrature",
    tests=[
        ([(0, 0), (4, 0), (4, 2), (0, 2)],),
        ([(0, 0), (2, 0), (1, 1), (0, 1)],),
        ([(0, 0), (48, 44), (48, 60), (0, 44)],),
        ([(-1, -2), (5, 0), (3, 4), (0, 1)],),
    ],
    hints=[
        r"At each Gauss point you need the position $\sum N_i (x_i, y_i)$ and $\det\mathbf J$.",
        r"The area is the sum of the four values of $\det\mathbf J$, because every weight is 1.",
    ],
    mistakes={
        "That is the mean of the corners. Weight each Gauss point with det J.": (
            lambda corners: np.mean(corners, axis=0)
        )
    },
    solution=r"""Each Gauss point stands for the area $\det\mathbf J$. The integrand
    $x \det\mathbf J$ is at most quadratic in $\xi$ and in $\eta$, so the result is exact.""",
)
def centroid(corners: Any) -> np.ndarray:
    r"""Write `centroid(corners)`, which returns the centroid $[\int x \, d\Omega, \int y \,
    d\Omega]/A$ of a quadrilateral of area $A$. Use 2 × 2 Gauss points. `corners` is a list of four
    pairs $(x, y)$, anticlockwise.
    """
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    xi_i, eta_i = square.T
    area, moment = 0, np.zeros(2)
    for xi, eta in square / np.sqrt(3):
        N = (1 + xi_i * xi) * (1 + eta_i * eta) / 4
        slopes = np.array([xi_i * (1 + eta_i * eta), eta_i * (1 + xi_i * xi)]) / 4
        det_J = np.linalg.det(slopes @ corners)
        area += det_J
        moment += N @ corners * det_J
    return moment / area
