"""The virtual work calculus."""

import pytest
import sympy as sp
from core.helpers import same

import femkit as fk
from femkit.arithmetic.quotient import Quotient, Ring
from femkit.arithmetic.textbook import textbook, tidy
from femkit.notation.typeset import common_factor

x, y = fk.x, fk.y
E, A, h, f, P, k = fk.symbols("E A h f P k")
u1, u2, u3 = fk.unknowns("u1 u2 u3")
S = sp.Matrix([[1, -1], [-1, 1]])


def bar(first, second, modulus=E, load=0):
    u = fk.shape_functions([0, h]).dot([first, second])
    du = fk.delta(u)
    density = -du.diff(x) * modulus * A * u.diff(x) + du * load
    return fk.virtual_work(density, [first, second], over=(x, 0, h))


def test_a_density_gives_K_and_F():
    work = bar(u1, u2, load=f)
    assert work.K == E * A / h * S
    assert work.F == sp.Matrix([f * h / 2] * 2)


@pytest.mark.parametrize(
    "modulus", [sp.Piecewise((E, x < h / 2), (3 * E, True)), E + 2 * E * sp.Heaviside(x - h / 2)]
)
def test_a_modulus_with_a_jump(modulus):
    assert bar(u1, u2, modulus).K == 2 * E * A / h * S


def test_works_add_and_solve():
    work = sum([bar(u1, u2), bar(u2, u3)]) + fk.delta(u3) * P
    assert work.unknowns == (u1, u2, u3)
    assert work.subs({u1: 0}).solve() == {u2: P * h / (E * A), u3: 2 * P * h / (E * A)}
    assert (work - fk.delta(u1) * k * u1).solve()[u1] == P / k
    with pytest.raises(fk.MechanismError, match="u1, u2, u3 can move"):
        work.solve()


def test_a_prescribed_value_and_a_tie():
    assert (bar(u1, u2) + bar(u2, u3)).subs({u1: 0, u3: h}).solve() == {u2: h / 2}
    assert bar(u1, u2).subs({u1: -u2}).K == sp.Matrix([4 * E * A / h])


def test_a_point_load_as_a_dirac_delta():
    assert bar(u1, u2, load=P * sp.DiracDelta(x - h / 4)).F == sp.Matrix([3 * P / 4, P / 4])


@pytest.mark.parametrize("corners", [[(0, 0), (2 * h, 0), (0, h)], [(0, 0), (0, h), (2 * h, 0)]])
def test_integration_over_a_triangle_in_either_sense(corners):
    N = fk.shape_functions(corners)
    assert fk.integrate(N * N.T, over=corners) == h**2 / 12 * (sp.ones(3) + sp.eye(3))


def test_six_points_give_the_quadratic_triangle():
    N = fk.shape_functions([(0, 0), (2, 0), (0, 2), (1, 0), (1, 1), (0, 1)])
    assert (N[1], N[4], sp.expand(sum(N))) == (x * (x - 1) / 2, x * y, 1)


@pytest.mark.parametrize(
    ("integrand", "integral"),
    [
        (1 / (1 + x / h), h * sp.log(2)),
        (sp.sin(sp.pi * x / h) ** 2, h / 2),
        (sp.sqrt(x / h), 2 * h / 3),
        (0.1 * sp.Symbol("x"), h**2 / 20),
        (abs(x - h / 2), h**2 / 4),
        (1 / (E + (A - E) * x / h), h * (sp.log(A) - sp.log(E)) / (A - E)),
    ],
)
def test_integrals(integrand, integral):
    assert same(fk.integrate(integrand, over=(x, 0, h)), integral)


@pytest.mark.parametrize(
    ("messy", "neat"),
    [
        (1 / (1 + sp.sqrt(2)), sp.sqrt(2) - 1),
        (sp.sqrt(6) - sp.sqrt(2) * (sp.sqrt(3) + h) + sp.sqrt(2) * h, 0),
        (h * (1 - sp.cos(k) ** 2) / sp.sin(k), h * sp.sin(k)),
        (1 / (1 / E + 1 / A), E * A / (E + A)),
    ],
)
def test_the_textbook_form(messy, neat):
    assert tidy(messy) == neat


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fk.delta(h * x), "fk.unknowns"),
        (lambda: fk.virtual_work(fk.delta(u1) * P, [h]), "not an unknown"),
        (lambda: fk.virtual_work(fk.delta(u1) * u2, [u1]), "also holds u2"),
        (lambda: fk.virtual_work(k * u1**2, [u1]), "exactly one variation"),
        (lambda: fk.virtual_work(fk.delta(u1) ** 2, [u1]), "exactly one variation"),
        (lambda: fk.virtual_work(fk.delta(u1) * u1**2, [u1]), "not linear"),
        (lambda: bar(u1, u2, sp.E), "Euler's number"),
        (lambda: fk.integrate("x", over=(x, 0, 1)), "number or a formula"),
        (lambda: fk.integrate(1 / x, over=(x, 0, 1)), "infinite"),
        (lambda: fk.integrate(x, over=(0, h)), "over must be"),
        (lambda: fk.shape_functions([0, h, 0]), "coincide"),
        (lambda: fk.shape_functions([(0, 0), (1, 1), (h, h)]), "one line"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(fk.ModelError, match=words):
        call()


def test_the_textbook_form_does_not_depend_on_where_a_sign_is_kept():
    value = Ring()((1 - k**2) / E)
    negated = Quotient(value.ring, -value.top, -value.bottom)
    assert textbook(value) == textbook(negated) == (1 - k) * (1 + k) / E


@pytest.mark.parametrize("below", [1 - k**2, (1 + k) * (1 - 2 * k)])
def test_a_common_factor_leaves_the_diagonal_positive(below):
    factor, rest = common_factor(E / below * S)
    assert same(factor, E / below)
    assert rest == S
