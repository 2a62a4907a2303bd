"""The keys of homework 2 against statics and the bar's differential equation."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad

import femkit as fk
from femkit.catalogue import load_sheet

E, A, L, P, b, d, f, h = fk.symbols("E A L P b d f h")
sheet = load_sheet("homework2")


def lever_rule(force, position, length):
    return force * np.array([length - position, position]) / length


def wall_reaction(P, f, L):
    """Free the right end, and push it back."""
    moved = (P + 2 * f * L) * L / 2 + f * (2 * L) ** 2 / 2
    return -moved / (L / 2 + 2 * L)


def centrifuge(L, m, omega):
    def area(X):
        return 800e-6 if X < L / 2 else 400e-6

    def force(X):
        arm = quad(lambda s: 2700 * area(s) * s, X, L, points=[max(X, L / 2)])[0]
        return omega**2 * (m * L + arm)

    return 1000 * quad(lambda X: force(X) / (70e9 * area(X)), 0, L, points=[L / 2])[0]


def load_vector(X, f):
    """Each element's load is two triangles."""
    F = np.zeros(len(X))
    for i, h in enumerate(np.diff(X)):
        F[i : i + 2] += lever_rule(f[i] * h / 2, h / 3, h)
        F[i : i + 2] += lever_rule(f[i + 1] * h / 2, 2 * h / 3, h)
    return F


SAG = f * L**2 / (22 * E * A)
CONE = 7 * E * A / (3 * h) * sp.Matrix([[1, -1], [-1, 1]])
KEYS = {
    "nodal_loads": lambda: list(lever_rule(f * h / 4, h / 3, h) + lever_rule(P, 3 * h / 4, h)),
    "wall_reaction": wall_reaction,
    "moved_support": lambda: [3 * SAG + 2 * d / 11, 2 * SAG + 5 * d / 11],
    "conical_element": lambda: (CONE, [11 * b * A * h / 12, 17 * b * A * h / 12]),
    "centrifuge": centrifuge,
    "load_vector": lambda: load_vector,
}


@pytest.mark.parametrize("exercise", sheet.exercises, ids=lambda each: each.name)
def test_key(exercise):
    for student in ("s001", "s002", "s003", "s004"):
        assert exercise.mark(KEYS[exercise.name](**exercise.data(student)), student)
