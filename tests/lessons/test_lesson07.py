"""Lesson 07 against the exact tapered and hanging bars, and the rates of the theory."""

import numpy as np
import pytest
import sympy as sp

import femkit as fk

E, A, L, P, f0, g, h, rho = fk.symbols("E A L P f0 g h rho")
x, xi = fk.x, fk.xi


def test_one_tapered_element_against_the_true_flexibility():
    model = fk.Model({1: 0, 2: L})
    model.add(fk.Bar((1, 2), E=E, A=fk.linear(A, 2 * A)))
    model.fix(1)
    model.load(2, Fx=P)
    assert model.solve().displacement(2, "ux") == 2 * P * L / (3 * E * A)
    exact = fk.integrate(P / (E * A * (1 + x / L)), over=(x, 0, L))
    assert sp.simplify(exact - P * L * sp.log(2) / (E * A)) == 0


def test_quadratic_shape_functions():
    expected = sp.Matrix([1 - 3 * xi + 2 * xi**2, 4 * xi * (1 - xi), xi * (2 * xi - 1)])
    found = fk.shape_functions([0, h / 2, h]).subs(x, h * xi)
    assert sp.simplify(found - expected).is_zero_matrix


def test_one_quadratic_element_solves_the_hanging_bar():
    model = fk.Model({1: 0, 2: L / 2, 3: L})
    bar = model.add(fk.Bar((1, 2, 3), E=E, A=A, rho=rho))
    model.fix(1)
    model.gravity(gx=g)
    system, solution = model.assemble(), model.solve()
    assert (system.K * 3 * L / (E * A)).tolist() == [[7, -8, 1], [-8, 16, -8], [1, -8, 7]]
    assert list(system.F * 6 / (rho * g * A * L)) == [1, 4, 1]
    assert list(solution.u) == [0, 3 * rho * g * L**2 / (8 * E), rho * g * L**2 / (2 * E)]
    assert sp.expand(solution.approximation(bar) - rho * g * (L * x - x**2 / 2) / E) == 0


def errors(n, order):
    model = fk.Model(np.linspace(0, 1, order * n + 1))
    cells = order * np.arange(n)[:, None] + np.arange(order + 1)
    bars = model.add(fk.Bar(cells, E=1, A=1 + fk.X))
    model.fix(0)
    model.load(order * n, Fx=1)
    solution = model.solve()
    end, root = solution.displacement(order * n, "ux"), solution.stress(bars[0], "sxx", at=0)
    return np.array([np.log(2) - end, 1 - root])


@pytest.mark.parametrize("order", [1, 2])
def test_rates_of_the_end_displacement_and_of_the_stress(order):
    coarse, fine = errors(32, order), errors(64, order)
    assert fine[0] > 0
    assert np.log2(coarse / fine) == pytest.approx([2 * order, order], abs=0.05)


STRETCH = P * L / (E * A)
# One quadratic element has the best linear strain: it minimises the potential over c0 + c1 xi.
MOMENTS = sp.Matrix(2, 2, lambda i, j: sp.integrate((1 + 2 * xi) * xi ** (i + j), (xi, 0, 1)))
C0, C1 = MOMENTS.solve(sp.Matrix([1, sp.S.Half])) * STRETCH
KEYS = {
    "two_linear_elements": STRETCH / 3 + STRETCH / 5,
    "elements_needed": next(n for n in range(4, 400) if 0.9 * (4 / n) ** 2 < 0.01),
    "ramp_load": [0, f0 * h / 3, f0 * h / 6],
    "one_quadratic_element": [C0 / 2 + C1 / 8, C0 + C1 / 2],
    "extrapolate": lambda a, b, c: (a * c - b**2) / (a - 2 * b + c),  # Aitken's form
}


@pytest.mark.parametrize("exercise", fk.practice(7).exercises, ids=lambda each: each.name)
def test_key(exercise):
    assert exercise.check(KEYS[exercise.name])
