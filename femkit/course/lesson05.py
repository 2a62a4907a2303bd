"""Practice for lesson 05: from a density to an element."""

from typing import Any

import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson05", title="From a density to an element")
E, A, L, P, c, f, f0, h, k, r, rho, omega = fk.symbols("E A L P c f f0 h k r rho omega")


def _parabolic() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.line_load(model.add(fk.Bar((1, 2), E=E, A=A)), fx=f0 * fk.X**2 / h**2)
    return model


@sheet.exercise(
    hints=[
        r"Only the external part of the density matters: $\delta u\, f$.",
        r"The factor of $\delta u_i$ is $F_i = \int_0^h N_i f\, dx$, with $N_1 = 1 - x/h$ and "
        r"$N_2 = x/h$.",
    ],
    mistakes={
        "The sum is right, but the load is heavier near node 2, which takes more than half.": (
            f0 * h / 6 * sp.ones(2, 1)
        ),
        "That is for a load that grows linearly. This one is a parabola.": [f0 * h / 6, f0 * h / 3],
    },
    solution=r"""$F_1 = \int_0^h (1 - x/h) f_0 x^2/h^2\, dx = f_0 h\,(1/3 - 1/4)$ and
    $F_2 = \int_0^h f_0 x^3/h^3\, dx$. They add up to the whole load, $f_0 h/3$.""",
    figure=_parabolic,
    alt="One bar element under an axial load that grows as a parabola from node 1 to node 2.",
)
def parabolic_load() -> Any:
    r"""A linear bar element of length $h$ carries the distributed load $f = f_0\, x^2/h^2$.

    Find its nodal loads $[F_1, F_2]$.
    """
    return _parabolic().assemble().F


def _buffered() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 3 * L / 2})
    model.line_load(model.add(fk.Bar((1, 2), E=E, A=A)), fx=f)
    model.add(fk.Spring((2, 3), k=k))
    model.fix([1, 3])
    model.load(2, Fx=P)
    return model


@sheet.exercise(
    hints=[
        r"Put the support in first: $u = x\, u_2/L$.",
        r"The spring pushes back with the force $k u_2$, so it adds $-\delta u_2\, k\, u_2$.",
    ],
    mistakes={
        "Node 2 takes only half of the distributed load.": (P + f * L) / (E * A / L + k),
        "The spring resists the motion, so its virtual work is negative.": (
            (P + f * L / 2) / (E * A / L - k)
        ),
    },
    solution=r"""With $u = x\, u_2/L$ the bar gives $-\delta u_2\,(EA\, u_2/L - fL/2)$. The force
    adds $\delta u_2 P$ and the spring $-\delta u_2\, k u_2$. The sum is zero for every
    $\delta u_2$ only if $(EA/L + k)\, u_2 = P + fL/2$.""",
    figure=_buffered,
    alt="A bar held on the left, under a uniform axial load and an end force, meets a spring.",
)
def buffered_bar() -> Any:
    r"""A bar (modulus $E$, area $A$, length $L$) is held at node 1. At node 2 a spring of
    stiffness $k$ joins it to a wall. It carries a uniform load $f$ per unit length and a force $P$
    at node 2, both along $+X$.

    Add up the virtual works, with one linear element, and find $u_2$.
    """
    return _buffered().solve().displacement(2, "ux")


def _blade() -> fk.Model:
    model = fk.Model({1: r, 2: r + L})
    at_root, at_tip = (rho * A * omega**2 * X for X in (r, r + L))
    model.line_load(model.add(fk.Bar((1, 2), E=E, A=A)), fx=fk.linear(at_root, at_tip))
    model.fix(1)
    return model


@sheet.exercise(
    hints=[
        r"The load is $\rho A \omega^2 X$, where $X$ is the distance from the axis.",
        r"Inside the element $X = r + x$, and $u = x\, u_2/L$.",
    ],
    mistakes={
        "The load depends on the distance from the axis, not from the root of the blade.": (
            rho * omega**2 * L**3 / (3 * E)
        ),
        "The load is not uniform, so its value at the middle will not do.": (
            rho * (omega * L) ** 2 * (2 * r + L) / (4 * E)
        ),
    },
    solution=r"""$F_2 = \int_0^L (x/L)\, \rho A \omega^2 (r + x)\, dx
    = \rho A \omega^2 L\,(r/2 + L/3)$, and $u_2 = F_2 L/(EA)$. With $r = 0$ this is the spinning
    bar of the lesson.""",
    figure=_blade,
    alt="A blade held at its root. The axis lies at the distance r to the left of node 1.",
)
def blade_on_a_hub() -> Any:
    r"""A blade (modulus $E$, area $A$, density $\rho$, length $L$) stands on a rigid hub of radius
    $r$, so it reaches from $X = r$ to $X = r + L$. The hub spins at the angular speed $\omega$
    about an axis through $X = 0$.

    With one linear element, how far does the tip move outwards?
    """
    return _blade().solve().displacement(2, "ux")


_BAR = E * A / h * sp.Matrix([[1, -1], [-1, 1]])


@sheet.exercise(
    hints=[
        r"The density is $\delta w = -\delta u'\, EA\, u' - \delta u\, c\, u$.",
        r"The new term holds the unknowns, so it belongs to $\mathbf K$: it adds "
        r"$\int_0^h c\, N_i N_j\, dx$ to $K_{ij}$.",
    ],
    mistakes={
        "That is the bar alone. The grout's term holds u, so it adds to K.": _BAR,
        "The grout resists the motion, so it must make the element stiffer.": (
            _BAR - c * h / 6 * sp.Matrix([[2, 1], [1, 2]])
        ),
        "The grout acts all along the element, so it also couples the two nodes.": (
            _BAR + c * h / 2 * sp.eye(2)
        ),
    },
    solution=r"""Put $u = N_1 u_1 + N_2 u_2$ into $-\delta u'\, EA\, u' - \delta u\, c\, u$. The
    first term gives the bar's matrix. The second gives $\int_0^h c N_1^2\, dx = ch/3$ on the
    diagonal and $\int_0^h c N_1 N_2\, dx = ch/6$ off it. The rows no longer add up to zero,
    because the grout resists a rigid-body motion too.""",
)
def grouted_bolt() -> Any:
    r"""Make an element that femkit does not have. A rock bolt (modulus $E$, area $A$) lies in
    grout, which pulls it back wherever it moves: the load per unit length is $f = -c\, u$.

    Find the $2 \times 2$ matrix $\mathbf K$ of a linear element of length $h$.
    """
    x, a = fk.x, fk.unknowns("u1 u2")
    u = fk.shape_functions([0, h]).dot(a)
    density = -fk.delta(u).diff(x) * E * A * u.diff(x) - fk.delta(u) * c * u
    return fk.virtual_work(density, a, over=(x, 0, h)).K
