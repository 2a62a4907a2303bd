"""The lecture problems, as fk.steps shows them."""

import ast
import re

import pytest
import sympy as sp
from display.steps_reading import BENDING, S, equations, one, read, same, shown, supported

import femkit as fk

E, A, I, G, J, L, l, a, h, k = fk.symbols("E A I G J L l a h k")
k1, k2, l1, l2, P, M, q, d, rho, g, c = fk.symbols("k1 k2 l1 l2 P M q d rho g c")


def rod(*areas):
    model = fk.Model({name: i * L for i, name in enumerate("BCDH"[: len(areas) + 1])})
    model.add([fk.Bar(tuple("BCDH"[i : i + 2]), E, n * A) for i, n in enumerate(areas)])
    return model


def test_lesson_01_rod_held_at_both_ends():
    model = rod(1, 4, 9)
    model.fix(["B", "H"])
    model.load("C", Fx=2 * P)
    model.load("D", Fx=P)
    K, F = supported(model)
    assert same(K, E * A / L * sp.Matrix([[5, -4], [-4, 13]]))
    assert same(F, sp.Matrix([2 * P, P]))
    assert shown(model, ["solution", "reactions"]) == {
        "ux_C": 30 * P * L / (49 * E * A),
        "ux_D": 13 * P * L / (49 * E * A),
        "Rx_B": -30 * P / 49,
        "Rx_H": -117 * P / 49,
    }


def test_lesson_02_overlapping_blocks_and_stresses():
    model = rod(1, 2)
    model.fix("D")
    model.load("B", Fx=-2 * P)
    model.load("C", Fx=P)
    *_, (_, sums, _) = equations(model, "assembly")
    assert sums.replace(" ", "") == "A*E/L*[[1,-1,0],[-1,1+2,-2],[0,-2,2]]"
    assert same(supported(model)[0], E * A / L * sp.Matrix([[1, -1], [-1, 3]]))
    stresses = [read(sides[-1]) for sides in equations(model, "stresses") if sides[0] == "sxx"]
    assert stresses == [2 * P / A, P / (2 * A)]


@pytest.mark.parametrize("upto", [0, 1, 2, 3, 7])
def test_upto_adds_one_element_at_a_time(upto):
    expected = sp.zeros(4)
    for i, n in enumerate([1, 4, 9][:upto]):
        expected[i : i + 2, i : i + 2] += n * E * A / L * S
    assert same(shown(rod(1, 4, 9), "assembly", upto=upto)["K"], expected)


def test_lesson_03_a_reaction_is_its_row_less_its_load():
    model = fk.Model({1: 0, 2: a, 3: l})
    _, second = model.add([fk.Bar((1, 2), E, A), fk.Bar((2, 3), E, A)])
    model.fix([1, 3])
    model.line_load(second, fx=q)
    _, (name, row, reaction) = equations(model, "reactions")
    assert name == "Rx_3"
    assert same(read(row), -E * A / (l - a) * sp.Symbol("ux_2") - q * (l - a) / 2)
    assert same(read(reaction), -q * (l - a) * (l + a) / (2 * l))
    assert r"\frac{q \left(l - a\right)}{2} \," in fk.steps(model, only="loads")._repr_markdown_()
    assert "assumes that a < l" in repr(fk.steps(model, only="solution"))


def lesson_04(moved=0):
    model = fk.Model({1: 0, 2: l, 3: 2 * l, 4: 3 * l})
    bars = model.add(fk.Bar([(1, 2), (2, 3), (3, 4)], E, A))
    model.fix(1, ux=moved)
    model.line_load(bars[1], fx=q)
    model.load(4, Fx=P)
    return model


def test_lesson_04_at_full_size():
    found, n = shown(lesson_04(), None, full_size=True), E * A / l
    assert same(found["K2"], n * sp.diag(0, S, 0))
    assert same(found["K"], found["K1"] + found["K2"] + found["K3"])
    assert same(found["F"], sp.Matrix([0, q * l / 2, q * l / 2, P]))
    assert same(found["ux_4"], 3 * (2 * P + q * l) / (2 * n))
    assert same(found["Rx_1"], -P - q * l)


@pytest.mark.parametrize("moved", [0, d])
def test_lesson_04_with_a_unit_diagonal(moved):
    (K, F), n = supported(lesson_04(moved), supports="unit-diagonal"), E * A / l
    assert same(K, sp.diag(1, n * sp.Matrix([[2, -1, 0], [-1, 2, -1], [0, -1, 1]])))
    assert same(F, sp.Matrix([moved, q * l / 2 + n * moved, q * l / 2, P]))
    assert same(supported(lesson_04(moved))[1], F[1:, :])


def test_lesson_05_varying_modulus_and_load():
    bar = fk.Bar((1, 2), sp.Piecewise((E, fk.X < h / 2), (G, True)), A)
    model = one(bar, 0, h)
    model.line_load(bar, fx=fk.linear(q, c))
    found = shown(model, ["elements", "loads"])
    assert same(found["K1"], (E + G) / 2 * A / h * S)
    assert same(found["F1"], h / 6 * sp.Matrix([2 * q + c, q + 2 * c]))


def test_lesson_06_shaft():
    model = one(fk.Shaft((1, 2), fk.linear(G, E), J), 0, L)
    model.fix(1)
    model.load(2, Mx=-M)
    found = shown(model, None)
    assert same(found["K1"], (G + E) / 2 * J / L * S)
    assert same(found["rx_2"], -2 * M * L / ((G + E) * J))
    assert (found["Mx_1"], found["Mx"]) == (M, -M)


def test_lesson_07_quadratic_bar():
    model = one(fk.Bar((1, 2, 3), E, A, rho=rho), 0, L / 2, L)
    model.fix(1)
    model.gravity(gx=g)
    found, latex = shown(model, None), fk.steps(model)._repr_markdown_()
    assert same(found["K1"], E * A / (3 * L) * sp.Matrix([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]))
    assert same(found["F1"], rho * g * A * L / 6 * sp.Matrix([1, 4, 1]))
    assert same(found["N"], rho * g * A * (L - fk.x))
    assert r"\frac{E A}{3 L} \, \left[" in latex
    assert r"\frac{\rho g A L}{6} \, \left[" in latex


def test_lesson_08_beams():
    beam = fk.Beam((1, 2), E, I)
    model = one(beam, 0, l)
    model.fix(1)
    model.line_load(beam, fy=q)
    found = shown(model, None)
    assert same(found["K1"], BENDING)
    assert same(found["F1"], q * sp.Matrix([l / 2, l**2 / 12, l / 2, -(l**2) / 12]))
    assert same(found["K1 a - F1"], sp.Matrix([-q * l, -q * l**2 / 2, 0, 0]))
    assert same(found["M"], q * (l - fk.x) ** 2 / 2)
    assert r"\frac{2 E I}{l^{3}} \, \left[" in fk.steps(model)._repr_markdown_()


def test_lesson_08_in_the_xz_plane():
    model = one(fk.Beam((1, 2), E, I, plane="xz"), 0, l)
    model.fix(1)
    model.fix(2, "uz")
    model.load(2, My=M)
    found, flip = shown(model, None), sp.diag(1, -1, 1, -1)
    assert same(found["K1"], flip * BENDING * flip)
    assert found["ry_2"] == M * l / (4 * E * I)


def test_lesson_09_coloured_sums():
    model = fk.Model(
        {1: (0, 0), 2: (l1, 0), 3: (2 * l1, 0), 4: (l1, l2), 5: (0, -l2), 6: (2 * l1, -l2)}
    )
    model.add([fk.Beam((1, 2), E, I), fk.Beam((2, 3), E, I), fk.Bar((2, 4), E, A)])
    model.add([fk.Spring((5, 1), k1, "uy"), fk.Spring((6, 3), k2, "uy")])
    model.fix([4, 5, 6])
    model.load(2, Fy=-P)
    *_, (_, sums, added) = equations(model, "assembly")
    diagonal = [
        ast.unparse(row.elts[i]) for i, row in enumerate(ast.parse(sums, mode="eval").body.elts)
    ]
    assert diagonal[0:5:2] == ["k1_11 + k4_22", "k1_33 + k2_11 + k3_11", "k2_33 + k5_22"]
    assert same(read(added)[2, 2], 24 * E * I / l1**3 + E * A / l2)
    common = 3 * E * I * (k1 + k2) + 2 * k1 * k2 * l1**3
    q3 = -P * l2 * common / (E * (A * common + 12 * I * k1 * k2 * l2))
    assert same(shown(model, "solution")["uy_2"], q3)
    page = fk.steps(model, only="assembly")._repr_markdown_()
    key = set(re.findall(r"(?:color\{(\w+)\}\{)?\\textbf\{Element (\d)", page))
    assert set(re.findall(r"(?:color\{(\w+)\}\{)?k\^\{(\d)", page)) == key
    assert len(dict(key)) == 5
