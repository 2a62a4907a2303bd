"""What lesson 18 works out and what its text claims, against closed forms."""

import re

import numpy as np
import pytest
import sympy as sp
from lessons.running import run_changed
from matplotlib.figure import Figure

import femkit as fk
from femkit.course.lesson18 import outflow, torsion_constant

E, A, I, L, U, b, f, h, k, q = fk.symbols("E A I L U b f h k q")
x = fk.x
sheet = fk.practice(18)

ODD = np.arange(1, 400, 2)
SAINT_VENANT = (1 - 192 / np.pi**5 * np.sum(np.tanh(ODD * np.pi / 2) / ODD**5.0)) / 3

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def lesson():
    return run_changed(18, {})


def test_one_sine_by_collocation_and_by_galerkin(lesson):
    assert lesson["by_collocation"] == 2 * L**2 / sp.pi**2
    assert lesson["by_galerkin"] == 8 * L**2 / sp.pi**3
    misses = [float(lesson[name] / (L**2 / 4) - 1) for name in ("by_collocation", "by_galerkin")]
    assert np.round(misses, 2).tolist() == [-0.19, 0.03]


def test_the_weak_form_takes_a_sine_and_a_hat(lesson):
    galerkin, c = lesson["galerkin"], lesson["c"]
    assert galerkin(lesson["trial"], [c]).subs(x, L / 2) == 8 * L**2 / sp.pi**3
    assert galerkin(c * lesson["hat"], [c]).subs(x, L / 2) == L**2 / 4


def test_only_the_parabola_meets_the_natural_condition(lesson):
    assert lesson["free_end"].expand() == sp.Matrix([L * x, 2 * L * x - x**2])


def test_ritz_and_galerkin_agree_on_the_beam(lesson):
    sag, c = lesson["trial"], lesson["c"]
    density = -fk.delta(sag).diff(x, 2) * E * I * sag.diff(x, 2) + fk.delta(sag) * q
    by_galerkin = fk.virtual_work(density, [c], over=(x, 0, L)).solve()[c]
    assert lesson["by_ritz"] == by_galerkin == 4 * q * L**4 / (sp.pi**5 * E * I)
    exact = -lesson["beam"].solve().deflection(lesson["span"], at=L / 2)
    assert exact == 5 * q * L**4 / (384 * E * I)
    assert round(float(by_galerkin / exact), 3) == 1.004


def test_one_rectangle_on_a_quarter_is_the_coarsest_mesh(lesson):
    # K = 2/3 and F = 2 (b/2)² / 4 for the free corner, and J = 4 F²/K.
    assert lesson["height"] == {lesson["c"]: 3 * b**2 / 16}
    assert lesson["twist"](2, "quad4")[1] == pytest.approx(3 / 32)


@pytest.mark.parametrize("cell", ["tri3", "tri6", "quad4", "quad9"])
def test_the_torsion_constant_rises_from_below(lesson, cell):
    found = [lesson["twist"](n, cell)[1] for n in (2, 4, 8, 16, 32)]
    assert np.all(np.diff([*found, SAINT_VENANT]) > 0)
    assert found[-1] == pytest.approx(SAINT_VENANT, rel=4e-3)


def test_the_torsion_constant_of_a_square(lesson):
    assert round(lesson["twist"](32, "quad9")[1], 6) == round(SAINT_VENANT, 6) == 0.140577
    assert round(1 / 6 / SAINT_VENANT, 2) == 1.19


def test_the_equation_of_a_node(lesson):
    Pe = U * h / (2 * k)
    row = lesson["pair"].assemble().K[1, :] * h / k
    assert row.expand() == sp.Matrix([[-1 - Pe, 2, Pe - 1]])


@pytest.mark.parametrize("n", [2, 3, 10, 25])
@pytest.mark.parametrize("Pe", [0.1, 0.9, 1.1, 2.5, 50])
def test_the_nodes_without_and_with_artificial_diffusion(lesson, n, Pe):
    pipe, speed, i = lesson["pipe"], 2 * Pe * n, np.arange(n + 1)
    plain, r = pipe(n, speed).solve().u, (1 + Pe) / (1 - Pe)
    assert plain == pytest.approx((r**i - 1) / (r**n - 1), abs=1e-10)
    assert (plain.min() < 0) == (Pe > 1)
    exact = np.exp(speed * (i / n - 1)) * np.expm1(-speed * i / n) / np.expm1(-speed)
    assert pipe(n, speed, 1 + lesson["added"](n, speed)).solve().u == pytest.approx(exact)


def test_at_a_peclet_number_of_one_every_free_node_is_cold(lesson):
    """The answer is then all rounding, which is no sign of a mechanism."""
    for n in range(2, 41):
        assert lesson["pipe"](n, 2 * n).solve().u == pytest.approx([0] * n + [1])


def test_leaning_test_functions_add_diffusion(lesson):
    unknowns, added = fk.unknowns("T1 T2"), fk.symbols("k_added")
    T = fk.shape_functions([0, h]).dot(unknowns)
    w = fk.delta(T) + added / U * fk.delta(T).diff(x)
    work = fk.virtual_work(-w.diff(x) * k * T.diff(x) - w * U * T.diff(x), unknowns, (x, 0, h))
    model = fk.Model({1: 0, 2: h})
    model.add(lesson["Stream"]((1, 2), k=k + added, U=U))
    assert work.K.expand() == model.assemble().K.expand()


@pytest.mark.parametrize(
    ("setting", "shown"),
    [
        ((50, 10, False), [2.5, -0.429]),
        ((50, 24, False), [1.04, -0.020]),  # 1/r = -1/49
        ((50, 25, False), [1, 0]),
        ((200, 99, False), [1.01, -0.005]),
        ((200, 100, False), [1, 0]),
        ((200, 2, True), [50, 0]),
    ],
)
def test_the_widget_shows_where_the_zigzag_ends(lesson, setting, shown):
    ax = Figure().add_subplot()
    lesson["flow"](ax, *setting)
    assert [float(each) for each in re.findall(r"-?\d+\.\d+", ax.get_title())] == shown


def test_formulas():
    assert sheet.two_weights.check([sp.Rational(3, 2), sp.Rational(9, 5)])
    assert sheet.sprung_end.check(f * L / (2 * (E * A + k * L)))
    assert sheet.ritz_cantilever.check(32 * (sp.pi - 2) * q * L**4 / (sp.pi**5 * E * I))


def test_the_triangular_shaft():
    assert sheet.triangular_shaft.key({"b": 30}) == pytest.approx(3**0.5 * 30**4 / 80, rel=1e-4)
    assert "Refine" in sheet.triangular_shaft.check(torsion_constant(30, 3, "tri3")).message


def test_the_pond_with_the_sixty_elements_of_its_solution():
    L, U, D, s = sheet.settling_pond.given.values()
    up, down = np.roots([D, -U, -s])
    exact = 100 * (up - down) / (up * np.exp(-down * L) - down * np.exp(-up * L))
    assert sheet.settling_pond.key(sheet.settling_pond.given) == pytest.approx(exact, rel=1e-4)

    assert sheet.settling_pond.check(outflow(L, U, D, s, n=60))
