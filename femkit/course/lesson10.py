"""Practice for lesson 10: shape functions, gradients and integrals on triangles."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.outline import outline

sheet = fk.Sheet("lesson10", title="Triangles")
x, y = fk.x, fk.y
a, h = fk.symbols("a h")

ISOSCELES = [(-h / 2, 0), (h / 2, 0), (0, h)]


def isosceles_field() -> sp.Expr:
    return fk.shape_functions(ISOSCELES).dot([a, -a, 2 * a])


@sheet.exercise(
    title="Shape functions",
    hints=[
        r"The columns of $\mathbf C$ are $(1, x_i, y_i)$; $\mathbf N = \mathbf C^{-1}(1, x, y)$.",
        "Or by eye: $N_1$ is zero on the side $x = h$, so it is a multiple of $h - x$.",
    ],
    mistakes={
        "Node 2 lies below the x axis, at y = -h.": [1 - x / h, y / h, (x - y) / h],
        "Each function must be 1 at its own node, and not h.": [h - x, -y, x + y],
    },
    solution=r"""Each function vanishes on the side opposite its node. Those sides are the lines
    $h - x = 0$, $y = 0$ and $x + y = 0$. Divide each left-hand side by its value at the node, which
    is $h$, $-h$ and $h$ in turn. As a check, the three functions add up to 1.""",
    figure=lambda: outline(
        {"1: $(0, 0)$": (0, 0), "2: $(h, {-h})$": (1, -1), "3: $(h, 0)$": (1, 0)}
    ),
    alt="A right-angled triangle below the x axis, with node 1 at the origin.",
)
def shape_functions() -> sp.Matrix:
    r"""Nodes 1, 2 and 3 of a triangle lie at $(0, 0)$, $(h, -h)$ and $(h, 0)$.

    Find $[N_1, N_2, N_3]$ in terms of $x$, $y$ and $h$.
    """
    return fk.shape_functions([(0, 0), (h, -h), (h, 0)])


@sheet.exercise(
    title="Interpolation",
    hints=[
        "Find the shape functions, then form $u = N_1 u_1 + N_2 u_2 + N_3 u_3$.",
        "$N_3 = y/h$. Test your result at all three corners.",
    ],
    mistakes={"The value a belongs to the left corner, and -a to the right.": 2 * a * (x + y) / h},
    solution=r"""The shape functions are $N_1 = (h - 2x - y)/2h$, $N_2 = (h + 2x - y)/2h$ and
    $N_3 = y/h$. Then $u = a N_1 - a N_2 + 2a N_3$, and $N_1 - N_2 = -2x/h$.""",
    figure=lambda: outline(
        {
            "$u_1 = a$\n$(-h/2, 0)$": (-0.5, 0),
            "$u_2 = -a$\n$(h/2, 0)$": (0.5, 0),
            "$u_3 = 2a$\n$(0, h)$": (0, 1),
        }
    ),
    alt="An isosceles triangle of base h and height h, with the nodal values a, −a and 2a.",
)
def interpolation() -> sp.Expr:
    r"""A triangle has its corners at $(-h/2, 0)$, $(h/2, 0)$ and $(0, h)$. There the field $u$ has
    the values $a$, $-a$ and $2a$.

    Find the linear interpolation $u$ in terms of $x$, $y$, $a$ and $h$.
    """
    return isosceles_field()


@sheet.exercise(
    hints=[
        "Differentiate $u$. Or look along the base: $u$ falls from $a$ to $-a$ in a length $h$."
    ],
    mistakes={"Give the derivative with respect to x first.": [2 * a / h, -2 * a / h]},
    solution=r"""Along the base, $u$ falls by $2a$ in the length $h$. From the middle of the base,
    where $u = 0$, it rises by $2a$ in the height $h$. Both slopes hold in the whole triangle.""",
)
def gradient() -> list[sp.Expr]:
    r"""For the same triangle, with the values $a$, $-a$ and $2a$ at $(-h/2, 0)$, $(h/2, 0)$ and
    $(0, h)$, find $[\partial u/\partial x, \partial u/\partial y]$.
    """
    return [isosceles_field().diff(each) for each in (x, y)]


@sheet.exercise(
    hints=[r"Each shape function has the integral $A/3$, where $A$ is the area of the triangle."],
    mistakes={
        "The area is half of the base times the height.": 2 * a * h**2 / 3,
        "Multiply the area by the mean of the nodal values, and not by their sum.": a * h**2,
    },
    solution=r"The area is $h^2/2$, and the mean of the nodal values is $2a/3$. Multiply them.",
)
def integral() -> sp.Expr:
    r"""For the same triangle, with the values $a$, $-a$ and $2a$ at $(-h/2, 0)$, $(h/2, 0)$ and
    $(0, h)$, find $\int_\Omega u \, d\Omega$.
    """
    return fk.integrate(isosceles_field(), over=ISOSCELES)


@sheet.exercise(
    title="Inside or outside",
    tests=[
        ([(0, 0), (4, 0), (0, 3)], (1, 1)),
        ([(0, 0), (4, 0), (0, 3)], (3, 2)),
        ([(1, 1), (2, 5), (6, 2)], (3, 3)),
        ([(1, 1), (2, 5), (6, 2)], (4, 1)),
        ([(-2, -1), (3, -2), (0, 4)], (-1.5, 2)),
        ([(-2, -1), (3, -2), (0, 4)], (-1, -0.5)),
    ],
    hints=[
        "A shape function changes its sign on the side opposite its node.",
        "`np.linalg.solve(C, [1, *point])` gives the three shape functions at the point.",
    ],
    mistakes={
        "The shape functions add up to 1 outside the triangle too. Look at their signs.": (
            lambda corners, point: True
        )
    },
    solution="""Each shape function is positive on its own node's side of the opposite edge. So a
    point is inside just when all three are positive, in whichever order the corners are listed.""",
)
def inside(corners: Any, point: Any) -> bool:
    """To report a result at a point, a program must first find the element that holds it.

    Write `inside(corners, point)`, which returns `True` if `point` lies inside the triangle and
    `False` if it lies outside. `corners` is a list of three pairs $(x, y)$, in either sense, and
    `point` is one pair.
    """
    C = np.vstack([np.ones(3), np.transpose(corners)])
    N = np.linalg.solve(C, [1, *point])
    return bool(N.min() > 0)
