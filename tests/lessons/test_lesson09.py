"""Lesson 09 against springs in series and in parallel."""

import numpy as np
import pytest
import sympy as sp

import femkit as fk

E, A, I, H, L, P, c, f, k, k1, k2, l1, l2 = fk.symbols("E A I H L P c f k k1 k2 l1 l2")


@pytest.fixture(scope="module")
def bridge():
    deck = {1: (0, 0), 2: (l1, 0), 3: (2 * l1, 0)}
    model = fk.Model(deck | {4: (l1, l2), 5: (0, -l1 / 2), 6: (2 * l1, -l1 / 2)})
    model.add([fk.Beam((1, 2), E=E, I=I), fk.Beam((2, 3), E=E, I=I), fk.Bar((2, 4), E=E, A=A)])
    model.add([fk.Spring((5, 1), k=k1, dof="uy"), fk.Spring((6, 3), k=k2, dof="uy")])
    model.fix([4, 5, 6])
    model.load(2, Fy=-P)
    return model


def test_nine_unknowns_and_their_shared_entries(bridge):
    system = bridge.assemble()
    deck = [(node, name) for node in (1, 2, 3) for name in ("uy", "rz")]
    assert system.dofs == [*deck, (4, "uy"), (5, "uy"), (6, "uy")]
    beam = 12 * E * I / l1**3
    expected = {
        (0, 0): beam + k1,
        (2, 2): 2 * beam + E * A / l2,
        (4, 4): beam + k2,
        (2, 3): 0,
        (2, 6): -E * A / l2,
        (0, 7): -k1,
        (4, 8): -k2,
    }
    for place, entry in expected.items():
        assert sp.simplify(system.K[place] - entry) == 0


def test_deflection_of_the_middle(bridge):
    c = 3 * E * I * (k1 + k2) + 2 * k1 * k2 * l1**3
    expected = -P * l2 * c / (E * (A * c + 12 * I * k1 * k2 * l2))
    deck = (2 * l1) ** 3 / (48 * E * I) + (1 / k1 + 1 / k2) / 4
    assert sp.simplify(expected + P / (E * A / l2 + 1 / deck)) == 0
    assert sp.simplify(bridge.solve().displacement(2, "uy") - expected) == 0


def test_the_springs_carry_equal_forces(bridge):
    left, right = bridge.solve().reaction([5, 6], "Fy")
    assert sp.simplify(left - right) == 0


def by_selection_matrices(size, matrices, locations):
    picks = [np.eye(size)[location] for location in locations]
    return sum(pick.T @ matrix @ pick for pick, matrix in zip(picks, matrices, strict=True))


EI = E * I
KEYS = {
    "sprung_cantilever": [[12 * EI / L**3 + k, -6 * EI / L**2], [-6 * EI / L**2, 4 * EI / L]],
    "flexible_joint": -P * L**3 / (3 * EI) - P * L**2 / c,
    "canopy": f * L**4 / (8 * EI) / (L**3 / (3 * EI) + H / (E * A)),
    "assemble": by_selection_matrices,
}


@pytest.mark.parametrize("exercise", fk.practice(9).exercises, ids=lambda each: each.name)
def test_key(exercise):
    assert exercise.check(KEYS[exercise.name])
