"""What fk.steps shows, read back from its plain text and compared with closed forms."""

import ast
import re

import numpy as np
import pytest
import sympy as sp

import femkit as fk

NAMES = "E A I G J L l a h t nu k k1 k2 l1 l2 P M q d rho g alpha c Ta Tb"
E, A, I, G, J, L, l, a, h, t, nu, k, k1, k2, l1, l2, P, M, q, d, rho, g, alpha, c, Ta, Tb = (
    fk.symbols(NAMES)
)
SCOPE = {symbol.name: symbol for symbol in (*fk.symbols(NAMES), fk.x)}
S = sp.Matrix([[1, -1], [-1, 1]])
BENDING = (2 * E * I / l**3) * sp.Matrix(
    [
        [6, 3 * l, -6, 3 * l],
        [3 * l, 2 * l**2, -3 * l, l**2],
        [-6, -3 * l, 6, -3 * l],
        [3 * l, l**2, -3 * l, 2 * l**2],
    ]
)


def read(text):
    factor, bracket, entries = text.partition("[")
    if not bracket:
        return sp.sympify(text, SCOPE)
    return sp.sympify(factor + "1", SCOPE) * sp.Matrix(sp.sympify(bracket + entries, SCOPE))


def equations(model, only, **options):
    """Each displayed equation, as the list of its sides."""
    text = re.sub(r"  # .*", "", repr(fk.steps(model, only=only, **options)))
    lines = re.sub(r"\n {3,}", " ", text).splitlines()
    return [[side.strip() for side in line.split(" = ")] for line in lines if line[:2] == "  "]


def shown(model, only, **options):
    """The last side of each equation, by its first."""
    found = equations(model, only, **options)
    return {sides[0]: read(sides[-1]) for sides in found if len(sides) > 1 and "@" not in sides[0]}


def supported(model, **options):
    left, right = equations(model, "supports", **options)[-1]
    return read(left.partition(" @ ")[0]), read(right)


def same(found, expected):
    return sp.simplify(sp.Matrix([found]) - sp.Matrix([expected])).is_zero_matrix


def close(found, expected):
    """To the four digits that are shown."""
    return np.allclose(np.array(found, dtype=float), np.array(expected, dtype=float), 5e-4, 0)


def rod(*areas):
    model = fk.Model({name: i * L for i, name in enumerate("BCDH"[: len(areas) + 1])})
    model.add([fk.Bar(tuple("BCDH"[i : i + 2]), E, n * A) for i, n in enumerate(areas)])
    return model


def one(element, *points):
    model = fk.Model(dict(enumerate(points, 1)))
    model.add(element)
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
    key = set(re.findall(r"(#\w{6})\}\{\\textbf\{Element (\d)", page))
    assert set(re.findall(r"(#\w{6})\}\{k\^\{(\d)", page)) == key
    assert len(dict(key)) == 5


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
    class Bedded(fk.Element):
        properties = ("E", "I", "k")

        def fields(self, a, h):
            return {"uy": fk.hermite_functions(h).dot(a("uy", "rz"))}

        def strains(self, uy):
            return [uy.diff(fk.x, 2), uy]

        def law(self, E, I, k):
            return [E * I, k]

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
