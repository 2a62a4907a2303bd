"""Practice for lesson 03: the bar element and equivalent nodal forces."""

import sympy as sp

import femkit as fk
from femkit.course.rods import rod

sheet = fk.Sheet("lesson03", title="The bar element and equivalent nodal forces")
E, A, L, h, P, f0 = fk.symbols("E A L h P f0")


def point_force() -> fk.Model:
    model, (bar,) = rod([A], held=[], forces={}, lengths=[h])
    model.point_load(bar, at=h / 4, Fx=P)
    return model


def half_loaded() -> fk.Model:
    model, (bar,) = rod([A], held=[], forces={}, lengths=[h])
    model.line_load(bar, fx=f0, over=(0, h / 2))
    return model


def ramp() -> fk.Model:
    model, bars = rod([A, A], held=[1, 3], forces={})
    model.line_load(bars[1], fx=fk.linear(0, f0))
    return model


@sheet.exercise(
    hints=[r"The force does the work $P\,u(h/4)$. Write $u(h/4)$ with the shape functions."],
    mistakes={
        "The nearer node takes the larger share.": [P / 4, 3 * P / 4],
        "Equal shares are for a force at the middle.": [P / 2, P / 2],
    },
    solution=r"$P\,u(h/4) = P N_1(h/4)\,u_1 + P N_2(h/4)\,u_2$, so $F_i = P N_i(h/4)$.",
    figure=point_force,
    alt="One bar element of length h, with a force P at a quarter of its length.",
)
def force_inside() -> sp.Matrix:
    """A force $P$ acts along an element of length $h$, at $x = h/4$.

    Find the equivalent nodal forces, as the list `[F1, F2]`.
    """
    return point_force().assemble().F


@sheet.exercise(
    hints=["The load is zero beyond $h/2$, so integrate $N_i f_0$ from 0 to $h/2$ only."],
    mistakes={
        "The total is right, but the load lies nearer to node 1.": [f0 * h / 4, f0 * h / 4],
        "Only half of the element is loaded.": [f0 * h / 2, f0 * h / 2],
    },
    solution=r"""$F_i = \int_0^{h/2} N_i f_0\,dx$. As the $N_i$ are linear, this is the resultant
    $f_0 h/2$ placed at $x = h/4$.""",
    figure=half_loaded,
    alt="One bar element of length h, with a uniform load on its left half.",
)
def load_on_half() -> sp.Matrix:
    """A uniform load $f_0$ acts on the left half of an element of length $h$.

    Find the equivalent nodal forces, as the list `[F1, F2]`.
    """
    return half_loaded().assemble().F


@sheet.exercise(
    hints=[
        "On the second element $f = f_0 x/L$. Find its two equivalent forces.",
        "Only node 2 is free, and its stiffness is $2EA/L$.",
    ],
    mistakes={
        "Equal shares are for a uniform load. Integrate N f.": f0 * L**2 / (8 * E * A),
        "Node 2 is at the light end of the load.": f0 * L**2 / (6 * E * A),
    },
    solution=r"""$F_2 = \int_0^L (1 - x/L)\,f_0 x/L\,dx = f_0 L/6$, and the one free row is
    $(2EA/L)\,u_2 = F_2$.""",
    figure=ramp,
    alt="Two elements between walls. The load on the second rises from zero to f0.",
)
def ramp_displacement() -> sp.Expr:
    """A rod of stiffness $EA$ is held at both ends, and has two elements of length $L$.

    On the second, a load along $+X$ rises linearly from zero at node 2 to $f_0$ at node 3.
    Find $u_2$.
    """
    return ramp().solve().displacement(2, "ux")


@sheet.exercise(
    hints=[r"$\mathbf R = \mathbf K \mathbf a - \mathbf F$, and $F_3$ is not zero."],
    mistakes={
        "That is K a alone. Take off the equivalent force at node 3.": [-f0 * L / 12, -f0 * L / 12],
        "The equivalent force at node 3 must be subtracted, not added.": [-f0 * L / 12, f0 * L / 4],
    },
    solution=r"""The first and third rows of $\mathbf K \mathbf a$ are both
    $-(EA/L)\,u_2 = -f_0 L/12$. With $F_1 = 0$ and $F_3 = f_0 L/3$ taken off, the reactions add up
    to $-f_0 L/2$, which balances the load.""",
)
def ramp_reactions() -> sp.Matrix:
    """Find the reactions of that rod, as the list `[R1, R3]` in terms of $f_0$ and $L$."""
    return sp.Matrix(ramp().solve().reaction([1, 3], "Fx"))
