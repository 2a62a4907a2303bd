import itertools

import numpy as np
import pytest

import femkit as fk
from femkit.catalogue import load_sheet

x, y = fk.x, fk.y
E, nu, t, h, p, b = fk.symbols("E nu t h p b")
sheet = load_sheet("homework4")


def every_variant(exercise):
    for values in itertools.product(*exercise.choices.values()):
        yield values, exercise.key(dict(zip(exercise.choices, values, strict=True)))


def test_shapes():
    assert sheet.shapes.check([1 - (x + y) / (3 * h), (2 * x - y) / (3 * h), (2 * y - x) / (3 * h)])


def test_the_water_table_rises_by_the_measured_amounts_between_the_wells():
    for (z1, z2, z3), gradient in every_variant(sheet.water_table):
        rises = np.array([[200, 50], [40, 150]]) @ np.array(gradient, dtype=float)
        np.testing.assert_allclose(rises, [z2 - z1, z3 - z1])


def test_nodal_forces():
    area, positions = 3 * h**2 / 2, [0, 2 * h, h]
    assert sheet.nodal_forces.check([b * t * area / 12 * (xi + sum(positions)) for xi in positions])


def test_nodal_forces_follow_from_shape_functions_that_changed_places():
    shapes = [1 - (x + y) / (3 * h), (2 * y - x) / (3 * h), (2 * x - y) / (3 * h)]
    area, positions = 3 * h**2 / 2, [0, h, 2 * h]
    forces = [b * t * area / 12 * (xi + sum(positions)) for xi in positions]
    verdict = sheet.nodal_forces.mark(forces, earlier={"shapes": shapes})
    assert (verdict.kind, verdict.score) == ("follows", 1)


def test_the_dam_is_in_simple_shear_under_a_third_of_the_water_force():
    stiffness = E / (2 * (1 + nu)) * h**2 / (2 * h) ** 2
    assert sheet.dam.check(p * h / 3 / stiffness)


def test_triangle_stiffness():
    def textbook(corners, E, nu, t):
        (x1, y1), (x2, y2), (x3, y3) = corners
        b, c = [y2 - y3, y3 - y1, y1 - y2], [x3 - x2, x1 - x3, x2 - x1]
        B = np.zeros((3, 6))
        B[0, ::2], B[1, 1::2], B[2, ::2], B[2, 1::2] = b, c, c, b
        D = E / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
        return t * B.T @ D @ B / (2 * abs(b[0] * c[1] - b[1] * c[0]))

    assert sheet.triangle_stiffness.check(textbook)


def test_the_pipe_grows_as_lame_found_to_a_tenth_of_the_tolerance():
    for (r1, r2, pressure), key in every_variant(sheet.pipe):
        lame = pressure * r1 * 1.4 / 3000 * (0.2 * r1**2 + r2**2) / (r2**2 - r1**2)
        assert key == pytest.approx(lame, rel=sheet.pipe.rtol / 10)
