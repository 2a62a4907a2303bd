"""Supports by the penalty method and by Lagrange multipliers, as fk.steps shows them."""

import numpy as np
import pytest
import sympy as sp
from display.steps_reading import S, close, equations, one, read, same, shown, supported, words

import femkit as fk

E, A, I, L, P, k, d, q, beta = fk.symbols("E A I L P k d q beta")
METHODS = ["penalty", "lagrange"]


def spring(stiffness=k, load=P, moved=0):
    model = one(fk.Spring((1, 2), stiffness), 0, 1)
    model.fix(1, ux=moved)
    model.load(2, Fx=load)
    return model


def approximate(model, **options):
    """Each unknown of an exact penalty solution, with its limit."""
    found = equations(model, "solution", supports="penalty", **options)
    return {name: tuple(map(read, sides.split(" -> "))) for name, sides in found}


def test_a_penalty_spring_gives_way_by_its_force_over_its_stiffness():
    model = spring(moved=d)
    K, F = supported(model, supports="penalty")
    assert same(K, k * S + sp.diag(beta, 0))
    assert same(F, sp.Matrix([beta * d, P]))
    assert approximate(model) == {
        "ux_1": (d + P / beta, d),
        "ux_2": (d + P / k + P / beta, d + P / k),
    }
    assert equations(model, "reactions", supports="penalty") == [
        ["lambda_1", "beta * (ux_1 - d)", "P"],
        ["Rx_1", "-lambda_1", "-P"],
    ]


def test_later_steps_follow_from_the_approximate_solution():
    model = one(fk.Bar((1, 2), E, A), 0, L)
    model.fix(1)
    model.fix(2, ux=d)
    in_series = d / (L / (E * A) + 2 / beta)
    found = shown(model, ["reactions", "stresses"], supports="penalty")
    assert same([found["N"], found["Rx_2"], -found["Rx_1"], A * found["sxx"]], [in_series] * 4)
    numbers = model.subs({E: 200, A: 3, L: 2, d: 0.1})
    found = shown(numbers, ["reactions", "stresses"], supports="penalty", penalty=600)
    assert close([found["N"], found["Rx_2"], found["sxx"]], [15, 15, 5])


def test_the_error_falls_as_the_penalty_grows():
    page = fk.steps(spring(50, 10), "penalty", penalty=1000, only="solution")
    assert "ux_1 = 0.01 ux_2 = 0.21" in words(page)
    assert "ux_2 0.2 0.01 0.001 0.0001" in words(page)


@pytest.mark.parametrize("penalty", [1e-3, 1, 1e8, 1e30, sp.Integer(10), np.float64(7)])
def test_no_penalty_costs_digits(penalty):
    found = shown(spring(3, 6), ["solution", "reactions"], supports="penalty", penalty=penalty)
    assert close([found["ux_1"], found["ux_2"], found["Rx_1"]], [6 / penalty, 2 + 6 / penalty, -6])


@pytest.mark.parametrize(("length", "modulus"), [(1, 2e11), (1000, 2e5)])
def test_the_usual_penalty_suits_any_units(length, modulus):
    span, EI = 4 * length, modulus * 1e-5 * length**4
    beam = fk.Beam((1, 2), EI, 1)
    model = one(beam, 0, span)
    model.fix(1)
    model.fix(2, "uy")
    model.line_load(beam, fy=-8000 / span)
    found = shown(model, "reactions", supports="penalty")
    assert close([found["Ry_1"], found["Ry_2"], found["Mz_1"]], [5000, 3000, 1000 * span])


def pair(stiffness=k, load=P, gap=d, factor=1):
    """Two springs to the ground, whose nodes are a gap apart."""
    model = fk.Model({1: 0, 2: 1})
    model.add([fk.Spring((1,), stiffness), fk.Spring((2,), 2 * stiffness)])
    model.constrain({(2, "ux"): factor, (1, "ux"): -factor}, value=factor * gap)
    model.load(1, Fx=load)
    return model


def test_the_usual_penalty_suits_small_coefficients():
    found = shown(pair(1, 9, 3, factor=1e-6), "solution", supports="penalty")
    assert close([found["ux_1"], found["ux_2"]], [1, 4])


def test_a_penalty_that_floats_could_not_add_is_pointed_out():
    assert "16 digits" in words(fk.steps(pair(1, 9, 3), "penalty", penalty=1e15))
    assert "16 digits" not in words(fk.steps(pair(1, 9, 3), "penalty"))


def test_a_penalty_in_symbols():
    c = fk.symbols("c")
    assert approximate(spring(2, 6), penalty=c)["ux_2"] == (3 + 6 / c, 3)
    assert approximate(spring(), penalty=100 * k)["ux_2"] == (101 * P / (100 * k), P / k)


def test_letters_are_not_those_of_the_model():
    model = spring(beta * sp.Symbol("G"), sp.Symbol("lambda_1") * sp.Symbol("b"))
    text = words(fk.steps(model, "penalty"))
    assert "(K + kappa Hᵀ H) a = F + kappa Hᵀ c" in text
    assert "Rx_1 = -mu_1" in text


def test_the_bordered_system_and_its_multiplier():
    K, F = supported(pair(), supports="lagrange")
    assert same(K, sp.Matrix([[k, 0, -1], [0, 2 * k, 1], [-1, 1, 0]]))
    assert same(F, sp.Matrix([P, 0, d]))
    found, u2 = shown(pair(), "solution", supports="lagrange"), (P + k * d) / (3 * k)
    assert same([found["ux_1"], found["ux_2"], found["lambda_1"]], [u2 - d, u2, -2 * k * u2])


@pytest.mark.parametrize("way", METHODS)
@pytest.mark.parametrize("values", [{}, {E: 2e5, A: 100, L: 3000, P: 500}])
def test_an_inclined_roller(way, values):
    model = one(fk.Bar((1, 2), E, A), (0, 0), (L, 0))
    model.fix(1)
    model.roller(2, direction=(2, 1))
    model.load(2, Fy=P)
    found = shown(model.subs(values), "reactions", supports=way)
    expected = sp.Matrix([-P / 2, P / 2, -P]).subs(values)
    assert same(sp.Matrix([found["Rx_1"], found["Rx_2"], found["Ry_2"]]), expected)


@pytest.mark.parametrize("way", METHODS)
@pytest.mark.parametrize("values", [{}, {k: 0.3, P: 0.7, d: 0.1}])
def test_a_repeated_constraint_is_left_out(way, values):
    once, twice = pair(), pair()
    twice.constrain({(1, "ux"): 3, (2, "ux"): -3}, value=-3 * d)
    once, twice = once.subs(values), twice.subs(values)
    assert supported(twice, supports=way) == supported(once, supports=way)
    assert "so it is left out" in words(fk.steps(twice, way))
    assert repr(fk.steps(twice, way, only="solution")) == repr(fk.steps(once, way, only="solution"))


@pytest.mark.parametrize("way", METHODS)
def test_a_load_that_no_element_carries(way):
    model = one(fk.Bar((1, 2), E, A), (0, 0), (L, 0))
    model.fix([1, 2])
    model.load(2, Fy=P)
    assert shown(model, "reactions", supports=way) == {"Rx_1": 0, "Rx_2": 0, "Ry_2": -P} | (
        {"lambda_1": 0, "lambda_2": 0} if way == "penalty" else {}
    )


@pytest.mark.parametrize("way", METHODS)
def test_a_model_with_nothing_held_and_a_mechanism(way):
    model = one(fk.Spring((1,), k), 0)
    model.load(1, Fx=P)
    assert repr(fk.steps(model, way)) == repr(fk.steps(model))
    loose = one(fk.Beam((1, 2), E, I), 0, L)
    loose.fix(1, "uy")
    assert "The calculation stops here. The model is a mechanism" in words(fk.steps(loose, way))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"penalty": 0}, "must be positive"),
        ({"penalty": -k}, "must be positive"),
        ({"penalty": np.inf}, "must be finite"),
        ({"penalty": np.nan}, "must be finite"),
        ({"penalty": "1e6"}, "a number or a formula"),
        ({"penalty": True}, "a number or a formula"),
        ({"penalty": [1, 2]}, "one number"),
        ({"penalty": fk.X}, "cannot vary"),
        ({"penalty": k, "exact": False}, "Give it a number"),
        ({"penalty": 1e6, "supports": "lagrange"}, 'means nothing to "lagrange"'),
        ({"penalty": 1e6, "supports": "elimination"}, 'means nothing to "elimination"'),
    ],
)
def test_refusals(options, message):
    with pytest.raises(fk.ModelError, match=message):
        fk.steps(spring(1, 1), **{"supports": "penalty"} | options)
