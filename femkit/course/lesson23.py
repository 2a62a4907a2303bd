"""Practice for lesson 23: heat in time, by the θ-method."""

from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson23", title="Heat in time")
A, L, T_0, c, k, omega, q, rho = fk.symbols("A L T_0 c k omega q rho")
YEAR = 365 * 24 * 3600

GLASS = (
    np.array([[2000.0, 1000.0], [1000.0, 4000.0]]),
    np.array([[300.0, -300.0], [-300.0, 600.0]]),
    np.array([0.0, 6000.0]),
    np.array([180.0, 180.0]),
)
HEATED_ROD = (
    np.diag([1.0, 2.0, 2.0]),
    np.array([[3.0, -3.0, 0.0], [-3.0, 4.0, -1.0], [0.0, -1.0, 5.0]]),
    np.array([7.0, 0.0, 2.0]),
    np.array([1.0, -2.0, 4.0]),
)


def with_theta_reversed(*data: Any) -> np.ndarray:
    return theta_loop.key({})(*data[:-1], 1 - data[-1])


def without_the_start(*data: Any) -> np.ndarray:
    return theta_loop.key({})(*data)[1:]


def with_bare_load(C: Any, K: Any, F: Any, a: Any, dt: float, *rest: Any) -> np.ndarray:
    return theta_loop.key({})(C, K, F / dt, a, dt, *rest)


def always_from_the_start(*data: Any) -> np.ndarray:
    rows = theta_loop.key({})(*data)
    rows[2:] = rows[1]
    return rows


@sheet.exercise(
    title="The time loop",
    tests=[(*GLASS, 4.0, 3, 0.5), (*GLASS, 2.0, 4, 1.0), (*HEATED_ROD, 0.1, 5, 0.0)],
    hints=[
        "Form the two matrices before the loop. `B @ a` is a matrix times a vector.",
        "Start with `rows = [a]`. In each step, find the new `a` by `np.linalg.solve`, and append.",
    ],
    mistakes={
        "θ belongs to the new temperatures, and 1 − θ to the old ones.": with_theta_reversed,
        "The steps are right. Put the initial temperatures in the first row.": without_the_start,
        "F is heat for each unit of time, so multiply it by dt.": with_bare_load,
        "The first step is right. Start each further one from the new a.": always_from_the_start,
    },
    solution="""Both matrices stay the same from step to step. femkit's own loop differs in two
    ways: it factorises the left one only once, and its load may vary.""",
)
def theta_loop(C: Any, K: Any, F: Any, a: Any, dt: float, steps: int, theta: float) -> np.ndarray:
    r"""Write the $\theta$-method, in at most ten lines.

    `C`, `K` and the constant load `F` are numpy arrays, with the supports already applied. `a`
    holds the initial temperatures. Take `steps` steps of length `dt`. Return an array with a row of
    temperatures for each time, of which the first is `a` itself.
    """
    left = C + theta * dt * K
    right = C - (1 - theta) * dt * K
    rows = [a]
    for _ in range(steps):
        a = np.linalg.solve(left, right @ a + dt * F)
        rows.append(a)
    return np.array(rows)


@sheet.exercise(
    title="The price of an explicit method",
    rtol=0.01,
    hints=[r"The stable step is $\rho ch^2/(2k)$, with $h$ in metres."],
    mistakes={
        "That is for the consistent capacity. This one is lumped.": 18000,
        "That is the stable step in seconds. How many of them make a minute?": 0.01,
    },
    solution=r"""The stable step is $8000 \times 500 \times 0.0005^2/(2 \times 50) = 0.01$ s. With
    elements half as long there would be four times the steps, and eight times the work.""",
)
def explicit_steps() -> float:
    r"""A steel rod has $k = 50$ W/(m K), $\rho = 8000$ kg/m³ and $c = 500$ J/(kg K). It is cut into
    many linear elements, each 0.5 mm long, with a lumped capacity.

    How many steps does forward Euler need, at the least, to follow it for one minute?
    """
    return 60 / (8000 * 500 * 0.0005**2 / (2 * 50))


def one_element() -> fk.Model:
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Conduction((1, 2), k=k, A=A, rho=rho, c=c))
    model.fix(2, T=T_0)
    return model


@sheet.exercise(
    title="A step that does not ring",
    figure=one_element,
    alt="One element of length L, insulated at node 1 and held at the temperature T0 at node 2.",
    hints=[
        r"One unknown is left, so there is one mode, with $\lambda = K_{11}/C_{11}$.",
        r"The temperature overshoots if the amplification factor $g$ is negative.",
    ],
    mistakes={
        "That is for the lumped capacity. Use the consistent one.": rho * c * L**2 / k,
        "That step has z = 1. At which z does g change its sign?": rho * c * L**2 / (3 * k),
        "That is for an element with both nodes free. Here one is held.": rho * c * L**2 / (6 * k),
    },
    solution=r"""$K_{11} = kA/L$ and $C_{11} = \rho cAL/3$, so $\lambda = 3k/(\rho cL^2)$. The
    factor $g = (1 - z/2)/(1 + z/2)$ is negative beyond $z = 2$. So Crank–Nicolson starts to ring at
    the very step at which forward Euler becomes unstable.""",
)
def no_ringing() -> sp.Expr:
    r"""A hot slab is modelled by one element of length $L$ and area $A$, with the properties $k$,
    $\rho$ and $c$ and a consistent capacity. Node 1 is insulated, and node 2 is held at $T_0$.

    With $\theta = \frac12$, what is the longest step for which node 1 never falls below $T_0$?
    """
    equations = one_element().assemble().reduced()
    return 2 * equations.C[0] / equations.K[0]


def heated_rod(length: Any, n: int, heat: Any) -> fk.Model:
    model = fk.Model({i: length * i / n for i in range(n + 1)})
    model.add(fk.Conduction(list(pairwise(range(n + 1))), k=1, A=1, rho=1, c=1))
    model.load(0, Q=heat)
    return model


@sheet.exercise(
    title="A rod without end",
    rtol=0.002,
    figure=lambda: fk.draw(heated_rod(L, 8, q * A), labels=False),
    alt="A length L of the rod, with heat entering at its left end.",
    hints=[
        "No temperature needs to be held, since the capacity takes up the heat.",
        r"By $t = 1$ the heat has gone a distance of about 1. Make the rod several times as long.",
        "The flux starts at once, so long steps ring. Halve the step and the elements until the "
        "third decimal stays.",
    ],
    mistakes={"That is a rod of length 1. Its far end holds the heat back: make it longer.": 4 / 3},
    solution=r"""A length of 5, with 100 elements and `dt=0.005`, gives 1.128. The closed form is
    $T(0, t) = 2\sqrt{t/\pi}$. With no support $\mathbf K$ is singular, and there is no steady
    state. But $\mathbf C + \theta\,\Delta t\,\mathbf K$ is regular, so each step can be solved.""",
)
def long_rod() -> float:
    r"""A very long rod has $k = \rho c = 1$, and starts at $T = 0$. From $t = 0$ on, the flux
    $q = 1$ enters its end. Its sides are insulated. With `A=1`, that flux is the load
    `model.load(0, Q=1)`.

    Use femkit to find the temperature of that end at $t = 1$. You must choose the length, the
    mesh and the step, so check that none of the three still changes your answer.
    """
    return heated_rod(5, 100, 1).transient(1, dt=0.005).temperature(0)[-1]


def ground() -> fk.Model:
    mesh = fk.mesh.line(15, 10)
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, k=1.5, A=1, rho=2000, c=1000))
    model.fix(0, T=6 + 14 * sp.sin(omega * fk.time))
    return model


@sheet.exercise(
    title="Below the frost",
    unit="m",
    rtol=0.02,
    figure=lambda: fk.draw(ground(), labels=False),
    alt="A column of soil, drawn on its side. The surface of the ground is on the left.",
    hints=[
        "Model 15 m of soil, and run for ten years in steps of two days. Count in seconds.",
        "`history.temperature(nodes)` has a row for each time. Keep the rows of the last year, "
        "take `.min(axis=0)`, and find where that passes zero.",
    ],
    solution=r"""The swing fades with the depth $X$ as $e^{-X/d}$, where $d = \sqrt{2k/(\rho
    c\,\omega)} = 2.74$ m and $\omega = 2\pi$ a year. It has fallen from 14 K to 6 K at the depth
    $d\ln(14/6)$. There the coldest day comes seven weeks later than at the surface. Real frost
    stops sooner, because water gives off heat as it freezes.""",
)
def frost_depth() -> float:
    r"""The surface of the ground follows $6 + 14\sin\omega t$ °C, with a period of 365 days. The
    soil is dry, with $k = 1.5$ W/(m K), $\rho = 2000$ kg/m³ and $c = 1000$ J/(kg K).

    How deep must a water pipe lie, so that the soil around it never falls below 0 °C? Start all
    the soil at 6 °C, and run until one year is like the next. Make the model so deep that its far
    end does not feel the seasons.
    """
    return np.sqrt(2 * 1.5 / (2000 * 1000 * 2 * np.pi / YEAR)) * np.log(14 / 6)
