"""Rigid bodies, members that keep their length, and thermal loads, in fk.steps."""

import numpy as np
import pytest
import sympy as sp
from display.steps_reading import close, equations, one, read, same, shown, supported, words

import femkit as fk

E, A, I, G, J, L, P, a, b, k, alpha, g, dT = fk.symbols("E A I G J L P a b k alpha g dT")
WAYS = ["elimination", "unit-diagonal", "lagrange", "penalty"]
MILLIMETRES = {E: 2.1e5, A: 130, I: 3.3e6, G: 8e4, J: 1e6, L: 1700, P: 1100, a: 900, b: 1300, k: 31}
MILLIMETRES |= {alpha: 1.2e-5, g: 0.1, dT: 30}


def hung_bar():
    model = fk.Model({i: (i * a, 0) for i in range(4)} | {4: (a, L), 5: (2 * a, L)})
    model.add([fk.Bar((1, 4), E, A), fk.Bar((2, 5), E, A)])
    model.rigid([0, 1, 2, 3])
    model.fix(0, "ux", "uy")
    model.fix([4, 5])
    model.load(3, Fy=-P)
    return model, {"uy_3": -9 * P * L / (5 * E * A), "Ry_0": -4 * P / 5, "N": 6 * P / 5}


def portal():
    model = fk.Model({1: (0, 0), 2: (0, L), 3: (L, L), 4: (L, 0)})
    model.add([fk.Frame(ends, E, sp.oo, I) for ends in [(1, 2), (2, 3), (4, 3)]])
    model.fix([1, 4])
    model.load(2, Fx=P)
    sway, N = 5 * P * L**3 / (84 * E * I), 3 * P / 7
    return model, {"ux_3": sway, "N1": N, "N2": -P / 2, "N3": -N, "N": -N, "Ry_1": -N}


def truss():
    model = fk.Model({1: (0, 0), 2: (4 * L, 0), 3: (4 * L, 3 * L)})
    model.add([fk.Bar(ends, E, sp.oo) for ends in [(1, 2), (2, 3), (1, 3)]])
    model.fix(1)
    model.roller(2, direction=(2, 1))
    model.load(3, Fx=P)
    return model, {"N1": -3 * P / 8, "N2": -3 * P / 4, "N": 5 * P / 4, "Rx_2": -3 * P / 8}


def slab():
    model = fk.Model({1: (0, 0, 0), 2: (a, 0, 0), 3: (a, b, 0), 4: (0, b, 0)})
    model.add([fk.Spring(node, k, "uz") for node in (1, 2, 3, 4)])
    model.rigid([1, 2, 3, 4])
    model.load(3, Fz=-P)
    return model, {"uz_3": -3 * P / (4 * k), "Rz_1": -P / 4, "Rz_2": P / 4}


def crank():
    model = fk.Model({1: (0, 0, 0), 2: (L, 0, 0), 3: (L, a, 0)})
    model.add(fk.Frame((1, 2), E, sp.oo, G=G, Iy=I, Iz=I, J=J))
    model.rigid([2, 3])
    model.fix(1)
    model.load(3, Fx=P, Fz=-P)
    drop = P * L**3 / (3 * E * I) + P * a**2 * L / (G * J)
    return model, {"uz_3": -drop, "N1": P, "Rx_1": -P, "Mx_1": P * a, "Mx": -P * a}


def heated_strut():
    """It grows by α ΔT L, and so pushes the tip of a cantilever aside."""
    model = fk.Model({1: (0, 0), 2: (0, L), 3: (L, L)})
    _, strut = model.add([fk.Frame((1, 2), E, sp.oo, I), fk.Bar((3, 2), E, sp.oo, alpha=alpha)])
    model.fix(1)
    model.fix(3, "ux", "uy")
    model.temperature_change(strut, dT)
    return model, {"ux_2": -alpha * dT * L, "N2": -3 * E * I * alpha * dT / L**2}


def results(model, way):
    """By name. For the penalty method with symbols, each is the limit of what is shown."""
    found = equations(model, ["solution", "reactions", "stresses"], supports=way)
    beta = fk.symbols("beta")
    values = {s[0]: s[-1].partition(" -> ")[0] for s in found if len(s) > 1 and "[" not in s[-1]}
    return lambda name: sp.limit(read(values[name]), beta, sp.oo)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("problem", [hung_bar, portal, truss, slab, crank, heated_strut])
def test_closed_forms(problem, way):
    model, expected = problem()
    exact, floats = results(model, way), results(model.subs(MILLIMETRES), way)
    for name, value in expected.items():
        assert same(exact(name), value), name
        assert close(floats(name), value.subs(MILLIMETRES)), name


def test_a_wide_bordered_system_comes_in_parts_and_has_the_shown_solution():
    found = shown(hung_bar()[0], "supports", supports="lagrange")
    K = sp.Matrix.hstack(*(part for name, part in found.items() if name.startswith("K_lambda")))
    assert K.solve(found["F_lambda"])[6] == -9 * P * L / (5 * E * A)


def test_the_rigid_bar_is_one_equation_of_moments():
    model, _ = hung_bar()
    assert equations(model, "supports")[-1] == ["5*A*E*a**2/L * rz_0", "-3*P*a"]
    text = words(fk.steps(model))
    assert "The rigid body of nodes 0, 1, 2 and 3 moves as one" in text
    assert "uy_3 = 3*a * rz_0" in text
    assert "Ry_0 = r(uy_1) + r(uy_2) + r(uy_3)" in text


def test_the_portal_has_the_three_unknowns_of_a_hand_solution():
    K, F = supported(portal()[0])
    rows = [[24, 6 * L, 6 * L], [6 * L, 8 * L**2, 2 * L**2], [6 * L, 2 * L**2, 8 * L**2]]
    assert same(K, E * I / L**3 * sp.Matrix(rows))
    assert same(F, sp.Matrix([P, 0, 0]))
    assert "Element 2 keeps its length, which requires: ux_3 = ux_2" in words(fk.steps(portal()[0]))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("values", [{}, MILLIMETRES])
def test_what_equilibrium_leaves_open_gets_no_value(way, values):
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (2 * L, 0)})
    model.add([fk.Frame(ends, E, sp.oo, I) for ends in [(1, 2), (2, 3)]])
    model.fix([1, 3])
    model.load(2, Fx=P, Fy=-P)
    model = model.subs(values)
    text = words(fk.steps(model, way))
    for name in ("Rx_1", "Rx_3", "N1", "N2", "N"):
        assert f" {name} is left open by equilibrium" in text
        assert f" {name} = " not in text
    assert "lambda_7 = " not in text
    assert "stops here" not in text
    assert same(results(model, way)("Ry_3"), (P / 2).subs(values))


@pytest.mark.parametrize("way", WAYS)
def test_a_rigid_body_on_too_many_supports(way):
    model = fk.Model({i: i * L for i in range(5)})
    model.add(fk.Beam((3, 4), E, I))
    model.rigid([0, 1, 2, 3])
    model.fix([0, 1, 2], "uy")
    model.load(4, Fy=-P)
    assert words(fk.steps(model, way)).count("is left open by equilibrium") == 3
    assert results(model, way)("uy_4") == -P * L**3 / (3 * E * I)


def test_a_load_along_an_inextensible_member_moves_nothing():
    model = one(fk.Frame((1, 2), 2.1e5, sp.oo, 3.3e6), (0, 0), (5100, 6800))
    model.fix(1)
    model.load(2, Fx=3300, Fy=4400)
    assert set(shown(model, "solution").values()) == {0}
    assert shown(model, "reactions")["N1"] == 5500


@pytest.mark.parametrize("end", [(L, 0, 0), (3 * L, 4 * L, 0)])
def test_the_spin_of_a_straight_body_is_no_support(end):
    model = fk.Model({1: (0, 0, 0), 2: end})
    model.add([fk.Spring(2, k, name) for name in ("ux", "uy", "uz")])
    model.rigid([1, 2])
    model.fix(1, "ux", "uy", "uz")
    model.load(2, Fz=-P)
    assert "Mx_1" not in shown(model, "reactions")
    assert shown(model, "solution")["uz_2"] == -P / k
    if end[1]:
        assert "Nothing spins the rigid body" in words(fk.steps(model))


@pytest.mark.parametrize("way", WAYS)
def test_a_gradient_loads_the_ends_with_moments(way):
    beam = fk.Beam((1, 2), E, I, alpha=alpha)
    model = one(beam, 0, L)
    model.fix(1)
    model.fix(2, "uy")
    model.temperature_change(beam, gradient=g)
    found = shown(model, "loads", supports=way)
    assert found["eps0_1"] == -alpha * g
    assert same(found["F1"], E * I * alpha * g * sp.Matrix([0, 1, 0, -1]))
    assert same(results(model, way)("Ry_2"), 3 * E * I * alpha * g / (2 * L))


def test_gradients_in_space():
    frame = fk.Frame((1, 2), E, A, G=G, Iy=I, Iz=I, J=J, alpha=alpha)
    model = one(frame, (0, 0, 0), (L, 0, 0))
    model.fix(1)
    model.temperature_change(frame, dT, gradient=g, gradient_z=2 * g)
    found = shown(model, ["loads", "solution"])
    assert same(found["eps0_1"], alpha * sp.Matrix([dT, -g, 2 * g, 0]))
    assert found["uz_2"] == 2 * found["uy_2"] == -alpha * g * L**2


def test_a_heat_solution_as_a_load():
    heat, model = (fk.Model(np.array([0, 1, 2])) for _ in range(2))
    heat.add(fk.Conduction([(0, 1), (1, 2)], k, A=A))
    heat.fix([0, 2], T=dT * fk.X / 2)
    bars = model.add(fk.Bar([(0, 1), (1, 2)], E, A, alpha=alpha))
    model.fix([0, 2])
    model.temperature_change(bars, heat.solve())
    found = shown(model, None)
    assert (found["dT_1"], found["eps0_2"]) == (dT / 2, 3 * alpha * dT / 4)
    assert found["N"] == -E * A * alpha * dT / 2


@pytest.mark.parametrize("way", WAYS)
def test_a_rigid_ring_keeps_its_radius_and_is_not_said_to_spin(way):
    mesh = fk.mesh.rectangle(1, 1, 1, 1, "quad4")
    model = fk.Model(mesh.points)
    model.add(fk.Axisymmetric(mesh.cells, 1, 0.25))
    model.rigid(mesh.nodes("top"))
    model.fix(mesh.nodes("bottom"), "uy")
    said = words(fk.steps(model, way, only="supports"))
    assert "moves as one" in said and "spins" not in said
