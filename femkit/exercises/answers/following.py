"""Follow-through marking: a student's own earlier answer, in the form that a key function takes."""

import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import sympy as sp

from femkit.exercises.answers.answer import Answer, Refusal
from femkit.exercises.answers.evaluating import Point, evaluate, precisely
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.rebuilding import rebuild
from femkit.symbolic.virtual_work import VirtualWork

SECONDS = 10  # for a key function to work from a student's answer
_POINTS = [Point(seed, 0.35) for seed in range(3)]


class TooSlow(BaseException):
    """Not an `Exception`, which sympy or the key function might catch."""


def in_place_of(key: Any, answer: Answer, known: Mapping[str, Any]) -> Any:
    """The answer as an object of the key's type. A `Refusal` says why it is degenerate."""
    right = read(key)
    if (answer.form, answer.shape, set(answer.parts)) != (
        right.form,
        right.shape,
        set(right.parts),
    ):
        raise Refusal("is incomplete or has the wrong shape")
    if right.form == "text":
        return answer.text == "True" if isinstance(key, bool | np.bool_) else answer.text
    if right.form == "named":
        names = zip(key, right.parts, strict=True)
        return {name: in_place_of(key[name], answer.parts[text], known) for name, text in names}
    if right.form == "parts":
        pairs = zip(key, answer.parts.values(), strict=True)
        parts = [in_place_of(part, own, known) for part, own in pairs]
        return tuple(parts) if isinstance(key, tuple) else parts
    _require_substance(answer, right)
    return _shaped_like(key, iter(rebuild(answer, {**known, **_symbols(key)})))


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Raise `TooSlow` after this much work. Signals would not reach a thread."""
    end, tracer = time.thread_time() + seconds, sys.gettrace()

    def watch(*_: Any) -> None:
        if time.thread_time() > end:
            raise TooSlow

    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(tracer)


def _require_substance(answer: Answer, right: Answer) -> None:
    """Zero, or a singular matrix, would make the next exercise a matter of copying."""
    own, needed = _rank(answer), _rank(right)
    if own < needed:
        raise Refusal("is singular" if own else "is zero, or has no value")


def _rank(formula: Answer) -> int:
    with precisely():
        tables = [np.array([float(v) for v in evaluate(formula, point)]) for point in _POINTS]
    rows = formula.shape[0] if len(formula.shape) == 2 else 1
    ranks = [0]
    for table in tables:
        if np.isfinite(table).all():
            matrix = table.reshape(rows, -1)
            for axis in (0, 1):  # so that the units do not matter
                matrix = matrix / np.abs(matrix).max(axis, keepdims=True).clip(1e-300)
            ranks.append(int(np.linalg.matrix_rank(matrix, 1e-10)))
    return max(ranks)


def _symbols(key: Any) -> dict[str, Any]:
    if isinstance(key, list | tuple):
        return {name: symbol for each in key for name, symbol in _symbols(each).items()}
    free = getattr(getattr(key, "expression", key), "free_symbols", ())
    return {symbol.name: symbol for symbol in free}


def _shaped_like(key: Any, entries: Iterator[Any]) -> Any:
    if isinstance(key, list | tuple):
        items = [_shaped_like(each, entries) for each in key]
        return tuple(items) if isinstance(key, tuple) else items
    if isinstance(key, VirtualWork):
        return VirtualWork(next(entries), key.unknowns)
    if isinstance(key, sp.MatrixBase):
        return type(key)(*key.shape, [next(entries) for _ in key])
    if hasattr(key, "toarray"):
        return type(key)(_shaped_like(key.toarray(), entries))
    if isinstance(key, np.ndarray):
        return np.array(_shaped_like(key.tolist(), entries))
    entry = next(entries)
    if isinstance(key, sp.Basic) or not entry.is_number:
        return entry
    return (
        int(entry) if isinstance(key, int | np.integer) and float(entry) % 1 == 0 else float(entry)
    )
