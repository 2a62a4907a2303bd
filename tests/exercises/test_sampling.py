"""Every piece and every term of a key matters, in any units. A self-check sees the same."""

import pytest
import sympy as sp
from exercises.answers import STEP, A, L, P, a, k, sealed_compare, x
from sympy import Abs, Heaviside, Piecewise, SingularityFunction, cos, exp, pi, sin

import femkit as fk

both = pytest.mark.parametrize("compare", [fk.compare, sealed_compare])

MOMENT = STEP / 2  # under P in the middle of a simple span L
ENDS_AT_L = Piecewise((P * x / 2, x < L / 2), (P * (L - x) / 2, x <= L), (0, True))
ANYWHERE = Piecewise((P * (L - a) * x / L, x < a), (P * a * (L - x) / L, True))
SPAN = {"x": (0, L)}


def spellings(half):
    return [
        Piecewise((P * x / 2, x < half), (P * (2 * half - x) / 2, True)),
        P * x / 2 - P * SingularityFunction(x, half, 1),
        P * x / 2 - P * (x - half) * Heaviside(x - half),
        P * (half - Abs(x - half)) / 2,
        P * sp.Min(x, 2 * half - x) / 2,
    ]


@both
@pytest.mark.parametrize(
    ("half", "written"), [(5, "5"), (3000, "3000"), (0.1, "0.1"), (2e-7, "2.0e-7")]
)
@pytest.mark.parametrize("spelling", range(5))
def test_half_a_moment_diagram_is_wrong_in_the_other_half(compare, half, written, spelling):
    key = spellings(half)[spelling]
    for answer in (P * x / 2, 0.5 * P * x):
        assert f"in the stretch x > {written}." in compare(answer, key).message
    assert f"in the stretch x < {written}." in compare(P * (half - x / 2), key).message
    assert all(compare(answer, key) for answer in spellings(half))


@both
@pytest.mark.parametrize(
    ("answer", "key", "words"),
    [
        (
            P * x / 5,
            Piecewise((P * x / 5, x < 4 * L / 5), (4 * P * (L - x) / 5, True)),
            "x > 4*L/5",
        ),
        (P * (L - a) * x / L, ANYWHERE, "stretch x > a"),
        (0, Piecewise((P, (x > 2000) & (x < 2010)), (0, True)), "stretch 2000 < x < 2010"),
        (0, Piecewise((1, (x > 100) & (fk.y > 200)), (0, True)), "x > 100 with y > 200"),
        (1, Piecewise((1, x**2 < 2500), (0, True)), "stretch x**2 > 2500"),
        (x, sp.Max(x, 0), "stretch x < 0"),
        (1, Heaviside(x + 2), "stretch x < -2"),
        ([P, x], [P, sp.Min(x, 700)], "Entry 2 is wrong, counting from 1. It goes wrong in"),
        (Piecewise((P * x, x < 0.49 * L), (P * (L - x), True)), STEP, "changes, at x = 0.49*L"),
        (Piecewise((P * x, x < 50), (0, True)), P * x, "changes, at x = 50"),
    ],
)
def test_the_stretch_is_named(compare, answer, key, words):
    verdict = compare(answer, key)
    assert not verdict and words in verdict.message


@both
@pytest.mark.parametrize(
    ("wrong", "key", "right"),
    [
        (20 - 80.0 * exp(-30 * x), 20 + 80 * exp(-30 * x), 20 + 80.0 / exp(30.001 * x)),
        (20.0, 20 + 80 * exp(-3e4 * x), 20.0 * (1 + 4 * exp(-3e4 * x))),
        (5.0 * cos(pi * x / 500), 5 * cos(pi * x / 2000), 5 * cos(0.001571 * x)),
        (0.0005 * x, sin(x / 2000), sin(0.0005 * x)),
        (P / k - P * L / (210e9 * A), P / k + P * L / (210e9 * A), P / k + 4.762e-12 * P * L / A),
        (1.0 * sin(x), sin(x) + x**3 / 10**20, sin(x) + 1e-20 * x**3),
    ],
)
def test_a_term_that_is_small_near_one_still_matters(compare, wrong, key, right):
    assert not compare(wrong, key)
    assert compare(right, key)


@both
@pytest.mark.parametrize("peclet", [10, 40, 100, 5000])
def test_a_boundary_layer_at_the_far_end_matters(compare, peclet):
    unit = {"x": (0, 1)}
    key = x - (exp(peclet * x) - 1) / (exp(peclet) - 1)
    assert compare(x, key, ranges=unit).kind == compare(1.0 * x, key, ranges=unit).kind == "wrong"
    assert compare(
        x - (exp(1.0 * peclet * (x - 1)) - exp(-peclet)) / (1 - exp(-peclet)), key, ranges=unit
    )
    both_ends = 1 - sp.cosh(peclet * (x - sp.S.Half)) / sp.cosh(peclet // 2)
    assert not compare(1 - exp(-1.0 * peclet * x), both_ends, ranges=unit)


@both
def test_a_beam_on_a_foundation_passes_with_four_digits(compare):
    def deflection(size, beta):
        return size * exp(-beta * x) * (cos(beta * x) + sin(beta * x))

    key, span = deflection(3.0864197, 0.00123456), {"x": (0, 6000)}
    assert compare(deflection(3.086, 0.001235), key, ranges=span)
    assert not compare(deflection(3.086, 0.00124), key, ranges=span)


@both
def test_a_break_may_be_rounded_like_any_other_number(compare):
    def shear(place):
        return Piecewise((0.6667 * P, x < place * L), (-0.3333 * P, True))

    key = Piecewise((2 * P / 3, x < L / 3), (-P / 3, True))
    assert compare(shear(0.3333), key) and compare(shear(0.3334), key)
    assert not compare(shear(0.332), key) and not compare(shear(0.335), key)


@both
def test_a_piece_that_is_zero_may_be_a_difference_of_rounded_terms(compare):
    key = Piecewise((10 * (x - sp.Rational(3700, 3)) / 3, 3 * x < 3700), (0, True))
    assert compare(3.3333 * x - 4111.1 - 3.3333 * SingularityFunction(x, 1233.3, 1), key)
    assert not compare(key + 100.0 * Heaviside(3 * x - 3700), key)


@both
def test_macaulays_bracket_at_the_start_asks_for_no_negative_x(compare):
    assert compare(P * x, P * SingularityFunction(x, 0, 1)) and compare(x, x * Heaviside(x))


@both
def test_noise_in_a_key_is_not_magnified(compare):
    assert compare(0.5 * sin(x), 0.5 * sin(x) + 3e-17)


@pytest.mark.parametrize("ranges", [None, SPAN])
def test_the_grader_samples_the_pieces_of_the_answer(ranges):
    answer = Piecewise((0, (x > L / 7) & (x < L / 7 + L / 10**5)), (MOMENT, True))
    assert "stretch L/7 < x < 100007*L/700000" in fk.compare(answer, MOMENT, ranges=ranges).message


@both
def test_beyond_its_range_an_answer_is_free(compare):
    undefined = Piecewise(*ENDS_AT_L.args[:2])
    for answer in (ENDS_AT_L, sp.N(ENDS_AT_L), undefined, sp.Max(MOMENT, 0)):
        assert compare(answer, MOMENT, ranges=SPAN)
    assert compare(sp.N(MOMENT), ENDS_AT_L, ranges={x: [0, L]})
    assert compare(1.0 * P, Piecewise((P, x < L), (0, True)), ranges=SPAN)
    assert compare(Piecewise((1.0 * P, x < L), (0, True)), P, ranges=SPAN)


@both
def test_without_a_range_the_message_is_true(compare):
    assert compare(ENDS_AT_L, MOMENT).message == (
        "That is not the answer. It goes wrong somewhere in the stretch x > L/2. "
        "Look at where yours changes, at x = L."
    )


@both
@pytest.mark.parametrize(
    ("answer", "key", "ranges", "right"),
    [
        (P * sp.Min(x, a) * (L - sp.Max(x, a)) / L, ANYWHERE, SPAN | {"a": (0, L)}, True),
        (P * (L - a) * x / L, ANYWHERE, {"x": (0, a), "a": (0, L)}, True),
        (P * (L - a) * x / L, ANYWHERE, {"x": (a, L), "a": (0, L)}, False),
        (Abs(L - a), L - a, {"L": (a, sp.oo)}, True),
        (Abs(L - a), L - a, {"L": (0, sp.oo)}, False),
        (Abs(x), x, {"x": (-1, 1)}, False),
        (Abs(x), x, {"x": (-sp.oo, sp.oo)}, False),
        (Abs(x), -x, {"x": (-float("inf"), 0)}, True),
        (sp.sqrt(x - 5000) ** 2, x - 5000, {"x": (5000, 5001)}, True),
        (1.0 * sp.sqrt(x - 5000), sp.sqrt(x - 5000), {"x": (5000, 5001)}, True),
        (20.0, 20 + 80 * exp(-30 * x), {"x": (0, 6000)}, False),
        (Abs(fk.xi), fk.xi, {"xi": (-1, 1)}, False),
    ],
)
def test_ranges(compare, answer, key, ranges, right):
    assert bool(compare(answer, key, ranges=ranges)) == right


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        ((0, L), "must be a dict"),
        ({"x": L}, "two numbers or formulas"),
        ({"x": (0, "L")}, "two numbers or formulas"),
        ({"x": (0, 1, 2)}, "two numbers or formulas"),
        ({"x": (L, 0)}, "is empty"),
        ({"x": (L, L * a / (1 + a))}, "empty"),
        ({"x": (0, a), "a": (0, x)}, "in a circle"),
        ({"X": (0, L)}, "the key has x"),
        ({"x": (0, sp.nan)}, "cannot be an end"),
    ],
)
def test_a_bad_range_is_refused(ranges, words):
    with pytest.raises(fk.ModelError, match=words):
        fk.compare(1, MOMENT, ranges=ranges)
