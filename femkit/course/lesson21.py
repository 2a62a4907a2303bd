"""Practice for lesson 21: bodies of revolution and solids."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson21", title="Bodies of revolution and solids")
E, nu, P, a, c, h, n, p, r, y = fk.symbols("E nu P a c h n p r y")


@sheet.exercise(
    hints=[r"Three strains are those of a plane, with $r$ for $x$. The hoop strain is $u/r$."],
    mistakes={
        "A circle that moves outwards grows longer, so there is a hoop strain.": (
            [c * y, 0, 0, 3 * c * r]
        ),
        "The shear strain has two terms, one from u and one from v.": [c * y, 0, c * y, c * r],
        "γ is the whole sum of its two terms, with no half.": [c * y, 0, c * y, 3 * c * r / 2],
    },
    solution=r"""$\partial u/\partial r = cy$ and $\partial v/\partial y = 0$. The hoop strain is
    $u/r = cy$, and the shear is $\partial u/\partial y + \partial v/\partial r = cr + 2cr$.""",
)
def four_strains() -> list[sp.Expr]:
    r"""A body of revolution moves by $u = c\,r\,y$ along the radius, and by $v = c\,r^2$ along the
    axis.

    Find $[\varepsilon_{rr}, \varepsilon_{yy}, \varepsilon_{\theta\theta}, \gamma_{ry}]$.
    """
    u, v = c * r * y, c * r**2
    return [u.diff(r), v.diff(y), u / r, u.diff(y) + v.diff(r)]


def pressed_washer() -> fk.Model:
    model = fk.Model({1: (a, a / 2), 2: (2 * a, a / 2), 3: (2 * a, 0), 4: (a, 0)})
    model.add(fk.Axisymmetric((1, 4, 3, 2), E=E, nu=0))
    model.fix([3, 4], "uy")
    model.edge_load([(1, 2)], ty=-p)
    return model


@sheet.exercise(
    figure=pressed_washer,
    alt="The section of a washer beside its axis, with the pressure p on its top.",
    hints=[
        r"Along the top, $N_1 = (2a - r)/a$ and $N_2 = (r - a)/a$.",
        r"Integrate $-N_i\,p\,2\pi r$ from $a$ to $2a$. The forces must add up to $-3\pi a^2p$.",
    ],
    mistakes={
        "Halves are right in a plane. Here the outer node has more area.": (
            [-3 * sp.pi * a**2 * p / 2] * 2
        ),
        "Those are the forces for one radian.": [-2 * a**2 * p / 3, -5 * a**2 * p / 6],
    },
    solution=r"""$\int_a^{2a} N_1\,r\,dr = 2a^2/3$ and $\int_a^{2a} N_2\,r\,dr = 5a^2/6$. Multiply
    each by $-2\pi p$.""",
)
def washer() -> list[sp.Expr]:
    r"""A washer is one ring with four nodes. The pressure $p$ acts on its top, from node 1 at the
    radius $a$ to node 2 at $2a$.

    Find the equivalent nodal forces $[F_{y1}, F_{y2}]$ for the whole ring. Upwards is positive.
    """
    F = pressed_washer().assemble().F
    return [F[1], F[3]]


def pushed_tetrahedron() -> fk.Model:
    model = fk.Model({1: (0, 0, 0), 2: (h, 0, 0), 3: (0, h, 0), 4: (0, 0, h)})
    model.add(fk.Solid((1, 2, 3, 4), E=E, nu=nu))
    model.fix([1, 2, 4])
    model.load(3, Fx=P)
    return model


@sheet.exercise(
    title="A leaning tetrahedron",
    figure=pushed_tetrahedron,
    alt="A tetrahedron on a held base, with the force P along X at its top.",
    hints=[
        r"With $u = u_3\,y/h$, which of the six strains is not zero?",
        r"The strain energy is $\frac12 V G\,\gamma_{xy}^2$, with $V = h^3/6$.",
    ],
    mistakes={
        "The element shears, so its modulus is G and not E.": 6 * P / (E * h),
        "The volume of a tetrahedron is a third of its base times its height.": (
            4 * (1 + nu) * P / (E * h)
        ),
        "That is for the volume of a whole cube.": 2 * (1 + nu) * P / (E * h),
    },
    solution=r"""The only strain is $\gamma_{xy} = u_3/h$. So the stiffness is $VG/h^2 = Gh/6$, with
    $G = E/(2 + 2\nu)$.""",
)
def leaning_tetrahedron() -> sp.Expr:
    r"""The tetrahedron of this lesson, with its edges $h$ and its held base, now has any $E$ and
    $\nu$. The force $P$ pushes node 3 along $X$.

    Find $u_3$ by hand.
    """
    return pushed_tetrahedron().solve().displacement(3, "ux")


@sheet.exercise(
    title="Count the unknowns",
    hints=[
        "There is a node at each corner of the grid, and one on each of its edges.",
        r"Along $X$ run $(n + 1)^2$ lines of $n$ edges each. One element must give 60.",
    ],
    mistakes={
        "A hex20 has no nodes in the middle of its faces, or at its centre.": 3 * (2 * n + 1) ** 3,
        "Neighbours share their nodes.": 60 * n**3,
        "Those are the nodes. Each has three unknowns.": (n + 1) ** 2 * (4 * n + 1),
    },
    solution=r"""There are $(n + 1)^3$ corners and $3n(n + 1)^2$ edges, and each node has three
    unknowns. For a large $n$ that is four times as many as with `hex8`.""",
)
def count_unknowns() -> sp.Expr:
    r"""A cube is cut into $n \times n \times n$ elements of the kind `hex20`.

    How many unknowns has it, before any support?
    """
    corners, edges = (n + 1) ** 3, 3 * n * (n + 1) ** 2
    return sp.factor(3 * (corners + edges))


def steel_disc(rings: int) -> tuple[fk.Model, fk.Axisymmetric]:
    mesh = fk.mesh.rectangle(0.25, 0.02, nx=rings, cell="quad8", origin=(0.05, 0))
    model = fk.Model(mesh.points)
    disc = model.add(fk.Axisymmetric(mesh.cells, E=210e9, nu=0.3))
    model.fix(0, "uy")
    return model, disc


@sheet.exercise(
    unit="MPa",
    rtol=0.01,
    figure=lambda: steel_disc(6)[0],
    alt="The section of a flat disc with a bore, beside the axis about which it spins.",
    hints=[
        "Start from the lesson's `pipe`. Hold one node along $Y$, so that the disc can thin.",
        'Read `"szz"` at the bore, halfway up. Refine until it settles.',
    ],
    mistakes={"That is the stress at the centre of a disc with no bore.": 72.39},
    solution=r"""Forty `quad8` rings are plenty. The formula for a thin disc agrees:
    $\sigma_{\theta\theta} = \rho\omega^2\,[(3 + \nu)\,b^2 + (1 - \nu)\,a^2]/4 = 145.6$ MPa. However
    small the bore, it doubles the stress that a full disc has at its centre.""",
)
def flywheel() -> float:
    r"""A steel disc has the radii 0.05 m and 0.3 m, and is 0.02 m thick. It has $E = 210$ GPa,
    $\nu = 0.3$ and $\rho = 7800$ kg/m³, and spins at $\omega = 500$ rad/s. Each unit of its volume
    feels the outward force $\rho\omega^2 r$.

    Find the hoop stress at the bore. It rises steeply there, so use `quad8`, and refine until it
    settles. With `disc = model.add(...)`, the load is
    `model.body_load(disc, fx=7800 * 500**2 * fk.X)`.
    """
    model, disc = steel_disc(40)
    model.body_load(disc, fx=7800 * 500**2 * fk.X)
    return model.solve().at((0.05, 0.01), "szz") / 1e6


def elasticity(E: float, nu: float) -> np.ndarray:
    G = E / (2 + 2 * nu)
    D = np.diag([2 * G, 2 * G, 2 * G, G])
    D[:3, :3] += 2 * G * nu / (1 - 2 * nu)
    return D


def for_one_radian(*data: Any) -> np.ndarray:
    return ring_stiffness.function(*data) / (2 * np.pi)


@sheet.exercise(
    title="The stiffness of a ring",
    tests=[
        (4, 10, 2, elasticity(1000, 0), 1),
        (4, 10, 2, elasticity(1000, 0), 2),
        (0, 4, 4, elasticity(100, 0.3), 3),
        (10, 30, 6, elasticity(1000, 0.45), 3),
    ],
    hints=[
        r"Start from the loop of lesson 14. For a rectangle, $\partial/\partial r$ is "
        r"$2/(b - a)$ times $\partial/\partial\xi$, and $\det\mathbf J = (b - a)\,h/4$.",
        r"The third row of $\mathbf B$ holds $N_i/r$ in the columns of $u_i$. Take $r$ at each "
        r"Gauss point, both there and in the factor $2\pi r$.",
    ],
    mistakes={"That is the matrix for one radian. The whole ring has 2π of them.": for_one_radian},
    solution=r"""It is the loop of lesson 14, with a row for the hoop strain and $2\pi r$ for the
    thickness. Assembled for the footing with $n = 3$, it gives the values of the book.""",
)
def ring_stiffness(a: float, b: float, h: float, D: Any, n: int) -> np.ndarray:
    r"""Write `ring_stiffness(a, b, h, D, n)`, which returns the 8×8 matrix of a whole ring with
    $n \times n$ Gauss points. Its nodes lie at $(a, 0)$, $(b, 0)$, $(b, h)$ and $(a, h)$, and its
    unknowns are $(u_1, v_1, \dots, u_4, v_4)$. `D` is the 4×4 array for the lesson's four strains.

    `np.polynomial.legendre.leggauss(n)` gives the points and the weights from $-1$ to $1$.
    """
    xi_i, eta_i = np.array([(-1, 1, 1, -1), (-1, -1, 1, 1)])
    rule = np.transpose(np.polynomial.legendre.leggauss(n))
    K, B = np.zeros((8, 8)), np.zeros((4, 8))
    for xi, across in rule:
        for eta, up in rule:
            r = (a + b) / 2 + xi * (b - a) / 2
            N = (1 + xi_i * xi) * (1 + eta_i * eta) / 4
            dr = xi_i * (1 + eta_i * eta) / (2 * (b - a))
            dy = eta_i * (1 + xi_i * xi) / (2 * h)
            B[0, 0::2], B[1, 1::2], B[2, 0::2] = dr, dy, N / r
            B[3, 0::2], B[3, 1::2] = dy, dr
            K += B.T @ D @ B * 2 * np.pi * r * across * up * (b - a) * h / 4
    return K
