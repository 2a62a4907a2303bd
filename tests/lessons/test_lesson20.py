"""Lesson 20's own cells, and its exercises, against statics and beam tables."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from lessons.running import run_changed

import femkit as fk

E, A, I, L, P, d, f, g, h, k, alpha, beta = fk.symbols("E A I L P d f g h k alpha beta")


@pytest.fixture(scope="module")
def lesson():
    return run_changed(20, {})


def test_the_hung_beam_by_three_methods_and_by_femkit(lesson):
    expected = -P / (5 * k) * sp.Matrix([3, 6, 9])
    assert lesson["by_elimination"] == expected == lesson["by_multipliers"][:3, :]
    assert lesson["by_penalty"].applyfunc(lambda v: sp.limit(v, beta, sp.oo)) == expected
    forces = -lesson["G"].T * lesson["by_multipliers"][3:, :]
    assert list(forces) == [-3 * P / 5, -6 * P / 5, P]
    solution = lesson["solution"]
    assert solution.displacement(3, "uy") == -9 * P * L / (5 * E * A)
    assert list(solution.force(lesson["rods"], "N")) == [3 * P / 5, 6 * P / 5]
    assert solution.reaction(0, "Fy") == -4 * P / 5


@pytest.mark.parametrize("method", ["penalty", "lagrange"])
def test_the_steps_that_it_points_to(lesson, method):
    page = str(fk.steps(lesson["hung"], method))
    assert "Reactions" in page and "stops here" not in page
    assert "(9)" in page and "(10)" not in page


def test_a_penalty_gains_digits_and_then_loses_them(lesson):
    """By virtual work, the springs add Σλ²/(βP) = 61P/(25β) to the 9P/(5k) of the tip."""
    errors = [lesson["tip_error"](exponent) for exponent in range(16)]
    assert errors[2:7] == pytest.approx(61 / 45 / 10.0 ** np.arange(2, 7), rel=0.01)
    assert 7 <= np.argmin(errors) <= 9 and min(errors) < 2e-7
    assert max(errors[14:]) > 1e-3 and errors[15] > 1e3 * errors[8]


def test_the_square_portal(lesson):
    solution = lesson["portal"].solve()
    assert solution.displacement(2, "ux") == 5 * P * L**3 / (84 * E * I)
    assert list(solution.force(lesson["members"], "N")) == [3 * P / 7, -P / 2, -3 * P / 7]
    # A column takes 4/(4 + 2) of the beam's clamping moment PL/8, by moment distribution.
    wedged = lesson["wedged"].solve()
    assert wedged.force(lesson["roof"], "M", at=L / 2) == P * L / 4 - P * L / 12
    with pytest.raises(fk.ModelError, match="open"):
        wedged.force(lesson["roof"], "N")


def test_the_quadratic_bar_condenses_to_the_linear_one(lesson):
    assert lesson["K_condensed"] == E * A / h * sp.Matrix([[1, -1], [-1, 1]])
    assert list(lesson["F_condensed"]) == [f * h / 2] * 2


def test_the_influence_line_of_the_pier(lesson):
    line = d * (3 * L**2 - d**2) / (2 * L**3)
    lifted = lesson["lifted"].solve().deflection(lesson["lifted_spans"][0]).subs(fk.x, d)
    assert sp.simplify(lesson["crossed"].solve().reaction(2, "Fy") - line) == 0
    assert sp.simplify(lifted - line) == 0


@pytest.mark.parametrize(
    ("position", "reactions"),
    [(0, [32, 0, 0]), (10, [13, 22, -3]), (20, [0, 32, 0]), (30, [-3, 22, 13]), (40, [0, 0, 32])],
)
def test_the_load_that_travels(lesson, position, reactions):
    lesson["travel"](position)
    sketch, graph = plt.gcf().axes
    plt.close()
    shown = [float(each) for each in re.findall(r"-?\d\.\d+", sketch.get_title())]
    assert shown == pytest.approx(np.array(reactions) / 32, abs=6e-4)
    curve = graph.lines[0].get_xydata()
    curve = curve[~np.isnan(curve[:, 0])]
    assert np.interp(position, *curve.T) == pytest.approx(reactions[1] / 32, abs=2e-3)


def test_the_sun_on_the_deck(lesson):
    assert lesson["sunny"].solve().reaction(2, "Fy") == -3 * E * I * alpha * g / L


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("penalty_wall", P / (k + k * beta / (k + beta))),  # side by side with two in a row
        ("lever_force", -P / 5),
        ("hinged_beam", 3 * E * I / L**3 * sp.Matrix([1, L, -1]) * sp.Matrix([[1, L, -1]])),
        ("beam_on_springs", [-3 * P / (10 * k), -P / (5 * k), -P / (10 * k)]),
        ("prop_line", d**2 * (3 * L - d) / (2 * L**3)),
        ("prop_in_the_sun", 3 * E * I * alpha * g / (2 * L)),
    ],
)
def test_the_exercises(name, answer):
    assert getattr(fk.practice(20), name).check(answer)
