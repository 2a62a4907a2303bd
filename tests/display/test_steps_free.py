"""A larger model in fk.steps: only its free unknowns are numbered and assembled."""

import numpy as np
import pytest
import sympy as sp
from display.steps_reading import close, equations, same, shown, supported, words

import femkit as fk

E, A, I, L, P, q, d, k = fk.symbols("E A I L P q d k")


def crossing(settlement=0):
    """Nine members and 30 unknowns. Four members meet at each of the two joints that can turn."""
    level = {i: ((i - 1) * L, 0) for i in range(1, 5)}
    below = {i + 4: (x, -L) for i, (x, _) in level.items()}
    model = fk.Model(level | below | {9: (L, L), 10: (2 * L, L)})
    ends = [(1, 2), (2, 3), (3, 4), (5, 1), (6, 2), (7, 3), (8, 4), (2, 9), (3, 10)]
    members = model.add([fk.Frame(each, E, A, I) for each in ends])
    model.fix([4, 5, 6, 7, 8, 9, 10])
    model.fix(1, ux=0, uy=-settlement, rz=0)
    model.fix([2, 3], "ux", "uy")
    model.line_load(members[1], fy=-q)
    return model


def test_slope_deflection_with_two_of_thirty_unknowns():
    K, F = supported(crossing())
    assert same(K, E * I / L * sp.Matrix([[16, 2], [2, 16]]))
    assert same(F, q * L**2 / 12 * sp.Matrix([-1, 1]))
    found = shown(crossing(), ["solution", "reactions"])
    assert found["rz_3"] == -found["rz_2"] == q * L**3 / (168 * E * I)
    assert found["Mz_1"] == -q * L**2 / 84
    assert sum(value for name, value in found.items() if name.startswith("Ry")) == q * L
    text = words(fk.steps(crossing()))
    assert "30 unknowns" in text
    assert "That leaves 2 free unknowns" in text
    assert "K2 a - F2 = L*q/14 * [0, 7, L, 0, 7, -L]" in text


def test_a_settlement_goes_to_the_right_side():
    F = supported(crossing(d))[1]
    assert same(F, sp.Matrix([6 * E * I * d / L**2 - q * L**2 / 12, q * L**2 / 12]))


def test_floats_agree_with_the_solver():
    model = crossing(d).subs({E: 2.1e5, A: 1300, I: 3.3e6, L: 1700, q: 13, d: 0.7})
    (K, F), solution = supported(model), model.solve()
    assert close(K.solve(F).T, [[solution.displacement(node, "rz") for node in (2, 3)]])
    for name, value in shown(model, "reactions").items():
        load, node = name.replace("R", "F").split("_")
        assert close(value, solution.reaction(int(node), load))


def test_the_parts_add_up_one_by_one_and_at_full_size():
    found = shown(crossing(), "elements", full_size=True)
    parts = [value for name, value in found.items() if name.endswith("_f")]
    assert same(sum(parts, sp.zeros(2)), E * I / L * sp.Matrix([[16, 2], [2, 16]]))
    so_far = shown(crossing(), "assembly", upto=2)["K_f"]
    assert same(so_far, E * I / L * sp.Matrix([[8, 2], [2, 4]]))


def test_a_grid_of_triangles_gives_the_five_point_stencil():
    mesh = fk.mesh.rectangle(4, 4, 4, 4, "tri3")
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, 1))
    edge = np.flatnonzero((mesh.points % 4 == 0).any(axis=1))
    model.fix(edge, T=fk.X)
    line = 2 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1)
    assert close(supported(model)[0], np.kron(line, np.eye(3)) + np.kron(np.eye(3), line))
    for name, value in equations(model, "solution"):
        assert float(value) == mesh.points[int(name[2:]), 0]


def test_a_roller_among_many_springs():
    model = fk.Model({0: (0, 0)} | {i: (i, 1) for i in range(1, 14)})
    model.add([fk.Spring((0, i), k, name) for i in range(1, 14) for name in ("ux", "uy")])
    model.fix(list(range(1, 14)))
    model.roller(0, direction=(3, 4))
    model.load(0, Fx=P)
    found = shown(model, ["solution", "reactions"])
    assert found["ux_0"] == sp.Rational(9, 25) * P / (13 * k)
    assert (found["Rx_0"], found["Ry_0"]) == (-16 * P / 25, 12 * P / 25)


def test_nothing_is_free():
    model = fk.Model(np.arange(26))
    model.add(fk.Spring(np.c_[:25, 1:26], 2))
    model.fix(np.arange(26), ux=fk.X)
    assert "stops here" not in words(fk.steps(model))
    assert shown(model, "reactions")["Rx_25"] == 2


@pytest.mark.parametrize("way", ["unit-diagonal", "penalty", "lagrange"])
def test_methods_that_keep_every_unknown_point_to_the_one_that_does_not(way):
    assert "fk.steps(model) shows it by its free unknowns" in words(fk.steps(crossing(), way))


def test_convection_in_a_larger_model():
    """A wall of unit thickness and conductivity, at 1 on one side and cooled to 0 on the other."""
    mesh = fk.mesh.rectangle(1, 12, 1, 12, "quad4")
    model = fk.Model(mesh.points)
    model.add(fk.Conduction(mesh.cells, 1))
    model.fix(mesh.nodes("left"), T=1)
    model.fix(mesh.nodes("right")[0], T=0.25)
    model.convection(mesh.edges("right"), h=3)
    assert "That leaves 12 free unknowns" in words(fk.steps(model))
    assert {value for _, value in equations(model, "solution")} == {"0.25"}
    assert sum(shown(model, "reactions").values()) == pytest.approx(12 * 0.75)
