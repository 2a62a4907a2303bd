"""femkit's own diagrams of random beams as keys, in millimetres, in metres and in symbols."""

import numpy as np
import pytest
import sympy as sp
from exercises.answers import sealed
from exercises.beams import UNITS, beam, damaged, rounded, x

from femkit.exercises.answers.comparing import judge
from femkit.exercises.answers.preparing import prepare
from femkit.exercises.answers.reading import read
from femkit.exercises.sheets.auditing import first_escape


@pytest.fixture(scope="module", params=[(s, u) for s in range(6) for u in UNITS], ids=str)
def case(request):
    return beam(*request.param)


def keys(case, name, **options):
    """With and without the span as a range, each as the grader and as a self-check has it."""
    for ranges in (None, {"x": (0, case.span)}):
        yield prepare(case.keys[name], ranges=ranges, **options)
        yield sealed(prepare(case.keys[name], ranges=ranges, seed=1, **options))


def verdict(answer, key):
    return judge(read(answer), key)[0]


def along(case, diagram):
    ones = dict.fromkeys(diagram.free_symbols - {x} | case.span.free_symbols, 1)
    places = np.linspace(0.001, 0.999, 500) * float(case.span.subs(ones))
    return sp.lambdify(x, diagram.subs(ones))(places) + 0 * places


@pytest.mark.parametrize("name", "VMw")
def test_the_diagram_from_statics_passes(case, name):
    right = case.by_statics[name]
    for key in keys(case, name):
        assert verdict(right, key) and verdict(rounded(right, 5), key)
        assert verdict(rounded(right, 4), key).kind in ("correct", "rounding")


@pytest.mark.parametrize("name", "VM")
def test_no_damaged_section_force_passes_and_a_release_agrees(case, name):
    copies = [read(copy) for copy in damaged(case.keys[name])]
    assert len(copies) >= 3
    for key in keys(case, name):
        assert not any(verdict(copy, key) for copy in copies)
        assert first_escape(key) is None


def test_a_damaged_deflection_passes_only_where_a_release_refuses(case):
    """In a short piece, a term of the deflection may be below four digits throughout."""
    key, finer = next(keys(case, "w")), next(keys(case, "w", rtol=1e-7))
    right = along(case, case.keys["w"])
    for copy in damaged(case.keys["w"]):
        if verdict(copy, key):
            assert first_escape(key) is not None
            assert np.abs(along(case, copy) - right).max() < 0.01 * np.abs(right).max()
            assert not verdict(copy, finer)
    assert first_escape(finer) is None


def test_an_answer_with_a_short_wrong_piece_of_its_own_fails(case):
    right, start = case.keys["M"], case.span * sp.Rational(37, 1000)
    answer = sp.Piecewise((2 * right, (x > start) & (x < 1.01 * start)), (right, True))
    for ranges in (None, {"x": (0, case.span)}):
        assert "in the stretch" in verdict(answer, prepare(right, ranges=ranges)).message
