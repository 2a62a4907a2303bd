import json

import pytest
from exercises.answers import CORRECT, WRONG

import femkit as fk
from femkit.exercises.plain import decode, encode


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
