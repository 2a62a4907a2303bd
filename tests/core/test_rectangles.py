"""Shape functions and integrals on rectangles and parallelograms."""

from itertools import permutations

import numpy as np
import pytest
import sympy as sp
from core.helpers import floats, same

import femkit as fk

x, y = fk.x, fk.y
a, b, c, d, k, E, nu, theta = fk.symbols("a b c d k E nu theta")
RECTANGLE = [(0, 0), (a, 0), (a, b), (0, b)]
LEANING = [(c, d), (c + a, d), (c + 2 * a, d + b), (c + a, d + b)]

# The textbook's bilinear rectangle, with its corners anticlockwise from the lower left.
BILINEAR = sp.Matrix([(a - x) * (b - y), x * (b - y), x * y, (a - x) * y]) / (a * b)
MASS = a * b / 36 * sp.Matrix([[4, 2, 1, 2], [2, 4, 2, 1], [1, 2, 4, 2], [2, 1, 2, 4]])
ALONG_X = sp.Matrix([[2, -2, -1, 1], [-2, 2, 1, -1], [-1, 1, 2, -2], [1, -1, -2, 2]])
ALONG_Y = sp.Matrix([[2, 1, -1, -2], [1, 2, -2, -1], [-1, -2, 2, 1], [-2, -1, 1, 2]])
CONDUCTION = b / (6 * a) * ALONG_X + a / (6 * b) * ALONG_Y


def conduction(corners):
    B = fk.shape_functions(corners).jacobian([x, y])
    return fk.integrate(B * B.T, over=corners)


def turned(corners, cos, sin):
    return [(cos * p - sin * q, sin * p + cos * q) for p, q in corners]


def test_the_corners_may_come_in_any_order():
    for order in map(list, permutations(range(4))):
        corners = [RECTANGLE[i] for i in order]
        N = fk.shape_functions(corners)
        assert (N - BILINEAR[order, :]).expand().is_zero_matrix
        assert fk.integrate(N[0] * N, over=corners) == MASS[order, order[0]]


def test_a_density_gives_the_textbook_matrix_and_loads():
    unknowns = fk.unknowns("T1:5")
    T = fk.shape_functions(RECTANGLE).dot(unknowns)
    density = -fk.delta(k * (T.diff(x) ** 2 + T.diff(y) ** 2) / 2) + fk.delta(T) * c
    work = fk.virtual_work(density, unknowns, over=RECTANGLE)
    assert same(work.K, k * CONDUCTION)
    assert work.F == sp.ones(4, 1) * a * b * c / 4


def test_turning_a_rectangle_leaves_its_matrix_alone():
    assert same(conduction(turned(RECTANGLE, sp.cos(theta), sp.sin(theta))), CONDUCTION)


@pytest.mark.parametrize("size", [1e-6, 1, 2500, a])
def test_corners_that_were_turned_in_floats(size):
    corners = size * (np.array(turned([(0, 0), (2, 0), (2, 1), (0, 1)], np.cos(1), np.sin(1))) + 7)
    assert np.allclose(floats(conduction(corners)), floats(CONDUCTION.subs({a: 2, b: 1})))


@pytest.mark.parametrize("corners", [RECTANGLE, LEANING, LEANING[::-1]])
def test_plane_stress_agrees_with_the_built_in_quadrilateral(corners):
    N, unknowns = fk.shape_functions(corners), fk.unknowns("u1 v1 u2 v2 u3 v3 u4 v4")
    u, v = N.dot(unknowns[::2]), N.dot(unknowns[1::2])
    strains = sp.Matrix([u.diff(x), v.diff(y), u.diff(y) + v.diff(x)])
    D = E / (1 - nu**2) * sp.Matrix([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    work = fk.virtual_work(-fk.delta(strains).dot(D * strains), unknowns, over=corners)
    model = fk.Model(dict(enumerate(corners)))
    model.add(fk.PlaneStress((0, 1, 2, 3), E=E, nu=nu))
    assert (work.K - model.assemble().K).applyfunc(sp.cancel).is_zero_matrix


def test_the_area_is_positive_whichever_symbol_is_greater():
    area = fk.integrate(1, over=[(a, 0), (b, 0), (b, c), (a, c)])
    assert area.subs({a: 1, b: 3}) == area.subs({a: 3, b: 1}) == 2 * c


def test_a_matrix_of_corners():
    assert same(conduction(sp.Matrix(RECTANGLE)), CONDUCTION)


@pytest.mark.parametrize(
    ("integrand", "integral"),
    [
        (y**2, a * b**3 / 3),
        (sp.sin(sp.pi * x / a) * sp.sin(sp.pi * y / b), 4 * a * b / sp.pi**2),
        (sp.Heaviside(x - a / 4), 3 * a * b / 4),
        (sp.Piecewise((x, x / a + y / b < 1), (0, True)), a**2 * b / 6),
        (x * y * sp.DiracDelta(x - a / 2) * sp.DiracDelta(y - b / 4), a * b / 8),
    ],
)
def test_integrals(integrand, integral):
    assert same(fk.integrate(integrand, over=RECTANGLE), integral)


def test_a_curved_jump_is_refused_and_the_advice_works():
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    with pytest.raises(fk.ModelError, match="each smooth part"):
        fk.integrate(sp.Piecewise((1, x**2 + y**2 < 1), (0, True)), over=square)
    assert fk.integrate(fk.integrate(1, (y, 0, sp.sqrt(1 - x**2))), (x, 0, 1)) == sp.pi / 4


@pytest.mark.parametrize("call", [fk.shape_functions, lambda corners: fk.integrate(x, corners)])
@pytest.mark.parametrize(
    ("corners", "words"),
    [
        ([(0, 0), (2 * a, 0), (a, b), (0, b)], "lesson 14.*two triangles"),
        ([(0, 0), (a, 0), (c, b), (0, b)], "not those of a rectangle"),
        ([(0, 0), (1e-6, 0), (1.001e-6, 1e-6), (0, 1e-6)], "not those of a rectangle"),
        ([(0, 0), (0, 0), (a, 0), (a, b)], "not those of a rectangle"),
        ([(0, 0), (a, b), (3 * a, 3 * b), (2 * a, 2 * b)], "one line"),
        ([(0, 0), (a, b)], "rectangle"),
        ([(0, 0), (a, 0), (a, b), (0, b, 0)], "pair"),
    ],
)
def test_refusals(call, corners, words):
    with pytest.raises(fk.ModelError, match=words):
        call(corners)
