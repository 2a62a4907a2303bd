"""Lesson 12 against the method of joints and the force method."""

import numpy as np
import pytest
import sympy as sp

import femkit as fk

E, A, L, P, d, alpha, dT, theta = fk.symbols("E A L P d alpha ΔT theta")
c = sp.cos(theta)


def three_bars():
    width = L * sp.tan(theta)
    model = fk.Model({1: (-width, L), 2: (0, L), 3: (width, L), 4: (0, 0)})
    bars = model.add(fk.Bar([(1, 4), (2, 4), (3, 4)], E=E, A=A, alpha=alpha))
    model.fix([1, 3])
    return model, bars


def assert_forces(model, bars, expected):
    for angle in (sp.pi / 6, sp.pi / 4, sp.pi / 3):
        found = sp.Matrix(model.solve().force(bars, "N")) - sp.Matrix(expected)
        assert sp.simplify(found.subs(theta, angle)).is_zero_matrix


def test_three_bars_share_a_load():
    model, bars = three_bars()
    model.fix(2)
    model.load(4, Fy=-P)
    middle = P / (1 + 2 * c**3)
    assert_forces(model, bars, [middle * c**2, middle, middle * c**2])


@pytest.mark.parametrize("gap", [d, alpha * dT * L])
def test_settlement_and_heating_stress_an_indeterminate_truss_alike(gap):
    model, bars = three_bars()
    if gap == d:
        model.fix(2, "ux", uy=-d)
    else:
        model.fix(2)
        model.temperature_change(bars[1], dT)
    outer = E * A * gap / L * c**2 / (1 + 2 * c**3)
    assert_forces(model, bars, [outer, -2 * c * outer, outer])


def test_a_determinate_truss_takes_its_forces_from_statics_alone():
    model = fk.Model({1: (0, 0), 2: (0, 3 * L), 3: (4 * L, 0)})
    bars = model.add(fk.Bar([(1, 3), (2, 3)], E=E, A=A, alpha=alpha))
    model.fix([1, 2])
    model.load(3, Fy=-P)
    model.temperature_change(bars[1], dT)
    assert list(model.solve().force(bars, "N")) == [-4 * P / 3, 5 * P / 3]


def test_enough_bars_in_the_wrong_places_leave_a_mechanism():
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (2 * L, 0), 4: (0, L), 5: (L, L), 6: (2 * L, L)})
    chords, posts = [(1, 2), (2, 3), (4, 5), (5, 6)], [(1, 4), (2, 5), (3, 6)]
    model.add(fk.Bar([*chords, *posts, (1, 5), (2, 4)], E=E, A=A))
    model.fix(1)
    model.fix(3, "uy")
    with pytest.raises(fk.MechanismError) as caught:
        model.solve()
    assert set(caught.value.free) == {(2, "uy"), (5, "uy"), (4, "ux"), (5, "ux"), (6, "ux")}


K = [[144, 60, -144, -60], [60, 25, -60, -25], [-144, -60, 144, 60], [-60, -25, 60, 25]]
# Cut the diagonal: heating opens √2·L·α·dT, and a unit force closes (√2 + ½ + ½)·L/EA.
ANSWERS = {
    "sloping_bar": E * A / (13**3 * L) * sp.Matrix(K),
    "hanger": -2 * (5 * P / 6) ** 2 * 5 * L / (E * A * P),  # the load's work is Σ N²h/EA
    "warm_diagonal": -sp.sqrt(2) * alpha * dT * E * A / (sp.sqrt(2) + 1),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_keys(name):
    assert getattr(fk.practice(12), name).check(ANSWERS[name])


def test_the_function_matches_the_bar_element():
    def from_femkit(start, end, EA):
        model = fk.Model([start, end])
        model.add(fk.Bar((0, 1), E=EA, A=1))
        system, size = model.assemble(), len(start)
        rows = [size * node + "xyz".index(name[1]) for node, name in system.dofs]
        full = np.zeros((2 * size, 2 * size))
        full[np.ix_(rows, rows)] = system.K.toarray()
        return full

    assert fk.practice(12).bar_matrix.check(from_femkit)
