"""Practice for lesson 22: plates in bending, and shear locking."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.rectangles import rectangle

sheet = fk.Sheet("lesson22", title="Plates in bending")
D, EI, S, P, a, b, h, q = fk.symbols("D EI S P a b h q")


def simply_supported() -> fk.Model:
    mesh, model = rectangle(a, b, 6)
    model.area_load(model.add(fk.Plate(mesh.cells, E=1, nu=0, t=1)), fz=-q)
    model.fix(np.unique(mesh.edges()), "uz")
    return model


@sheet.exercise(
    title="A rectangle by Ritz",
    figure=lambda: fk.draw(simply_supported(), labels=False),
    alt="A plate with the sides a and b, simply supported on all edges, under the pressure q.",
    hints=[
        "Repeat the lesson's cell with the new shape, over the new rectangle.",
        r"$\nu$ drops out. With $b = a$ you must get $4qa^4/(\pi^6 D)$.",
    ],
    mistakes={
        "That is two sets of crossing strips. A plate also resists twist.": (
            16 * q / (sp.pi**6 * D * (1 / a**4 + 1 / b**4))
        ),
    },
    solution=r"""The square of each product of sines or of cosines has the integral $ab/4$. The
    terms with $\nu$ cancel, and leave $K = \pi^4 D\,(1/a^2 + 1/b^2)^2\,ab/4$. The load gives
    $F = -4qab/\pi^2$, and the sag is $-F/K$.""",
)
def ritz_rectangle() -> sp.Expr:
    r"""A thin plate with the sides $a$ and $b$ and the bending stiffness $D$ is simply supported on
    all four edges. It carries the uniform pressure $q$.

    Take $w = c\,\sin(\pi x/a)\sin(\pi y/b)$. How far does the centre sink?
    """
    return 16 * q / (sp.pi**6 * D * (1 / a**2 + 1 / b**2) ** 2)


def cantilever() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.add(fk.Beam((1, 2), *fk.symbols("E I")))
    model.fix(1)
    model.load(2, Fy=P)
    return model


@sheet.exercise(
    title="The missing flexibility",
    figure=cantilever,
    alt="A cantilever of one element, with the force P pushing its tip up.",
    hints=[
        "Solve one `MeanShear` element in symbols, with a new symbol for its shear stiffness.",
        "Set its rise equal to the true one, and solve for that symbol.",
    ],
    mistakes={
        "That is the flexibility. Give the stiffness, which is its inverse.": (
            1 / S + h**2 / (12 * EI)
        ),
    },
    solution=r"""The element's moment is constant, at the mean value $Ph/2$. So its tip rises by
    $Ph^3/(4EI) + Ph/S^*$, and lacks $Ph^3/(12EI)$ of the bending. The shear makes up for that if
    $1/S^* = 1/S + h^2/(12EI)$. The triangle of `fk.Plate` does the same, with $D$ for $EI$. Since
    $S^*$ never exceeds $12EI/h^2$, it cannot become a penalty.""",
)
def missing_flexibility() -> sp.Expr:
    r"""A cantilever of length $h$ has the stiffnesses $EI$ and $S$. By Timoshenko's theory, a force
    $P$ lifts its tip by $Ph^3/(3EI) + Ph/S$. One `MeanShear` element gives less.

    Which shear stiffness $S^*$ must the element have, in place of $S$, to give the true rise?
    """
    return 1 / (1 / S + h**2 / (12 * EI))


def table(n: int, width: float, t: float, load: float) -> fk.Model:
    mesh = fk.mesh.rectangle(width, width, n, n, "quad4")
    model = fk.Model(mesh.points)
    model.area_load(model.add(fk.Plate(mesh.cells, E=70e9, nu=0.3, t=t)), fz=-load)
    model.fix([mesh.nearest((X, Y)) for X in (0, width) for Y in (0, width)], "uz")
    return model


def on_welded_legs(n: int) -> float:
    model = table(n, 1, 0.01, 500)
    model.fix([0, n, n * (n + 1), n * (n + 2)], "rx", "ry")
    return -1000 * model.solve().at((0.5, 0.5), "uz")


@sheet.exercise(
    title="A glass table",
    unit="mm",
    rtol=0.015,
    figure=lambda: fk.draw(table(6, 1, 0.01, 500), labels=False),
    alt="A square plate under a uniform pressure, held only at its four corners.",
    hints=[
        "`mesh.nearest` finds each corner. Hold only `uz` there.",
        "A free edge needs nothing: it is the natural condition.",
    ],
    mistakes=lambda: {
        "That is a plate on four edges. This one rests on its corners alone.": 0.317,
        **{
            f"That is with clamped corners, on {n} × {n} elements. Hold only uz.": on_welded_legs(n)
            for n in (8, 16, 32)
        },
    },
    solution=r"""Take 24 × 24 elements, and hold `uz` at four nodes. The sag is $0.0255\,qa^4/D$,
    with $D = 6410$ N m. That is six times as much as on a frame, and twice as much as a strip,
    because the edges sag too. It creeps up on finer meshes, as each leg is a point force.""",
)
def glass_table() -> float:
    r"""A square table top of glass is 1 m wide and 10 mm thick, with $E = 70$ GPa and $\nu = 0.3$.
    It rests on a leg at each corner, where it is free to turn. It carries 500 Pa, its own weight
    included.

    How far does its centre sink? Refine the mesh until a halving changes that by under 1%.
    """
    return -1000 * table(24, 1, 0.01, 500).solve().at((0.5, 0.5), "uz")


def hull(n: int) -> tuple[Any, fk.Model]:
    mesh = fk.mesh.rectangle(0.8, 1.6, n, 2 * n, "quad4")
    model = fk.Model(mesh.points)
    model.area_load(model.add(fk.Plate(mesh.cells, E=210e9, nu=0.3, t=0.01)), fz=-40e3)
    model.fix(np.unique(mesh.edges()))
    return mesh, model


def at_the_node(n: int) -> float:
    return -6 * hull(n)[1].solve().at((0, 0.8), "mxx") / 0.01**2 / 1e6


@sheet.exercise(
    title="A plate of a hull",
    unit="MPa",
    rtol=0.01,
    figure=lambda: fk.draw(hull(4)[1], labels=False),
    alt="A plate twice as long as it is wide, clamped on all edges, under a uniform pressure.",
    hints=[
        "The load takes the short way. So the moment is largest in the middle of a long edge.",
        "Divide the reaction moment there by the spacing of the nodes along that edge.",
    ],
    mistakes=lambda: {
        "That is the middle of a short edge. The long edges carry more.": 87.5,
        "That is the centre. The moment is larger at the edge.": 63.0,
        **{
            f"That is mxx at the node, with {n} elements across. Use the reaction.": at_the_node(n)
            for n in (8, 16, 32)
        },
    },
    solution=r"""With 16 × 32 elements, the reactions give $-0.0829\,qa^2$ in the middle of a long
    edge, where $a = 0.8$ m. The stress is $6|m|/t^2$. A clamped strip has $-qa^2/12$, or
    $-0.0833\,qa^2$: the middle of this plate hardly feels its short edges.""",
)
def hull_plate() -> float:
    r"""A steel plate of a ship's hull measures 0.8 m by 1.6 m, and is 10 mm thick, with $E = 210$
    GPa and $\nu = 0.3$. It is clamped on all four edges, and the sea presses on it with 40 kPa.

    Find the size of the largest bending stress. Refine the mesh until the answer settles.
    """
    mesh, model = hull(24)
    moment = model.solve().reaction(mesh.nearest((0, 0.8)), "My") / (0.8 / 24)
    return 6 * abs(moment) / 0.01**2 / 1e6
