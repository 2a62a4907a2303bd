"""The keys of homework 3 against fixed-end forces, moment distribution and unit loads."""

import numpy as np
import pytest

import femkit as fk
from femkit.catalogue import load_sheet

E, G, I, J, L, P, h, k, m0 = fk.symbols("E G I J L P h k m0")
sheet = load_sheet("homework3")


def stepped_shaft(M, d1, d2):
    return np.degrees(1000 * M / (80e3 * np.pi / 32 * (d1**4 / 600 + d2**4 / 400)))


def quadratic_shaft():
    """The end is exact. The middle follows from its row, with the load m0 L / 5."""
    end = m0 * L**2 / (4 * G * J)
    return [(m0 * L / 5 * 3 * L / (G * J) + 8 * end) / 16, end]


def force_between_nodes():
    a, b = h / 3, 2 * h / 3
    held = [b**2 * (3 * a + b) / h, a * b**2, a**2 * (a + 3 * b) / h, -(a**2) * b]
    return [-P * each / h**2 for each in held]


def stepped_cantilever(lengths, EI):
    to_tip = sum(lengths) - np.cumsum([0, *lengths])
    return np.sum(-np.diff(to_tip**3) / (3 * np.array(EI)))


KEYS = {
    "stepped_shaft": stepped_shaft,
    "quadratic_shaft": quadratic_shaft,
    "force_between_nodes": force_between_nodes,
    "support_moment": lambda a, b, f: -f * b**2 / 8 * (4 / a) / (4 / a + 3 / b),
    "springboard": lambda: -P * (2 * L) ** 2 * 3 * L / (3 * E * I) - 3**2 * P / k,
    "stepped_cantilever": lambda: stepped_cantilever,
}


@pytest.mark.parametrize("exercise", sheet.exercises, ids=lambda each: each.name)
def test_key(exercise):
    students = [f"s{number:03}" for number in range(4)]
    answers = {each: KEYS[exercise.name](**exercise.data(each)) for each in students}
    assert all(exercise.mark(answer, student) for student, answer in answers.items())
