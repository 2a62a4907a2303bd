"""Keys whose sign or scale is open, such as mode shapes."""

import numpy as np
import pytest
import sympy as sp
from exercises.answers import EXTERNAL, INTERNAL, STEP, L, P, a, sealed_compare, x

import femkit as fk

both = pytest.mark.parametrize("compare", [fk.compare, sealed_compare])

GOLDEN = [1, (1 + sp.sqrt(5)) / 2]  # the first mode of two equal masses on two equal springs
WAVE = sp.sin(sp.pi * x / L)


@both
@pytest.mark.parametrize(
    ("answer", "key", "kind"),
    [
        ([-0.5257, -0.8507], GOLDEN, "correct"),
        ([sp.sqrt(5) - 1, 2], GOLDEN, "correct"),
        ([1e-9, 1.618e-9], GOLDEN, "correct"),
        ([0.62, 1], GOLDEN, "rounding"),
        ([1, -0.618], GOLDEN, "wrong"),
        ([0, 0], GOLDEN, "wrong"),
        ([0, 1], GOLDEN, "wrong"),
        ([0.7071, 1e-17, -0.7071], [-1, 0, 1], "correct"),
        ([0.7071, 0.01, -0.7071], [-1, 0, 1], "wrong"),
        ([1 / L, 1], [1, L], "correct"),
        ([L, 1], [1, L], "wrong"),
        (sp.sqrt(2 / L) * WAVE, WAVE, "correct"),
        (-3.3 * a * sp.sin(3.1416 * x / L), WAVE, "correct"),
        (x * WAVE, WAVE, "wrong"),
        (WAVE.subs(x, 2 * x), WAVE, "wrong"),
        (0, WAVE, "wrong"),
        (-STEP / P, STEP, "correct"),
        (x, STEP, "wrong"),
        (3 * P * L, P * L, "correct"),
        (P * L**2, P * L, "wrong"),
        ((3, [2, 4]), (3, [1, 2]), "correct"),
        ({"P": P, "w": a * WAVE}, {"P": P, "w": WAVE}, "correct"),
        ({"P": 4 * P, "w": 4 * WAVE}, {"P": P, "w": WAVE}, "factor"),
        ([0, 1, 0, -1], np.array([0, 1, 3.1e-13, -1]), "correct"),
        ((6, [2, 4]), (3, [1, 2]), "factor"),
    ],
)
def test_up_to_scale(compare, answer, key, kind):
    assert compare(answer, key, up_to="scale").kind == kind


@both
@pytest.mark.parametrize(
    ("answer", "key", "kind"),
    [
        (GOLDEN, GOLDEN, "correct"),
        ([-1, -1.618], GOLDEN, "correct"),
        ([-1, -1.6], GOLDEN, "rounding"),
        ([1, -1.618], GOLDEN, "entry"),
        ([-2, -3.236], GOLDEN, "factor"),
        (-STEP, STEP, "correct"),
        (abs(WAVE), WAVE, "wrong"),
        (-INTERNAL - EXTERNAL, INTERNAL + EXTERNAL, "correct"),
        (EXTERNAL - INTERNAL, INTERNAL + EXTERNAL, "wrong"),
        (0, 0, "correct"),
    ],
)
def test_up_to_sign(compare, answer, key, kind):
    assert compare(answer, key, up_to="sign", ranges={"x": (0, 2 * L)}).kind == kind


def test_each_result_of_a_function_has_its_own_scale():
    def mode(n):
        return np.sin(np.pi * np.arange(1, n) / n)

    assert fk.compare(lambda n: n * mode(n), mode, tests=[3, 4, 7], up_to="scale")
    assert not fk.compare(lambda n: mode(n) ** 2, mode, tests=[3, 4, 7], up_to="scale")


@pytest.mark.parametrize(
    ("key", "up_to", "words"),
    [
        ((P, WAVE), "scale", "a dict"),
        (([1, 3], GOLDEN), "sign", "a dict"),
        ([0, 0], "scale", "zero"),
        (GOLDEN, "scaled", "'scale'"),
        ({"u": 1, "v": 2}, "sign", "list"),
    ],
)
def test_a_bad_up_to_is_refused(key, up_to, words):
    with pytest.raises(fk.ModelError, match=words):
        fk.compare(key, key, up_to=up_to)


def test_an_exercise_states_its_freedom_and_gives_nothing_for_a_single_entry():
    mistakes = {"That is the second mode.": [1, (1 - sp.sqrt(5)) / 2], "It must move.": [0, 0]}

    @fk.Sheet("week").exercise(up_to="scale", partial_credit=True, mistakes=mistakes)
    def mode():
        """Find the first mode."""
        return GOLDEN

    assert mode.task.endswith("Any multiple other than zero is right.")
    assert mode.check([-1.618, 1]).message == "That is the second mode."
    assert mode.check([0, 0]).message == "It must move."
    assert mode.check([1, 7]).score == 0
