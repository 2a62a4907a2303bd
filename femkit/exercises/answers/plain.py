"""Answers as JSON, for the way from a student's process to the grader's."""

import dataclasses
import math
from typing import Any

from femkit.exercises.answers.answer import (
    MAX_NESTING,
    OPERATIONS,
    Answer,
    Budget,
    Refusal,
    Step,
    shorten,
)
from femkit.exercises.answers.reading import Inputs, read

VERSION = 1
_LEAF_TYPES = {"symbol": [str], "fraction": [int, int], "decimal": [float]}


def encode(answer: Any, test_inputs: Inputs | None = None) -> dict[str, Any]:
    """Any answer as plain data of bounded size. A function is called on the `test_inputs`.

    >>> import femkit as fk
    >>> encode(fk.symbols("L") / 2)["steps"]
    [['fraction', 1, 2], ['symbol', 'L'], ['mul', 0, 1]]
    """
    return {"version": VERSION} | _plain(read(answer, test_inputs))


def decode(data: Any) -> Answer:
    """What `fk.compare` and `Exercise.mark` take in place of the answer itself.

    The data is not trusted. If it is malformed or too large, the result is marked as unreadable.

    >>> import femkit as fk
    >>> L = fk.symbols("L")
    >>> fk.compare(decode(encode(L / 2)), L / 2)
    Correct.
    """
    try:
        _require(data["version"] == VERSION)
        return _answer(data, Budget(), MAX_NESTING)
    except Refusal as refusal:
        return Answer("unreadable", str(refusal))
    except (AttributeError, LookupError, TypeError, ValueError):
        return Answer("unreadable", "Your answer did not arrive in a form that can be read.")


def _plain(answer: Answer) -> dict[str, Any]:
    fields = {
        "form": answer.form,
        "text": answer.text,
        "shape": list(answer.shape),
        "steps": [list(step) for step in answer.steps],
        "entries": list(answer.entries),
        "parts": [[name, _plain(part)] for name, part in answer.parts.items()],
    }
    return {name: value for name, value in fields.items() if value}


def _answer(data: Any, budget: Budget, nesting: int) -> Answer:
    budget.spend(1)
    answer = Answer(data["form"])
    if answer.form in ("blank", "text", "error", "unreadable"):
        _require(isinstance(data.get("text", ""), str))
        return dataclasses.replace(answer, text=shorten(data.get("text", "")))
    if answer.form in ("parts", "named", "calls"):
        _require(nesting > 0 and data["parts"])
        parts = {shorten(k, 60): _answer(v, budget, nesting - 1) for k, v in data["parts"]}
        return dataclasses.replace(answer, parts=parts)
    _require(answer.form == "formula")
    budget.spend(len(data["entries"]) - 1)
    steps = tuple(_step(step, position, budget) for position, step in enumerate(data["steps"]))
    shape, entries = tuple(data.get("shape", ())), tuple(data["entries"])
    _require(len(shape) <= 2 and all(type(size) is int and size > 1 for size in shape))
    _require(math.prod(shape) == len(entries) and _positions(entries, len(steps)))
    return dataclasses.replace(answer, shape=shape, steps=steps, entries=entries)


def _step(data: Any, position: int, budget: Budget) -> Step:
    operation, *arguments = data
    if operation in _LEAF_TYPES:
        _require([type(each) for each in arguments] == _LEAF_TYPES[operation])
        _require(operation != "fraction" or arguments[1] > 0)
        _require(operation != "decimal" or math.isfinite(arguments[0]))
        arguments = [shorten(each, 60) if type(each) is str else each for each in arguments]
    else:
        _require(operation in OPERATIONS and _positions(arguments, position))
    budget.spend_on((operation, *arguments))
    return operation, *arguments


def _positions(values: Any, end: int) -> bool:
    return all(type(each) is int and 0 <= each < end for each in values)


def _require(condition: Any) -> None:
    if not condition:
        raise ValueError
