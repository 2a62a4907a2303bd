"""Practice for lesson 15: steady heat conduction."""

from typing import Any

import sympy as sp

import femkit as fk
from femkit.course.outline import outline

sheet = fk.Sheet("lesson15", title="Heat conduction")
k, A, L, s, t, h, h_c, p, T_0 = fk.symbols("k A L s t h h_c p T_0")


@sheet.exercise(
    title="Double glazing",
    unit="W",
    rtol=0.002,
    hints=[
        "Use three elements and convection at both ends. The lengths must be in metres.",
        r"Or add five resistances: $L/k$ for each layer, and $1/h_c$ for each surface.",
    ],
    mistakes={
        "The two surfaces resist the flow too: add the convection.": 1.5 * 20 / 0.488,
        "That is the loss for each square metre.": 20 / 0.653,
    },
    solution=r"""For one square metre the resistances are $1/8$, $0.004$, $0.48$, $0.004$ and $1/25$
    K/W, or 0.653 K/W in all. So the loss is $1.5 \times 20/0.653$. The glass hardly matters. A real
    window loses more, because heat also crosses the gap by radiation.""",
)
def window() -> float:
    r"""A window of 1.5 m² has two panes of glass, each 4 mm thick with $k = 1$ W/(m K). Between
    them are 12 mm of still air with $k = 0.025$ W/(m K). The room is at 20 °C with $h_c = 8$
    W/(m² K), and the air outside is at 0 °C with $h_c = 25$ W/(m² K).

    How much heat does the window lose, if heat crosses the gap by conduction alone?
    """
    model = fk.Model({1: 0, 2: 0.004, 3: 0.016, 4: 0.020})
    layers = model.add(fk.Conduction([(1, 2), (2, 3), (3, 4)], k=[1, 0.025, 1], A=1.5))
    model.convection(1, h=8, ambient=20)
    model.convection(4, h=25, ambient=0)
    return 1.5 * model.solve().flux(layers[0], "qx")


def fuse_wire() -> Any:
    model = fk.Model({1: 0, 2: L / 2, 3: L})
    model.body_load(model.add(fk.Conduction([(1, 2), (2, 3)], k=k, A=A)), heat=s)
    model.fix([1, 3], T=T_0)
    return model


@sheet.exercise(
    title="A fuse wire",
    hints=[
        "Each element has the length $h = L/2$, and puts $sAh/2$ on each of its nodes.",
        "Write the row of node 2, and take the known temperatures to its right side.",
    ],
    mistakes={
        "That is the rise in temperature. Add the temperature of the ends.": s * L**2 / (8 * k),
        "Node 2 receives heat from both elements.": T_0 + s * L**2 / (16 * k),
        "L is the whole wire. Each element has the length L/2.": T_0 + s * L**2 / (2 * k),
    },
    solution=r"""The row of node 2 is $(2kA/L)(-T_0 + 2T_2 - T_0) = sAL/2$. The true temperature is
    a parabola, and as for the hanging bar the nodal value is exact.""",
    figure=fuse_wire,
    alt="A wire of two elements, with a source of heat along it and both ends held at T0.",
)
def fuse() -> sp.Expr:
    r"""A fuse wire has the length $L$, area $A$ and conductivity $k$. A current produces the heat
    $s$ in each unit of its volume. Both ends stay at $T_0$, and the sides lose no heat.

    With two equal elements, find the temperature $T_2$ in the middle.
    """
    return fuse_wire().solve().temperature(2)


def short_fin() -> Any:
    model = fk.Model({1: 0, 2: L})
    model.convection(model.add(fk.Conduction((1, 2), k=k, A=A)), h=h_c, ambient=0, perimeter=p)
    model.fix(1, T=T_0)
    return model


@sheet.exercise(
    title="A fin of one element",
    hints=[
        "Take the fin's matrix from the lesson, with $h = L$, and write out its second row.",
        "That row is $K_{21} T_0 + K_{22} T_2 = 0$. Both entries have a part from convection.",
    ],
    mistakes={
        "Convection also adds to the entries off the diagonal.": (
            3 * k * A * T_0 / (3 * k * A + h_c * p * L**2)
        ),
        "That puts half of the convection at each node. Integrate it with the shape functions.": (
            2 * k * A * T_0 / (2 * k * A + h_c * p * L**2)
        ),
    },
    solution=r"""The second row is
    $$\left(-\frac{kA}{L} + \frac{h_c p L}{6}\right) T_0 +
    \left(\frac{kA}{L} + \frac{h_c p L}{3}\right) T_2 = 0.$$
    The tip comes out colder than the air if $h_c p L^2 > 6kA$: the element is then too long.""",
    figure=short_fin,
    alt="A fin of one element, held at the temperature T0 at node 1 and cooled along its length.",
)
def fin_tip() -> sp.Expr:
    r"""A fin has the length $L$, area $A$, perimeter $p$ and conductivity $k$. Its base is held at
    $T_0$ and its tip is insulated. Air at zero temperature cools its sides, with the coefficient
    $h_c$.

    With one linear element, find the temperature $T_2$ of the tip.
    """
    return short_fin().solve().temperature(2)


@sheet.exercise(
    title="The matrix of a triangle",
    hints=[
        r"$\mathbf B$ is the $2 \times 3$ matrix of the derivatives of the shape functions.",
        r"$\mathbf K$ is $kt \, \mathbf B^\mathsf{T} \mathbf B$ times the area. Rows add up to 0.",
    ],
    mistakes={
        "Multiply by the area of the triangle, which is half that of the rectangle.": (
            k * t / 2 * sp.Matrix([[5, -1, -4], [-1, 1, 0], [-4, 0, 4]])
        )
    },
    solution=r"""The shape functions are $1 - x/(2h) - y/h$, $x/(2h)$ and $y/h$, and the area is
    $h^2$. So
    $$\mathbf B = \frac{1}{2h} \begin{bmatrix} -1 & 1 & 0 \\ -2 & 0 & 2 \end{bmatrix}, \qquad
    \mathbf K = k t h^2 \mathbf B^\mathsf{T} \mathbf B.$$
    The size $h$ cancels: in a plane, only the shape of an element matters.""",
    figure=lambda: outline({"1: $(0, 0)$": (0, 0), "2: $(2h, 0)$": (2, 0), "3: $(0, h)$": (0, 1)}),
    alt="A right-angled triangle of width 2h and height h, with node 1 at the right angle.",
)
def triangle() -> sp.Matrix:
    r"""A triangle of conductivity $k$ and thickness $t$ has nodes 1, 2 and 3 at $(0, 0)$, $(2h, 0)$
    and $(0, h)$.

    Find its $3 \times 3$ matrix $\mathbf K$.
    """
    model = fk.Model({1: (0, 0), 2: (2 * h, 0), 3: (0, h)})
    model.add(fk.Conduction((1, 2, 3), k=k, t=t))
    return model.assemble().K


@sheet.exercise(
    title="A square column",
    unit="°C",
    atol=0.1,
    hints=[
        "Start from the benchmark of the lesson. No edge needs convection here.",
        "Hold all four sides, and refine the mesh until the first decimal stays the same.",
    ],
    mistakes={
        "That is a slab, which is cooled on two faces. The column is cooled on four.": 65.0,
        "That is the rise in temperature. Add the temperature of the faces.": 29.47,
    },
    solution=r"""Use `fk.mesh.rectangle(1, 1, 8, 8, "quad8")` with `fk.Conduction(mesh.cells, k=2,
    t=1)` and `heat=800`. Fix `T=15` on all four sides, and ask for `solution.at((0.5, 0.5), "T")`.
    A Fourier series confirms the rise, $0.07367\,sL^2/k$ for a square of side $L$.""",
)
def column() -> float:
    """A long concrete column is 1 m square, with $k = 2$ W/(m K). As it sets it gives off 800 W/m³.
    All four faces are kept at 15 °C.

    Use femkit to find the steady temperature at its centre, and refine the mesh until that settles.
    To add the source, write `model.body_load(panel, heat=800)`, where `panel` is what `model.add`
    returned.
    """
    mesh = fk.mesh.rectangle(1, 1, 8, 8, "quad8")
    model = fk.Model(mesh.points)
    model.body_load(model.add(fk.Conduction(mesh.cells, k=2, t=1)), heat=800)
    for side in mesh.groups:
        model.fix(mesh.nodes(side), T=15)
    return model.solve().at((0.5, 0.5), "T")
