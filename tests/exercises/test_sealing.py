"""A self-check holds only hashes, yet it must say what the grader says."""

import json
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from exercises.answers import BEAM, CORRECT, WRONG, changed, sealed_compare, u1

import femkit as fk
from femkit.exercises.sheets import literals


@pytest.mark.parametrize(("answer", "key"), [row[:2] for row in CORRECT + WRONG])
def test_a_sealed_key_gives_the_same_verdict(answer, key):
    assert sealed_compare(answer, key) == fk.compare(answer, key)


@pytest.mark.parametrize("compare", [fk.compare, sealed_compare])
@pytest.mark.parametrize(
    ("key", "options", "margin"),
    [
        (7.3, {}, 7.3 * 5e-4),
        (-2e11, {}, 1e8),
        (1e-15, {}, 5e-19),
        (40, {"rtol": 0.05}, 2),
        (40, {"rtol": 0.4}, 16),
        (1.0, {"rtol": 1e-9}, 1e-9),
        (0, {"atol": 0.01}, 0.01),
        (0.004, {"rtol": 0, "atol": 0.01}, 0.01),
        (300, {"rtol": 0.01, "atol": 4}, 5),
    ],
)
def test_the_tolerance_ends_where_it_should(compare, key, options, margin):
    for side in (-1, 1):
        assert compare(key + side * 0.99 * margin, key, **options)
        assert not compare(key + side * 1.01 * margin, key, **options)


def test_a_fault_in_the_last_entry_is_no_common_factor():
    assert sealed_compare(3 * changed(BEAM, k44=BEAM[1, 3]), BEAM).kind != "factor"


@pytest.mark.parametrize(
    "value",
    [
        [None, True, 3, 0.1, "text", ("list", [])],
        {1: (0, 0), (2, "ux"): Fraction(1, 3)},
        np.arange(6).reshape(2, 3),
        np.empty((0, 2)),
        np.array([fk.symbols("L"), 1]),
        sp.Matrix([[fk.symbols("E") * fk.symbols("I"), sp.sqrt(2)]]),
        sp.Lambda(fk.x, fk.x**2 / 3),
        u1 * fk.delta(u1),
    ],
)
def test_arguments_keep_their_values_and_types(value):
    restored = literals.restore(json.loads(json.dumps(literals.write(value))))
    assert type(restored) is type(value) and repr(restored) == repr(value)
    assert np.array_equal(restored, value) if isinstance(value, np.ndarray) else restored == value
