"""Controls for the symbols of a model, which then needs no function to build it."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.pretty.pretty_symbology import greek_unicode

from femkit.display.draw.vectors import direction
from femkit.display.explore.controls import is_plain, symbol_control
from femkit.errors import ModelError, listed, suggestion, warn
from femkit.model.model import Model, problem_of
from femkit.names import by_name, time
from femkit.problem.problem import Problem
from femkit.symbolic.values import substituted

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_STEADY = "Each time is solved as a steady state, with no inertia and no stored heat."


def symbols_of(model: Model) -> dict[str, sp.Symbol]:
    return dict(sorted(by_name(problem_of(model).symbols()).items()))


def bound(model: Model, given: dict[str, Any]) -> tuple[Callable[..., Model], dict[str, Any]]:
    """A function that puts numbers into the model as it is now, and a control for each argument."""
    formulas = {key: value for key, value in given.items() if getattr(value, "free_symbols", None)}
    given = {key: value for key, value in given.items() if key not in formulas}
    symbols = symbols_of(model)
    for _ in formulas:  # one may hold the symbol of another
        model = model.subs({symbols[_meant(key, symbols)]: formulas[key] for key in formulas})
    symbols = symbols_of(model)
    names = {key: _meant(key, symbols) for key in given}
    _check_names(names, symbols)
    plain = {names[key]: value for key, value in given.items() if is_plain(value)}
    for name, value in plain.items():
        _check_values(name, value, symbols[name])
    fixed, controls = model.subs(plain), {}
    for key, value in given.items():
        if not is_plain(value):
            if isinstance(value, tuple):  # such as (0, L), where L is fixed
                value = tuple(substituted(each, plain) for each in value)
            _check_values(key, value, symbols[names[key]])
            controls[key] = symbol_control(key, value, whole=bool(symbols[names[key]].is_integer))
            controls[key].description = _written(names[key])

    def in_numbers(setting: dict[str, Any]) -> dict[str, Any]:
        return {names[key]: 1 * value for key, value in setting.items()}  # True is 1

    start = in_numbers({key: control.value for key, control in controls.items()})
    meant = _folds(problem_of(fixed), start)  # as in a bolt inside its sleeve

    def build(**setting: Any) -> Model:
        if time in symbols.values():
            print(_STEADY)
        if folds := _folds(problem_of(fixed), in_numbers(setting)) - meant:
            nodes = listed(sorted(f"node {each!r}" for each in folds))
            warn(f"With these values, members lie on top of each other where they meet at {nodes}.")
        return fixed.subs(in_numbers(setting))

    return build, controls


def _folds(problem: Problem, values: dict[str, Any]) -> set[Any]:
    """The nodes that two members leave in one direction, as when a node has slid past the next."""
    cells = [each for part in problem.parts for each in part.cells]
    lines = [np.atleast_2d(nodes)[:, [0, -1]] for shape, nodes in cells if "line" in shape]
    if not lines or problem.nodes.points.dtype != object:
        return set()
    pairs, points = np.vstack(lines), problem.nodes.subs(values).points.astype(float)
    near, far = np.vstack([pairs, pairs[:, ::-1]]).T
    ways = np.column_stack([near, direction(points[far] - points[near]).round(9)])
    distinct, counts = np.unique(ways, axis=0, return_counts=True)
    return {problem.nodes.labels[int(node)] for node in distinct[counts > 1, 0]}


def _written(name: str) -> str:
    """As a formula shows it: α₁ for alpha_1."""
    name = re.sub(r"[\\{}]|_$", "", name)
    name = re.sub("[A-Za-z]+", lambda word: greek_unicode.get(word[0], word[0]), name)
    return re.sub(r"_?(\d+)$", lambda index: index[1].translate(_LOWERED), name)


def _meant(key: str, names: Collection[str]) -> str:
    """Python changes µ and ℓ in a keyword, and allows neither lambda nor \\alpha as one."""

    def spelt(name: str) -> str:
        return unicodedata.normalize("NFKC", _written(name))

    alike = [key] if key in names else [name for name in names if spelt(name) == spelt(key)]
    if len(alike) != 1:
        raise ModelError(
            f"The model has no symbol {key}.{suggestion(key, names)} "
            f"Its symbols are {listed(list(names), 30)}."
        )
    return alike[0]


def _check_names(names: dict[str, str], symbols: dict[str, sp.Symbol]) -> None:
    for name in symbols:
        if len(keys := [key for key in names if names[key] == name]) > 1:
            raise ModelError(f"{listed(keys)} are the same symbol. Give it once.")
    missing = [name for name in symbols if name not in names.values()]
    if any(symbols[name] == time for name in missing):
        raise ModelError(
            "This model holds fk.time. To follow it in time, explore a function that returns "
            "model.subs(...).transient(until, dt). A slider such as time=(0, 2) shows the steady "
            "state at each instant."
        )
    if missing:
        key = re.sub(r"\W", "", missing[0]).replace("lambda", "lambda_")
        raise ModelError(
            f"The picture needs a value for {listed(missing, 30)}. Give a number, as in {key}=2, "
            f"or a range for a slider, as in {key}=(1, 3)."
        )


def _check_values(key: str, given: Any, symbol: sp.Symbol) -> None:
    values = given.values() if isinstance(given, Mapping) else [given] if is_plain(given) else given
    for value in [] if isinstance(given, bool) else values:
        if value is None and isinstance(given, tuple):  # a step that is left to us
            continue
        if not (isinstance(value, int | float | np.number) or getattr(value, "is_number", False)):
            raise ModelError(f"The symbol {key} takes numbers, and {value!r} is not one.")
        if symbol.is_integer and value % 1:  # sympy may have dropped sin(nπ) already
            raise ModelError(f"The symbol {key} was made an integer, so it cannot be {value}.")
