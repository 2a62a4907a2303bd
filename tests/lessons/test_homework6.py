"""The keys of homework 6 against closed forms."""

from itertools import product

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq

import femkit as fk
from femkit.catalogue import load_sheet

E, A, L, S, a, h, k, m, rho, eta = fk.symbols("E A L S a h k m rho eta")
sheet = load_sheet("homework6")

TENSION = sp.Matrix([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3
BED = sp.Matrix([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30


def test_formulas():
    rise, width = (1 + eta) / 2, a * (3 - eta) / 2  # N₃ is linear along each level line
    assert sheet.mapped_slope.check(rise / width)
    assert sheet.end_mass.check(3 * E * A / (3 * m * L + rho * A * L**2))
    assert sheet.contact_wire.check(S / h * TENSION + k * h * BED)


def test_conduction_matrix():
    def by_gauss(corners, k):
        signs, K = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]), np.zeros((4, 4))
        for point in signs.T / np.sqrt(3):
            slopes = signs * (1 + signs * point[:, None])[::-1] / 4
            jacobian = slopes @ np.array(corners)
            B = np.linalg.solve(jacobian, slopes)
            K += k * B.T @ B * np.linalg.det(jacobian)
        return K

    assert sheet.conduction_matrix.check(by_gauss)


def test_curing_slab_for_all_data():
    for L, k, s, h in product(*sheet.curing_slab.choices.values()):
        key = sheet.curing_slab.key({"L": L, "k": k, "s": s, "h_c": h})
        assert key == pytest.approx(15 + s * L / h + s * L**2 / (2 * k))


@pytest.mark.parametrize("r", sheet.stepped_column.choices["r"])
def test_stepped_column_for_all_data(r):
    root = brentq(lambda z: np.tan(z) * np.tan(z / r**0.5) - r**0.5, 0.1, 1.57)
    choices = sheet.stepped_column.choices
    for L, EI in product(choices["L"], choices["EI"]):
        key = sheet.stepped_column.key({"L": L, "EI": EI, "r": r})
        assert key == pytest.approx(EI * (2 * root / L) ** 2, rel=1e-5)
