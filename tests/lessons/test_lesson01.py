import pytest
import sympy as sp

import femkit as fk
from femkit.course.rods import rod

E, A0, L, P, k, d = fk.symbols("E A0 L P k d")
u2, u3 = fk.unknowns("u2 u3")
k0 = E * A0 / L
exercises = fk.practice(1)


def test_stepped_rod_of_two_parts():
    solution = rod([A0, 2 * A0], held=[1, 3], forces={2: P})[0].solve()
    assert solution.displacement(2, "ux") == P / (3 * k0)
    assert list(solution.reaction([1, 3], "Fx")) == [-P / 3, -2 * P / 3]
    assert solution.potential_energy == -(P**2) / (6 * k0)


def test_stepped_rod_of_three_parts():
    model, _ = rod([A0, 4 * A0, 9 * A0], held=[1, 4], forces={2: 2 * P, 3: P})
    solution = model.solve()
    assert model.assemble().reduced().K / k0 == sp.Matrix([[5, -4], [-4, 13]])
    assert list(solution.displacement([2, 3], "ux")) == [30 * P / (49 * k0), 13 * P / (49 * k0)]
    assert list(solution.reaction([1, 4], "Fx")) == [-30 * P / 49, -117 * P / 49]


@pytest.mark.parametrize(
    "name, answer",
    [
        ("stored_energy", 7000**2 * 600 / (2 * 70_000 * 150)),
        ("total_potential", k * u2**2 + k * (u3 - u2) ** 2 / 2 - P * u3),
        ("waisted_rod", [3 * P / (8 * k0), P / (8 * k0)]),
        ("moving_wall", P / (4 * k) + 3 * d / 4),
    ],
)
def test_keys(name, answer):
    assert getattr(exercises, name).check(answer)
