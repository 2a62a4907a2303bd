"""The keys of homework 5 against statics, the force method and the textbook's frame matrix."""

import itertools

import numpy as np
import pytest
import sympy as sp

import femkit as fk
from femkit.catalogue import load_sheet

E, A, L, H, q, d = fk.symbols("E A L H q d")
sheet = load_sheet("homework5")

DIAGONAL = sp.Matrix([[16, -12], [-12, 9]]) / (125 * L)
FORMULAS = {
    "joint_stiffness": E * A * (sp.diag(1 / (4 * L), 1 / (3 * L)) + DIAGONAL),
    "sinking_foot": (4 * d / 5) / (4 * 5 * L / (E * A)),
    "knee_moment": -q * L**2 / 8 * (4 / H) / (4 / H + 3 / L),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_formulas(name):
    assert getattr(sheet, name).check(FORMULAS[name])


def crane(L, H, A, P):
    h = np.hypot(L, H)
    chords, diagonals, post = (4 + 1 + 1) * (L / H) ** 2 * L, 2 * (h / H) ** 2 * h, H
    return -P * (chords + diagonals + post) / (210e3 * A)


def canopy(L, H, A, q):
    h, I = np.hypot(L, H), 8e6
    s, c = H / h, L / h
    return s * q * L**4 / (8 * I) / (s**2 * L**3 / (3 * I) + c**2 * L / 2000 + h / A)


@pytest.mark.parametrize("by_hand", [crane, canopy])
def test_numbers_for_all_data(by_hand):
    exercise = getattr(sheet, by_hand.__name__)
    for values in itertools.product(*exercise.choices.values()):
        data = dict(zip(exercise.choices, values, strict=True))
        assert exercise.key(data) == pytest.approx(by_hand(**data), rel=1e-9)


def test_frame_matrix():
    def from_natural_deformations(start, end, EA, EI):
        h = np.hypot(*np.subtract(end, start))
        c, s = np.subtract(end, start) / h
        chord = np.array([s, -c, 0, -s, c, 0]) / h
        B = np.array([[-c, -s, 0, c, s, 0], np.eye(6)[2] - chord, np.eye(6)[5] - chord])
        return B.T @ [[EA, 0, 0], [0, 4 * EI, 2 * EI], [0, 2 * EI, 4 * EI]] @ B / h

    assert sheet.frame_matrix.check(from_natural_deformations)
