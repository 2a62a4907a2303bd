"""Lessons 00 to 07 with another support, load or span: they run, and their true curves follow."""

import numpy as np
import pytest
import sympy as sp
from lessons.running import run_changed
from matplotlib.figure import Figure

import femkit as fk

E, A, G1, G2, J, L, M, P, k0 = fk.symbols("E A G1 G2 J L M P k0")

pytestmark = pytest.mark.filterwarnings("error")


def dashed_curve(plot, **setting):
    ax = Figure().add_subplot()
    plot(ax, **setting)
    [curve] = [line for line in ax.lines if line.get_linestyle() == "--"]
    return curve.get_data()


def test_the_first_model_between_two_walls():
    changes = {"model.fix(1)": "model.fix([1, 3])", "load(3, Fx=P)": "load(2, Fx=P)"}
    solution = run_changed(0, changes)["solution"]
    assert solution.displacement(2, "ux") == P * L / (3 * E * A)


def test_the_stars_of_lesson_01_follow_its_energies():
    changes = {
        'rod.fix(["B", "D"])': 'rod.fix("B")',
        'longer.fix(["B", "H"])': 'longer.fix("H")',
        "+ 2 * k0 * (uD - uC)": "+ 3 * k0 * (uD - uC)",
        "+ 9 * k0 * uD**2 / 2": "",
    }
    lesson = run_changed(1, changes)
    assert lesson["stiffness"] == 4
    assert lesson["lowest_point"](2, 1) == pytest.approx([3, 3 + 1 / 4])


def test_the_hand_calculation_of_lesson_02_with_the_wall_at_the_other_end():
    changes = {
        'rod.fix("D")': 'rod.fix("B")',
        '[0, 0, sp.Symbol("R_D")]': '[sp.Symbol("R_B"), 0, 0]',
    }
    assert list(run_changed(2, changes)["a_solved"]) == [0, P / k0, P / k0]


def beyond(X):
    return np.maximum(X - 0.4, 0)


WALLS, LOAD = "model.fix([1, last])", "model.line_load(bars[1:], fx=p0)"
HELD_RODS = {  # the changes, and u(X) with a = 0.4 and all else 1
    "as it is": ({}, lambda X: 0.18 * X - beyond(X) ** 2 / 2),
    "one wall": ({WALLS: "model.fix(1)"}, lambda X: 0.6 * X - beyond(X) ** 2 / 2),
    "the other wall": ({WALLS: "model.fix(last)"}, lambda X: 0.18 - beyond(X) ** 2 / 2),
    "point load": ({LOAD: "model.load(2, Fx=P)"}, lambda X: 0.6 * X - beyond(X)),
    "ramp": ({LOAD: "model.line_load(bars, fx=fk.symbols('q') * fk.X)"}, lambda X: (X - X**3) / 6),
    "longer and thicker": (
        {"[0, a, l]": "[0, a, 2 * l]", "E=E, A=A": "E=E, A=2 * A"},
        lambda X: (0.64 * X - beyond(X) ** 2 / 2) / 2,
    ),
}


@pytest.mark.parametrize(("changes", "u"), HELD_RODS.values(), ids=HELD_RODS)
def test_the_exact_curves_of_lesson_03(changes, u):
    lesson = run_changed(3, changes)
    X = lesson["cuts"]
    np.testing.assert_allclose(lesson["true_u"], u(X), atol=1e-5)
    slopes = np.diff(u(X)) / np.diff(X)
    np.testing.assert_allclose(lesson["true_stress"], slopes, atol=1e-5)
    X, exact = dashed_curve(lesson["comparison"], a=0.4 / X[-1], p0=1, n=4)
    np.testing.assert_allclose(exact, u(X), atol=1e-5)


def test_lesson_04_between_two_walls():
    changes = {"rod.fix(1)": "rod.fix([1, 4])", "line_load(bars[1], fx=q)": "load(2, Fx=3 * P)"}
    assert run_changed(4, changes)["rod"].solve().reaction(1, "Fx") == -2 * P


SPIN = 2700 * (400 * np.pi / 30) ** 2 / 1e6  # ρω² in MPa/m²
BLADE_LOAD = "model.line_load(bars, fx=2700 * 0.002 * (rpm * np.pi / 30) ** 2 * fk.X)"
BLADES = {  # the changes, and the stress in MPa
    "as it is": ({}, lambda X: SPIN * (4**2 - X**2) / 2),
    "both ends held": (
        {"model.fix(0)": "model.fix([0, n])", "rotor.fix(1)": "rotor.fix([1, 2])"},
        lambda X: SPIN * (4**2 / 3 - X**2) / 2,
    ),
    "longer": ({"line(4,": "line(6,"}, lambda X: SPIN * (6**2 - X**2) / 2),
    "tapered, with an end force": (
        {BLADE_LOAD: "model.load(n, Fx=1e5)", "A=0.002": "A=0.002 * (2 - fk.X / 4)"},
        lambda X: 50 / (2 - X / 4),
    ),
}


@pytest.mark.parametrize(("changes", "stress"), BLADES.values(), ids=BLADES)
def test_the_true_stress_of_lesson_05(changes, stress):
    X, true = dashed_curve(run_changed(5, changes)["stresses"], n=3)
    # Each of its points is the mean over an element, which is off by ρω²h²/24.
    np.testing.assert_allclose(true, stress(X), atol=1e-5)


def test_the_true_angle_of_lesson_06_follows_the_span_and_the_torque():
    changes = {"= L, -M": "= 2 * L, 3 * M", "stepped.fix([1, 3])": "stepped.fix(1)"}
    lesson = run_changed(6, changes)
    assert sp.simplify(lesson["one_element"] - 12 * M * L / ((G1 + G2) * J)) == 0
    # The last that it prints has G2 = G1/5.
    angle = sp.simplify(lesson["exact"] * G1 * J / (M * L))
    assert float(angle) == pytest.approx(6 * np.log(5) / 0.8)


LN2, END_FORCE = np.log(2), "model.load(order * n, Fx=1)"
TAPERED_RODS = {  # the changes, the stretch and the axial force, with the area 1 + X
    "as it is": ({}, LN2, lambda X: 1),
    "longer, and pushed": (
        {"line(1,": "line(2,", "Fx=1)": "Fx=-3)", "= L, A, 2 * A, P": "= 2 * L, A, 3 * A, -3 * P"},
        -3 * np.log(3),
        lambda X: -3,
    ),
    "uniform load": ({END_FORCE: "model.line_load(bars, fx=1)"}, 2 * LN2 - 1, lambda X: 1 - X),
    "two walls": (
        {END_FORCE: "model.line_load(bars, fx=1)", "fix(0)": "fix([0, order * n])"},
        0,
        lambda X: 1 / LN2 - 1 - X,
    ),
    "the force on a wall": ({"fix(0)": "fix(order * n)"}, 0, lambda X: 0),
}


@pytest.mark.parametrize(("changes", "stretch", "N"), TAPERED_RODS.values(), ids=TAPERED_RODS)
def test_the_reference_of_lesson_07(changes, stretch, N):
    lesson = run_changed(7, changes)
    assert lesson["true_stretch"] == pytest.approx(stretch, abs=1e-12)
    X, stress = dashed_curve(lesson["plot_stress"], n=2, order=1)
    np.testing.assert_allclose(stress, N(X) / (1 + X), atol=1e-6)
