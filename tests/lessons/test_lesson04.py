import pytest
import sympy as sp

import femkit as fk
from femkit.course.rods import rod

E, A, l, P, q, d = fk.symbols("E A l P q d")
exercises = fk.practice(4)


def test_three_equal_elements():
    model, bars = rod([A] * 3, held=[1], forces={4: P}, lengths=[l] * 3)
    model.line_load(bars[1], fx=q)
    solution = model.solve()
    assert list(model.assemble().F) == [0, q * l / 2, q * l / 2, P]
    expected = sp.Matrix([0, P + q * l, (4 * P + 3 * q * l) / 2, 3 * (2 * P + q * l) / 2])
    assert (sp.Matrix(solution.u) * E * A / l).expand() == expected.expand()
    assert solution.reaction(1, "Fx") == -(P + q * l)


def test_a_support_that_moves_shifts_the_whole_rod():
    model, _ = rod([A] * 3, held=[], forces={}, lengths=[l] * 3)
    model.fix(1, ux=d)
    assert list(model.assemble().reduced().F) == [E * A * d / l, 0, 0]
    assert list(model.solve().u) == [d] * 4


@pytest.mark.parametrize(
    "name, answer",
    [
        ("full_size_matrix", sp.diag(0, sp.Matrix([[1, -1], [-1, 1]]), 0) * 3 * E * A / (2 * l)),
        ("load_vector", [0, q * l, q * l + q * l / 2, q * l / 2 - P]),
        # Statics: all that acts to the right of the element's middle.
        ("mean_force", q * l + q * l - P),
        ("moved_support", [0, P, E * A * d / l, d]),
    ],
)
def test_keys(name, answer):
    assert getattr(exercises, name).check(answer)
