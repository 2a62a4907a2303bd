"""Ill-conditioned models: a right answer, a warning or a refusal, but never a wrong number."""

import numpy as np
import pytest
from core.helpers import chain, near

import femkit as fk


def long_beam(n):
    model = fk.Model(np.linspace(0, 10, n + 1))
    return model, model.add(fk.Beam(chain(n), 5000, 1))


@pytest.mark.parametrize("n", [2000, 10_000])
def test_a_cantilever_of_many_elements(n):
    model, beam = long_beam(n)
    model.fix(0)
    model.load(n, Fy=-10)
    solution = model.solve()
    assert solution.displacement(n, "uy") == near(-2 / 3, rel=1e-8)
    assert solution.force(beam, "V") == near(np.full(n, 10), rel=1e-6)


@pytest.mark.parametrize("loaded", [False, True])
def test_a_pinned_beam_of_very_many_elements_is_still_a_mechanism(loaded):
    model, _ = long_beam(50_000)
    model.fix(0, "uy")
    model.load(50_000, Fy=-10 * loaded)
    with pytest.raises(fk.MechanismError, match="turn about Z at node 0"):
        model.solve()


def test_a_hinge_in_a_very_long_beam_never_gives_numbers():
    n = 50_000
    model = fk.Model(np.linspace(0, 10, n + 1))
    model.add([fk.Beam(chain(n)[1:], 5000, 1), fk.Beam((0, 1), 5000, 1, hinges="end")])
    model.fix(0)
    model.load([n // 2, n], Mz=[1, -1])  # in balance, so the equations do have solutions
    with pytest.raises(fk.ModelError, match="mechanism"):
        model.solve()


@pytest.mark.parametrize("k", [[1, 1e12, 1], [1e12, 1, 1e12], [1e-6, 1e6, 1e-6], [3, 7e14, 0.1]])
def test_springs_of_very_different_stiffness(k):
    model = fk.Model(np.arange(4))
    bars = model.add(fk.Bar(chain(3), k, 1))
    model.fix(0)
    model.load(3, Fx=1 / 3)
    solution = model.solve()
    assert solution.u[1:] == near(np.cumsum(1 / np.array(k)) / 3, rel=1e-11, abs=0)
    assert solution.force(bars, "N") == near([1 / 3] * 3)
    assert solution.stress(bars, "sxx") == near([1 / 3] * 3)


@pytest.mark.parametrize("metre", [1e-3, 1, 1e3, 1e6])
def test_the_unit_of_length_does_not_matter(metre):
    E, A, I, P, L = 210e9 / metre**2, 5e-3 * metre**2, 8e-5 * metre**4, 1e4, 4 * metre
    model = fk.Model([(0, 0), (0, L), (L, L)])
    model.add(fk.Frame(chain(2), E, A, I))
    model.load(2, Fy=-P)
    model.fix(0, "ux", "uy")
    with pytest.raises(fk.MechanismError):
        model.solve()
    model.fix(0)
    assert model.solve().displacement(2, "uy") == near(
        -4 * P * L**3 / (3 * E * I) - P * L / (E * A)
    )


def test_forces_that_rounding_decides_come_with_a_warning():
    """A braced square, almost rigid, that rides on soft springs."""
    model = fk.Model([(0, 0), (1, 0.1), (1.1, 1), (0.2, 0.9)])
    model.add(fk.Bar([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)], 1e13, 1))
    model.add([fk.Spring([(0,), (1,)], 1, "uy"), fk.Spring((0,), 1, "ux")])
    model.load(2, Fx=1)
    with pytest.warns(fk.ModelWarning, match="only about [2-4] digits"):
        model.solve()


def test_an_unsupported_plate_is_a_mechanism():
    mesh = fk.mesh.rectangle(10, 1, nx=200, ny=20, cell="tri3")
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, 210e3, 0.3))
    model.fix(0)
    with pytest.raises(fk.MechanismError, match="turn about Z at node 0"):
        model.solve()


def test_a_large_exact_problem_is_refused_at_once():
    mesh = fk.mesh.rectangle(10, 1, nx=100, ny=10, cell="tri3")
    model = fk.Model(mesh.points)
    model.add(fk.PlaneStress(mesh.cells, fk.symbols("E"), 0.3))
    with pytest.raises(fk.ModelError, match=r"2,222 unknowns .*exact_unknowns is 400.*model.subs"):
        model.solve()


def distinct_springs(n):
    model = fk.Model(np.arange(n + 1))
    model.add(fk.Spring(chain(n), fk.symbols(f"k:{n}")))
    model.fix([0, n])
    model.load(1, Fx=1)
    return model


@pytest.mark.parametrize(
    ("limit", "value"),
    [("exact_unknowns", 3), ("exact_symbols", 3), ("exact_terms", 3), ("exact_seconds", -1)],
)
def test_each_exact_limit_is_named_and_can_be_changed(limit, value, monkeypatch):
    assert distinct_springs(6).solve().displacement(0, "ux") == 0
    monkeypatch.setattr(fk.limits, limit, value)
    with pytest.raises(fk.ModelError, match=f"too large to solve exactly.*{limit} is {value}"):
        distinct_springs(6).solve()


def test_the_limit_in_floats(monkeypatch):
    monkeypatch.setattr(fk.limits, "unknowns", 10)
    with pytest.raises(fk.ModelError, match=r"22 unknowns, and the limit is 10\. Use a coarser"):
        long_beam(10)[0].solve()
