"""Each kind of element, load and support in fk.steps, against its closed form."""

import numpy as np
import pytest
import sympy as sp
from bedded import Bedded
from display.steps_reading import BENDING, S, close, equations, one, read, same, shown, supported

import femkit as fk

E, A, I, L, l, a, h, t, nu = fk.symbols("E A I L l a h t nu")
k, P, q, d, rho, g, alpha, c, Ta, Tb = fk.symbols("k P q d rho g alpha c Ta Tb")


def test_a_sloping_bar_shows_its_rotation():
    found = shown(one(fk.Bar((1, 2), E, A), (0, 0), (3 * L, 4 * L)), "elements")
    T = sp.Matrix([[3, 4, 0, 0], [0, 0, 3, 4]]) / 5
    assert same(found["K'"], E * A / (5 * L) * S)
    assert same(found["T"], T)
    assert same(found["K1"], E * A / (5 * L) * T.T * S * T)


def test_a_sloping_frame_in_floats():
    model = one(fk.Frame((1, 2), 2e8, 0.01, 1e-4), (0, 0), (3, 4))
    model.fix(1)
    model.load(2, Fy=-10)
    local = np.zeros((6, 6))
    local[np.ix_([0, 3], [0, 3])] = 2e6 / 5 * S
    local[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])] = BENDING.subs({E: 2e8, I: 1e-4, l: 5})
    T = np.kron(np.eye(2), [[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
    found = shown(model, None)
    assert close(found["K'"], local)
    assert close(found["K1"], T.T @ local @ T)
    assert close(found["T (K1 a - F1)"].T, [[8, 6, 30, -8, -6, 0]])
    assert (found["Rx_1"], found["Ry_1"], found["Mz_1"]) == (0, 10, 30)
    assert (found["N"], found["V"], found["M"]) == (-8, 6, 6 * fk.x - 30)


def test_a_hinge_has_its_own_rotation():
    model = fk.Model({1: 0, 2: 5, 3: 10})
    beams = model.add([fk.Beam((1, 2), 8000, 1, hinges="end"), fk.Beam((2, 3), 8000, 1)])
    model.fix([1, 3])
    model.line_load(beams, fy=-9)
    found = {sides[0]: float(sides[1]) for sides in equations(model, "solution")}
    expected = {"uy_2": -0.087890625, "rz_2": 0.0234375, "rz_2(1, 2)": -0.0234375}
    assert found == pytest.approx(expected, rel=5e-4)


def test_section_forces_in_pieces():
    beam = fk.Beam((1, 2), 1, 1)
    model = one(beam, 0, 5)
    model.fix([1, 2], "uy")
    model.point_load(beam, at=2.5, Mz=10)
    moments = [sides[1] for sides in equations(model, "stresses") if sides[0] == "M"]
    assert moments == ["2 * x for 0 < x < 2.5", "-10 + 2 * x for 2.5 < x < 5"]


def test_a_triangle_shows_B_and_D():
    model = one(fk.PlaneStress((1, 2, 3), E, nu, t), (0, 0), (h, 0), (0, h))
    model.fix(1)
    model.fix(3, "ux")
    model.load(2, Fx=P)
    B = sp.Matrix([[-1, 0, 1, 0, 0, 0], [0, -1, 0, 0, 0, 1], [-1, -1, 0, 1, 1, 0]]) / h
    D = E / (1 - nu**2) * sp.Matrix([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    found, page = shown(model, None), fk.steps(model, only="elements")
    assert same(found["B"], B)
    assert same(found["D"], D)
    assert same(found["K1"], t * h**2 / 2 * B.T * D * B)
    assert (found["sxx"], found["syy"], found["sxy"]) == (2 * P / (t * h), 0, 0)
    assert "area A = h**2/2" in repr(page)
    assert r"\frac{E}{1 - \nu^{2}} \, \left[" in page._repr_markdown_()


def test_a_square_that_conducts():
    model = one(fk.Conduction((1, 2, 3, 4), k, t=t), (0, 0), (h, 0), (h, h), (0, h))
    model.convection([(2, 3)], h=c, ambient=Ta)
    found = shown(model, None)
    assert same(found["K1"][0, :], k * t / 6 * sp.Matrix([[4, -1, -2, -1]]))
    assert same(found["Kc1"], c * t * h / 6 * sp.Matrix([[2, 1], [1, 2]]))
    assert (found["T_1"], found["qx"]) == (Ta, 0)


def test_a_wall_with_convection():
    model = one(fk.Conduction((1, 2), k, A=A), 0, L)
    model.fix(1, T=Tb)
    model.convection(2, h=c, ambient=Ta)
    found = shown(model, None)
    assert same(found["K"], k * A / L * S + sp.diag(0, c * A))
    assert same(found["F"], sp.Matrix([0, c * A * Ta]))
    assert same(found["Q_1"], A * (Tb - Ta) / (L / k + 1 / c))


def test_a_heated_bar_between_walls():
    bar = fk.Bar((1, 2), E, A, alpha=alpha)
    model = one(bar, 0, L)
    model.fix([1, 2])
    model.temperature_change(bar, Ta)
    found = shown(model, None)
    assert same(found["F1"], E * A * alpha * Ta * sp.Matrix([-1, 1]))
    assert (found["Rx_1"], found["sxx"]) == (E * A * alpha * Ta, -E * alpha * Ta)
    assert "nothing left to solve for" in repr(fk.steps(model))


def test_an_inclined_roller():
    model = one(fk.Bar((1, 2), E, A), (0, 0), (L, 0))
    model.fix(1)
    model.roller(2, direction=(1, 1))
    model.load(2, Fy=P)
    found = shown(model, ["solution", "reactions"])
    assert found["ux_2"] == found["uy_2"] == P * L / (E * A)
    assert (found["Rx_2"], found["Ry_2"]) == (P, -P)
    K, F = supported(model, supports="unit-diagonal")
    assert same(K.solve(F), P * L / (E * A) * sp.Matrix([0, 1, 1]))


def test_a_constraint_with_a_gap():
    model = fk.Model({1: 0, 2: 1})
    model.add([fk.Spring((1,), k), fk.Spring((2,), 2 * k)])
    model.constrain({(2, "ux"): 1, (1, "ux"): -1}, value=d)
    left, right = equations(model, "supports")[-1]
    assert same(read(left) - read(right), 3 * k * sp.Symbol("ux_1") + 2 * k * d)
    K, F = supported(model, supports="unit-diagonal")
    assert same(K.solve(F), sp.Matrix([-2 * d / 3, d / 3]))


def test_a_load_that_no_element_carries_goes_into_its_support():
    bar = fk.Bar((1, 2), E, A, rho=rho)
    model = one(bar, (0, 0), (L, 0))
    model.fix([1, 2])
    model.gravity(gy=-g)
    assert shown(model, "reactions")["Ry_2"] == rho * g * A * L / 2
    assert "No element is stiff along uy_1, uy_2" in repr(fk.steps(model))


def test_an_element_of_ones_own():
    beam = Bedded((1, 2), E, I, k)
    model = one(beam, 0, l)
    model.line_load(beam, fy=q)
    found = shown(model, None)
    bed = k * l / 420 * sp.Matrix([[156, 22 * l, 54, -13 * l]])
    assert same(found["K1"][0, :], BENDING[0, :] + bed)
    assert (found["uy_1"], found["M"]) == (q / k, 0)
    assert shown(model.subs({E: 3, I: 1, k: 4, l: 1.1, q: 2}), "stresses")["M"] == 0


def test_a_soft_spring_is_not_taken_for_rounding():
    model = fk.Model([0, 1, 2])
    model.add(fk.Spring([(0, 1), (1, 2)], np.array([1e12, 1])))
    model.fix(0)
    model.load(2, Fx=1)
    found = shown(model, None)
    assert close([found["K"][2, 2], found["ux_1"], found["Rx_0"]], [1, 1e-12, -1])


def test_exact_gives_fractions():
    model = one(fk.Spring((1,), 3), 0)
    model.load(1, Fx=1)
    assert equations(model, "solution") == [["ux_1", "0.3333"]]
    assert equations(model, "solution", exact=True) == [["ux_1", "1/3"]]
