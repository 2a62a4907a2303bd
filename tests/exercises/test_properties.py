"""Random keys: every rearrangement passes, and every perturbation fails."""

import json

import pytest
import sympy as sp
from exercises.answers import BAR, HANGING, sealed_compare
from hypothesis import given, settings
from hypothesis import strategies as st

import femkit as fk
from femkit.exercises.answers.plain import decode, encode
from femkit.exercises.answers.verdict import MISTAKES

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
both = pytest.mark.parametrize("compare", [fk.compare, sealed_compare])

SYMBOLS = fk.symbols("E A L P k")
symbols = st.sampled_from(SYMBOLS)
fractions = st.builds(sp.Rational, st.integers(1, 30), st.integers(1, 12))
terms = st.builds(
    lambda factor, powers: factor * sp.prod(base**power for base, power in powers),
    fractions,
    st.lists(st.tuples(symbols, st.integers(-2, 3)), min_size=1, max_size=3),
)
sums = st.lists(terms, min_size=1, max_size=3).map(sum)
wrappers = st.sampled_from([lambda e: e, lambda e: -e, sp.sqrt, lambda e: sp.log(1 + e), sp.atan])
differences = st.builds(lambda a, b: a - b or a, sums, terms)
keys = st.builds(
    lambda top, bottom, wrap, inner: top / bottom * wrap(inner), differences, sums, wrappers, terms
)


def without_assumptions(key):
    return key.xreplace({each: sp.Symbol(each.name) for each in SYMBOLS})


def times_one(key):
    E, A = SYMBOLS[:2]
    return key * (sp.sin(E) ** 2 + sp.cos(E) ** 2) * (E**2 - A**2) / (E - A) / (E + A)


@both
@seeded
@given(keys, st.sampled_from([sp.expand, sp.together, sp.N, without_assumptions, times_one]))
def test_a_rearranged_key_passes(compare, key, rearrange):
    assert compare(rearrange(key), key)


@both
@seeded
@given(sums, sums)
def test_coefficients_rounded_to_five_digits_pass(compare, top, bottom):
    def rounded(total):
        pairs = (term.as_coeff_Mul() for term in sp.Add.make_args(total))
        return sum(float(f"{float(factor):.5g}") * rest for factor, rest in pairs)

    assert compare(rounded(top) / rounded(bottom), top / bottom)


@both
@seeded
@given(keys, terms, st.sampled_from([1, sp.Rational(1, 1000), sp.Rational(1, 10**12)]))
def test_an_added_term_fails_however_small(compare, key, term, size):
    assert not compare(key + size * term, key)


@both
@seeded
@given(keys, st.sampled_from([-1, 2, 0.5, 1.01, 0.998, *SYMBOLS]))
def test_a_scaled_key_fails(compare, key, factor):
    verdict = compare(factor * key, key)
    assert not verdict
    assert verdict.kind == {-1: "sign", 2: "factor", 0.5: "factor"}.get(factor, verdict.kind)


@both
@seeded
@given(st.lists(sums, min_size=6, max_size=6), st.integers(0, 1), st.integers(0, 2))
def test_the_perturbed_entry_is_named(compare, entries, row, column):
    key = sp.Matrix(2, 3, entries)
    answer = key.copy()
    answer[row, column] *= 1.02
    assert f"Entry ({row + 1}, {column + 1}) is wrong" in compare(answer, key).message


anything = st.recursive(
    st.none() | st.integers() | st.floats() | st.text() | st.binary() | st.complex_numbers() | sums,
    lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.text(), inner),
    max_leaves=8,
)


@settings(seeded, max_examples=200)
@given(anything, st.sampled_from([HANGING, BAR, (BAR, HANGING), {"u2": HANGING}]))
def test_any_answer_gets_a_verdict_and_the_same_after_the_trip_to_the_grader(answer, key):
    verdict = fk.compare(answer, key)
    assert verdict.kind in (*MISTAKES, "not attempted")
    assert fk.compare(decode(json.loads(json.dumps(encode(answer)))), key) == verdict


@settings(seeded, max_examples=200)
@given(st.data())
def test_garbled_data_get_a_verdict(data):
    sent = encode(sp.Matrix([[sp.sqrt(HANGING), 2.5], [sp.Max(*SYMBOLS[:2]), 1]]))
    junk = st.sampled_from([None, -1, 0, 3, 10**9, 1.5, "pow", "piecewise", "min", "pi", [], {}])
    place = data.draw(st.sampled_from([sent["shape"], sent["entries"], *sent["steps"]]))
    place[data.draw(st.integers(0, len(place) - 1))] = data.draw(junk)
    assert fk.compare(decode(sent), BAR).kind in MISTAKES
