import numpy as np
import pytest
import sympy as sp

import femkit as fk
from femkit.course.rods import rod

E, A, L, a, l, h, P, p0, f0 = fk.symbols("E A L a l h P p0 f0")
exercises = fk.practice(3)


def held_rod(forces):
    return rod([A, A], held=[1, 3], forces=forces, lengths=[a, l - a])


def same(found, expected):
    return (sp.Matrix(found) - sp.Matrix(expected)).applyfunc(sp.cancel).is_zero_matrix


def test_the_element_is_positive_semidefinite():
    K = rod([A], held=[], forces={})[0].assemble().K
    assert sp.Matrix([[1, -1], [-1, 1]]) == K / (E * A / L)
    assert set(K.eigenvals()) == {0, 2 * E * A / L}


def test_force_at_the_middle_node():
    solution = held_rod({2: P})[0].solve()
    assert same([solution.displacement(2, "ux")], [P * a * (l - a) / (E * A * l)])
    assert same(solution.reaction([1, 3], "Fx"), [-P * (l - a) / l, -P * a / l])


def test_uniform_load_on_the_second_element():
    model, bars = held_rod({})
    model.line_load(bars[1], fx=p0)
    solution = model.solve()
    R1, R3 = solution.reaction([1, 3], "Fx")
    assert same([solution.displacement(2, "ux")], [p0 * a * (l - a) ** 2 / (2 * E * A * l)])
    assert same([R1, R3], [-p0 * (l - a) ** 2 / (2 * l), -p0 * (l - a) * (l + a) / (2 * l)])
    assert same([R1 + R3], [-p0 * (l - a)])
    assert same(model.assemble().K[2, :] * sp.Matrix(solution.u), [-p0 * a * (l - a) / (2 * l)])


@pytest.mark.parametrize("n", [1, 2, 5])
def test_nodes_are_exact_and_the_middles_miss_by_the_sag_of_a_parabola(n):
    def exact(X):
        return 0.6**2 / 2 * X - np.maximum(X - 0.4, 0) ** 2 / 2

    X, size = np.r_[0, np.linspace(0.4, 1, n + 1)], 0.6 / n
    model = fk.Model(X)
    bars = model.add([fk.Bar((i, i + 1), E=1, A=1) for i in range(n + 1)])
    model.fix([0, n + 1])
    model.line_load(bars[1:], fx=1)
    solution = model.solve()
    np.testing.assert_allclose(solution.u, exact(X), atol=1e-14)
    middle = solution.approximation(bars[1], at=size / 2)
    assert exact(0.4 + size / 2) - middle == pytest.approx(size**2 / 8)


@pytest.mark.parametrize(
    "name, answer",
    [
        ("force_inside", [3 * P / 4, P / 4]),
        ("load_on_half", [3 * f0 * h / 8, f0 * h / 8]),
        ("ramp_displacement", f0 * L**2 / (12 * E * A)),
        # The lever rule: the resultant f0 L/2 stands at 5/6 of the span.
        ("ramp_reactions", [-f0 * L / 2 / 6, -f0 * L / 2 * 5 / 6]),
    ],
)
def test_keys(name, answer):
    assert getattr(exercises, name).check(answer)
