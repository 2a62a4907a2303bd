"""Lesson 05 against the bar's textbook matrices and its differential equation."""

import pytest
import sympy as sp

import femkit as fk

E, E1, E2, A, L, P, c, f, f0, f1, f2 = fk.symbols("E E1 E2 A L P c f f0 f1 f2")
g, h, k, r, rho, omega = fk.symbols("g h k r rho omega")
x, X = fk.x, fk.X
u1, u2 = fk.unknowns("u1 u2")
S, OVERLAP = sp.Matrix([[1, -1], [-1, 1]]), sp.Matrix([[2, 1], [1, 2]]) / 6


def bar_work(u, unknowns, modulus, load, length):
    density = -fk.delta(u).diff(x) * modulus * A * u.diff(x) + fk.delta(u) * load
    return fk.virtual_work(density, unknowns, over=(x, 0, length))


def bar_model(modulus, load, length):
    model = fk.Model({1: 0, 2: length})
    model.line_load(model.add(fk.Bar((1, 2), E=modulus, A=A)), fx=load.subs(x, X))
    return model


@pytest.mark.parametrize(
    ("modulus", "load", "K", "F"),
    [
        (E, f1 + (f2 - f1) * x / h, E * A / h * S, h * OVERLAP * sp.Matrix([f1, f2])),
        (
            sp.Piecewise((E1, x < h / 2), (E2, True)),
            f,
            (E1 + E2) / 2 * A / h * S,
            f * h / 2 * sp.ones(2, 1),
        ),
    ],
    ids=["linear load", "two materials"],
)
def test_element(modulus, load, K, F):
    by_hand = bar_work((1 - x / h) * u1 + x / h * u2, [u1, u2], modulus, load, h)
    for found in (by_hand, bar_model(modulus.subs(x, X), load, h).assemble()):
        assert sp.simplify(found.K - K).is_zero_matrix
        assert sp.simplify(found.F - F).is_zero_matrix


@pytest.mark.parametrize(
    ("load", "end"),
    [
        (rho * g * A, rho * g * L**2 / (2 * E)),
        (rho * A * omega**2 * x, rho * omega**2 * L**3 / (3 * E)),
    ],
    ids=["hanging", "spinning"],
)
def test_end_of_a_held_bar(load, end):
    assert bar_work(x / L * u2, [u2], E, load, L).solve() == {u2: end}
    model = bar_model(E, load, L)
    model.fix(1)
    assert model.solve().displacement(2, "ux") == end


BLADE_STRESS = rho * omega**2 * ((r + L) ** 2 - X**2) / 2
KEYS = {
    "parabolic_load": [f0 * h / 12, f0 * h / 4],
    "buffered_bar": L * (2 * P + f * L) / (2 * (E * A + k * L)),
    "blade_on_a_hub": sp.integrate(BLADE_STRESS / E, (X, r, r + L)),
    "grouted_bolt": E * A / h * S + c * h * OVERLAP,
}


@pytest.mark.parametrize("exercise", fk.practice(5).exercises, ids=lambda each: each.name)
def test_key(exercise):
    assert exercise.check(KEYS[exercise.name])
