"""An exercise with its key: the author's side."""

import copy
import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from femkit.errors import ModelError, listed
from femkit.exercises.answers.answer import Answer, Refusal
from femkit.exercises.answers.comparing import as_inputs, judge
from femkit.exercises.answers.domain import checked_ranges
from femkit.exercises.answers.following import SECONDS, TooSlow, deadline, in_place_of
from femkit.exercises.answers.key import Key
from femkit.exercises.answers.preparing import ZeroKey, prepare
from femkit.exercises.answers.reading import Inputs, read
from femkit.exercises.answers.surroundings import shown
from femkit.exercises.answers.verdict import FOLLOWS, Verdict
from femkit.exercises.sheets.figures import show
from femkit.exercises.sheets.listing import listing
from femkit.exercises.sheets.markdown import typeset_data, typeset_key, typeset_ranges
from femkit.exercises.sheets.question import Marking, Note, Question
from femkit.exercises.sheets.working import parts_of, solution_note
from femkit.notation.page import Page

_FREEDOM = {"sign": "Either sign is right.", "scale": "Any multiple other than zero is right."}


@dataclass(repr=False, eq=False, kw_only=True)
class Exercise(Question):
    """What `Sheet.exercise` makes of a function. It shows its statement in a notebook.

    >>> import femkit as fk
    >>> sheet = fk.Sheet("week1")
    >>> @sheet.exercise(given={"k": [40, 50]}, hints=["The stiffnesses add."])
    ... def parallel(k):
    ...     '''Find the stiffness of two springs $k$ side by side.'''
    ...     return 2 * k
    >>> parallel.mark(2 * parallel.data("s001")["k"], "s001").score
    1.0
    >>> parallel.check(...).attempted
    False
    >>> parallel.hint()
    **Hint.** The stiffnesses add.
    """

    earlier: Sequence["Exercise"] = field(default_factory=list)
    function: Callable[..., Any]
    text: str
    points: float
    unit: str
    rtol: float | None
    atol: float
    tests: Any
    hidden_tests: Any
    mistakes: Any
    credit: dict[str, float]
    worked: Any
    figure: Callable[..., Any] | None
    alt: str | Callable[..., str]
    starter: str | None
    ranges: Any
    up_to: str | None
    _markings: dict[tuple[int, bool], Marking] = field(default_factory=dict, init=False)

    @property
    def arguments(self) -> list[str]:
        """The arguments of the function that the student writes."""
        parameters = inspect.signature(self.function).parameters
        supplied = {*self.given, *self.follows}
        return [name for name in parameters if name not in supplied]

    @property
    def margins(self) -> list[str]:
        """The tolerances that were given, as a reader is told them."""
        absolute = [f"{self.atol:g} {self.unit}".rstrip()] if self.atol else []
        return absolute + ([f"{100 * self.rtol:g}%"] if self.rtol else [])

    @property
    def task(self) -> str:
        """The part of the statement that is the same for everybody."""
        demands = [f"in {self.unit}"] if self.unit else []
        if self.tests is None and self.margins:
            larger = ", whichever is larger" if len(self.margins) > 1 else ""
            demands.append(f"to within {' or '.join(self.margins)}{larger}")
        notes = [f"Give the answer {', '.join(demands)}."] if demands else []
        if self.ranges and not callable(self.ranges):  # a function's ranges differ by student
            notes.append(
                f"Your answer must hold for {typeset_ranges(checked_ranges(self.ranges))}."
            )
        if self.up_to:
            notes.append(_FREEDOM[self.up_to])
        return f"{self.text}\n\n{' '.join(notes)}" if notes else self.text

    def statement(self, student: Any = "") -> str:
        """The statement in Markdown, with the student's data."""
        return self.stated(self.data(student))

    def stated(self, data: dict[str, Any]) -> str:
        return f"{self.task}\n\nData: {typeset_data(data, self.units)}." if data else self.task

    def test_inputs(self, student: Any = "") -> list[tuple[Any, ...]] | None:
        """The arguments that a function is called on; None if the answer is no function."""
        return self._inputs(self.data(student), hidden=True)

    def mark(
        self, answer: Any, student: Any = "", *, earlier: Mapping[str, Any] | None = None
    ) -> Verdict:
        """The verdict on a student's answer, with any partial credit as its score.

        `earlier` holds their other answers by name, for an exercise that follows some of those.
        """
        variant = self.variant(student)
        verdict, share = self._kept_marking(variant).verdict(answer)
        if verdict.kind == "rounding" and self.tests is None:
            # At the very edge of the tolerance, the sample points decide. The self-check's count.
            verdict = self._kept_marking(variant, public=True).verdict(answer)[0] or verdict
        if verdict or not verdict.attempted:
            return verdict
        score = max(self.credit.get(verdict.kind, 0.0), self.credit.get("parts", 0.0) * share)
        verdict = replace(verdict, score=float(score))
        answers = {each: read((earlier or {}).get(each.name)) for each in self.earlier}
        slips = {
            each: own
            for each, own in answers.items()
            if own.form != "blank" and not each.mark(own, student)
        }
        return self._follow_through(verdict, answer, variant, slips) if slips else verdict

    def _follow_through(
        self, verdict: Verdict, answer: Any, variant: int, slips: dict["Exercise", Answer]
    ) -> Verdict:
        """Work the key out again from the student's own wrong answers."""
        data, inputs = self.variant_data(variant), self._kept_marking(variant).inputs
        titles = listed([f"“{each.title}”" for each in slips])
        source = f"your answer{'s' if len(slips) > 1 else ''} to {titles}"
        in_sheet = getattr(self.function, "__globals__", {}).values()
        known = {each.name: each for each in in_sheet if isinstance(each, sp.Symbol)}
        try:
            with deadline(SECONDS):
                own = {each.name: each.key(data) for each in self.earlier}
                for each, slip in slips.items():
                    own[each.name] = in_place_of(own[each.name], slip, known)
                key = self.prepare(data | own, inputs)
        except (Exception, TooSlow) as error:  # the key function was written for right answers
            why = error if isinstance(error, Refusal) else "gives no result here"
            note = f"No marks can follow from {source}: {'one' if len(slips) > 1 else 'it'} {why}."
            return replace(verdict, message=f"{verdict.message} {note}")
        if not judge(read(answer, inputs), key, inputs)[0]:
            return verdict
        score = max(verdict.score, float(self.credit.get(FOLLOWS, 1)))
        cost = "costs no marks here" if score == 1 else "is the only fault here"
        message = f"This follows rightly from {source}. The slip there {cost}."
        return replace(verdict, kind=FOLLOWS, message=message, score=score)

    def verdict(self, answer: Any) -> Verdict:
        return self.mark(answer)

    def solution(self) -> Note:
        """The worked solution and the answer.

        >>> import femkit as fk
        >>> sheet = fk.Sheet("week1")
        >>> @sheet.exercise(solution="Add them.")
        ... def parallel():
        ...     "Two springs $k$ act side by side. Find their stiffness."
        ...     return 2 * fk.symbols("k")
        >>> print(sheet.parallel.solution())
        **Solution.** Add them.
        <BLANKLINE>
        **Answer:** $\\displaystyle 2 k$
        """
        return shown(solution_note(self.working(self.given), self.answer(self.given)))

    def working(self, data: dict[str, Any]) -> list[str | Page]:
        """The worked solution for these data: texts in Markdown, and pages of steps."""
        with self.naming(data, "solution"):
            return parts_of(self._with_data(self.worked, copy.deepcopy(data)))

    def answer(self, data: dict[str, Any]) -> str:
        """The key for these data in Markdown: a value with its unit, or a function's listing."""
        if self.tests is not None:
            return f"```python\n{listing(self.function, self.arguments, data)}\n```"
        with self.naming(data, "answer"):
            return f"{typeset_key(self.key(copy.deepcopy(data)))} {self.unit}".rstrip()

    def figure_data(self, data: dict[str, Any]) -> dict[str, Any]:
        """Those of the data that the figure takes."""
        return {name: data[name] for name in needed_by(self.figure)}

    def alt_text(self, data: dict[str, Any]) -> str:
        """What the figure shows for these data, on one line."""
        with self.naming(data, "alt"):
            values = {name: data[name] for name in needed_by(self.alt)}
            text = self.alt(**values) if callable(self.alt) else self.alt
            if not isinstance(text, str):
                raise ModelError(f"Its alt must return text, not {text!r}.")
        return " ".join(text.split())

    @contextmanager
    def naming(self, data: dict[str, Any], option: str) -> Iterator[None]:
        """Tell the author which exercise fails, in which option, and for which data."""
        try:
            yield
        except Exception as error:
            values = ", ".join(f"{name} = {value}" for name, value in data.items())
            fault = f"The {option} of exercise {self.name} fails{values and ' for '}{values}"
            raise ModelError(f"{fault}: {cause_of(error)}") from error

    def key(self, data: dict[str, Any]) -> Any:
        if self.tests is None:
            return self._with_data(self.function, data)
        return lambda *values: self._with_data(
            self.function, data | dict(zip(self.arguments, values, strict=True))
        )

    def wrong_answers(self, data: dict[str, Any]) -> dict[str, Any]:
        mistakes = self._option("mistakes", data) or {}
        if not isinstance(mistakes, dict) or not all(isinstance(each, str) for each in mistakes):
            raise ModelError('mistakes must be a dict of the form {"message": wrong_answer}.')
        return mistakes

    def marking(self, variant: int, public: bool = False) -> Marking:
        """The keys of a variant. Public ones have other sample points, and no hidden tests."""
        data, seed = self.variant_data(variant), int(public)
        try:
            inputs = self._inputs(data, hidden=not public)
            key, wrong = self.prepare(data, inputs, seed=seed), self.wrong_answers(data)
            mistakes = [(m, self._mistake(m, v, data, inputs, seed)) for m, v in wrong.items()]
            return Marking(key, mistakes, inputs, wrong)
        except Exception as error:
            raise ModelError(f"{self.case(variant)}: {cause_of(error)}") from error

    def prepare(self, data: dict[str, Any], inputs: Inputs | None, **changes: Any) -> Key:
        """The key for these data, with the exercise's options or some changes to them."""
        return prepare(self.key(data), inputs, **self._options(data) | changes)

    def case(self, variant: int) -> str:
        """How a message to the author names a variant."""
        data = self.variant_data(variant).items()
        return f"Exercise {self.name}{''.join(f', {name} = {value}' for name, value in data)}"

    def _kept_marking(self, variant: int, public: bool = False) -> Marking:
        if (variant, public) not in self._markings:
            self._markings[variant, public] = self.marking(variant, public)
        return self._markings[variant, public]

    def _mistake(
        self, message: str, value: Any, data: dict[str, Any], inputs: Inputs | None, seed: int
    ) -> Key:
        options = self._options(data)
        try:
            return prepare(value, inputs, seed=seed, **options)
        except ZeroKey:
            options["up_to"] = None
            return prepare(value, inputs, seed=seed, **options)
        except ModelError as error:  # `prepare` takes whatever it gets for the key
            told = re.sub(r"(?<=[Tt]he )key\b", lambda _: f"known mistake “{message}”", str(error))
            raise ModelError(told) from error

    def _options(self, data: dict[str, Any]) -> dict[str, Any]:
        given = self._option("ranges", data)
        ranges = {
            name: tuple(_with_numbers(end, data) for end in ends)
            for name, ends in checked_ranges({} if given is None else given).items()
        }
        return {"rtol": self.rtol, "atol": self.atol, "ranges": ranges, "up_to": self.up_to}

    def _inputs(self, data: dict[str, Any], hidden: bool) -> list[tuple[Any, ...]] | None:
        visible = as_inputs(self._option("tests", data))
        more = as_inputs(self._option("hidden_tests", data)) if hidden else None
        for test in [*(visible or []), *(more or [])]:
            if len(test) != len(self.arguments):
                raise ModelError(
                    f"Each test must be a tuple of ({', '.join(self.arguments)}), but one has "
                    f"{len(test)} value{'' if len(test) == 1 else 's'}."
                )
        return visible and visible + (more or [])

    def _option(self, name: str, data: dict[str, Any]) -> Any:
        try:
            return self._with_data(getattr(self, name), data)
        except Exception as error:
            raise ModelError(f"The function given as {name} fails: {cause_of(error)}") from error

    def _with_data(self, value: Any, data: dict[str, Any]) -> Any:
        """A value itself, or a function's result on the data and the earlier keys that it names."""
        if not callable(value):
            return value
        wanted = inspect.signature(value).parameters
        arguments = {
            each.name: each.key(data)
            for each in self.earlier
            if each.name in wanted and each.name not in data
        }
        arguments |= {name: each for name, each in data.items() if name in wanted}
        for name in set(self.follows) & set(arguments):  # the function may assemble into it
            arguments[name] = copy.deepcopy(arguments[name])
        return value(**arguments)

    def __repr__(self) -> str:
        return f"**{self.title}.** {self.statement()}"

    def _ipython_display_(self) -> None:
        if self.figure is None:
            return show(repr(self), None)
        from femkit.exercises.sheets.picturing import picture  # matplotlib is slow to load

        return show(repr(self), picture(self, self.given, dpi=192))  # sharp on a projector


def cause_of(error: BaseException) -> str:
    """femkit's own messages need no class before them."""
    return str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"


def needed_by(function: Any) -> list[str]:
    """The arguments that have no default. A figure keeps its defaults, whatever the data are."""
    if not callable(function):
        return []
    return [
        name
        for name, each in inspect.signature(function).parameters.items()
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def _with_numbers(end: Any, data: dict[str, Any]) -> Any:
    """The range (0, L) ends at the student's own L, if that is one of the data."""
    return end.xreplace({s: sp.sympify(data[s.name]) for s in end.free_symbols if s.name in data})
