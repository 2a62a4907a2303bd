"""An exact extreme is right or is refused."""

import pytest
import sympy as sp
from core.helpers import near, same

import femkit as fk
from femkit.results import curves

E, I, L, P, a, q = fk.symbols("E I L P a q")
X, pi = fk.X, sp.pi
pytestmark = pytest.mark.usefixtures("patient")


def simple_beam(load, **where):
    model = fk.Model({1: 0, 2: L})
    beam = model.add(fk.Beam((1, 2), E, I))
    model.fix([1, 2], "uy")
    model.line_load(beam, fy=-load, **where)
    return model.solve(), beam


@pytest.mark.parametrize(
    ("load", "search", "name", "value", "at"),
    [
        (q * sp.sin(2 * pi * X / L), "minimum", "M", -q * L**2 / (4 * pi**2), 3 * L / 4),
        (q * sp.cos(2 * pi * X / L), "maximum", "V", q * L / (2 * pi), 3 * L / 4),
        (q * sp.cos(4 * pi * X / L), "maximum", "V", q * L / (4 * pi), 3 * L / 8),
        (q * sp.sin(7 * pi * X / L), "maximum", "M", q * L**2 / (49 * pi**2), L / 14),
        (q * X / L, "maximum", "M", q * L**2 / (9 * sp.sqrt(3)), L / sp.sqrt(3)),
        (q + P / L * sp.sin(pi * X / L), "maximum", "M", q * L**2 / 8 + P * L / pi**2, L / 2),
        (q * L / (L + X), "maximum", "M", q * L**2 * (4 / sp.E - sp.log(4)), L * (4 / sp.E - 1)),
    ],
    ids=str,
)
def test_closed_forms(load, search, name, value, at):
    solution, beam = simple_beam(load)
    found = getattr(solution, search)(beam, name)
    assert same(found.value, value)
    assert same(found.at, at)
    assert not found.value.has(sp.Float)


def test_the_place_may_move_with_the_symbols():
    solution, beam = simple_beam(q, over=(0, a))
    reaction = q * a * (2 * L - a) / (2 * L)
    value, at = solution.maximum(beam, "M")
    assert same(value, reaction**2 / (2 * q))
    assert same(at, reaction / q)


@pytest.mark.parametrize(
    ("load", "over", "value", "at"),
    [(q * (X / L) ** 2, None, -0.00388286, 0.532762), (q, (0, L / 2), -0.00656336, 0.459778)],
)
def test_a_place_with_no_short_form_is_a_decimal(load, over, value, at):
    solution, beam = simple_beam(load, over=over)
    found = solution.minimum(beam, "deflection")
    assert float(found.value * E * I / (q * L**4)) == near(value, rel=2e-6)
    assert float(found.at / L) == near(at, rel=2e-6)


@pytest.mark.parametrize(
    "load",
    [
        q + P * (X / L) ** 3 / L,
        q - P / L * sp.sin(pi * X / L),
        q * sp.sin(pi * X / a),
        sp.Symbol("w", real=True),
    ],
    ids=str,
)
def test_an_extreme_that_depends_on_the_symbols_is_refused(load):
    solution, beam = simple_beam(load)
    with pytest.raises(fk.ModelError, match=r"extreme in Beam \(1, 2\).* solution.subs"):
        solution.maximum(beam, "M")


def test_the_check_in_floats_catches_a_turning_point_that_was_missed(monkeypatch):
    solution, beam = simple_beam(q)
    monkeypatch.setattr(curves, "turning_points", lambda *_: [])
    with pytest.raises(fk.ModelError, match="extreme"):
        solution.maximum(beam, "M")


def test_the_roots_of_many_extremes_do_not_use_up_the_solution(monkeypatch):
    monkeypatch.setattr(fk.limits, "exact_symbols", 8)
    model = fk.Model([n * L for n in range(7)])
    beams = [model.add(fk.Beam((n, n + 1), E, I)) for n in range(6)]
    model.fix(range(7), "uy")
    for n, beam in enumerate(beams):
        model.line_load(beam, fy=fk.linear(-q, -(n + 2) * q))
    solution = model.solve()
    values = dict.fromkeys([E, I, L, q], 1)
    found = [float(each.subs(values)) for each in solution.maximum(beams, "M").value]
    assert found == near(list(solution.subs(values).maximum(beams, "M").value))
