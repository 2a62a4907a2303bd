"""Homework 4, on lessons 10 and 11."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.outline import outline
from femkit.course.worked import filled, table

sheet = fk.Sheet(
    "homework4",
    title="Homework 4 · Triangles and plane elasticity",
    introduction="This sheet goes with lessons 10 and 11. All materials are linear elastic.",
)
x, y = fk.x, fk.y
E, nu, t, h, p, b = fk.symbols("E nu t h p b")

SLANTED = [(0, 0), (2 * h, h), (h, 2 * h)]


@sheet.exercise(
    points=2,
    title="Shape functions",
    hints=["Each function is 1 at its own node and 0 at the other two. Together they add up to 1."],
    mistakes={
        "Nodes 2 and 3 have changed places.": fk.shape_functions([(0, 0), (h, 2 * h), (2 * h, h)])
    },
    partial_credit=True,
    figure=lambda: outline({"1: $(0, 0)$": (0, 0), "2: $(2h, h)$": (2, 1), "3: $(h, 2h)$": (1, 2)}),
    alt="A slanted triangle with node 1 at the origin, node 2 at (2h, h) and node 3 at (h, 2h).",
    solution=r"""Each function is linear, is zero along the side opposite its node, and is 1 at that
    node. The side from node 1 to node 3 is the line $2x - y = 0$, and at node 2 that expression is
    $3h$, which gives $N_2$. The side from node 1 to node 2 is $2y - x = 0$, which gives $N_3$ in
    the same way. The three add up to 1, so

    $$N_1 = \boxed{1 - \frac{x + y}{3h}}, \qquad N_2 = \boxed{\frac{2x - y}{3h}}, \qquad
    N_3 = \boxed{\frac{2y - x}{3h}}.$$""",
)
def shapes() -> sp.Matrix:
    r"""Nodes 1, 2 and 3 of a triangle lie at $(0, 0)$, $(2h, h)$ and $(h, 2h)$.

    Find $[N_1, N_2, N_3]$ in terms of $x$, $y$ and $h$.
    """
    return fk.shape_functions(SLANTED)


def water_table_worked(z1: float, z2: float, z3: float) -> str:
    to2, to3 = z2 - z1, z3 - z1
    gx, gy = (150 * to2 - 50 * to3) / 28000, (200 * to3 - 40 * to2) / 28000
    text = r"""A linear level has one gradient $(g_x, g_y)$ everywhere. From well 1, it must give
    the measured rise to each of the other two wells:

    $$200 g_x + 50 g_y = @z2 - @z1 = @to2, \qquad 40 g_x + 150 g_y = @z3 - @z1 = @to3.$$

    The determinant, $200 \cdot 150 - 50 \cdot 40 = 28000$, is twice the triangle's area. So

    $$g_x = \frac{150 \cdot (@to2) - 50 \cdot @to3}{28000} = \boxed{@gx}, \qquad
    g_y = \frac{200 \cdot @to3 - 40 \cdot (@to2)}{28000} = \boxed{@gy}.$$

    Both are in metres for each metre, so they have no unit."""
    return filled(text, z1=z1, z2=z2, z3=z3, to2=to2, to3=to3, gx=gx, gy=gy)


@sheet.exercise(
    points=2,
    title="The slope of a water table",
    given={"z1": [41.0, 41.5, 42.0, 42.5], "z2": [38.2, 38.8, 39.4], "z3": [43.6, 44.4, 45.2]},
    given_units={"z1": "m", "z2": "m", "z3": "m"},
    hints=[r"The gradient is $\mathbf B$ times the nodal values. No side lies along an axis."],
    mistakes=lambda z1, z2, z3: {
        "From well 1, both coordinates change on the way to each of the other wells.": (
            [(z2 - z1) / 200, (z3 - z1) / 150]
        )
    },
    partial_credit={"parts": 1, "sign": 0.5},
    figure=lambda: outline(
        {"1: (0, 0)": (0, 0), "2: (200, 50)": (200, 50), "3: (40, 150)": (40, 150)}
    ),
    alt="Three wells at the corners of a triangle, with their coordinates in metres.",
    solution=water_table_worked,
)
def water_table(z1: float, z2: float, z3: float) -> list[sp.Expr]:
    r"""Three wells are sunk at $(0, 0)$, $(200, 50)$ and $(40, 150)$ m. The water in them stands at
    the levels $z_1$, $z_2$ and $z_3$.

    Interpolate linearly, and find the gradient $[\partial z/\partial x, \partial z/\partial y]$.
    """
    z = fk.shape_functions([(0, 0), (200, 50), (40, 150)]).dot([z1, z2, z3])
    return [z.diff(x), z.diff(y)]


@sheet.exercise(
    points=2,
    title="A body force that varies",
    follows=("shapes",),
    hints=[r"Write $x = \sum N_j x_j$, and use the integrals of $N_i N_j$ from lesson 10."],
    mistakes={
        "Equal thirds are right only for a uniform load.": [b * t * h**3 / 2] * 3,
        "Each node also takes a share of the load near the others: integrate N times the load.": (
            [0, b * t * h**3, b * t * h**3 / 2]
        ),
    },
    partial_credit=True,
    solution=r"""The load is linear, so the shape functions give it exactly: $f_x = b \sum N_j x_j$.
    The triangle has the area $\Omega = 3h^2/2$. The integral of $N_i N_j$ over it is $\Omega/6$ if
    $i = j$, and $\Omega/12$ otherwise. The nodes lie at $x = 0$, $2h$ and $h$, so

    $$\mathbf F = \frac{bt}{12} \cdot \frac{3h^2}{2}
    \begin{bmatrix} 2 & 1 & 1 \\ 1 & 2 & 1 \\ 1 & 1 & 2 \end{bmatrix}
    \begin{bmatrix} 0 \\ 2h \\ h \end{bmatrix}
    = \boxed{\frac{bth^3}{8} \begin{bmatrix} 3 \\ 5 \\ 4 \end{bmatrix}}.$$

    As a check, they add up to the volume $3th^2/2$ times the load at the centroid, $bh$.""",
)
def nodal_forces(shapes: sp.Matrix) -> list[sp.Expr]:
    r"""The triangle with nodes 1, 2 and 3 at $(0, 0)$, $(2h, h)$ and $(h, 2h)$ has the thickness
    $t$. It spins about the $y$ axis, so that each unit of its volume carries the force $f_x = bx$.

    Find the equivalent forces along $x$ at the three nodes, $F_i = \int_\Omega N_i f_x t \,
    d\Omega$, as a list in terms of $b$, $t$ and $h$.
    """
    return list(fk.integrate(shapes * b * x * t, over=SLANTED))


def wall() -> Any:
    model = fk.Model({1: (0, 0), 2: (h, 0), 3: (0, 2 * h)})
    model.add(fk.PlaneStrain((1, 2, 3), E=E, nu=nu))
    model.fix([1, 2])
    model.edge_load([(1, 3)], tx=p * (1 - fk.Y / (2 * h)))
    return model


@sheet.exercise(
    points=3,
    title="A dam of one element",
    hints=[
        r"With the base held, $u = u_3 \, y/2h$. Which strain does $u_3$ cause?",
        r"The force on node 3 is the integral of $N_3$ times the pressure along the wet face.",
    ],
    mistakes={
        "The pressure is greatest at the base, so the crest takes less than half of the force.": (
            4 * (1 + nu) * p * h / E
        )
    },
    partial_credit={"sign": 0.5, "known mistake 1": 0.5},
    figure=wall,
    alt="A triangular dam, held along its base, with water pressure on its vertical left face.",
    solution=lambda: [
        r"""A long dam is in plane strain. Take a slice of unit thickness. Only node 3 is free, so
        only the last two columns of $\mathbf B$ and the last 2×2 block of the stiffness count.""",
        fk.steps(wall(), only=["elements", "loads"]),
        r"""The block of node 3 is diagonal, because $u_3$ causes shear alone. Its first entry is a
        quarter of the shear modulus, and the crest takes a third of the water's force $ph$:

        $$\frac{E}{8 (1 + \nu)} \, u_3 = \frac{ph}{3}, \qquad
        u_3 = \boxed{\frac{8 (1 + \nu) ph}{3E}}.$$""",
    ],
)
def dam() -> sp.Expr:
    r"""The cross-section of a long dam ($E$, $\nu$) is one triangle, with nodes 1, 2 and 3 at
    $(0, 0)$, $(h, 0)$ and $(0, 2h)$. Nodes 1 and 2 are held. Water presses on the vertical face,
    with a pressure that falls linearly from $p$ at the base to zero at the crest.

    Find the horizontal displacement $u_3$ of the crest.
    """
    return wall().solve().displacement(3, "ux")


def with_signed_area(corners: Any, E: float, nu: float, t: float) -> np.ndarray:
    sign = np.sign(np.linalg.det(np.c_[np.ones(3), corners]))
    return sign * sheet.triangle_stiffness.function(corners, E, nu, t)


@sheet.exercise(
    points=3,
    title="The stiffness of any triangle",
    tests=[
        ([(0, 0), (1, 0), (0, 1)], 1.0, 0.0, 1.0),
        ([(1, 1), (5, 2), (2, 4)], 200.0, 0.3, 2.0),
        ([(0, 0), (1, 3), (4, 1)], 70.0, 0.25, 0.5),
    ],
    hidden_tests=[
        ([(-2, 1), (3, -1), (1, 5)], 30.0, 0.2, 4.0),
        ([(2, 2), (-1, 3), (4, 7)], 110.0, 0.35, 1.5),
    ],
    hints=[
        r"The last two columns of $\mathbf C^{-1}$ hold the derivatives of the shape functions.",
        r"If the corners run clockwise, $\det \mathbf C$ is negative. The area is not.",
    ],
    mistakes={
        "For clockwise corners det C is negative. The area is half of its absolute value.": (
            with_signed_area
        )
    },
    partial_credit=True,
    solution=r"""The strains are constant, so $\mathbf K = t A \, \mathbf B^\mathsf{T} \mathbf{DB}$
    needs no integration. Let $\mathbf C$ have a column $(1, x_i, y_i)$ for each corner. The shape
    functions are then $\mathbf C^{-1} (1, x, y)^\mathsf{T}$, so the last two columns of
    $\mathbf C^{-1}$ hold their derivatives. Node $i$ gives $\mathbf B$ two columns, and
    $\mathbf D$ is that of plane stress:

    $$\mathbf B_i = \begin{bmatrix} \partial N_i/\partial x & 0 \\ 0 & \partial N_i/\partial y \\
    \partial N_i/\partial y & \partial N_i/\partial x \end{bmatrix}, \qquad
    \mathbf D = \frac{E}{1 - \nu^2}
    \begin{bmatrix} 1 & \nu & 0 \\ \nu & 1 & 0 \\ 0 & 0 & (1 - \nu)/2 \end{bmatrix}.$$

    The derivatives are right for either sense of the corners, but the determinant changes its sign.
    So the area is $A = \lvert \det \mathbf C \rvert/2$.""",
)
def triangle_stiffness(corners: Any, E: float, nu: float, t: float) -> np.ndarray:
    r"""Write a function that returns the $6 \times 6$ stiffness matrix of a constant-strain
    triangle in plane stress, for the unknowns $(u_1, v_1, u_2, v_2, u_3, v_3)$. `corners` is a list
    of three pairs $(x, y)$, which may run in either sense. Use numpy, and not femkit.
    """
    C = np.vstack([np.ones(3), np.transpose(corners)])
    area = abs(np.linalg.det(C)) / 2
    _, dx, dy = np.linalg.inv(C).T  # the derivatives of the three shape functions
    B = np.zeros((3, 6))
    B[0, 0::2], B[1, 1::2] = dx, dy
    B[2, 0::2], B[2, 1::2] = dy, dx
    D = E / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    return t * area * B.T @ D @ B


def quarter_ring(r1: float, r2: float, n: int, cell: str) -> Any:
    corners = [(r1, 0), (r2, 0), (0, r2), (0, r1)]
    arcs = {"left": (0.6 * r1, 0.8 * r1), "right": (0.6 * r2, 0.8 * r2)}
    return fk.mesh.mapped(corners, nx=n, ny=2 * n, cell=cell, curves=arcs)


def growth(r1: float, r2: float, p: float, n: int, cell: str) -> float:
    mesh = quarter_ring(r1, r2, n, cell)
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStrain(mesh.cells, E=3000, nu=0.4))
    model.fix(mesh.nodes("bottom"), "uy")
    model.fix(mesh.nodes("top"), "ux")
    model.edge_load(mesh.edges("left"), normal=-p)
    return model.solve().at((r1, 0), "ux")


def named_ring(r1: float, r2: float) -> Any:
    _, ax = plt.subplots(figsize=(3.4, 3.4))
    fk.draw(quarter_ring(r1 / r2, 1, 2, "tri3"), ax=ax, labels=False)
    bore, middle = r1 / r2, (1 + r1 / r2) / 2
    names = {'"left"': (0.55 * bore,) * 2, '"bottom"': (middle, -0.06), '"top"': (-0.11, middle)}
    radii = {f"$r_1$ = {r1} mm": (bore - 0.22, 0), f"$r_2$ = {r2} mm": (1.22, 0)}
    for name, place in (names | radii).items():
        ax.annotate(name, place, annotation_clip=False, ha="center", va="center")
    return ax


def pipe_worked(r1: float, r2: float, p: float) -> list[str]:
    meshes = [2, 4, 8]
    rows = {f"`{cell}`": [growth(r1, r2, p, n, cell) for n in meshes] for cell in ("tri3", "tri6")}
    lame = 1.4 * p * r1 / 3000 * (0.2 * r1**2 + r2**2) / (r2**2 - r1**2)
    end = r"""Three-node triangles are too stiff, and converge slowly. Six-node triangles soon
    settle at Lamé's closed form,

    $$u = \frac{(1 + \nu) \, p r_1}{E} \, \frac{(1 - 2\nu) \, r_1^2 + r_2^2}{r_2^2 - r_1^2}
    = \frac{1.4 \cdot @p \cdot @r1}{3000} \cdot \frac{0.2 \cdot @r1^2 + @r2^2}{@r2^2 - @r1^2}
    = \boxed{@u} \text{ mm}.$$"""
    return [
        """A pipe that cannot change its length is in plane strain, so use `fk.PlaneStrain`. The
        cuts are planes of symmetry: hold `uy` on `"bottom"` and `ux` on `"top"`. Put the pressure
        on `"left"`, and read `ux` at $(r_1, 0)$. In mm, that gives:""",
        table({"`nx` × `ny`": [f"{n} × {2 * n}" for n in meshes], **rows}),
        filled(end, r1=r1, r2=r2, p=p, u=lame),
    ]


@sheet.exercise(
    points=3,
    title="A thick pipe",
    given={"r1": [20, 25, 30], "r2": [45, 50, 60], "p": [4, 6, 8]},
    given_units={"r1": "mm", "r2": "mm", "p": "MPa"},
    unit="mm",
    rtol=0.005,
    hints=[
        "On each cut of symmetry, hold only the displacement across the cut.",
        "A long pipe whose ends are held is in plane strain. Refine until three digits settle.",
    ],
    mistakes=lambda r1, r2, p: {
        "That is plane stress. A pipe that cannot change its length is in plane strain.": (
            p * r1 / 3000 * ((r2**2 + r1**2) / (r2**2 - r1**2) + 0.4)
        ),
        "That is what the coarse mesh gives. Refine it, or use six-node triangles.": (
            growth(r1, r2, p, 2, "tri3")
        ),
    },
    partial_credit={"sign": 0.5},
    starter="""
        corners = [(r1, 0), (r2, 0), (0, r2), (0, r1)]
        arcs = {"left": (0.6 * r1, 0.8 * r1), "right": (0.6 * r2, 0.8 * r2)}
        mesh = fk.mesh.mapped(corners, nx=2, ny=4, cell="tri3", curves=arcs)
    """,
    figure=named_ring,
    alt="A quarter of a thick ring. Its bore is named left, and its two cuts bottom and top.",
    solution=pipe_worked,
)
def pipe(r1: float, r2: float, p: float) -> float:
    r"""A long plastic pipe, with $E = 3000$ MPa and $\nu = 0.4$, has the inner radius $r_1$ and the
    outer radius $r_2$. It cannot change its length. Use femkit to find how much the inner radius
    grows under the internal pressure $p$.

    The code below meshes a quarter of the cross-section, though too coarsely. Its group `"left"` is
    the bore, `"bottom"` is the cut along the $X$ axis, and `"top"` is the cut along the $Y$ axis. A
    pressure is `model.edge_load(edges, normal=-p)`.
    """
    return growth(r1, r2, p, 10, "tri6")
