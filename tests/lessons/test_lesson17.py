"""The element that lesson 17 prints, against the closed form of the long beam."""

from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp

import femkit as fk

E, A, I, L, h, k, q = fk.symbols("E A I L h k q")
LESSON = Path(__file__).parents[2] / "notebooks" / "17-your-own-element.ipynb"


def source(name):
    cells = nbformat.read(LESSON, as_version=4).cells
    return next(cell.source for cell in cells if cell.source.startswith(f"class {name}("))


def printed(name, **variables):
    variables |= {"fk": fk, "x": fk.x}
    exec(source(name), variables)
    return variables[name]


@pytest.fixture(scope="module")
def Winkler():
    return printed("Winkler")


def test_the_element_takes_at_most_fifteen_lines():
    assert len(source("Winkler").splitlines()) <= 15


def test_verify_passes_the_element_and_fails_the_spoilt_one(Winkler):
    sound = fk.verify(Winkler((1, 2), E=E, I=I, k=k))
    spoilt = fk.verify(printed("Spoilt", Winkler=Winkler)((1, 2), E=E, I=I))
    assert sound and sound.rank == 4
    assert not spoilt and (spoilt.rigid_body_modes, spoilt.spurious_modes) == (2, 1)


def test_a_uniform_load_sinks_a_free_beam_without_bending_it(Winkler):
    model = fk.Model({1: 0, 2: L})
    beam = model.add(Winkler((1, 2), E=E, I=I, k=k))
    model.line_load(beam, fy=-q)
    solution = model.solve()
    assert list(solution.u) == [-q / k, 0, -q / k, 0]
    assert solution.force(beam, "M") == 0


def test_it_converges_to_the_long_beam_at_the_fourth_power(Winkler):
    errors = []
    for n in (64, 128):  # β = 1, so the deflection is -P/2k and the moment is P/4
        model = fk.Model(np.linspace(-12, 12, n + 1))
        rail = model.add(Winkler(np.c_[:n, 1 : n + 1], E=1, I=1, k=4))
        model.load(n // 2, Fy=-1)
        solution = model.solve()
        errors.append(1 + 8 * solution.displacement(n // 2, "uy"))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.05)
    assert solution.force(rail[n // 2], "M", at=0) == pytest.approx(1 / 4, rel=1e-4)


def test_the_matrix_of_the_pile():
    bar, soil = sp.Matrix([[1, -1], [-1, 1]]), sp.Matrix([[2, 1], [1, 2]])
    assert fk.practice(17).pile_matrix.check(E * A / h * bar + k * h / 6 * soil)


def pile_settlement(L, EA, k, P):
    decay = np.sqrt(k / EA)
    return P / (EA * decay * np.tanh(decay * L))


def tie_rod(L, EI, S, q):
    return q * L**2 / (8 * S) - q * EI / S**2 * (1 - 1 / np.cosh(np.sqrt(S / EI) * L / 2))


@pytest.mark.parametrize("metres", [pile_settlement, tie_rod])
def test_keys_solve_the_differential_equations(metres):
    exercise = getattr(fk.practice(17), metres.__name__)
    assert exercise.key(exercise.given) == pytest.approx(1000 * metres(**exercise.given), rel=1e-4)
