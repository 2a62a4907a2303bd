"""Turn whatever a student wrote into an `Answer`, without simplifying or evaluating it."""

import copy
import decimal
import math
import numbers
from collections.abc import Callable, Mapping, Sequence, ValuesView
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from femkit.exercises.answers.answer import (
    MAX_NESTING,
    OPERATIONS,
    Answer,
    Budget,
    Refusal,
    Step,
    shorten,
)

Inputs = Sequence[tuple[Any, ...]]
_CONSTANTS = {"Pi": "pi", "Exp1": "e", "ImaginaryUnit": "i"}
_CONSTANTS |= {"BooleanTrue": "true", "BooleanFalse": "false"}
_NOT_FINITE = "Your answer holds infinity or nan. Look for a division by zero."


def read(value: Any, inputs: Inputs | None = None) -> Answer:
    """Never raises. A function is called on each of the `inputs`."""
    if isinstance(value, Answer):
        return value
    budget = Budget()
    if not inputs or not callable(value):
        return _guarded(value, budget)
    results = {str(i): _call(value, arguments, budget) for i, arguments in enumerate(inputs, 1)}
    return _unless_blank(Answer("calls", parts=results))


def _call(function: Callable[..., Any], arguments: tuple[Any, ...], budget: Budget) -> Answer:
    try:
        result = function(*copy.deepcopy(arguments))  # it may change its arguments
    except NotImplementedError:
        return Answer("blank")
    except (Exception, SystemExit) as error:
        try:
            return Answer("error", shorten(f"{type(error).__name__}: {error}"))
        except Exception:
            return Answer("error", shorten(type(error).__name__))
    if result is None:
        return Answer("unreadable", "It returns nothing. End it with return, and not with print.")
    return _guarded(result, budget)


def _guarded(value: Any, budget: Budget) -> Answer:
    try:
        return _read(value, budget, MAX_NESTING - 1)
    except Refusal as refusal:
        return Answer("unreadable", shorten(str(refusal)))
    except RecursionError:
        return Answer("unreadable", "Your answer is nested too deeply to check. Simplify it.")
    except Exception:  # an object of the student's own may fail in any way
        return Answer("unreadable", shorten(f"Your {type(value).__name__} cannot be read."))


def _read(value: Any, budget: Budget, nesting: int) -> Answer:
    budget.spend(1)
    if nesting < 0:
        raise RecursionError
    value = _unwrapped(value, budget)
    if value is None or value is ...:
        return Answer("blank")
    if isinstance(value, str | bool):
        return Answer("text", shorten(str(value))) if str(value).strip() else Answer("blank")
    if isinstance(value, Mapping):
        parts = {shorten(str(k), 60): _read(v, budget, nesting - 1) for k, v in value.items()}
        return _unless_blank(Answer("named", parts=parts))
    if isinstance(value, sp.Eq):
        raise Refusal("Your answer is an equation. Give its right-hand side alone.")
    grid = _grid(value, budget, nesting)
    if grid is None:
        parts = {str(i): _read(each, budget, nesting - 1) for i, each in enumerate(value, 1)}
        return _unless_blank(Answer("parts", parts=parts))
    writer = _Steps(budget)
    entries = tuple(writer.position(each) for each in grid[1])
    return Answer("formula", shape=grid[0], steps=tuple(writer.steps), entries=entries)


def _unless_blank(answer: Answer) -> Answer:
    blank = all(part.form == "blank" for part in answer.parts.values())
    return Answer("blank") if blank else answer


def _unwrapped(value: Any, budget: Budget) -> Any:
    """Arrays and matrices of every make as nested lists, and a virtual work as its expression."""
    if value is sp.true or value is sp.false:
        return bool(value)
    if hasattr(value, "unknowns") and hasattr(value, "expression"):
        return value.expression
    if isinstance(value, range | ValuesView | sp.Tuple):
        budget.spend(len(value))
        return list(value)
    if isinstance(getattr(value, "shape", None), tuple):
        budget.spend(int(math.prod(value.shape)) // 2)  # before a huge array is copied
        for method in ("toarray", "as_explicit", "tolist"):
            value = getattr(value, method)() if hasattr(value, method) else value
    return value


def _grid(value: Any, budget: Budget, nesting: int) -> tuple[tuple[int, ...], list[Any]] | None:
    """The shape and entries of a scalar, a vector or a matrix; rows and columns are vectors."""
    if value is None or value is ... or isinstance(value, str | bool | Mapping):
        return None
    if not isinstance(value, list | tuple):
        return (), [value]
    if nesting < 0:
        raise RecursionError
    budget.spend(len(value))
    shapes, entries = set(), []
    for each in value:
        row = _grid(_unwrapped(each, budget), budget, nesting - 1)
        if row is None:
            return None
        shapes.add(row[0])
        entries += row[1]
    if len(shapes) != 1:
        return None
    shape = tuple(size for size in (len(value), *shapes.pop()) if size > 1)
    return (shape, entries) if len(shape) <= 2 else None


class _Steps:
    """Writes each distinct subexpression once, so that a much-shared one stays cheap."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.steps: dict[Step, int] = {}
        self.seen: dict[int, tuple[int, Any]] = {}  # holds each object, to keep its id unique

    def position(self, value: Any) -> int:
        if isinstance(value, sp.UnevaluatedExpr):
            value = value.args[0]
        if id(value) not in self.seen:
            step = self._step(value)
            if step not in self.steps:
                self.budget.spend_on(step)
            self.seen[id(value)] = self.steps.setdefault(step, len(self.steps)), value
        return self.seen[id(value)][0]

    def _step(self, value: Any) -> Step:
        if isinstance(value, numbers.Rational):
            return "fraction", int(value.numerator), int(value.denominator)
        if isinstance(value, sp.Float) and value and not 1e-300 < abs(value) < 1e300:
            # sympy writes exp(1000.0*(x - 1)) with a factor that no float can hold.
            power = int(sp.log(abs(value), 10))
            scale = sp.Pow(10, power, evaluate=False)
            return "mul", self.position(float(value / sp.Float(10) ** power)), self.position(scale)
        if isinstance(value, numbers.Complex | decimal.Decimal | sp.Number) or value is sp.zoo:
            number = complex(value)
            if not math.isfinite(abs(number)):
                raise Refusal(_NOT_FINITE)
            if abs(number.imag) > 1e-12 * abs(number.real):
                return self._step(sp.Float(number.real) + sp.I * number.imag)
            return "decimal", number.real
        if isinstance(value, sp.Symbol):
            return "symbol", shorten(value.name, 60)
        if isinstance(value.expr if isinstance(value, sp.Derivative) else value, AppliedUndef):
            return "symbol", shorten(str(value), 60)  # u(x) and its slope vary independently
        if isinstance(value, sp.Integral | sp.Derivative | sp.Sum | sp.Limit | sp.Subs):
            name = type(value).__name__
            raise Refusal(f"Your answer holds an unevaluated {name}. Work it out with .doit().")
        if isinstance(value, sp.SingularityFunction | sp.acot | sp.asec | sp.acsc | sp.sinc):
            target = sp.log if isinstance(value, sp.acot | sp.asec | sp.acsc) else sp.Piecewise
            return self._step(value.rewrite(target, deep=False))
        if isinstance(value, sp.factorial):
            return "gamma", self.position(value.args[0] + 1)
        name = type(value).__name__
        operation = getattr(value, "rel_op", None) or _CONSTANTS.get(name, name.lower())
        if not isinstance(value, sp.Basic) or operation not in OPERATIONS:
            raise Refusal(f"Your answer is or holds a {name}, which cannot be checked here.")
        arguments = sum(map(tuple, value.args), ()) if operation == "piecewise" else value.args
        return operation, *map(self.position, arguments)
