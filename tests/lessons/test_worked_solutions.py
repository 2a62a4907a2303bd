"""What the homework's worked solutions show must add up, and must end at the key."""

import itertools
import re

import numpy as np
import pytest
import sympy as sp
from lessons.formulas import boxed, chains, value

from femkit.catalogue import course_sheets, load_sheet

EXERCISES = [each for name in course_sheets("homework") for each in load_sheet(name).exercises]
WITH_DATA = [each for each in EXERCISES if each.choices]
IN_SYMBOLS = [each for each in EXERCISES if not each.choices and each.tests is None]

pytestmark = pytest.mark.filterwarnings("error")


def each_of(exercises):
    return pytest.mark.parametrize("exercise", exercises, ids=lambda each: each.name)


def text_of(parts):
    return "\n\n".join(part for part in parts if isinstance(part, str))


def entries(parts):
    parts = parts if isinstance(parts, list | tuple) else [parts]
    return sp.Matrix([entry for part in parts for entry in np.ravel(part)])


def at_a_point(formula):
    """Each symbol gets a value of its own by its name, whatever is assumed about it."""
    symbols = sp.sympify(formula).free_symbols
    point = {each: 0.2 + sum(map(ord, each.name)) % 97 / 131 for each in symbols}
    return np.array(sp.sympify(formula).subs(point), dtype=float)


def equal_sides(text, known=()):
    """Neighbouring sides of an equation that hold nothing but numbers and the known symbols."""
    for chain in chains(text):
        sides = [side for side in map(value, chain) if side is not None]
        yield from itertools.pairwise(
            side for side in sides if {each.name for each in side.free_symbols} <= set(known)
        )


def test_the_reader_of_formulas():
    h, nu = sp.symbols("h nu")
    assert float(value(r"\frac{1.5 \times 10^{3}}{2 \cdot (-5)^2}")) == 30
    assert value(r"\dfrac{h}{2 (1 + \nu)} \begin{bmatrix} 2 \\ 4h \end{bmatrix}").equals(
        h / (1 + nu) * sp.Matrix([1, 2 * h])
    )
    assert value(r"3 \int_0^{h/2} 8x \, dx + 1") == 3 * h**2 + 1
    assert value(r"\mathbf K") is None
    assert list(equal_sides(r"So $u = 1 + 2 = 4 \text{ mm}.$")) == [(3, 4)]


@each_of(EXERCISES)
def test_every_exercise_is_worked(exercise):
    assert len(text_of(exercise.working(exercise.given)).split()) > 30


@each_of(WITH_DATA)
def test_the_numbers_add_up_to_the_key_for_all_data(exercise, monkeypatch):
    monkeypatch.setattr("femkit.steps", lambda *_, **__: None)  # slow, and not read here
    for variant in range(exercise.own_variants):
        data = exercise.variant_data(variant)
        text, key = text_of(exercise.working(data)), np.array(exercise.key(data), dtype=float)
        rtol = exercise.rtol or 6e-5  # five digits
        np.testing.assert_allclose(np.array(boxed(text), dtype=float), key.ravel(), rtol=rtol)
        sums = np.array(list(equal_sides(text)), dtype=float)
        np.testing.assert_allclose(sums[:, 0], sums[:, 1], rtol=5e-4, err_msg=text)
        ends_of_rows = re.findall(r"\$([-.\d]+)\$ \|$", text, re.MULTILINE)
        if exercise.rtol and ends_of_rows:  # the finest mesh of a table would get full marks
            assert float(ends_of_rows[-1]) == pytest.approx(key, rel=rtol)


@each_of([each for each in IN_SYMBOLS if each.name != "bridged_matrix"])
def test_the_formulas_lead_to_the_key(exercise):
    text, key = text_of(exercise.working({})), entries(exercise.key({}))
    known = {symbol.name for symbol in key.free_symbols} - {"x", "y"}  # x = 0 is no identity
    for left, right in equal_sides(text, known):
        np.testing.assert_allclose(at_a_point(left), at_a_point(right), rtol=1e-4, err_msg=text)
    np.testing.assert_allclose(at_a_point(entries(boxed(text))), at_a_point(key), rtol=1e-12)


def test_the_bridged_matrix_is_left_to_the_steps():
    _, steps, _ = load_sheet("homework1").bridged_matrix.working({})
    assert "k*[[1,-1,0,0],[-1,7,-2,-4],[0,-2,3,-1],[0,-4,-1,5]]" in "".join(str(steps).split())
