"""A sheet of exercises, written as plain functions."""

import inspect
import keyword
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from femkit.errors import ModelError, choose, suggestion
from femkit.exercises.answers.domain import domain_of
from femkit.exercises.answers.preparing import check_up_to
from femkit.exercises.answers.verdict import FOLLOWS, MISTAKES
from femkit.exercises.sheets.exercise import Exercise, needed_by
from femkit.exercises.sheets.markdown import typeset_unit
from femkit.exercises.sheets.question import Collection, Question, lineage_of
from femkit.exercises.sheets.variants import MAX_COMBINED
from femkit.exercises.sheets.working import parts_of, prose
from femkit.notation.page import Page

# Names that a released notebook needs, and the other columns of grades.csv.
_VARIABLES = ("student", "homework", "Homework", "fk", "np", "sp", "globals")
_RESERVED = (*_VARIABLES, "start", "summary", "file", "status", "total")


class Sheet(Collection[Exercise]):
    """A set of exercises. `name` is the name of the released notebook.

    >>> import femkit as fk
    >>> sheet = fk.Sheet("week3", title="Bars")
    >>> @sheet.exercise(points=2)
    ... def stiffness():
    ...     '''Find the axial stiffness of a bar from $E$, $A$ and $L$.'''
    ...     E, A, L = fk.symbols("E A L")
    ...     return E * A / L
    >>> E, A = fk.symbols("E A")
    >>> sheet.stiffness.check(E * A)
    Not yet. Your answer should depend on L.
    """

    def __init__(self, name: str, title: str = "", introduction: str = "") -> None:
        if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name):
            raise ModelError(
                f"The name of a sheet becomes a file name, so {name!r} will not do. "
                'Use letters, digits, "-" and "_", as in "week3".'
            )
        self.name = name
        self.title = title or name
        self.introduction = prose(introduction, "The introduction")
        self.exercises = []

    def exercise(
        self,
        function: Callable[..., Any] | None = None,
        /,
        *,
        points: float = 1,
        title: str = "",
        given: Mapping[str, Iterable[Any]] | None = None,
        given_units: Mapping[str, str] | None = None,
        unit: str = "",
        rtol: float | None = None,
        atol: float = 0,
        tests: Any = None,
        hidden_tests: Any = None,
        hints: Iterable[str] = (),
        solution: str | Page | Sequence[str | Page] | Callable[..., Any] = "",
        mistakes: Mapping[str, Any] | Callable[..., Mapping[str, Any]] | None = None,
        partial_credit: bool | Mapping[str, float] = False,
        figure: Callable[..., Any] | None = None,
        alt: str | Callable[..., str] = "",
        starter: str | None = None,
        ranges: Mapping[Any, Any] | Callable[..., Mapping[Any, Any]] | None = None,
        up_to: str | None = None,
        follows: Iterable[str] = (),
    ) -> Any:
        """Add a function as an exercise: its docstring is the statement and its result the key.

        `given` lists the choices for each student's data, which the function takes as arguments.
        With `tests`, a list of tuples of arguments, the student writes the function itself.
        `mistakes` maps a message to the wrong answer that earns it. `solution` is a text,
        `fk.steps(...)` or a list of those. `figure` returns a model, or matplotlib axes, and `alt`
        describes it. `tests`, `hidden_tests`, `mistakes`, `solution`, `figure` and `alt` may be
        functions of the data. `partial_credit` is True for the share of entries or tests that are
        right, or maps a kind of mistake to a score. `starter` is the code above the answer in a
        released notebook. `ranges` and `up_to` are as in `fk.compare`. `follows` names earlier
        exercises, whose answers the function takes as arguments.

        >>> import femkit as fk
        >>> sheet = fk.Sheet("week3")
        >>> @sheet.exercise(tests=[(2, 3), (5, 5)], partial_credit=True)
        ... def in_series(k1, k2):
        ...     '''Return the stiffness of two springs in series.'''
        ...     return k1 * k2 / (k1 + k2)
        >>> sheet.in_series.check(lambda k1, k2: k1 / 2).score
        0.5
        """

        def add(function: Callable[..., Any]) -> Exercise:
            name = getattr(function, "__name__", repr(function))
            try:
                heading = title or name.replace("_", " ").capitalize()
                texts = [hints] if isinstance(hints, str) else hints
                earlier = self._earlier(follows)
                choices = {key: _choices(key, each) for key, each in (given or {}).items()}
                units = {key: unit for each in earlier for key, unit in each.units.items()}
                exercise = Exercise(
                    sheet_name=self.name,
                    name=self._free(name),
                    function=function,
                    title=heading,
                    text=prose(function.__doc__ or "", "Its statement"),
                    points=points,
                    choices=_own_choices(choices, earlier),
                    units=units | dict(given_units or {}),
                    earlier=earlier,
                    unit=typeset_unit(str(unit or "")),
                    rtol=rtol,
                    atol=atol,
                    tests=tests,
                    hidden_tests=hidden_tests,
                    hints=[prose(each, "A hint") for each in texts],
                    worked=solution if callable(solution) else _working(solution),
                    mistakes=mistakes,
                    credit=_credit(partial_credit),
                    figure=figure,
                    alt=alt or f"A sketch for the exercise “{heading}”",
                    starter=starter if starter is None else inspect.cleandoc(starter),
                    ranges=ranges,
                    up_to=up_to,
                )
                _validate(exercise)
            except ModelError as error:
                raise ModelError(f"Exercise {name}: {error}") from None
            self.exercises.append(exercise)
            return exercise

        return add if function is None else add(function)

    def _earlier(self, follows: Any) -> list[Exercise]:
        several = follows if isinstance(follows, list | tuple) else [follows]
        names = [each.name if isinstance(each, Exercise) else each for each in several]
        exercises = {each.name: each for each in self.exercises}
        for name in names:
            if not isinstance(name, str) or name not in exercises:
                near = suggestion(str(name), exercises)
                raise ModelError(f"It follows {name!r}, which is no exercise above it.{near}")
            if exercises[name].tests is not None:
                raise ModelError(
                    f"It cannot follow {name}, whose answer is a function: grading knows that "
                    "only by its results on the tests. Ask for a value there."
                )
        return [exercises[name] for name in dict.fromkeys(names)]

    def _free(self, name: str) -> str:
        if not name.isidentifier() or keyword.iskeyword(name) or name.startswith("_"):
            raise ModelError("Write it with def, under a name that begins with a letter.")
        if name in _RESERVED or hasattr(self, name):
            raise ModelError("That name is taken. Choose another.")
        return name


def _working(solution: Any) -> list[str | Page]:
    parts = parts_of(solution)
    for text in solution if isinstance(solution, list | tuple) else [solution]:
        if not isinstance(text, Page):
            prose(text, "Its solution")
    return parts


def _choices(name: str, values: Any) -> list[Any]:
    if not str(name).isidentifier() or keyword.iskeyword(name) or name in _VARIABLES:
        raise ModelError(f"{name!r} cannot be a variable in the notebook. Choose another name.")
    ordered = isinstance(values, list | tuple | range | np.ndarray)
    if not ordered or not len(values):
        raise ModelError(f"Give {name} a list of values to choose from, not {values!r}.")
    return values.tolist() if hasattr(values, "tolist") else list(values)


def _own_choices(choices: dict[str, list[Any]], earlier: list[Exercise]) -> dict[str, list[Any]]:
    """Without those that it shares with the exercises that it follows."""
    owners: dict[str, Question] = {}
    for each in lineage_of(earlier):
        for name, values in each.choices.items():
            if name in owners:
                raise ModelError(
                    f"It follows {owners[name].name} and {each.name}, which each deal their own "
                    f"{name}. Rename one {name}."
                )
            if repr(choices.get(name, values)) != repr(values):
                raise ModelError(
                    f"It follows {each.name}, so it has the same {name}. Leave that out of given."
                )
            owners[name] = each
    return {name: values for name, values in choices.items() if name not in owners}


def _credit(choice: Any) -> dict[str, float]:
    if isinstance(choice, bool):
        return {"parts": 1.0} if choice else {}
    if not isinstance(choice, Mapping):
        raise ModelError('partial_credit must be True or a dict such as {"sign": 0.5}.')
    for kind, score in choice.items():
        if not re.fullmatch(r"known mistake [1-9]\d*", str(kind)):
            choose(kind, (*MISTAKES, FOLLOWS, "parts", "known mistake 1"), "a kind of mistake")
        if not isinstance(score, int | float) or not 0 <= score <= 1:
            raise ModelError(f"The credit for {kind!r} must be from 0 to 1, not {score!r}.")
    return dict(choice)


def _validate_figure(exercise: Exercise) -> None:
    if exercise.figure is not None and not callable(exercise.figure):
        raise ModelError("figure must be a function that returns a model or matplotlib axes.")
    if not isinstance(exercise.alt, str) and not callable(exercise.alt):
        raise ModelError(f"alt must be text or a function of the data, not {exercise.alt!r}.")
    for option, function in (("figure", exercise.figure), ("alt", exercise.alt)):
        for name in needed_by(function):
            if name in exercise.follows:
                raise ModelError(
                    f"Its {option} takes {name}, and so could give that answer away. "
                    "Let it take only the given data."
                )
            if name not in exercise.given:
                raise ModelError(
                    f"Its {option} takes {name}, which is not among its given data."
                    f"{suggestion(name, exercise.given)}"
                )


def _validate(exercise: Exercise) -> None:
    if not exercise.text:
        raise ModelError("Give it a docstring, which is its statement.")
    if not isinstance(exercise.points, int | float) or not 0 <= exercise.points < math.inf:
        raise ModelError(f"points must be a number, 0 or more, not {exercise.points!r}.")
    if exercise.arguments and exercise.tests is None:
        raise ModelError(
            f"Its argument {exercise.arguments[0]} has no value. Put it in given={{...}}, "
            "or give tests=[...] if the student is to write this function."
        )
    if exercise.tests is not None and not exercise.arguments:
        raise ModelError("With tests, its own arguments are those of the student's function.")
    if exercise.hidden_tests is not None and exercise.tests is None:
        raise ModelError("It has hidden_tests, so it needs tests too.")
    _validate_figure(exercise)
    for name in exercise.units:
        choose(name, exercise.given, "one of its given data")
    check_up_to(exercise.up_to)
    if not callable(exercise.ranges):
        domain_of(exercise.ranges)
    for name in exercise.follows:
        if name not in inspect.signature(exercise.function).parameters:
            raise ModelError(f"It follows {name}, so its function must take an argument {name}.")
    if exercise.variants > MAX_COMBINED:
        raise ModelError(
            f"The exercises that it follows have {exercise.variants} combinations of data, and "
            f"a notebook holds {MAX_COMBINED}. Give them fewer choices."
        )
