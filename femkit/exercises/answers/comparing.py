"""Compare an answer with a key."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from femkit.errors import ModelError
from femkit.exercises.answers import surroundings
from femkit.exercises.answers.answer import Answer, shorten
from femkit.exercises.answers.attempt import Attempt
from femkit.exercises.answers.diagnosing import diagnose
from femkit.exercises.answers.editing import split_work, with_gaps
from femkit.exercises.answers.evaluating import precisely
from femkit.exercises.answers.key import Key, text_value
from femkit.exercises.answers.locating import listed
from femkit.exercises.answers.preparing import prepare
from femkit.exercises.answers.reading import Inputs, read
from femkit.exercises.answers.transcribing import latex
from femkit.exercises.answers.verdict import NOT_ATTEMPTED, RIGHT, Verdict


def compare(
    answer: Any,
    key: Any,
    *,
    rtol: float | None = None,
    atol: float = 0,
    tests: Any = None,
    ranges: Any = None,
    up_to: str | None = None,
) -> Verdict:
    """Whether `answer` equals `key` mathematically, and if not, what is wrong with it.

    Both may be numbers, formulas, vectors, matrices, virtual works, words, tuples or dicts of
    these, or functions, which are called on each tuple of arguments in `tests`. A decimal must be
    good to four digits, unless `rtol` or `atol` says otherwise. `ranges` says where the answer
    must hold, and `up_to` leaves its "sign" or its "scale" open. No answer raises an error; a key
    that cannot be used raises `ModelError`.

    >>> import femkit as fk
    >>> P, L, E, A = fk.symbols("P L E A")
    >>> fk.compare(0.5 * P * L / E / A, P * L / (2 * E * A))
    Correct.
    >>> fk.compare(P * L**2 / (E * A), P * L / (E * A))
    Not yet. The power of L is wrong. Check the units.
    >>> assert fk.compare(lambda k: k + k, lambda k: 2 * k, tests=[(1,), (2.5,)])
    >>> assert fk.compare(abs(L - fk.x), L - fk.x, ranges={"x": (0, L)})
    >>> assert fk.compare([-0.5, 1], [1, -2], up_to="scale")
    """
    inputs = as_inputs(tests)
    prepared = prepare(key, inputs, rtol, atol, ranges=ranges, up_to=up_to)
    return with_lost_symbols(judge(read(answer, inputs), prepared, inputs)[0])


def with_lost_symbols(verdict: Verdict) -> Verdict:
    """After `P = 7000`, a right formula in P holds no P. The user's variables show that."""
    if not verdict.lacks:
        return verdict
    variables = surroundings.variables()
    lost = [name for name in verdict.lacks if surroundings.is_number(variables.get(name))]
    if not lost:
        return verdict
    fault = "is a number here" if len(lost) == 1 else "are numbers here"
    remedy = f'{", ".join(lost)} = fk.symbols("{" ".join(lost)}")'
    advice = f"{listed(lost)} {fault}. Write {remedy} above your formula."
    return replace(verdict, message=f"{verdict.message} {advice}")


def as_inputs(tests: Any) -> list[tuple[Any, ...]] | None:
    """Each test as a tuple of arguments. Anything else is the one argument."""
    if tests is None:
        return None
    if not isinstance(tests, list | tuple | range) or not tests:
        raise ModelError(f"tests must be a list of tuples of arguments, not {tests!r}.")
    return [each if isinstance(each, tuple) else (each,) for each in tests]


def judge(answer: Answer, key: Key, inputs: Inputs | None = None) -> tuple[Verdict, float]:
    """The verdict, and the share of the entries, parts or tests that are right."""
    verdict, share = _judge(answer, key, inputs or [])
    return verdict if verdict else replace(verdict, read=latex(answer) or verdict.read), share


def _judge(answer: Answer, key: Key, inputs: Inputs) -> tuple[Verdict, float]:
    if answer.form == "blank":
        return NOT_ATTEMPTED, 0
    if answer.form == "unreadable":
        return Verdict("unreadable", answer.text), 0
    if answer.form == "error":
        return Verdict("error", f"It raises {answer.text}"), 0
    if key.form == "work" and answer.form == "formula" and not answer.shape:
        answer = Answer("work", parts=split_work(answer, key.symbols))
    if key.shape and answer.form == "parts":
        answer = with_gaps(answer, key.shape) or answer
    given, wanted = _described(answer), _described(key)
    if given != wanted:
        kind = "size" if answer.form == key.form else "type"
        quoted = answer.form == "text" and answer.text not in ("True", "False")
        advice = " Leave out the quotes." if quoted and key.form == "formula" else ""
        if answer.form == "text" and not quoted:
            given = f"the text or truth value {answer.text}"
        return Verdict(kind, f"The answer is {wanted}, but yours is {given}.{advice}"), 0
    if key.parts:
        return _judge_parts(answer, key, inputs)
    with precisely():
        if key.form == "text":
            right = key.entries[0].holds(text_value(answer), exactly=True)
            return (RIGHT, 1) if right else (Verdict("wrong", "That is not the answer."), 0)
        return _judge_formula(answer, key)


def _judge_formula(answer: Answer, key: Key) -> tuple[Verdict, float]:
    attempt = Attempt(answer, key)
    # The answer may have a piece that the key's own points all miss.
    if not attempt.wrong and key.source and (finer := key.source.refined(answer)):
        attempt = Attempt(answer, finer)
    verdict = diagnose(attempt)
    return verdict, 1 if verdict else attempt.share()


def _judge_parts(answer: Answer, key: Key, inputs: Inputs) -> tuple[Verdict, float]:
    misfit = Verdict("size", f"The answer has the parts {listed(list(key.parts))}.")
    if not set(answer.parts) <= set(key.parts):
        return misfit, 0
    given = dict.fromkeys(key.parts, Answer("blank")) | answer.parts
    verdicts = {name: _judge(given[name], part, [])[0] for name, part in key.parts.items()}
    wrong = [name for name, verdict in verdicts.items() if not verdict]
    share = 1 - len(wrong) / len(verdicts)
    if not wrong:
        return RIGHT, share
    if len(answer.parts) < len(key.parts):
        return misfit, share
    # "Close" would be false of the whole, if another part is far off.
    name = min(wrong, key=lambda name: verdicts[name].kind == "rounding")
    first = verdicts[name] if verdicts[name].attempted else Verdict("wrong", "There is no value.")
    if key.form == "work" and all(each.kind == "sign" for each in verdicts.values()):
        return first, share
    if key.form == "calls":
        arguments = shorten(", ".join(map(_written, inputs[int(name) - 1])), 120)
        passed = f"Your function passes {len(verdicts) - len(wrong)} of {len(verdicts)} tests."
        place = f"{passed} Called with ({arguments})"
    elif key.form == "work":
        place = f"In the {name} virtual work"
    else:
        place = f"In part {name}" if key.form == "parts" else f"For {name}"
    message = f"{place}: {first.message[0].lower()}{first.message[1:]}"
    if key.form == "work":
        advice = "fk.virtual_work turns decimals into fractions, so write sp.Rational(1, 3)."
        message = message.replace("Decimals may round.", advice)
    return replace(first, message=message, read=latex(given[name])), share


def _written(argument: Any) -> str:
    return repr(argument.tolist() if isinstance(argument, np.ndarray | np.generic) else argument)


def _described(value: Answer | Key) -> str:
    if value.form == "formula":
        return _sized(value.shape)
    if value.form == "parts":
        return f"a sequence of {len(value.parts)} parts"
    words = {"text": "text", "named": "a dict", "calls": "a function", "work": "a virtual work"}
    return words[value.form]


def _sized(shape: Sequence[int]) -> str:
    if len(shape) == 2:
        return f"a {shape[0]}×{shape[1]} matrix"
    return f"a vector of {shape[0]} entries" if shape else "one number or formula"
