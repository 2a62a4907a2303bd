"""Lesson 16 against the closed forms of Euler, Bernoulli and Greenhill."""

import numpy as np
import pytest
import sympy as sp
from lessons.running import run_changed
from matplotlib.figure import Figure
from scipy.optimize import brentq
from scipy.special import jv

import femkit as fk

E, A, I, L, h, rho = fk.symbols("E A I L h rho")
OMEGA = brentq(lambda z: np.cos(z) * np.cosh(z) + 1, 1, 3) ** 2


def mast(n):
    model = fk.Model({i: (0, i / n) for i in range(n + 1)})
    model.add(fk.Frame(np.c_[:n, 1 : n + 1], E=1, A=1e6, I=1, rho=1e-6))
    model.fix(0)
    model.load(n, Fy=-1)
    return model


def test_one_element_gives_the_roots_of_the_hand_calculation():
    squares = 612 + np.array([-96, 96]) * np.sqrt(39)
    loads = (52 + np.array([-8, 8]) * np.sqrt(31)) / 3
    assert mast(1).modes(2).omega ** 2 == pytest.approx(squares)
    assert mast(1).modes(1, mass="lumped").omega ** 2 == pytest.approx([6])
    assert mast(1).buckling(2).factors == pytest.approx(loads)


@pytest.mark.parametrize(
    "error, rate",
    [
        (lambda model: model.modes(1).omega[0] - OMEGA, 4),
        (lambda model: OMEGA - model.modes(1, mass="lumped").omega[0], 2),
        (lambda model: model.buckling(1).factors[0] - np.pi**2 / 4, 4),
    ],
)
def test_the_side_and_the_rate_of_convergence(error, rate):
    coarse, fine = error(mast(8)), error(mast(16))
    assert fine > 0
    assert np.log2(coarse / fine) == pytest.approx(rate, abs=0.05)


ANSWERS = {
    "tapered_mass": rho * A * h / 12 * sp.Matrix([[5, 3], [3, 7]]),
    # Rayleigh's quotients of the parabola x(L - x) and of the cubic x²(L - x).
    "footbridge": 4 * E * I * L / (rho * A * L**5 / 30),
    "propped_column": 4 * E * I * L**3 / (2 * L**5 / 15),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_keys(name):
    assert getattr(fk.practice(16), name).check(ANSWERS[name])


def test_the_tallest_pole_is_greenhills():
    exercise = fk.practice(16).tallest_pole
    factor = (1.5 * brentq(lambda z: jv(-1 / 3, z), 1, 3)) ** 2
    height = (factor * exercise.given["EI"] / exercise.given["q"]) ** (1 / 3)
    assert exercise.key(exercise.given) == pytest.approx(height, rel=1e-4)


def test_the_widget_draws_both_modes_the_same_way_up():
    """With a lumped mass the tip is no longer the point that moves most."""
    ax = Figure().add_subplot()
    run_changed(16, {})["compare"](ax, mode=4, elements=6, mass="lumped")
    exact, computed = (line.get_ydata() for line in ax.lines)
    assert np.corrcoef(exact, computed)[0, 1] > 0.9
