"""Homework for lessons 23 to 25: heat in time, dynamics and nonlinear problems."""

from itertools import pairwise
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes

import femkit as fk
from femkit.course.captions import captioned
from femkit.course.worked import filled, table

sheet = fk.Sheet(
    "homework9",
    title="Homework 9 · Time and nonlinearity",
    introduction="This sheet goes with lessons 23 to 25. X points to the right and Y upwards. "
    "Tension is positive, and so is a sagging moment.",
)
A, E, I, L, P, c, h, k, q, u, v, rho, theta = fk.symbols("A E I L P c h k q u v rho theta")
BLUE, ORANGE = "#dbe9f6", "#d55e00"


def heated_at_one_end() -> fk.Model:
    model = fk.Model({1: 0, 2: h})
    model.add(fk.Conduction((1, 2), k=k, A=A, rho=rho, c=c))
    model.load(2, Q=fk.symbols("Q"))
    return model


@sheet.exercise(
    points=2,
    title="A step that is too short",
    figure=heated_at_one_end,
    alt="A rod of one element, of length h. The heat Q enters at node 2.",
    hints=[
        r"Both old temperatures are zero, so the step solves "
        r"$(\mathbf C + \theta\,\Delta t\,\mathbf K)\,\mathbf a = \Delta t\,\mathbf F$.",
        "Node 1 has no load, and $T_2$ is positive. So its row alone gives the sign of $T_1$.",
    ],
    mistakes={
        "That is for θ = 1. Keep θ in the matrix of the step.": rho * c * h**2 / (6 * k),
        "θ belongs to the new temperatures, and 1 − θ to the old ones.": (
            rho * c * h**2 / (6 * (1 - theta) * k)
        ),
        "That takes C from its diagonal. Which entry couples node 1 to node 2?": (
            rho * c * h**2 / (3 * theta * k)
        ),
        "With the lumped capacity any step will do. Use the consistent one.": 0,
    },
    solution=r"""The old temperatures are zero, so the first step solves
    $(\mathbf C + \theta\,\Delta t\,\mathbf K)\,\mathbf a = \Delta t\,\mathbf F$, or

    $$\left(\frac{\rho cAh}{6} \begin{bmatrix} 2 & 1 \\ 1 & 2 \end{bmatrix}
    + \frac{\theta\,\Delta t\,kA}{h} \begin{bmatrix} 1 & -1 \\ -1 & 1 \end{bmatrix}\right)
    \begin{bmatrix} T_1 \\ T_2 \end{bmatrix} = \begin{bmatrix} 0 \\ Q\,\Delta t \end{bmatrix}.$$

    The heated node warms, so $T_2$ is positive. The first row then says that $T_1$ has the sign of
    $\theta\,\Delta t\,kA/h - \rho cAh/6$. It is zero for

    $$\Delta t = \boxed{\frac{\rho ch^2}{6\theta k}}.$$

    In a shorter time the heat stays near node 2. A straight line can follow so steep a profile only
    by dipping below zero at node 1. The cure is shorter elements, or the lumped capacity.""",
)
def shortest_step() -> sp.Expr:
    r"""An insulated rod is modelled by one linear element of length $h$ and area $A$, with the
    properties $k$, $\rho$ and $c$ and a consistent capacity. It starts at $T = 0$. From then on,
    the heat $Q$ enters node 2 in each unit of time.

    Take one step of the $\theta$-method, with $\theta > 0$. If it is very short, node 1 gets
    *colder*, which no real rod does. Find the shortest step for which it does not.
    """
    equations = heated_at_one_end().assemble()
    return -equations.C[0, 1] / (theta * equations.K[0, 1])


def iron(L: float, Q: float) -> Axes:
    _, ax = plt.subplots(figsize=(5, 1.9))
    ax.fill([0, 6, 6, 0], [-0.25, -0.25, 0.25, 0.25], facecolor=BLUE, edgecolor="black")
    losses = [((X, 0.35), (X, 0.95)) for X in range(1, 6)]
    for tail, tip in [((-1.1, 0), (0, 0)), *losses]:
        ax.annotate("", tip, tail, arrowprops={"arrowstyle": "->", "color": ORANGE})
    ax.annotate("", (0, -0.6), (6, -0.6), arrowprops={"arrowstyle": "<->", "color": "0.45"})
    data = {f"$Q$ = {Q} W": (-0.95, 0.35), f"$L$ = {L} mm": (3, -0.9)}
    for text, place in (data | {"air, 20 °C": (3, 1.25), "tip": (6.45, 0)}).items():
        ax.text(place[0], place[1], text, ha="center", va="center")
    ax.set(xlim=(-1.2, 7), ylim=(-1.2, 1.5), aspect="equal")
    ax.set_axis_off()
    return ax


def warming_up(
    L: float, Q: float, air: float = 20, start: float = 20, n: int = 40, dt: float = 0.5
) -> np.ndarray:
    """The temperatures of the heated end and of the tip, after two minutes."""
    mesh = fk.mesh.line(L / 1000, n=n)
    model = fk.Model(mesh.points)
    copper = model.add(fk.Conduction(mesh.cells, k=400, A=25e-6, rho=8900, c=385))
    model.convection(copper, h=20, ambient=air, perimeter=0.02)
    model.load(0, Q=Q)
    return model.transient(120, dt, initial={"T": start})[-1].temperature([0, n])


def iron_worked(L: float, Q: float) -> list[str]:
    runs, length = [(2, 4), (4, 2), (8, 1)], L / 1000
    tips = [warming_up(L, Q, n=n, dt=dt)[1] for n, dt in runs]
    tau = 8900 * 385 * 25e-6 / (20 * 0.02)
    rise, lag = Q * (1 - np.exp(-120 / tau)) / (20 * 0.02 * length), Q * length / (6 * 400 * 25e-6)
    end = r"""So the tip is at $\boxed{@tip}$ °C. For a check, treat the rod as one lump, with the
    time constant $\tau = \rho cA/(h_c p) = @tau$ s. Its mean temperature rises by

    $$\frac{Q \, (1 - e^{-t/\tau})}{h_c pL}
    = \frac{@Q \cdot (1 - e^{-120/@tau})}{20 \cdot 0.02 \cdot @L} = @rise \text{ K}.$$

    The tip is nearly $QL/(6kA) = @lag$ K colder than the mean, which gives
    $20 + @rise - @lag = @check$ °C."""
    rows = {
        "Elements": [n for n, _ in runs],
        "Time step, in s": [dt for _, dt in runs],
        "Tip, in °C": tips,
    }
    check = {"tau": tau, "rise": rise, "lag": lag, "check": 20 + rise - lag}
    return [
        r"""The rod is a fin with a capacity. In metres, it has the area $A = 25 \times 10^{-6}$ m²
        and the perimeter $p = 0.02$ m. Give its conduction elements a convection to 20 °C, put $Q$
        into the first node, and step from 20 °C up to 120 s.""",
        table(rows),
        filled(end, tip=tips[-1], Q=Q, L=length, **check),
    ]


@sheet.exercise(
    points=3,
    title="A soldering iron",
    given={"L": [60, 70, 80, 90], "Q": [12, 15, 18]},
    given_units={"L": "mm", "Q": "W"},
    unit="°C",
    rtol=5e-3,
    figure=iron,
    alt="A rod of length L. The heat Q enters its left end, and its sides lose heat to the air.",
    hints=[
        "It is the fin of lesson 15 with a capacity: `model.convection` takes a `perimeter`.",
        'Work in m, and start from `initial={"T": 20}`.',
    ],
    mistakes=lambda L, Q: {
        "That is the heated end. The tip lags behind it.": warming_up(L, Q)[0],
        "Your air is at 0 °C. Give the convection its ambient.": warming_up(L, Q, air=0)[1],
        "Your rod starts at 0 °C. Give transient its initial.": warming_up(L, Q, start=0)[1],
        "That is the rise. Add the 20 °C of the start.": warming_up(L, Q)[1] - 20,
        "No heat has reached your tip. Is your L in metres?": 20,
    },
    solution=iron_worked,
)
def soldering_iron(L: float, Q: float) -> float:
    r"""The copper rod of a soldering iron has the length $L$ and a square section of 5 mm by 5 mm,
    with $k = 400$ W/(m K), $\rho = 8900$ kg/m³ and $c = 385$ J/(kg K). It starts at 20 °C. From
    then on, a heater puts the power $Q$ into one end. The four sides lose heat to air at 20 °C,
    with $h_c = 20$ W/(m² K). Neglect the loss through the tip. In femkit, heat that is put into a
    node is a load: `model.load(node, Q=Q)`.

    How hot is the tip after 120 s? Refine the mesh and the time step until the answer settles.
    """
    return warming_up(L, Q)[1]


def stepped_rod() -> fk.Model:
    model = fk.Model({1: 0, 2: L, 3: 2 * L})
    model.add(fk.Bar([(1, 2), (2, 3)], E=E, A=[2 * A, A], rho=rho))
    model.fix(1)
    return model


@sheet.exercise(
    points=2,
    title="The stable step of a stepped rod",
    figure=stepped_rod,
    alt="A rod of two elements of length L, with the areas 2A and A. Its thick end is held.",
    hints=[
        "Give half of each element's mass to each of its nodes, and strike out node 1.",
        r"Central differences are stable up to $\Delta t = 2/\omega$, for the highest $\omega$.",
    ],
    mistakes={
        "That is for the lowest frequency. The highest one sets the limit.": (
            L * sp.sqrt((3 + sp.sqrt(3)) * rho / E)
        ),
        "That is the safe estimate from one free element. Find the limit of this model.": (
            L * sp.sqrt(rho / E)
        ),
        "That is with the consistent mass. Lump it.": (
            L * sp.sqrt((7 - 3 * sp.sqrt(3)) * rho / (3 * E))
        ),
    },
    solution=lambda: [
        r"""Central differences are stable up to $\Delta t = 2/\omega$, for the highest frequency of
        the model. Each element gives half of its mass to each of its nodes.""",
        fk.steps(stepped_rod().modes(2, mass="lumped"), only=["assembly", "roots"]),
        r"""The higher root sets the limit:

        $$\Delta t = \frac{2}{\omega_2} = 2 \sqrt{\frac{3 \rho L^2}{2E (3 + \sqrt{3})}}
        = \boxed{L \sqrt{\frac{(3 - \sqrt{3}) \rho}{E}}}.$$

        That is 1.13 times as long as a wave needs to cross an element.""",
    ],
)
def stable_step() -> sp.Expr:
    r"""A rod has the modulus $E$ and the density $\rho$. It is made of two bar elements of length
    $L$, with the areas $2A$ and $A$, and its thick end is held. Its mass is lumped.

    Find the longest time step for which central differences are stable.
    """
    return L * sp.sqrt((3 - sp.sqrt(3)) * rho / E)


def simple_beam(n: int, span: Any, load: Any, kind: Any = fk.Beam, **section: Any) -> fk.Model:
    model = fk.Model({i: (span * i / n, 0) for i in range(n + 1)})
    model.line_load(model.add(kind(list(pairwise(range(n + 1))), **section)), fy=-load)
    model.fix(0, "ux", "uy")
    model.fix(n, "uy")
    return model


def blast(L: float, t_d: float) -> Axes:
    _, (beam, pulse) = plt.subplots(1, 2, figsize=(8, 2), width_ratios=(2, 1))
    captioned(simple_beam(1, L, q, E=E, I=I), "Length in m", ax=beam, labels=False)
    pulse.plot([0, 0, t_d, 8], [0, 1, 0, 0], color=ORANGE, clip_on=False, zorder=3)
    pulse.set(xlim=(0, 8), ylim=(0, 1.2), xlabel="time", ylabel="$q$")
    pulse.set_xticks([0, t_d], ["0", f"$t_d$ = {t_d} ms"])
    pulse.set_yticks([1], ["$q_0$"])
    pulse.spines[["top", "right"]].set_visible(False)
    return beam


def largest_sag(L: float, t_d: float, n: int = 8, dt: float = 2e-5, ends: bool = True) -> float:
    ramp = 20e3 * (1 - 1000 * fk.time / t_d)
    pulse = sp.Max(ramp, 0) if ends else ramp
    model = simple_beam(n, L, pulse, E=210e9, I=8e-5, A=5e-3, rho=7850)
    return -1000 * model.transient(0.03, dt).displacement(n // 2, "uy").min()


def static_sag(L: float) -> float:
    return 1000 * 5 * 20e3 * L**4 / (384 * 210e9 * 8e-5)


def blast_worked(L: float, t_d: float) -> list[str]:
    runs = [(4, 0.2), (8, 0.1), (8, 0.05)]
    sags = [largest_sag(L, t_d, n, dt / 1000) for n, dt in runs]
    omega, static = (np.pi / L) ** 2 * np.sqrt(210e9 * 8e-5 / (7850 * 5e-3)), static_sag(L)
    end = r"""So the largest sag is about $\boxed{@sag}$ mm. For a check, the first mode carries
    nearly all of the motion. It has $\omega = (\pi/L)^2 \sqrt{EI/(\rho A)} = @omega$ rad/s, and so
    a period of $@period$ ms. The blast is over before the beam has moved far, so it acts as a blow,
    and the peak comes later. The static sag under $q_0$ is $5 q_0 L^4/(384EI) = @static$ mm. To
    within 5%, the peak is $\omega t_d/2$ times that:

    $$\frac{@omega \cdot @t_d}{2} \cdot @static = @blow \text{ mm}.$$"""
    rows = {
        "Elements": [n for n, _ in runs],
        "Time step, in ms": [dt for _, dt in runs],
        "Largest sag, in mm": sags,
    }
    check = {"static": static, "t_d": t_d / 1000, "blow": omega * t_d / 2000 * static}
    return [
        r"""Use beam elements with mass, in N, m, kg and s. The load is $q_0$ times the larger of
        $1 - t/t_d$ and zero. Step from rest up to 30 ms, with many steps within the pulse, and take
        the lowest point of the middle node.""",
        table(rows),
        filled(end, sag=sags[-1], omega=omega, period=2000 * np.pi / omega, **check),
    ]


@sheet.exercise(
    points=4,
    title="A blast on a beam",
    given={"L": [5, 5.5, 6, 6.5], "t_d": [3, 4, 5]},
    given_units={"L": "m", "t_d": "ms"},
    unit="mm",
    rtol=0.01,
    figure=blast,
    alt="A simply supported beam under a uniform load, which jumps to q0 and falls linearly to 0.",
    hints=[
        "The load may be `q_0 * sp.Max(1 - fk.time / t_d, 0)`. Work in N, m, kg and s.",
        "The steps must follow the pulse as well as the beam. Start with a tenth of $t_d$.",
    ],
    mistakes=lambda L, t_d: {
        "That is the static sag under the peak load. The beam has inertia.": static_sag(L),
        "That is a load that comes at once and stays. This one fades: is your t_d in seconds?": (
            2 * static_sag(L)
        ),
        "Your load goes on falling below zero. It must stay at zero after t_d.": (
            largest_sag(L, t_d, ends=False)
        ),
    },
    partial_credit={"sign": 0.5},
    solution=blast_worked,
)
def blast_on_a_beam(L: float, t_d: float) -> float:
    r"""A simply supported steel beam has the span $L$, with $E = 210$ GPa, $\rho = 7850$ kg/m³,
    ${A = 5 \cdot 10^{-3}}$ m² and ${I = 8 \cdot 10^{-5}}$ m⁴. It is at rest when a blast hits it.
    The uniform load jumps to $q_0 = 20$ kN/m, falls linearly to zero at the time $t_d$, and stays
    zero.

    Neglect damping and weight. What is the largest sag at midspan in the first 30 ms? Refine the
    mesh and the time step until the answer settles.
    """
    return largest_sag(L, t_d)


def swung() -> Axes:
    _, ax = plt.subplots(figsize=(4.2, 2))
    ax.plot([0, 4], [0, 0], "o--", color="0.55", markerfacecolor="white")
    ax.plot([0, 5], [0, 1.8], "o-", color="black", markerfacecolor="white", linewidth=2)
    ax.fill([0, -0.25, 0.25], [0, -0.4, -0.4], facecolor=BLUE, edgecolor="black")
    for tail, tip in [((4, 0), (5, 0)), ((5, 0), (5, 1.8))]:
        ax.annotate("", tip, tail, arrowprops={"arrowstyle": "->", "color": ORANGE})
    for text, place in {"$L$": (2, -0.3), "$u$": (4.5, -0.3), "$v$": (5.25, 0.9)}.items():
        ax.text(*place, text, ha="center", va="center")
    ax.set(xlim=(-0.5, 5.5), ylim=(-0.6, 2), aspect="equal")
    ax.set_axis_off()
    return ax


def tangent_parts() -> tuple[sp.Matrix, sp.Matrix]:
    """The material stiffness and the geometric one."""
    strain = ((L + u) ** 2 + v**2 - L**2) / (2 * L**2)
    B = sp.Matrix([strain]).jacobian([u, v])
    return E * A * L * B.T * B, E * A * L * strain * B.jacobian([u, v])


@sheet.exercise(
    points=3,
    title="The tangent of a swung bar",
    figure=swung,
    alt="A bar of length L along X, pinned on the left. Its right end has moved by u and v.",
    hints=[
        r"Write $\varepsilon$ in $u$ and $v$. The internal forces are "
        r"$EAL\,\varepsilon\;\partial\varepsilon/\partial u$ and the same with $v$.",
        "Check your matrix: at rest it must be that of a linear bar.",
    ],
    mistakes=lambda: {
        "That is the material part alone. B changes too, which gives the geometric part.": (
            tangent_parts()[0]
        ),
        "Your geometric part acts only across the bar. Green's strain holds u'² as well.": (
            tangent_parts()[0] + tangent_parts()[1] * sp.diag(0, 1)
        ),
    },
    partial_credit=True,
    solution=r"""Green's strain follows from the square of the new length, and $\mathbf B$ is its
    derivative with respect to $(u, v)$:

    $$\varepsilon = \frac{(L + u)^2 + v^2 - L^2}{2L^2} = \frac{2Lu + u^2 + v^2}{2L^2}, \qquad
    \mathbf B = \frac{1}{L^2} \begin{bmatrix} L + u & v \end{bmatrix}.$$

    The internal forces are $EAL\,\varepsilon\,\mathbf B^\mathsf{T}$. Differentiate them by the
    product rule. The change of $\varepsilon$ gives the material part,
    $EAL\,\mathbf B^\mathsf{T}\mathbf B$. The change of $\mathbf B$ gives the geometric part,
    $EA\varepsilon/L$ on the diagonal:

    $$\mathbf K_T = \boxed{\frac{EA}{L^3}
    \begin{bmatrix} (L + u)^2 & (L + u) v \\ (L + u) v & v^2 \end{bmatrix}
    + \frac{EA (2Lu + u^2 + v^2)}{2L^3} \begin{bmatrix} 1 & 0 \\ 0 & 1 \end{bmatrix}}.$$

    As a check, at rest only the $EA/L$ of a linear bar is left.""",
)
def swung_bar() -> sp.Matrix:
    r"""A bar with Green's strain has the stiffness $EA$. At rest it runs from a pin at $(0, 0)$ to
    $(L, 0)$. Its free end has now moved by $u$ along $X$ and by $v$ along $Y$, and neither is
    small.

    Find its 2×2 tangent stiffness matrix there, for the unknowns $(u, v)$.
    """
    material, geometric = tangent_parts()
    return (material + geometric).applyfunc(sp.factor)


def strut(n: int, span: Any, thrust: Any, load: Any = 6, **section: Any) -> fk.Model:
    model = simple_beam(n, span, load, fk.Frame, **(section or {"E": 210e6, "A": 4e-3, "I": 1e-5}))
    model.load(n, Fx=-thrust)
    return model


def middle_sag(L: float, P: float, n: int) -> float:
    return -strut(n, L, P).solve(order=2).displacement(n // 2, "uy")


def middle_moment(L: float, P: float, n: int = 16) -> float:
    """By equilibrium of the left half, in its bent shape."""
    return 6 * L**2 / 8 + P * middle_sag(L, P, n)


def strut_worked(L: float, P: float) -> list[str]:
    counts, first, k = [2, 4, 8], 6 * L**2 / 8, np.sqrt(P / 2100)
    sags = np.array([middle_sag(L, P, n) for n in counts])
    idea = r"""In the bent strut, the thrust has the sag as its lever arm. So the moment in the
    middle is $qL^2/8 = 6 \cdot @L^2/8 = @first$ kN m, plus $P$ times the sag. That adds to the sag
    in turn, which `model.solve(order=2)` takes into account. Use frame elements, in kN and m."""
    end = r"""The moment obeys $M'' + k^2 M = -q$, where $k = \sqrt{P/(EI)} = \sqrt{@P/2100} = @k$
    per metre. It is zero at both ends, so the closed form in the middle is

    $$M = \frac{q}{k^2} \left(\frac{1}{\cos(kL/2)} - 1\right)
    = \frac{6}{@k^2} \left(\frac{1}{\cos(@k \cdot @L/2)} - 1\right) = \boxed{@M} \text{ kN m}.$$"""
    return [
        filled(idea, L=L, first=first),
        table({"Elements": counts, "Sag, in m": sags, "Moment, in kN m": first + P * sags}),
        filled(end, L=L, P=P, k=k, M=6 / k**2 * (1 / np.cos(k * L / 2) - 1)),
    ]


@sheet.exercise(
    points=3,
    title="A strut in the wind",
    given={"L": [4.5, 5, 5.5], "P": [250, 300, 350, 400]},
    given_units={"L": "m", "P": "kN"},
    unit="kN m",
    rtol=3e-3,
    figure=lambda L, P: captioned(strut(1, L, P, E=E, A=A, I=I), "In kN and m", labels=False),
    alt="A simply supported member under the uniform load q, pressed along its axis by P.",
    hints=[
        "Use several `fk.Frame` elements, and let the loaded end slide along $X$.",
        r"Check your model: the moment must be $qL^2/8$, plus $P$ times the sag.",
    ],
    mistakes=lambda L, P: {
        "That is first-order theory. The thrust has a lever arm too: the sag.": 6 * L**2 / 8,
        "That is P on the first-order sag. The added moment makes the strut sag further.": (
            6 * L**2 / 8 + P * 5 * 6 * L**4 / (384 * 2100)
        ),
        "The factor 1/(1 - P/P_cr) is only an estimate. Solve the model with order=2.": (
            6 * L**2 / 8 / (1 - P * L**2 / (np.pi**2 * 2100))
        ),
        "Your P pulls, which lessens the moment. This one presses.": middle_moment(L, -P),
    },
    partial_credit={"sign": 0.5},
    solution=strut_worked,
)
def strut_in_the_wind(L: float, P: float) -> float:
    r"""A steel strut of length $L$ has $E = 210$ GPa, $A = 4 \cdot 10^{-3}$ m² and $I = 10^{-5}$
    m⁴. It is pinned at one end, and on a roller at the other, where the force $P$ presses along
    its axis. The wind loads it across with $q = 6$ kN/m.

    Find the bending moment in its middle, by second-order theory.
    """
    return middle_moment(L, P)


def loop() -> Axes:
    _, ax = plt.subplots(figsize=(3.8, 2.8))
    strains = np.r_[np.linspace(0, 4, 81), np.linspace(4, -2, 121)]
    ax.plot(strains, stress_history.function(strains, 1, 1, 0.15), color="black")
    ax.spines[["left", "bottom"]].set_position("zero")
    ax.spines[["top", "right"]].set_visible(False)
    ax.hlines(1, 0, 1, color="0.55", linestyle=":")
    ax.set(xticks=[], xlim=(-2.3, 4.6), ylim=(-2.1, 1.9))
    ax.set_yticks([1], [r"$\sigma_y$"])
    for text, place in {r"$\varepsilon$": (4.5, -0.3), r"$\sigma$": (-0.4, 1.75)}.items():
        ax.text(*place, text)
    for tail, tip in [((2, 1.35), (3, 1.48)), ((3.4, 0.45), (2.6, -0.35))]:
        ax.annotate("", tip, tail, arrowprops={"arrowstyle": "->", "color": ORANGE})
    return ax


def without_memory(strains: Any, *material: float) -> list[float]:
    return [stress_history.function([strain], *material)[0] for strain in strains]


def without_hardening(strains: Any, E: float, yield_stress: float, hardening: float) -> Any:
    return stress_history.function(strains, E, yield_stress, 0)


def back_to_the_old_limit(strains: Any, E: float, limit: float, hardening: float) -> list[float]:
    stresses = [0.0]
    for change in np.diff(strains, prepend=0):
        trial = stresses[-1] + E * change
        stresses.append(np.clip(trial, -limit, limit))
        limit += hardening * abs(trial - stresses[-1]) / E
    return stresses[1:]


@sheet.exercise(
    points=3,
    title="A bar that remembers",
    figure=loop,
    alt="Stress against strain. The bar yields and hardens, unloads along its elastic slope, and "
    "yields again in compression.",
    tests=[
        ([0.001, 0.003, 0.002], 200e3, 300.0, 0.0),
        ([0.001, 0.004, 0.003, -0.002], 200e3, 250.0, 50e3),
        ([-0.01, 0.0, 0.01, 0.008], 70e3, 140.0, 10e3),
    ],
    hidden_tests=[
        ([0.005, -0.005, 0.005, -0.005, -0.001], 210e3, 355.0, 20e3),
        ([-0.002, -0.02, -0.015, -0.03, 0.01], 110e3, 400.0, 4e3),
    ],
    hints=[
        r"Keep two numbers from one strain to the next: $\varepsilon_p$, and the limit.",
        r"A flow $\Delta$ lowers $|\sigma|$ by $E\Delta$, and raises the limit by `hardening` "
        r"times $\Delta$. Choose $\Delta$ so that the two meet.",
    ],
    mistakes={
        "Each strain starts from a fresh bar. Carry the plastic strain along.": without_memory,
        "Your limit stays at the yield stress. It must rise with the flow.": without_hardening,
        "Your stress returns to the old limit. That limit rises during the same flow.": (
            back_to_the_old_limit
        ),
    },
    partial_credit=True,
    solution=r"""Carry the plastic strain $\varepsilon_p$ and the limit from one strain to the next.
    Try an elastic step first, with the trial stress $E\,(\varepsilon - \varepsilon_p)$. If that is
    within the limit, it is the stress.

    If not, a flow $\Delta$ lowers its size by $E\Delta$, and raises the limit by $H\Delta$, where
    $H$ is `hardening`. The two meet when $\Delta$ is the excess divided by $E + H$. The plastic
    strain changes by $\Delta$, with the sign of the trial stress.

    For example, take $E = 200000$, $H = 50000$, a limit of 250 and a first strain of 0.004. The
    trial stress is 800, so $\Delta = (800 - 250)/250000 = 0.0022$. The stress and the new limit are
    both $800 - 200000 \cdot 0.0022 = 250 + 50000 \cdot 0.0022 = 360$.""",
)
def stress_history(strains: Any, E: float, yield_stress: float, hardening: float) -> list[float]:
    r"""A bar starts with no strain. Its strain then goes to each value in `strains` in turn.
    Its stress is $\sigma = E\,(\varepsilon - \varepsilon_p)$. The plastic strain $\varepsilon_p$
    changes only as much as it must to keep $|\sigma|$ within a limit.

    That limit starts at `yield_stress`. Each change of $\varepsilon_p$, in either direction,
    raises it by `hardening` times the size of the change.

    Return the list of the stresses, one for each strain. Use numpy, and not femkit.
    """
    plastic, limit, stresses = 0.0, yield_stress, []
    for strain in strains:
        trial = E * (strain - plastic)
        flow = max(abs(trial) - limit, 0) / (E + hardening)
        plastic += np.sign(trial) * flow
        limit += hardening * flow
        stresses.append(E * (strain - plastic))
    return stresses
