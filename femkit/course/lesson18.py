"""Practice for lesson 18: strong form, weak form and Galerkin's method."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk
from femkit.course.outline import outline

sheet = fk.Sheet("lesson18", title="Strong form, weak form and Galerkin's method")
E, A, I, L, f, k, q = fk.symbols("E A I L f k q")
x, y, c = fk.x, fk.y, fk.unknowns("c")


@sheet.exercise(
    hints=[
        r"The residual is $r = u'' + 12x^2 = -2c + 12x^2$.",
        r"Galerkin's test function is $x(1 - x)$. Make $\int_0^1 x(1 - x)\,r\,dx$ zero.",
    ],
    mistakes={
        "Your second value has the test function 1. Galerkin's is the shape x(1 - x).": [
            sp.Rational(3, 2),
            2,
        ],
        "Give the value from collocation first.": [sp.Rational(9, 5), sp.Rational(3, 2)],
    },
    solution=r"""The residual is $r = -2c + 12x^2$. In the middle it is $-2c + 3$, so collocation
    gives $c = 3/2$. Galerkin's method asks for $\int_0^1 x(1 - x)\,r\,dx = -c/3 + 3/5 = 0$, so
    $c = 9/5$. In the middle they give $u = 0.375$ and $0.45$. The exact $u = x - x^4$ is $0.4375$
    there.""",
)
def two_weights() -> list[sp.Expr]:
    r"""Take the strong form $-u'' = 12x^2$ with $u(0) = u(1) = 0$, and the trial function
    $u = c\,x(1 - x)$.

    Find $c$ by collocation at $x = 1/2$, and by Galerkin's method. Give a list of the two.
    """
    shape = x * (1 - x)
    residual = c * shape.diff(x, 2) + 12 * x**2
    demands = [residual.subs(x, sp.S.Half), fk.integrate(shape * residual, over=(x, 0, 1))]
    return [sp.solve(each, c)[0] for each in demands]


def sprung_bar() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 3 * L / 2})
    model.line_load(model.add(fk.Bar((1, 2), E=E, A=A)), fx=f)
    model.add(fk.Spring((2, 3), k=k))
    model.fix([1, 3])
    return model


@sheet.exercise(
    figure=sprung_bar,
    alt="A bar under the uniform load f, with a wall on its left and a spring on its right.",
    hints=[
        "Only $u(0) = 0$ is essential, and the trial function meets it.",
        r"Integration by parts leaves $w(L)\,EA\,u'(L)$. Put the natural condition into that term.",
    ],
    mistakes={
        "The term at x = L does not vanish, since the test function is not zero there.": (
            f * L / (2 * E * A)
        ),
        "Check the sign of the term at x = L: a spring adds stiffness.": (
            f * L / (2 * (E * A - k * L))
        ),
    },
    solution=r"""The weak form is $\int_0^L w'EA\,u'\,dx + w(L)\,k\,u(L) = \int_0^L w f\,dx$, for
    every $w$ with $w(0) = 0$. With $u = cx$ and $w = x$ it reads $(EAL + kL^2)\,c = fL^2/2$.""",
)
def sprung_end() -> sp.Expr:
    r"""A bar has the strong form $-EA\,u'' = f$, with $u(0) = 0$ and $EA\,u'(L) = -k\,u(L)$. The
    load $f$ is uniform.

    Decide which condition is essential, and derive the weak form. Then find $c$ in the trial
    function $u = c\,x$ by Galerkin's method.
    """
    return sprung_bar().solve().displacement(2, "ux") / L


def cantilever() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.line_load(model.add(fk.Beam((1, 2), E=E, I=I)), fy=-q)
    model.fix(1)
    return model


def by_ritz(sag: sp.Expr) -> sp.Expr:
    potential = fk.integrate(E * I * sag.diff(x, 2) ** 2 / 2 - q * sag, over=(x, 0, L))
    return sp.solve(potential.diff(c), c)[0]


@sheet.exercise(
    figure=cantilever,
    alt="A cantilever, clamped on the left, under the uniform load q.",
    hints=[
        "A clamp has two essential conditions. Check both for each shape.",
        r"With $s$ for the sag, $\Pi = \int_0^L \left(\tfrac12 EI\,(s'')^2 - q\,s\right)dx$.",
    ],
    mistakes=lambda: {
        "That is the exact sag. Neither trial function can take its shape.": q * L**4 / (8 * E * I),
        "The sine has a slope at the clamp, so it breaks an essential condition.": by_ritz(
            c * sp.sin(sp.pi * x / (2 * L))
        ),
    },
    solution=r"""The sine has a slope at the clamp, so it is not admissible. For the other shape,
    $\Pi = \pi^4 EI\,c^2/(64L^3) - qL\,(1 - 2/\pi)\,c$, and the tip sinks by $c$. The least $\Pi$
    gives $0.119\,qL^4/(EI)$, against the exact $0.125$. The sine would give $0.209$.""",
)
def ritz_cantilever() -> sp.Expr:
    r"""A cantilever of length $L$ and bending stiffness $EI$ is clamped at $x = 0$. Only one of
    these trial functions for its sag meets the essential conditions:

    $$c\,\sin\frac{\pi x}{2L} \qquad\text{or}\qquad c\left(1 - \cos\frac{\pi x}{2L}\right).$$

    Use that one in Ritz's method. How far does the tip sink under the uniform load $q$?
    """
    return by_ritz(c * (1 - sp.cos(sp.pi * x / (2 * L))))


class Prandtl(fk.Element):
    """The stress function of torsion, under the borrowed name ux."""

    shapes = ("tri3", "tri6")

    def fields(self, N: Any, a: Any) -> dict[str, Any]:
        return {"ux": N.dot(a("ux"))}

    def virtual_work(self, ux: Any) -> Any:
        du = fk.delta(ux)
        return -du.diff(x) * ux.diff(x) - du.diff(y) * ux.diff(y) + du * 2


def torsion_constant(b: float, halvings: int, cell: str) -> float:
    corners = b * np.array([(0, 0), (1, 0), (0.5, 3**0.5 / 2)])
    mesh = fk.mesh.Mesh(corners, {"tri3": [(0, 1, 2)]}).refine(halvings)
    if cell == "tri6":
        mesh = mesh.raise_order()
    model = fk.Model(mesh.points)
    model.add(Prandtl(mesh.cells))
    model.fix(np.unique(mesh.edges()))
    return model.assemble().F @ model.solve().u


@sheet.exercise(
    given={"b": [30]},
    given_units={"b": "mm"},
    unit=r"$\text{mm}^4$",
    rtol=2e-3,
    figure=lambda: outline({"1": (0, 0), "2": (1, 0), "3": (0.5, 3**0.5 / 2)}),
    alt="An equilateral triangle, with one side on the x axis.",
    hints=[
        "Follow the lesson's function `twist`. Only the mesh and its supports change.",
        "Six-node triangles settle far sooner. `mesh.raise_order()` makes them.",
    ],
    mistakes=lambda b: {
        "That is the first mesh, which is too stiff. Refine it.": torsion_constant(b, 3, "tri3"),
        "That is the polar moment, which serves only for a round shaft.": 3**0.5 * b**4 / 48,
        "That is the volume under the film. J is twice that.": 3**0.5 * b**4 / 160,
    },
    solution=r"""Refine the one triangle four times, raise its order, and hold every node of the
    boundary. Then $J = \sum F_i u_i$, as for the square. The closed form is
    $\sqrt3\,b^4/80$, which is only 60% of the polar moment.""",
)
def triangular_shaft(b: float) -> float:
    """The section of a shaft is an equilateral triangle of side $b$. Find its torsion constant
    $J$ with the lesson's element `Prandtl`. Refine the mesh until three digits stand still.

    `fk.mesh.Mesh(corners, {"tri3": [(0, 1, 2)]}).refine(3)` gives a first mesh, and
    `np.unique(mesh.edges())` lists the nodes of its boundary.
    """
    return torsion_constant(b, 4, "tri6")


class Pond(fk.Element):
    """Convection, diffusion and decay: δw = -δT' k T' - δT U T' - δT s T."""

    properties = ("k", "U", "s")

    def fields(self, N: Any, a: Any) -> dict[str, Any]:
        return {"T": N.dot(a("T"))}

    def virtual_work(self, T: Any, k: Any, U: Any, s: Any) -> Any:
        dT = fk.delta(T)
        return -dT.diff(x) * k * T.diff(x) - dT * U * T.diff(x) - dT * s * T


def outflow(l: float, U: float, D: float, s: float, n: int = 400) -> float:
    mesh = fk.mesh.line(l, n=n)
    model = fk.Model(mesh.points)
    model.add(Pond(mesh.cells, k=D, U=U, s=s))
    model.fix(0, T=100)
    return model.solve().temperature(n)


@sheet.exercise(
    given={"l": [60], "U": [4], "D": [30], "s": [0.15]},
    given_units={"l": "m", "U": "m/h", "D": "m²/h", "s": "per hour"},
    unit="mg/l",
    rtol=2e-3,
    hints=[
        "Start from `Stream`, with the unknown `T` for $C$. The density gains one term.",
        "The condition at the outlet is natural, so the model says nothing about that end.",
    ],
    mistakes=lambda l, U, D, s: {
        "That is the flow alone, without diffusion.": 100 * np.exp(-s * l / U),
        "Check the sign of the term with U: this water flows backwards.": outflow(l, -U, D, s),
    },
    solution=r"""Multiply by $\delta C$, and integrate the first term by parts. That leaves
    $\delta C\,D\,C'$ at the ends, which is zero at both: $\delta C = 0$ at the inlet, and $C' = 0$
    at the outlet. So $\delta w = -\delta C'\,D\,C' - \delta C\,U\,C' - \delta C\,s\,C$. Hold the
    inlet at 100, and leave the outlet alone. Sixty elements are enough.""",
)
def settling_pond(l: float, U: float, D: float, s: float) -> float:
    r"""Muddy water flows through a pond of length $l$ at the speed $U$. The mud diffuses, and it
    settles at the rate $s$. Its concentration $C$ has the strong form

    $$D\,C'' - U\,C' - s\,C = 0, \qquad C(0) = 100 \text{ mg/l}, \qquad C'(l) = 0.$$

    Derive the weak form, and write it as an element. Find $C$ at the outlet, $x = l$. Refine the
    mesh until the answer settles.
    """
    return outflow(l, U, D, s)
