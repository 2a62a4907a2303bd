"""Practice for lesson 25: Newton's method, snapping, second-order theory and plasticity."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson25", title="Nonlinear problems")
A, E, H, L, P, k = fk.symbols("A E H L P k")


@dataclass(repr=False)
class Named:
    """A function that a verdict can quote."""

    name: str
    function: Callable[[Any], Any]

    def __call__(self, a: Any) -> np.ndarray:
        return np.array(self.function(np.asarray(a, dtype=float)))

    def __repr__(self) -> str:
        return f"<{self.name}>"


CUBIC = Named("a + a³", lambda a: a + a**3), Named("1 + 3a²", lambda a: np.diag(1 + 3 * a**2))
COUPLED = (
    Named("[2a₀ + a₀a₁, a₁ + a₁³ - a₀]", lambda a: [a[0] * (2 + a[1]), a[1] + a[1] ** 3 - a[0]]),
    Named("its tangent", lambda a: [[2 + a[1], a[0]], [-1, 1 + 3 * a[1] ** 2]]),
)
FEEBLE = (  # forces so small that a tolerance which is not relative stops too early
    Named("10⁻⁸ (a + a³)", lambda a: 1e-8 * (a + a**3)),
    Named("its tangent", lambda a: 1e-8 * np.diag(1 + 3 * a**2)),
)


def with_the_first_tangent(internal: Any, tangent: Any, F: Any, a: Any) -> Any:
    return newton.function(internal, lambda _: tangent(a), F, a)


def one_too_many(*problem: Any) -> Any:
    a, count = newton.function(*problem)
    return a, count + 1


def without_the_count(*problem: Any) -> Any:
    return newton.function(*problem)[0]


def with_an_absolute_tolerance(internal: Any, tangent: Any, F: Any, a: Any) -> Any:
    count = 0
    while np.linalg.norm(F - internal(a)) > 1e-9:
        a, count = a + np.linalg.solve(tangent(a), F - internal(a)), count + 1
    return a, count


@sheet.exercise(
    title="Newton's loop",
    tests=[
        (*CUBIC, np.array([0.327]), np.zeros(1)),
        (*COUPLED, np.array([0.46, 0.127]), np.zeros(2)),
        (*CUBIC, np.array([2.0, 10.0]), np.array([1.0, 2.0])),
        (*FEEBLE, np.array([3e-9]), np.zeros(1)),
    ],
    hints=[
        "Loop with `for count in range(50):`, so that a fault cannot make it run for ever.",
        "In the loop: form `r`; return if `np.linalg.norm(r)` is small enough; and otherwise add "
        "`np.linalg.solve(tangent(a), r)` to `a`.",
    ],
    mistakes={
        "That converges, but slowly. Form the tangent anew at each a.": with_the_first_tangent,
        "Your count is one too high. A guess that is right at once takes no solve.": one_too_many,
        "The solution is right. Return the count with it, as (a, count).": without_the_count,
        "That stops too early if the forces are small. Multiply 1e-9 by the norm of F.": (
            with_an_absolute_tolerance
        ),
    },
    solution="Test the residual before the solve, and give up if it does not fall.",
)
def newton(internal: Any, tangent: Any, F: np.ndarray, a: np.ndarray) -> tuple[np.ndarray, int]:
    r"""Write Newton's method for any number of unknowns, in at most ten lines.

    `internal(a)` gives the vector $\mathbf F_\text{int}$, and `tangent(a)` the matrix
    $\mathbf K_T$. `F` holds the loads, and `a` is the first guess. All are numpy arrays.

    Stop as soon as $\lVert\mathbf r\rVert \le 10^{-9}\,\lVert\mathbf F\rVert$. Return the pair
    `(a, count)`: the solution, and how many linear systems you solved.
    """
    for count in range(50):
        r = F - internal(a)
        if np.linalg.norm(r) <= 1e-9 * np.linalg.norm(F):
            return a, count
        a = a + np.linalg.solve(tangent(a), r)
    raise RuntimeError("Newton's method does not converge.")


def cushioned() -> fk.Model:
    model = fk.Model({1: (-24, 0), 2: (0, 7), 3: (24, 0), 4: (0, -7)})
    model.add([fk.Bar([(1, 2), (2, 3)], E=E, A=A), fk.Spring((4, 2), k=k, dof="uy")])
    model.fix([1, 3, 4])
    model.load(2, Fy=-P)
    return model


@sheet.exercise(
    title="A button that does not click",
    figure=cushioned,
    alt="The lesson's arch, here with H = 7 and L = 25, and a vertical spring under its crown.",
    hints=[
        "The spring adds $kw$ to the internal force, and so $k$ to the tangent.",
        "Where is the tangent of the arch alone most negative?",
    ],
    mistakes={
        "That is the stiffness of the arch at rest. Look for its most negative one.": (
            2 * E * A * H**2 / L**3
        ),
        "That is for one bar. The arch has two.": E * A * H**2 / (2 * L**3),
    },
    solution=r"""The tangent is $EA\,(3\,(H - w)^2 - H^2)/L^3 + k$. It is least when the bars lie
    flat, at $w = H$, where only their geometric stiffness is left. It must not be negative
    there.""",
)
def no_click() -> sp.Expr:
    r"""The arch of this lesson has two bars with Green's strain, of stiffness $EA$ and length $L$,
    and the rise $H$. Put a linear spring of stiffness $k$ under its crown.

    What is the least $k$ for which it no longer snaps? Give a formula.
    """
    return E * A * H**2 / L**3


def bracket(**more: Any) -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (0, 1.2), 3: (1.6, 0)})
    model.add(fk.Bar([(1, 3), (2, 3)], E=10e6, A=[0.04, 0.01], **more))
    model.fix([1, 2])
    model.load(3, Fx=-10e3, Fy=-200)
    return model


def tip(solution: Any) -> list[float]:
    return [1000 * solution.displacement(3, name) for name in ("ux", "uy")]


@sheet.exercise(
    title="A bracket under thrust",
    unit="mm",
    rtol=2e-3,
    figure=bracket,
    alt="A level bar and a sloping one run from a wall to node 3. The forces are in kN.",
    hints=[
        "Use plain `fk.Bar` elements, and `model.solve(order=2)`.",
        "In kN and m, $E$ is `10e6`. The tip sinks much further than in linear theory.",
    ],
    mistakes=lambda: {
        "That is linear theory. The thrust also pushes the tip down.": tip(bracket().solve()),
        "That is with Green's strain. Second-order theory takes plain bars and order=2.": (
            tip(bracket(strain="green").solve())
        ),
    },
    solution=r"""Each bar adds $N/L$ to the stiffness across itself. The level bar is in strong
    compression, so it lessens the stiffness against sinking. Linear theory gives $-41.1$ and
    $-65.9$ mm. This is one of CALFEM's examples.""",
)
def bracket_under_thrust() -> list[float]:
    r"""Two bars with $E = 10$ GPa run from pins at $(0, 0)$ and $(0, 1.2)$ to a tip at $(1.6, 0)$,
    in m. The level one has $A = 0.04$ m², and the sloping one 0.01 m². The tip carries
    $F_x = -10\,000$ kN and $F_y = -200$ kN.

    Find its displacements `[ux, uy]` by second-order theory.
    """
    return tip(bracket().solve(order=2))


def hanger() -> tuple[fk.Model, Any]:
    model = fk.Model({1: (0, 0), 2: (1.6, 1.2), 3: (0, 1.2), 4: (1.6, 0)})
    cells, areas = [(1, 4), (2, 4), (3, 4)], [6e-4, 3e-4, 1e-3]
    bars = model.add(fk.Bar(cells, E=200e6, A=areas, yield_stress=400e3))
    model.fix([1, 2, 3])
    model.load(4, Fy=-250)
    return model, bars


@sheet.exercise(
    title="What the load leaves behind",
    unit="kN",
    rtol=2e-3,
    figure=lambda: hanger()[0],
    alt="The truss of three bars, with 250 kN on node 4.",
    hints=[
        "The lesson's `truss` carries 1 kN, so `truss.follow([250, 0])` puts the load on and takes "
        "it off. The last entry of that path is a solution.",
        "By hand: the vertical bar carries 120 kN under the load, and all bars unload elastically.",
    ],
    mistakes={
        "That is its force under the load. Now take the load off.": 120,
        "Nothing is left only if no bar has yielded. Go to 250 kN first, and then to 0.": 0,
        "That is after 251 kN. A second load adds to the 1 kN that the truss has.": -60.772,
        "The vertical bar does not unload alone. All three share the change.": 120 - 250,
    },
    solution=r"""Under 250 kN the vertical bar has yielded, and carries 120 kN. While all bars are
    elastic, it takes $120/166.62$ of any change of the load. So $120 - 250 \cdot 120/166.62$ is
    left. The bar has become too long, and the other two press it.""",
)
def left_behind() -> float:
    r"""Load the lesson's truss of three plastic bars with 250 kN, and then take the load off.

    Which axial force is left in the vertical bar? Tension is positive.
    """
    model, bars = hanger()
    return model.follow([1, 0])[-1].force(bars[1], "N")


class Warming(fk.Element):
    def fields(self, N: Any, a: Any) -> dict[str, sp.Expr]:
        return {"T": N.dot(a("T"))}

    def virtual_work(self, T: sp.Expr) -> sp.Expr:
        return -fk.delta(T).diff(fk.x) * 2 * (1 + T / 100) * T.diff(fk.x)


def heated(make: Callable[[Any], fk.Element], n: int) -> fk.Model:
    mesh = fk.mesh.line(10, n=n)
    model = fk.Model(mesh.points)
    model.line_load(model.add(make(mesh.cells)), heat=5)
    model.fix(n, T=0)
    return model


@sheet.exercise(
    title="A rod that conducts better when hot",
    rtol=1e-3,
    figure=lambda: fk.draw(heated(Warming, 4), labels=False),
    alt="A rod of length 10 with a uniform source of heat. Its right end is held at T = 0.",
    hints=[
        r"Start from `Pipe` in lesson 17. The density is $-\delta T'\,k(T)\,T'$, and femkit finds "
        "its tangent.",
        "The source is `model.line_load(elements, heat=5)`. An insulated end needs nothing.",
    ],
    mistakes={
        "That is for k = 2 throughout. Let k depend on the field T.": 125,
        "That gives the whole rod the k of its hottest point. Let k depend on the field T.": 72.474,
    },
    solution=r"""The class has the field `T`, and its `virtual_work` returns
    `-fk.delta(T).diff(x) * 2 * (1 + T / 100) * T.diff(x)`. By hand, all the heat from the left
    must pass each section: $-2\,(1 + 0.01\,T)\,T' = 5X$. Integrate that from 0 to 10, to get
    $2T + 0.01\,T^2 = 250$ at $X = 0$.""",
)
def warming_rod() -> float:
    r"""A rod of length 10 and unit area has the conductivity $k = 2\,(1 + 0.01\,T)$. A source gives
    it the heat 5 for each unit of length. It is insulated at $X = 0$, and held at $T = 0$ at
    $X = 10$.

    Write an element for it, and find the temperature at $X = 0$.
    """
    return heated(Warming, 4).solve().temperature(0)
