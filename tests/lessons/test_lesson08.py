"""Lesson 08 against the beam's textbook matrix and tables of deflections."""

import pytest
import sympy as sp

import femkit as fk

E, I, L, M, P, d, f, f0, h = fk.symbols("E I L M P d f f0 h")
ROWS = [
    [6, 3 * h, -6, 3 * h],
    [3 * h, 2 * h**2, -3 * h, h**2],
    [-6, -3 * h, 6, -3 * h],
    [3 * h, h**2, -3 * h, 2 * h**2],
]
K = 2 * E * I / h**3 * sp.Matrix(ROWS)
F = f * sp.Matrix([h / 2, h**2 / 12, h / 2, -(h**2) / 12])


@pytest.mark.parametrize(("plane", "load", "sign"), [("xy", "fy", 1), ("xz", "fz", -1)])
def test_element(plane, load, sign):
    flip = sp.diag(1, sign, 1, sign)
    model = fk.Model({1: 0, 2: h})
    model.line_load(model.add(fk.Beam((1, 2), E=E, I=I, plane=plane)), **{load: f})
    x, a = fk.x, fk.unknowns("v1 theta1 v2 theta2")
    v = (flip * fk.hermite_functions(h)).dot(a)
    density = -fk.delta(v).diff(x, 2) * E * I * v.diff(x, 2) + fk.delta(v) * f
    for found in (model.assemble(), fk.virtual_work(density, a, over=(x, 0, h))):
        assert sp.simplify(found.K - flip * K * flip).is_zero_matrix
        assert sp.simplify(found.F - flip * F).is_zero_matrix


def test_propped_beam_in_the_xz_plane():
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Beam((1, 2), E=E, I=I, plane="xz"))
    model.fix(1)
    model.fix(2, "uz")
    model.load(2, My=M)
    solution = model.solve()
    assert solution.displacement(2, "ry") == M * L / (4 * E * I)
    assert solution.reaction(1, "My") == M / 2


def test_two_equal_spans():
    model = fk.Model({1: 0, 2: L, 3: 2 * L})
    spans = model.add(fk.Beam([(1, 2), (2, 3)], E=E, I=I))
    model.fix([1, 2, 3], "uy")
    model.line_load(spans, fy=-f)
    solution = model.solve()
    assert [8 * each / (f * L) for each in solution.reaction([1, 2, 3], "Fy")] == [3, 10, 3]
    assert solution.force(spans[0], "M", at=L) == -f * L**2 / 8
    assert tuple(solution.maximum(spans[0], "M")) == (9 * f * L**2 / 128, 3 * L / 8)


KEYS = {
    "cantilever": [-P * L**3 / (3 * E * I), -P * L**2 / (2 * E * I)],
    "triangular_load": [3 * f0 * h / 20, f0 * h**2 / 30, 7 * f0 * h / 20, -f0 * h**2 / 20],
    "other_plane": [f * L**4 / (8 * E * I), -f * L**3 / (6 * E * I)],
    "sinking_support": -48 * E * I * d / (2 * L) ** 3,
}


@pytest.mark.parametrize("exercise", fk.practice(8).exercises, ids=lambda each: each.name)
def test_key(exercise):
    assert exercise.check(KEYS[exercise.name])
