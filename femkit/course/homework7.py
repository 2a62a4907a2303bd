"""Homework for lessons 18 to 20: weak forms, errors and constraints."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from scipy.integrate import simpson

import femkit as fk
from femkit.course.captions import captioned
from femkit.course.outline import outline
from femkit.course.worked import filled, table

sheet = fk.Sheet(
    "homework7",
    title="Homework 7 · Weak forms, errors and constraints",
    introduction="This sheet goes with lessons 18 to 20. X points to the right and Y upwards.",
)
E, A, I, L, H, P, U, k, m, q = fk.symbols("E A I L H P U k m q")
x = fk.x


def cooled_stream(U: Any, m: Any) -> sp.Matrix:
    c = fk.unknowns("c1 c2")
    T = c[0] * x / L + c[1] * (x / L) ** 2
    dT = fk.delta(T)
    inside = fk.virtual_work(-dT.diff(x) * k * T.diff(x) - dT * U * T.diff(x), c, over=(x, 0, L))
    return (inside - (dT * m * T).subs(x, L)).K.expand()


@sheet.exercise(
    points=3,
    hints=[
        r"Multiply by $w$, and integrate only the term with $T''$ by parts. Then put the natural "
        "condition into the term at $x = L$.",
        "The row belongs to the test function, and the column to the trial function.",
    ],
    mistakes=lambda: {
        "The term at x = L is missing. The test functions are not zero there.": cooled_stream(U, 0),
        "Rows and columns have changed places. Row i is the equation of test function i.": (
            cooled_stream(U, m).T
        ),
    },
    partial_credit=True,
    solution=r"""Only $T(0) = 0$ is essential, so a test function $w$ is zero at $x = 0$ alone.
    Multiply by $w$, and integrate the first term by parts. That leaves $-w(L)\,k\,T'(L)$, which the
    natural condition turns into $m\,w(L)\,T(L)$. With $N_i$ for $w$ and $N_j$ for $T$,

    $$K_{ij} = \int_0^L (k N_i' N_j' + U N_i N_j') \, dx + m N_i(L) N_j(L).$$

    The slopes are $1/L$ and $2x/L^2$, and both shapes are 1 at $x = L$. So

    $$\mathbf K = \boxed{\frac{k}{3L} \begin{bmatrix} 3 & 3 \\ 3 & 4 \end{bmatrix}
    + \frac{U}{6} \begin{bmatrix} 3 & 4 \\ 2 & 3 \end{bmatrix}
    + m \begin{bmatrix} 1 & 1 \\ 1 & 1 \end{bmatrix}}.$$

    Only the term with $U$ is not symmetric, since it differentiates the trial function alone.""",
)
def galerkin_matrix() -> sp.Matrix:
    r"""A stream of length $L$ flows at the speed $U$, and has the diffusivity $k$. A source $s$
    heats it, and its outlet is cooled with the coefficient $m$. The strong form is

    $$-k\,T'' + U\,T' = s, \qquad T(0) = 0, \qquad k\,T'(L) = -m\,T(L).$$

    Derive the weak form, and apply Galerkin's method with $T = c_1 N_1 + c_2 N_2$, where
    $N_1 = x/L$ and $N_2 = (x/L)^2$. Its equations are
    $K_{i1}c_1 + K_{i2}c_2 = \int_0^L N_i\,s\,dx$. Find the 2×2 matrix $\mathbf K$.
    """
    return cooled_stream(U, m)


def wedge_of_oil(h_1: float, h_2: float) -> Axes:
    _, ax = plt.subplots(figsize=(5, 2.2))
    inlet, outlet = h_1 / 75, h_2 / 75
    ax.fill([0, 4, 4, 0], [inlet, outlet, 1.3, 1.3], facecolor="#dbe9f6", edgecolor="black")
    ax.fill([0, 4, 4, 0], [0, 0, outlet, inlet], facecolor="#fbe8b0")
    ax.fill([-0.7, 4.7, 4.7, -0.7], [0, 0, -0.45, -0.45], facecolor="0.9", edgecolor="black")
    spans = [((-0.15, 0), (-0.15, inlet)), ((4.15, 0), (4.15, outlet)), ((0, 1.5), (4, 1.5))]
    for start, end in spans:
        ax.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
    ax.text(-0.3, inlet / 2, f"$h_1$ = {h_1} µm", ha="right", va="center")
    ax.text(4.3, 0.2, f"$h_2$ = {h_2} µm", va="center")
    words = {"$L$": (2, 1.68), "pad": (2, 0.95), "oil": (2, 0.22)}
    for text, place in (words | {r"$U \longrightarrow$": (2, -0.24)}).items():
        ax.annotate(text, place, ha="center", va="center")
    ax.set(ylim=(-0.5, 1.85), aspect="equal")
    ax.set_axis_off()
    return ax


class OilFilm(fk.Element):
    """Reynolds' equation, with T for the pressure: δw = -δp' h³ p' + δp' drag h."""

    properties = ("gap", "drag")
    shapes = ("line3",)

    def fields(self, N: Any, a: Any) -> dict[str, Any]:
        return {"T": N.dot(a("T"))}

    def virtual_work(self, T: Any, gap: Any, drag: Any) -> Any:
        return fk.delta(T).diff(x) * (drag * gap - gap**3 * T.diff(x))


def carried(L: float, h_1: float, h_2: float, U: float, n: int) -> float:
    mesh = fk.mesh.line(L, n=n, cell="line3")
    model = fk.Model(mesh.points)
    gap = 1e-6 * (h_1 + (h_2 - h_1) * fk.X / L)
    model.add(OilFilm(mesh.cells, gap=gap, drag=6 * 0.04 * U))
    model.fix([0, 2 * n])
    return simpson(model.solve().u, x=mesh.points.ravel()) / 1000


def bearing_worked(L: float, h_1: float, h_2: float, U: float) -> list[str]:
    counts, drop = [3, 6, 12], 1e-6 * (h_1 - h_2)
    shape = np.log(h_1 / h_2) - 2 * (h_1 - h_2) / (h_1 + h_2)
    load = 6 * 0.04 * U * (L / drop) ** 2 * shape
    idea = r"""Multiply by a test function $w$, and integrate the left side by parts. Both
    conditions are essential, so no term is left at the ends:

    $$\int_0^L w' h^3 p' \, dx = -\int_0^L w \; 6\mu U h' \, dx.$$

    This is conduction, with the conductivity $h^3$ and a uniform source. In metres, the slope is
    $h' = -@drop/@L = @slope$, and the source is $-6\mu U h' = @source$ N/m. Hold both ends at zero,
    solve, and integrate the pressure."""
    end = r"""Linear elements need a finer mesh: a hundred are enough. Integrating Reynolds'
    equation gives the closed form

    $$\frac{6\mu U L^2}{(h_1 - h_2)^2}
    \left(\ln \frac{h_1}{h_2} - 2 \, \frac{h_1 - h_2}{h_1 + h_2}\right)
    = \frac{6 \cdot 0.04 \cdot @U \cdot @L^2}{(@drop)^2} \cdot @shape = @load \text{ N/m},$$

    which is $\boxed{@kN}$ kN/m."""
    loads = [carried(L, h_1, h_2, U, n) for n in counts]
    return [
        filled(idea, L=L, drop=drop, slope=-drop / L, source=6 * 0.04 * U * drop / L),
        table({"Quadratic elements": counts, "Load, in kN/m": loads}),
        filled(end, L=L, U=U, drop=drop, shape=shape, load=load, kN=load / 1000),
    ]


@sheet.exercise(
    points=3,
    given={"L": [0.04, 0.05, 0.06], "h_1": [50, 60, 70], "h_2": [20, 25], "U": [4, 5, 8]},
    given_units={"L": "m", "h_1": "µm", "h_2": "µm", "U": "m/s"},
    unit="kN/m",
    rtol=2e-3,
    figure=wedge_of_oil,
    alt="A tilted pad over a surface that slides to the right, into the narrowing gap.",
    hints=[
        r"The density is $\delta w = -\delta p'\,h^3 p' - \delta p\;6\mu U h'$, and $h'$ is a "
        "constant.",
        "Work in metres. `np.trapezoid` integrates the nodal pressures of linear elements.",
    ],
    mistakes=lambda L, h_1, h_2, U: {
        "That has the mean gap on the left side. The gap must vary under the integral.": (
            4 * 0.04 * U * L**2 * (h_1 - h_2) / (h_1 + h_2) ** 3 * 1e9
        ),
    },
    partial_credit={"sign": 0.5},
    solution=bearing_worked,
)
def slider_bearing(L: float, h_1: float, h_2: float, U: float) -> float:
    r"""A surface slides at the speed $U$ under a wide pad, and drags oil into the gap. The gap $h$
    narrows linearly, from $h_1$ at $x = 0$ to $h_2$ at $x = L$. The oil has the viscosity
    $\mu$ = 0.04 Pa s, and its pressure obeys Reynolds' equation:

    $$(h^3 p')' = 6\mu U h', \qquad p(0) = p(L) = 0.$$

    Derive the weak form, and write it as an element. Find the load $\int_0^L p\,dx$ that each metre
    of the pad's width carries. Refine the mesh until the answer settles.

    Borrow the unknown `T` for $p$. In a class, `h` is the element's length, so call the gap `gap`,
    and make its slope $h'$ a property of its own. A property may be a formula in `fk.X`.
    """
    return carried(L, h_1, h_2, U, 40)


def cantilever() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.line_load(model.add(fk.Beam((1, 2), E=E, I=I)), fy=-q)
    model.fix(1)
    return model


@sheet.exercise(
    points=2,
    figure=cantilever,
    alt="A cantilever of one element, under the uniform load q.",
    hints=[
        r"The element is exact at its nodes, in $v$ and in $v'$. So $e$ is the deflection of a "
        "beam that is clamped at both ends.",
        "Or use energies: the square of the error is twice the strain energy that the model lacks.",
    ],
    mistakes={
        "That is the strain energy of the error. The square of the norm is twice that.": (
            q**2 * L**5 / (1440 * E * I)
        ),
        "That is the square of the norm of the exact deflection, and not of the error.": (
            q**2 * L**5 / (20 * E * I)
        ),
    },
    solution=r"""A beam element is exact at its nodes, so the error and its slope are zero at both.
    The cubic has no fourth derivative, so $EI\,e'''' = -q$. The error is thus the deflection of a
    beam that is clamped at both ends, whose moment is $EI\,e'' = -q\,(L^2 - 6Lx + 6x^2)/12$. So

    $$\|e\|_E^2 = \frac{q^2}{144EI} \int_0^L (L^2 - 6Lx + 6x^2)^2 \, dx
    = \frac{q^2}{144EI} \cdot \frac{L^5}{5} = \boxed{\frac{q^2 L^5}{720EI}}.$$

    The exact deflection has $\|v\|_E^2 = q^2L^5/(20EI)$. So the relative error is $1/6$, although
    both nodes are exact.""",
)
def beam_error() -> sp.Expr:
    r"""A cantilever of length $L$ and bending stiffness $EI$ carries the uniform load $q$. It is
    modelled by one beam element, whose cubic differs from the exact deflection by $e(x)$.

    Find the square of the error in the energy norm, $\|e\|_E^2 = \int_0^L EI\,(e'')^2\,dx$.
    """
    X = fk.X
    exact = -q * X**2 * (6 * L**2 - 4 * L * X + X**2) / (24 * E * I)
    return cantilever().solve().error({"uy": exact}, norm="energy") ** 2


def panel_error(a: float, b: float, n_x: int, n_y: int, norm: str) -> float:
    mesh = fk.mesh.rectangle(a, b, n_x, n_y, "quad4")
    model = fk.Model(mesh.points)
    exact = sp.sin(sp.pi * fk.X / a) * sp.sin(sp.pi * fk.Y / b)
    stiffness = np.pi**2 * (1 / a**2 + 1 / b**2)
    model.body_load(model.add(fk.Conduction(mesh.cells, k=1, t=1)), heat=stiffness * exact)
    model.fix(np.unique(mesh.edges()))
    return model.solve().error({"T": exact}, norm=norm)


def relative_error(a: float, b: float, n_x: int, n_y: int, norm: str) -> float:
    stiffness = np.pi**2 * (1 / a**2 + 1 / b**2)
    whole = np.sqrt(a * b / 4 * (stiffness if norm == "energy" else 1))
    return panel_error(a, b, n_x, n_y, norm) / whole


def panel(a: float, b: float) -> Axes:
    return outline({str(corner): corner for corner in [(0, 0), (a, 0), (a, b), (0, b)]}, "XY")


def panel_worked(a: float, b: float, n_x: int, n_y: int) -> str:
    factor = np.pi**2 * (1 / a**2 + 1 / b**2)
    whole, error = np.sqrt(factor * a * b / 4), panel_error(a, b, n_x, n_y, "energy")
    text = r"""Put the chosen $T$ into the equation of conduction. Each second derivative gives $T$
    back, so the source is $s = \lambda T$, with

    $$\lambda = \pi^2 \left(\frac{1}{a^2} + \frac{1}{b^2}\right)
    = \pi^2 \left(\frac{1}{@a^2} + \frac{1}{@b^2}\right) = @factor.$$

    The sines are zero on all four sides, so hold $T = 0$ there. Integration by parts then gives the
    square of the norm as $\int sT \, dA = \lambda ab/4$, and so
    $\|T\|_E = \sqrt{@factor \cdot @a \cdot @b/4} = @whole$.

    On $@n_x$ by $@n_y$ elements, `solution.error({"T": exact}, norm="energy")` gives
    $\|e\|_E = @error$. The relative error is $@error/@whole = \boxed{@relative}$."""
    norms = {"whole": whole, "error": error, "relative": error / whole}
    return filled(text, a=a, b=b, n_x=n_x, n_y=n_y, factor=factor, **norms)


@sheet.exercise(
    points=3,
    given={"a": [3, 4, 5], "b": [1, 2], "n_x": [6, 8, 10], "n_y": [3, 4, 5]},
    rtol=2e-3,
    figure=panel,
    alt="A rectangular panel of width a and height b, with one corner at the origin.",
    hints=[
        r"The source is $s = -k\,(\partial^2T/\partial X^2 + \partial^2T/\partial Y^2)$.",
        r"The norm of $T$ itself is the root of $\int k\,|\nabla T|^2\,dA$. Check your source: "
        "twice as many elements each way must halve the error.",
    ],
    mistakes=lambda a, b, n_x, n_y: {
        'That is the L2 norm. Ask for norm="energy".': relative_error(a, b, n_x, n_y, "L2"),
        "That is the error itself. Divide it by the energy norm of the exact T.": (
            panel_error(a, b, n_x, n_y, "energy")
        ),
    },
    solution=panel_worked,
)
def manufactured_solution(a: float, b: float, n_x: int, n_y: int) -> float:
    r"""To test a program, you can choose the answer first, and then find the load that causes it.
    A panel of width $a$ and height $b$ has $k = t = 1$. Find the heat source and the edge
    conditions for which its temperature is

    $$T = \sin\frac{\pi X}{a}\,\sin\frac{\pi Y}{b}.$$

    Solve that problem with $n_x$ by $n_y$ equal four-node elements, $n_x$ of them along $X$. Find
    the relative error: the energy norm of the error, divided by that of the exact $T$.

    `model.body_load(panel, heat=s)` applies a source, which may be a formula in `fk.X` and `fk.Y`.
    """
    return relative_error(a, b, n_x, n_y, "energy")


def loose_bar() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 2 * L})
    model.add(fk.Bar([(1, 2), (2, 3)], E=E, A=A))
    model.load(3, Fx=P)
    return model


def centred_bar() -> fk.Model:
    model = loose_bar()
    model.constrain({(1, "ux"): 1, (2, "ux"): 2, (3, "ux"): 1})
    return model


@sheet.exercise(
    points=3,
    figure=loose_bar,
    alt="A bar of two elements with no support, and the force P on node 3.",
    hints=[
        r"Border $\mathbf K$ with the row $\mathbf G = (1,\ 2,\ 1)$ and its transpose. The 4×4 "
        r"matrix is not singular, although $\mathbf K$ is.",
        r"Add up the first three equations. That gives $\lambda$ at once.",
    ],
    mistakes={
        "Check the sign of λ. It stands on the left side, beside K a.": (
            [each * P * L / (8 * E * A) for each in (-3, -1, 5)] + [-P / 4]
        ),
    },
    partial_credit=True,
    solution=lambda: [
        r"""$\mathbf K$ alone is singular, since the bar can slide. The constraint removes that
        motion, so the bordered matrix is not.""",
        fk.steps(centred_bar(), "lagrange", only="supports"),
        r"""Add the first three equations. The columns of $\mathbf K$ add up to zero, so
        $4\lambda = P$. The first equation then gives $u_2 - u_1 = PL/(4EA)$, and the third
        $u_3 - u_2 = 3PL/(4EA)$. With those, the constraint fixes $u_1$:

        $$u_1 = \boxed{-\frac{3PL}{8EA}}, \qquad u_2 = \boxed{-\frac{PL}{8EA}}, \qquad
        u_3 = \boxed{\frac{5PL}{8EA}}, \qquad \lambda = \boxed{\frac{P}{4}}.$$

        The constraint's forces, $-\mathbf G^\mathsf{T}\lambda$, are the nodal loads of a uniform
        load: the inertia of the bar as it speeds up.""",
    ],
)
def floating_bar() -> list[sp.Expr]:
    r"""A bar floats in space, and the force $P$ pulls its node 3. It has two elements, each with
    the length $L$, the modulus $E$ and the area $A$. In place of a support, we demand that its
    centre of mass stay where it is:

    $$\mathbf G \mathbf a = u_1 + 2u_2 + u_3 = 0.$$

    Impose that by a Lagrange multiplier, with
    $\mathbf K \mathbf a + \mathbf G^\mathsf{T}\lambda = \mathbf F$. Give the list
    $[u_1, u_2, u_3, \lambda]$.
    """
    solution = centred_bar().solve()
    return [*solution.u, -solution.constraint_force(1, "Fx")]


def shed(L: Any, H: Any, EI: Any, alpha: Any, dT: Any, gradient: Any) -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (0, H), 3: (L, H), 4: (L, 0)})
    model.add(fk.Frame([(1, 2), (3, 4)], E=1, A=sp.oo, I=EI))
    roof = model.add(fk.Frame((2, 3), E=1, A=sp.oo, I=EI, alpha=alpha))
    model.fix([1, 4], "ux", "uy")
    model.temperature_change(roof, dT, gradient=gradient)
    return model


def thrust(L: float, H: float, EI: float, dT: float, gradient: float) -> float:
    return shed(L, H, EI, 1e-5, dT, gradient).solve().reaction(1, "Fx")


def portal_worked(L: float, H: float, EI: float, T_t: float) -> str:
    mean, g = (T_t + 10) / 2, (T_t - 10) / 0.6
    spread, gives = 1e-5 * L * (mean - g * H), (2 * H**3 / 3 + H**2 * L) / EI
    text = r"""The mean heating is $\Delta T = (@T_t + 10)/2 = @mean$ K, and the gradient is
    $g = (@T_t - 10)/0.6 = @g$ K/m. Put node 1 on a roller, find how far it moves, and push it back.

    The mean lengthens the beam, which spreads the feet by $\alpha \, \Delta T L$. The gradient
    arches it, and turns each knee by $\alpha g L/2$, which swings the feet together by
    $\alpha g L H$. In all they spread by

    $$\alpha L (\Delta T - gH) = 10^{-5} \cdot @L \cdot (@mean - @g \cdot @H)
    = @spread \text{ m}.$$

    A pair of unit forces on the feet causes a moment that rises to $H$ along each column, and is
    $H$ in the beam. It brings them together by

    $$\frac{2H^3/3 + H^2 L}{EI} = \frac{2 \cdot @H^3/3 + @H^2 \cdot @L}{@EI}
    = @gives \text{ m/kN}.$$

    The pins allow no change of the span, so the reaction at node 1 is

    $$R = \frac{@spread}{@gives} = \boxed{@R} \text{ kN}.$$

    It points to the left: the gradient wins, so the pins push the feet apart."""
    found = {"mean": mean, "g": g, "spread": spread, "gives": gives, "R": spread / gives}
    return filled(text, L=L, H=H, EI=EI, T_t=T_t, **found)


@sheet.exercise(
    points=3,
    given={"L": [8, 9, 10], "H": [3, 3.5], "EI": [150e3, 180e3], "T_t": [28, 32, 36]},
    given_units={"L": "m", "H": "m", "EI": "kN m²", "T_t": "K"},
    unit="kN",
    figure=lambda L, H: captioned(shed(L, H, E * I, *fk.symbols("alpha ΔT g")), "Lengths in m"),
    alt="A portal on two pins. Its beam is heated, and more so on top.",
    hints=[
        "Split the heating into its mean, which lengthens the beam, and its gradient, which bends "
        "it. `A=sp.oo` stops a force from stretching a member, but not heat.",
        "To check by hand, put one foot on a roller. Does each part move it out, or in?",
    ],
    mistakes=lambda L, H, EI, T_t: {
        "That is the mean heating alone. The gradient bends the beam too.": (
            thrust(L, H, EI, (T_t + 10) / 2, 0)
        ),
        "That is a beam which is warmer below. The gradient is dT/dy in the beam's own axes.": (
            thrust(L, H, EI, (T_t + 10) / 2, (10 - T_t) / 0.6)
        ),
    },
    partial_credit={"sign": 0.5},
    solution=portal_worked,
)
def sunlit_portal(L: float, H: float, EI: float, T_t: float) -> float:
    r"""A concrete portal of span $L$ and height $H$ stands on two pins. All its members have the
    bending stiffness $EI$, and no force can stretch them.

    The sun warms the top of the beam by $T_t$ and its underside by 10 K, and the change is linear
    between them. The beam is 0.6 m deep, and has $\alpha = 10^{-5}$/K. The columns stay as they
    were.

    Work out the beam's mean heating $\Delta T$ and its gradient $g$. Then find the reaction along
    $X$ at the left foot, node 1.
    """
    return thrust(L, H, EI, (T_t + 10) / 2, (T_t - 10) / 0.6)


def bracket() -> Axes:
    _, ax = plt.subplots(figsize=(4.6, 2.5))
    ax.fill([-0.6, 4.6, 4.6, -0.6], [-0.6, -0.6, 1.7, 1.7], facecolor="#dbe9f6", edgecolor="black")
    ax.plot([2.5, 4, 4, 2.9], [-0.1, -0.1, 1.2, 0.8], "H", color="0.35", markersize=11)
    ax.text(2.9, 1.15, "$k$ at $(x, y)$", ha="center")
    ax.plot(0, 0, "ko", markersize=4)
    arrows = [((0, 0), (1.1, 0), 0), ((0, 0), (0, 1.1), 0), ((0.65, 0.2), (0.2, 0.65), 0.4)]
    for start, end, bend in arrows:
        style = {"arrowstyle": "->", "color": "#d55e00", "connectionstyle": f"arc3,rad={bend}"}
        ax.annotate("", end, start, arrowprops=style)
    for text, place in {"$F_x$": (1.3, 0), "$F_y$": (0, 1.3), "$M$": (0.75, 0.7)}.items():
        ax.text(*place, text, color="#d55e00", ha="center", va="center")
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def shared_by_stiffness(points: Any, stiffnesses: Any, load: Any) -> np.ndarray:
    return np.outer(stiffnesses, load[:2]) / sum(stiffnesses)


def turned_clockwise(points: Any, stiffnesses: Any, load: Any) -> np.ndarray:
    return bolt_forces.function(points, stiffnesses, np.multiply(load, [1, 1, -1]))


@sheet.exercise(
    points=4,
    figure=bracket,
    alt="A rigid panel on four bolts. Two forces and a moment act at the origin, beside the bolts.",
    mistakes={
        "That shares out the force, but the panel also turns.": shared_by_stiffness,
        "Your panel turns the wrong way. M and θ are anticlockwise.": turned_clockwise,
    },
    tests=[
        ([(-1, 0), (1, 0)], [5, 5], (0, 10, 4)),
        ([(0, 0), (4, 0), (4, 3), (0, 3)], [2, 1, 1, 2], (6, -12, -90)),
    ],
    hidden_tests=[
        ([(1, 2), (5, 1), (2, 6)], [3, 7, 4], (-8, 5, 30)),
        ([(60, 0), (60, 70), (60, 140), (130, 0), (130, 140)], [9, 9, 9, 4, 4], (2, -50, -15000)),
    ],
    hints=[
        r"A bolt at $(x, y)$ moves by $(u - y\,\theta,\ v + x\,\theta)$. Write that as a 2×3 "
        r"matrix $\mathbf C$ times $(u, v, \theta)$.",
        r"The panel's 3×3 stiffness matrix is the sum of $k\,\mathbf C^\mathsf{T}\mathbf C$ over "
        "the bolts. Your forces must add up to $(F_x, F_y)$.",
    ],
    partial_credit=True,
    solution=r"""The panel is rigid, so a bolt at $(x, y)$ moves by $\mathbf{Ca}$, where

    $$\mathbf C = \begin{bmatrix} 1 & 0 & -y \\ 0 & 1 & x \end{bmatrix}, \qquad
    \mathbf a = \begin{bmatrix} u \\ v \\ \theta \end{bmatrix}.$$

    The bolt takes the force $k \, \mathbf{Ca}$, and $\mathbf C^\mathsf{T}$ turns that into a force
    and a moment at the origin. These must add up to the load, so solve
    $\left(\sum k \, \mathbf C^\mathsf{T} \mathbf C\right) \mathbf a = (F_x, F_y, M)^\mathsf{T}$,
    and return $k \, \mathbf{Ca}$ for each bolt.

    As a check, two equal bolts at $(\mp 1, 0)$ under $F_y = 10$ and $M = 4$ must take 3 and 7
    along $Y$.""",
)
def bolt_forces(points: Any, stiffnesses: Any, load: Any) -> np.ndarray:
    r"""A rigid panel is held by $n$ bolts at the `points` $(x, y)$. Each bolt is a spring, with
    the same stiffness in every direction of the plane, and `stiffnesses` lists those. `load` is
    $(F_x, F_y, M)$: a force on the panel at the origin, and an anticlockwise moment.

    Eliminate the bolts' displacements in favour of the panel's $(u, v, \theta)$. Return an
    $n$×2 array of the forces that the panel exerts on the bolts. Use numpy, and not femkit.
    """
    links = [np.array([[1, 0, -y], [0, 1, x]]) for x, y in points]
    K = sum(k * C.T @ C for k, C in zip(stiffnesses, links, strict=True))
    a = np.linalg.solve(K, load)
    return np.array([k * C @ a for k, C in zip(stiffnesses, links, strict=True)])
