"""Lesson 06 against the torsion formulas of strength of materials."""

import math

import pytest
import sympy as sp

import femkit as fk

G, G1, G2, J, L, M, d, h, m = fk.symbols("G G1 G2 J L M d h m")
S = sp.Matrix([[1, -1], [-1, 1]])


def graded(length):
    model = fk.Model({1: 0, 2: length})
    return model, model.add(fk.Shaft((1, 2), G=fk.linear(G1, G2), J=J))


def test_graded_element():
    model, shaft = graded(h)
    model.line_load(shaft, mx=m)
    x, a = fk.x, fk.unknowns("theta1 theta2")
    N = fk.shape_functions([0, h])
    phi = N.dot(a)
    density = -fk.delta(phi).diff(x) * N.dot([G1, G2]) * J * phi.diff(x) + fk.delta(phi) * m
    for found in (model.assemble(), fk.virtual_work(density, a, over=(x, 0, h))):
        assert sp.simplify(found.K - (G1 + G2) / 2 * J / h * S).is_zero_matrix
        assert list(found.F) == [m * h / 2, m * h / 2]


def test_graded_shaft_under_an_end_torque():
    model, shaft = graded(L)
    model.fix(1)
    model.load(2, Mx=-M)
    solution = model.solve()
    assert sp.simplify(solution.displacement(2, "rx") + 2 * M * L / ((G1 + G2) * J)) == 0
    assert (solution.reaction(1, "Mx"), solution.force(shaft, "Mx")) == (M, -M)


def test_twice_the_diameter_takes_sixteen_times_the_torque():
    model = fk.Model({1: 0, 2: L, 3: 2 * L})
    model.add([fk.Shaft((1, 2), G=G, J=J), fk.Shaft((2, 3), G=G, J=2**4 * J)])
    model.fix([1, 3])
    model.load(2, Mx=M)
    assert list(model.solve().reaction([1, 3], "Mx")) == [-M / 17, -16 * M / 17]


# Two gears, by the force method: the torques -R, -R - M and -R + M twist the ends equally.
R = sp.Symbol("R")
(LEFT,) = sp.solve(-R + (-R - M) / 2 + (-R + M), R)
KEYS = {
    "drive_tube": math.degrees(1.2e6 * 1500 / (80e3 * math.pi * (30**4 - 25**4) / 2)),
    "opposed_torques": m * L**2 / (2 * G * J) - M * L / (G * J),
    "two_gears": [LEFT, M - LEFT],
    "conical_shaft": sp.pi * G * d**4 * (2**5 - 1) / (5 * 32 * h) * S,
}


@pytest.mark.parametrize("exercise", fk.practice(6).exercises, ids=lambda each: each.name)
def test_key(exercise):
    assert exercise.check(KEYS[exercise.name])
