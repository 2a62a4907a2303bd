from itertools import permutations

import pytest
import sympy as sp
from matplotlib.path import Path

import femkit as fk

x, y = fk.x, fk.y
a, h = fk.symbols("a h")
exercises = fk.practice(10)
EXAMPLE = [(0, -h), (h, -h), (0, 0)]
ISOSCELES = [(-h / 2, 0), (h / 2, 0), (0, h)]


@pytest.mark.parametrize(
    ("corners", "times_h"),
    [(EXAMPLE, [-x - y, x, h + y]), ([(0, 0), (h, -h), (h, 0)], [h - x, -y, x + y])],
)
def test_shape_functions_are_those_of_the_lecture(corners, times_h):
    assert (h * fk.shape_functions(corners)).expand() == sp.Matrix(times_h)


@pytest.mark.parametrize("corners", list(permutations([(1, 1), (5, 2), (2, 4)])))
def test_the_written_out_functions_hold_in_any_order_of_the_nodes(corners):
    det_C = sp.Matrix([[1, *corner] for corner in corners]).det()
    for i, N in enumerate(fk.shape_functions(list(corners))):
        (xj, yj), (xk, yk) = corners[(i + 1) % 3], corners[(i + 2) % 3]
        assert sp.expand(N * det_C) == xj * yk - xk * yj + (yj - yk) * x + (xk - xj) * y


def test_field_gradient_and_integral_are_those_of_the_lecture():
    u = fk.shape_functions(ISOSCELES).dot([a, -a, 2 * a])
    assert sp.expand(u - 2 * a * (y - x) / h) == 0
    assert (u.diff(x), u.diff(y)) == (-2 * a / h, 2 * a / h)
    assert fk.integrate(u, over=ISOSCELES) == a * h**2 / 3


def test_the_integrals_that_the_lesson_quotes_hold_for_a_triangle_without_symmetry():
    corners, area = [(1, 1), (5, 2), (2, 4)], sp.Rational(11, 2)
    N = fk.shape_functions(corners)
    assert fk.integrate(N, over=corners) == area / 3 * sp.ones(3, 1)
    assert fk.integrate(N * N.T, over=corners) == area / 12 * (sp.ones(3) + sp.eye(3))


@pytest.mark.parametrize(
    ("name", "closed_form"),
    [
        ("shape_functions", [(h - x) / h, -y / h, (x + y) / h]),
        ("interpolation", 2 * a * (y - x) / h),
        ("gradient", [-2 * a / h, 2 * a / h]),
        ("integral", a * h**2 / 3),
        ("inside", lambda corners, point: Path(corners).contains_point(point)),
    ],
)
def test_keys(name, closed_form):
    assert getattr(exercises, name).check(closed_form)
