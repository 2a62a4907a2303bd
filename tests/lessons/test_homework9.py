"""The keys of homework 9 against closed forms, and the models that its tolerances must accept."""

import numpy as np
import pytest
import sympy as sp
from lessons.test_homework7 import all_data

import femkit as fk
from femkit.catalogue import load_sheet
from femkit.course import homework9

A, E, L, c, h, k, u, v, rho, theta = fk.symbols("A E L c h k u v rho theta")
sheet = load_sheet("homework9")

pytestmark = pytest.mark.filterwarnings("error")


def test_the_shortest_step():
    dt = sp.Symbol("dt")
    C, K = rho * c * h / 6 * sp.Matrix([[2, 1], [1, 2]]), k / h * sp.Matrix([[1, -1], [-1, 1]])
    [step] = sp.solve((C + theta * dt * K).solve(sp.Matrix([0, 1]))[0], dt)
    assert sheet.shortest_step.check(step)
    assert "θ = 1" in repr(sheet.shortest_step.check(step.subs(theta, 1)))


def test_a_shorter_step_cools_the_far_node_and_a_longer_one_warms_it():
    data = {"rho": 2, "c": 3, "h": 5, "k": 4}  # with θ = 1/2, the shortest step is 12.5
    model = homework9.heated_at_one_end().subs({"A": 7, "Q": 1} | data)
    shorter, longer = (model.transient(dt, dt).temperature(1)[-1] for dt in (12.4, 12.6))
    assert shorter < 0 < longer


def test_the_stable_step():
    K, M = E * A / L * sp.Matrix([[3, -1], [-1, 1]]), rho * A * L / 2 * sp.diag(3, 1)
    units = {E: 1, L: 1, rho: 1}
    highest = max((M.inv() * K).eigenvals(), key=lambda square: square.subs(units))
    assert sheet.stable_step.check(2 / sp.sqrt(highest))
    assert not sheet.stable_step.check(1 / sp.sqrt(highest))
    assert round(float(2 / sp.sqrt(highest.subs(units))), 2) == 1.13  # as the solution says


def test_the_stable_step_as_femkit_finds_it():
    model = fk.Model({1: 0, 2: 2, 3: 4})
    model.add(fk.Bar([(1, 2), (2, 3)], E=50.0, A=[6, 3], rho=7))
    model.fix(1)
    model.load(3, Fx=1)
    key = float(sheet.stable_step.key({}).subs({E: 50, L: 2, rho: 7}))
    assert model.transient(1, 0.1, beta=0, mass="lumped").stable_step == pytest.approx(key)


def test_the_stable_step_of_the_consistent_mass_is_recognised():
    K, M = sp.Matrix([[3, -1], [-1, 1]]), sp.Matrix([[6, 1], [1, 2]]) / 6
    step = 2 * L * sp.sqrt(rho / E / max((M.inv() * K).eigenvals()))
    assert "consistent" in repr(sheet.stable_step.check(step))


def test_the_tangent_is_the_second_derivative_of_the_energy():
    strain = u / L + (u**2 + v**2) / (2 * L**2)
    tangent = sp.hessian(E * A * L * strain**2 / 2, [u, v])
    assert sheet.swung_bar.check(tangent)
    assert not sheet.swung_bar.check(tangent.subs({u: 0, v: 0}))
    assert not sheet.swung_bar.check(tangent.subs(u, 0))


def soldering_iron(L, Q):
    """The sum of the modes cos(nπx/L), each of which nears its steady value at its own rate."""
    n, capacity = np.arange(2000), 8900 * 385 * 25e-6
    rates = (20 * 0.02 + 400 * 25e-6 * (1000 * n * np.pi / L) ** 2) / capacity
    shares = np.where(n, 2, 1) * (-1) ** n * 1000 * Q / (capacity * L)
    return 20 + shares @ ((1 - np.exp(-120 * rates)) / rates)


def blast_on_a_beam(L, t_d):
    """The sum of the modes. Each answers a step, a falling ramp, and a ramp that ends it."""
    t, n, end = np.linspace(0, 0.03, 3001)[:, None], np.arange(1, 20, 2), t_d / 1000
    omega = (n * np.pi / L) ** 2 * np.sqrt(210e9 * 8e-5 / (7850 * 5e-3))

    def ramp(t):
        return np.where(t > 0, t - np.sin(omega * t) / omega, 0) / end

    static = 4 * 20e3 * L**4 / (210e9 * 8e-5 * (n * np.pi) ** 5) * (-1) ** (n // 2)
    return 1000 * ((1 - np.cos(omega * t) - ramp(t) + ramp(t - end)) @ static).max()


def strut_in_the_wind(L, P):
    k = np.sqrt(P / 2100)
    return 6 / k**2 * (1 / np.cos(k * L / 2) - 1)


@pytest.mark.parametrize(
    ("closed_form", "rel"),
    [(soldering_iron, 1e-4), (blast_on_a_beam, 1e-3), (strut_in_the_wind, 1e-5)],
)
def test_numbers_for_all_data(closed_form, rel):
    exercise = getattr(sheet, closed_form.__name__)
    for data in all_data(exercise):
        assert exercise.key(data) == pytest.approx(closed_form(**data), rel=rel)


def test_the_iron_as_its_solution_says():
    assert round(8900 * 385 * 25e-6 / (20 * 0.02)) == 214
    for data in all_data(sheet.soldering_iron):
        Q, length = data["Q"], data["L"] / 1000
        by_hand = 20 + Q * (1 - np.exp(-120 / 214)) / (0.4 * length) - Q * length / 0.06
        coarse = homework9.warming_up(**data, n=4, dt=2)[1]
        assert [coarse, by_hand] == pytest.approx([soldering_iron(**data)] * 2, rel=5e-3)


def test_the_beam_as_its_solution_says():
    for data in all_data(sheet.blast_on_a_beam):
        coarse = homework9.largest_sag(**data, dt=5e-5)
        assert coarse == pytest.approx(blast_on_a_beam(**data), rel=8e-3)
        omega = (np.pi / data["L"]) ** 2 * np.sqrt(210e9 * 8e-5 / (7850 * 5e-3))
        blow = omega * data["t_d"] / 2000 * homework9.static_sag(data["L"])
        assert blow == pytest.approx(blast_on_a_beam(**data), rel=0.05)


def test_a_blast_that_does_not_end_is_wrong_for_all_data():
    for data in all_data(sheet.blast_on_a_beam):
        assert homework9.largest_sag(**data, ends=False) < 0.97 * blast_on_a_beam(**data)


def test_the_strut_as_its_solution_says():
    model = fk.Model({i: (5.5 * i / 8, 0) for i in range(9)})
    members = model.add(fk.Frame([(i, i + 1) for i in range(8)], E=210e6, A=4e-3, I=1e-5))
    model.fix(0, "ux", "uy")
    model.fix(8, "uy")
    model.load(8, Fx=-400)
    model.line_load(members, fy=-6)
    moment = model.solve(order=2).force(members[4], "M", at=0)
    assert moment == pytest.approx(strut_in_the_wind(5.5, 400), rel=1e-3)


def by_a_plastic_bar(strains, E, yield_stress, hardening):
    model = fk.Model({1: 0, 2: 1})
    bar = model.add(fk.Bar((1, 2), E=E, A=1, yield_stress=yield_stress, hardening=hardening))
    model.fix(1)
    model.fix(2, ux=1)
    path = model.follow(strains)
    return [path[i].stress(bar, "sxx") for i in range(len(path))]


def test_the_stress_history():
    """With E = 4 and a hardening of 4, the slope in flow is 2. The way back yields at -3."""
    exercise = sheet.stress_history
    assert exercise.function([0.125, 1.25, 0.25, -0.75], 4, 1, 4) == pytest.approx([0.5, 3, -1, -4])
    assert exercise.mark(by_a_plastic_bar, "s001").correct
    assert not exercise.check(
        lambda strains, E, limit, _: np.clip(E * np.array(strains), -limit, limit)
    )
