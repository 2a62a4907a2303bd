import itertools
import json
import sys

import numpy as np
import pytest
import sympy as sp
from exercises.answers import CORRECT, EXTERNAL, HANGING, INTERNAL, WRONG, A, E, L, f, u1, u2, x

import femkit as fk
from femkit.exercises.answers.plain import decode, encode
from femkit.symbolic.virtual_work import VirtualWork, virtual_work


def sent(answer, tests=None):
    return decode(json.loads(json.dumps(encode(answer, tests), allow_nan=False)))


@pytest.mark.parametrize(("answer", "key"), CORRECT)
def test_right_answers_pass(answer, key):
    verdict = fk.compare(answer, key)
    assert verdict and verdict.correct and verdict.score == 1
    assert fk.compare(sent(answer), key)


@pytest.mark.parametrize(("answer", "key", "kind", "words"), WRONG)
def test_wrong_answers_are_diagnosed(answer, key, kind, words):
    verdict = fk.compare(answer, key)
    assert not verdict and verdict.score == 0
    assert verdict.kind == kind and words in verdict.message
    assert verdict.attempted == (kind != "not attempted")
    assert fk.compare(sent(answer), key) == verdict


def shared_sixty_times():
    total = L
    for _ in range(60):
        total = sp.Add(total, total, evaluate=False)
    return total


def holding_itself():
    items = []
    items.append(items)
    return items


class Unreadable:
    def __getattr__(self, name):
        raise RuntimeError


@pytest.mark.parametrize(
    "make",
    [
        lambda: (L + E + 1) ** 100_000,
        lambda: sp.sin(sp.Pow(9, sp.Pow(9, 9 * L, evaluate=False), evaluate=False)),
        lambda: sp.exp(sp.exp(sp.exp(sp.exp(100 * L)))),
        lambda: sp.gamma(10**9 * L),
        lambda: sp.Add(*sp.symbols("z:5000")),
        lambda: 10**100_000,
        lambda: range(10**12),
        lambda: np.broadcast_to(1.0, (10**5, 10**5)),
        lambda: itertools.count(),
        shared_sixty_times,
        holding_itself,
        Unreadable,
    ],
)
def test_an_awkward_answer_is_neither_expanded_nor_run(make):
    verdict = fk.compare(make(), HANGING)
    assert verdict.attempted and not verdict


def test_a_virtual_work_equals_its_expression_in_any_order_of_unknowns():
    u = (1 - x / L) * u1 + x / L * u2
    internal, external = -fk.delta(u).diff(x) * E * A * u.diff(x), fk.delta(u) * f
    work = virtual_work(internal + external, [u2, u1], over=(x, 0, L))
    assert fk.compare(work, INTERNAL + EXTERNAL) and fk.compare(INTERNAL + EXTERNAL, work)
    assert fk.compare(sent(work), VirtualWork(INTERNAL + EXTERNAL, [u1, u2]))
    unloaded = virtual_work(internal, [u1, u2], over=(x, 0, L))
    assert "external virtual work" in fk.compare(unloaded, work).message
    assert "external virtual work" in fk.compare(work, unloaded).message


def test_a_function_is_called_on_each_test():
    def series(k1, k2):
        return k1 * k2 / (k1 + k2)

    tests = [(2, 2), (3, 6), (L, E)]
    assert fk.compare(lambda a, b: 1 / (1 / a + 1 / b), series, tests=tests)
    assert fk.compare(sent(series, tests), series, tests=tests)
    message = fk.compare(lambda a, b: a / 2, series, tests=tests).message
    assert "passes 1 of 3" in message and "(3, 6)" in message
    assert "ZeroDivisionError" in fk.compare(lambda a, b: 1 / 0, series, tests=tests).message
    assert fk.compare(lambda a: a, series, tests=tests).kind == "error"
    assert fk.compare(lambda a, b: sys.exit(), series, tests=tests).kind == "error"
    assert fk.compare(1, series, tests=tests).kind == "type"
    assert not fk.compare(lambda a, b: ..., series, tests=tests).attempted


def test_a_function_may_change_its_arguments():
    def doubled(values):
        values *= 2
        return values

    values = np.array([1.0, 2.0])
    assert fk.compare(doubled, lambda values: values + values, tests=[values])
    assert values.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("key", "options", "words"),
    [
        (None, {}, "empty"),
        (float("nan"), {}, "nan"),
        (sp.sqrt(-L), {}, "no real"),
        (abs, {}, "give tests"),
        (1, {"tests": [1]}, "not a function"),
        (1, {"rtol": -1}, "rtol"),
        (1, {"atol": "1"}, "atol"),
    ],
)
def test_a_key_that_cannot_be_used_is_refused(key, options, words):
    with pytest.raises(fk.ModelError, match=words):
        fk.compare(1, key, **options)


def test_a_students_text_stays_text():
    shown = fk.compare(sp.Symbol("<script>"), 1)._repr_html_()
    assert "&lt;script&gt;" in shown and "<script>" not in shown
