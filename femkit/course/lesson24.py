"""Practice for lesson 24: Newmark's method, damping, sudden loads and waves."""

from typing import Any

import numpy as np
import sympy as sp

import femkit as fk

sheet = fk.Sheet("lesson24", title="Dynamics")
A, E, I, L, P, k, m, rho = fk.symbols("A E I L P k m rho")

PAIR = np.diag([2.0, 1.0]), np.array([[6.0, -2.0], [-2.0, 4.0]]), np.array([0.0, 10.0])
THREE_BARS = (
    np.array([[4.0, 1.0, 0.0], [1.0, 4.0, 1.0], [0.0, 1.0, 2.0]]),
    np.array([[10.0, -5.0, 0.0], [-5.0, 10.0, -5.0], [0.0, -5.0, 5.0]]),
    np.array([1.0, -2.0, 3.0]),
)


def without_the_start(*data: Any) -> np.ndarray:
    return newmark_loop.key({})(*data)[1:]


def with_rows_overwritten(*data: Any) -> np.ndarray:
    rows = newmark_loop.key({})(*data)
    rows[:] = rows[-1]
    return rows


def without_first_acceleration(M: Any, K: Any, F: Any, dt: float, steps: int, beta: float) -> Any:
    """That is Newmark's method for a load which is still zero at t = 0."""
    rows, loads = [0 * F, 0 * F], [0 * F, 0 * F, *[F] * steps]
    for n in range(steps):
        load = beta * loads[n] + (1 - 2 * beta) * loads[n + 1] + beta * loads[n + 2]
        change = np.linalg.solve(M + beta * dt**2 * K, dt**2 * (load - K @ rows[-1]))
        rows.append(2 * rows[-1] - rows[-2] + change)
    return np.array(rows[1:])


@sheet.exercise(
    title="The time loop",
    tests=[(*PAIR, 0.28, 12, 0.25), (*PAIR, 0.28, 12, 0.0), (*THREE_BARS, 0.2, 5, 1 / 6)],
    hints=[
        "Start with `a = 0 * F` and `v = 0 * F`. The first acceleration solves `M @ acc = F`.",
        "Predict `a` before `v`, since it needs the old velocity. Write `a = a + ...`, because "
        "`a += ...` would also change the rows that you have stored.",
    ],
    mistakes={
        "The steps are right. Put the state of rest in the first row.": without_the_start,
        "The force acts from t = 0, so the first acceleration is not zero.": (
            without_first_acceleration
        ),
        "The last row is right, but it has overwritten the others. Store a.copy().": (
            with_rows_overwritten
        ),
    },
    solution="""Predict, solve and correct. femkit's own loop also has damping and a load that
    varies, and it factorises the matrix only once.""",
)
def newmark_loop(M: Any, K: Any, F: Any, dt: float, steps: int, beta: float) -> np.ndarray:
    r"""Write Newmark's method in about ten lines, with $\gamma = \frac12$ and no damping.

    `M`, `K` and the constant load `F` are numpy arrays, with the supports already applied. Start
    from rest, and take `steps` steps of length `dt`. Return an array with a row of displacements
    for each time, of which the first is all zeros.
    """
    a, v, acc = 0 * F, 0 * F, np.linalg.solve(M, F)
    rows = [a]
    for _ in range(steps):
        a = a + dt * v + (0.5 - beta) * dt**2 * acc
        v = v + dt / 2 * acc
        acc = np.linalg.solve(M + beta * dt**2 * K, F - K @ a)
        a = a + beta * dt**2 * acc
        v = v + dt / 2 * acc
        rows.append(a)
    return np.array(rows)


@sheet.exercise(
    title="Damping for two modes",
    rtol=0.005,
    hints=[r"Write $\zeta = c_M/(2\omega) + c_K\,\omega/2$ for each mode, with $\omega = 2\pi f$."],
    mistakes={
        "The formula needs ω in rad/s, which is 2π times the frequency.": [0.096, 0.006],
        "Both are half of what they should be. Each term of ζ has a factor ½.": [0.3016, 4.775e-4],
    },
    solution=r"""With one ratio for both, $c_K = 2\zeta/(\omega_1 + \omega_2)$ and $c_M =
    \omega_1\omega_2\,c_K$. A mode between the two gets less, down to 2.4% at 4 Hz. Every mode
    outside them gets more.""",
)
def two_ratios() -> list[float]:
    r"""A tower has modes at 2 Hz and at 8 Hz. Both are measured to have the damping ratio 3%.

    Find the Rayleigh damping that gives this, as the list `[c_M, c_K]`, in 1/s and in s.
    """
    omega = 2 * np.pi * np.array([2, 8])
    return np.linalg.solve(np.column_stack([1 / (2 * omega), omega / 2]), [0.03, 0.03]).tolist()


def column() -> fk.Model:
    model = fk.Model({1: (0, 0), 2: (L, 0)})
    model.add(fk.Frame((1, 2), E=E, A=A, I=I, rho=rho))
    model.fix(1, "ux", "uy")
    model.fix(2, "uy")
    model.load(2, Fx=-P)
    return model


@sheet.exercise(
    title="A strut that stops swinging",
    figure=column,
    alt="A strut of one element, on a pin and a roller, with the force P along it.",
    hints=[
        r"Only the two rotations bend it, and its lowest mode has $\theta_2 = -\theta_1$.",
        r"With $\omega = 0$ the mass drops out. Take $\mathbf K_G$ from lesson 16, or ask "
        "`model.buckling(1)` in symbols.",
    ],
    mistakes={
        "That is Euler's load of the true strut. One element is stiffer.": sp.pi**2 * E * I / L**2,
        "That is the second mode, in which both ends turn the same way.": 60 * E * I / L**2,
    },
    solution=r"""For the mode $(1, -1)$, the stiffness is $4EI/L - PL/3$ and the mass is
    $\rho AL^3/30$. So $$\omega^2 = \frac{120EI}{\rho AL^4}\left(1 - \frac{PL^2}{12EI}\right).$$
    A strut that no longer swings back has buckled. The true factor is $\pi^2$, so one element is
    22% too high.""",
)
def silent_column() -> sp.Expr:
    r"""A pinned strut has the length $L$ and the bending stiffness $EI$. A force $P$ compresses it,
    which lowers its frequencies: they solve $(\mathbf K - P\mathbf K_G - \omega^2\mathbf M)\,
    \hat{\mathbf a} = 0$.

    With one element, at which $P$ does the lowest frequency fall to zero?
    """
    return P * column().buckling(1).factors[0]


def oscillator(stiffness: Any, mass: Any, load: Any) -> fk.Model:
    model = fk.Model({0: 0, 1: 1})
    model.add([fk.Spring((0, 1), k=stiffness), fk.PointMass(1, m=mass)])
    model.fix(0)
    model.load(1, Fx=load)
    return model


@sheet.exercise(
    title="Setting a load down gently",
    rtol=0.005,
    figure=lambda: oscillator(k, m, P),
    alt="A mass m on a spring k, with the force P on it.",
    hints=[
        r"Any numbers will do. With $m = 1$ and $k = 4\pi^2$, the period is 1.",
        "The load is then `sp.Min(fk.time / 0.5, 1)`. Run for two periods, in short steps.",
    ],
    mistakes={
        "That is a load that comes at once. This one takes half a period.": 2,
        "That is the size of the swing. Add the static displacement.": 2 / np.pi,
    },
    solution=r"""A rise that takes the time $t_r$ leaves a swing of $|\sin s|/s$ times the static
    displacement, where $s = \omega t_r/2$. Here $s = \pi/2$, so the peak is $1 + 2/\pi$. A load
    that takes over three periods to rise adds less than 10%, and may be treated as static.""",
)
def gentle_load() -> float:
    r"""A mass on a spring is at rest, and has no damping. A force on it rises evenly from 0 to $P$
    during half a natural period, and then stays.

    Use femkit to find the largest displacement, as a multiple of the static one. In a formula in
    `fk.time`, the lesser of two values is `sp.Min(a, b)`.
    """
    stiffness = 4 * np.pi**2
    history = oscillator(stiffness, 1, sp.Min(2 * fk.time, 1)).transient(2, dt=0.002)
    return stiffness * history.displacement(1, "ux").max()


def flying_rod() -> Any:
    model = fk.Model({1: 0, 2: 2})
    model.add(fk.Bar((1, 2), E=70e9, A=1e-4))
    model.fix(1)
    ax = fk.draw(model, labels=False)
    ax.set_title("← 3 m/s")
    return ax


@sheet.exercise(
    title="A rod hits a wall",
    rtol=0.03,
    figure=flying_rod,
    alt="A rod whose left end has just met a wall.",
    hints=[
        "Hold the end that has hit. No load acts, and any area will do.",
        r"Use the lumped mass, `beta=0` and $\Delta t = h/c$, or ripples will spoil the peak. The "
        "rod leaves when `history.reaction` changes its sign.",
    ],
    mistakes={
        "The wave must also come back before the rod can leave.": [42, 0.4],
        "Those are right in Pa and s. Give them in MPa and ms.": [42e6, 0.8e-3],
        "The time is right in s. Give it in ms.": [42, 0.8e-3],
        "The time is right. But this front starts at the wall, so nothing doubles it.": [84, 0.8],
    },
    solution=r"""A front of compression runs from the wall at $c = 5000$ m/s, and stops the rod as
    it goes. Behind it the strain is $v/c$, so the stress is $\rho cv$, whatever the length and the
    area. It returns from the free end as a front that unloads, and the rod leaves after $2L/c$.""",
)
def rod_hits_wall() -> list[float]:
    r"""An aluminium rod is 2 m long, with $E = 70$ GPa and $\rho = 2800$ kg/m³. It flies end first
    into a rigid wall, at 3 m/s. To start a model at that speed, give `velocity={"ux": -3}` to
    `transient`.

    How large is the compressive stress at the wall, in MPa? For how long does the rod touch the
    wall, in ms? Give both as a list of positive numbers.
    """
    c = np.sqrt(70e9 / 2800)
    return [2800 * c * 3 / 1e6, 1000 * 2 * 2 / c]
