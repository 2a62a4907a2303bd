import itertools

import numpy as np
import pytest
import sympy as sp

import femkit as fk
from femkit.catalogue import load_sheet

E, A, L, P, k = fk.symbols("E A L P k")
u2, u3 = fk.unknowns("u2 u3")
sheet = load_sheet("homework1")


def variants(exercise):
    for values in itertools.product(*exercise.choices.values()):
        yield values, exercise.key(dict(zip(exercise.choices, values, strict=True)))


def test_formulas():
    energy = k * u2**2 / 2 + 2 * k * (u3 - u2) ** 2 / 2 + 3 * k * u3**2 / 2
    assert sheet.total_potential.check(energy + P * u2 - 2 * P * u3)
    assert sheet.joint_displacement.check(P / (3 * E * A / L + E * A / (2 * L)))
    K = [[1, -1, 0, 0], [-1, 7, -2, -4], [0, -2, 3, -1], [0, -4, -1, 5]]
    assert sheet.bridged_matrix.check(k * sp.Matrix(K))


def test_three_stresses_by_the_force_method():
    for (A1, A2, A3, P2, P3), key in variants(sheet.three_stresses):
        areas, released = np.array([A1, A2, A3]), 1000 * np.array([P2 + P3, P3, 0])
        reaction = -(released / areas).sum() / (1 / areas).sum()
        np.testing.assert_allclose(key, (released + reaction) / areas)


def test_the_gap_closes_for_every_student():
    for (k1, k2, force, gap), key in variants(sheet.closing_gap):
        assert force / k1 > gap
        assert key == pytest.approx(-(force / k1 - gap) / (1 / k1 + 1 / k2))


def test_spring_network_from_its_incidence_matrix():
    def network(connections, F, held):
        unit = np.eye(len(F))
        K = sum(k * np.outer(unit[i] - unit[j], unit[i] - unit[j]) for i, j, k in connections)
        K[held], F = unit[held], np.array(F)
        F[held] = 0
        return np.linalg.solve(K, F)

    assert sheet.spring_network.check(network)
