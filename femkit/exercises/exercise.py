"""An exercise with its key: the author's side."""

import ast
import functools
import html
import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from femkit.errors import ModelError
from femkit.exercises.comparing import as_inputs
from femkit.exercises.preparing import prepare
from femkit.exercises.question import Marking, Note, Question
from femkit.exercises.typesetting import typeset_data, typeset_key
from femkit.exercises.variants import variant_data
from femkit.exercises.verdict import Verdict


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
    figure: Callable[[], Any] | None
    alt: str
    starter: str | None
    _markings: dict[int, Marking] = field(default_factory=dict, init=False)

    @property
    def arguments(self) -> list[str]:
        """The arguments of the function that the student writes."""
        parameters = inspect.signature(self.function).parameters
        return [name for name in parameters if name not in self.choices]

    @property
    def task(self) -> str:
        """The part of the statement that is the same for everybody."""
        demands = [f"in {self.unit}"] if self.unit else []
        if self.tests is None and self.atol:
            demands.append(f"to within {self.atol:g} {self.unit}".strip())
        elif self.tests is None and self.rtol:
            demands.append(f"to within {100 * self.rtol:g}%")
        return f"{self.text}\n\nGive the answer {', '.join(demands)}." if demands else self.text

    def statement(self, student: Any = "") -> str:
        """The statement in Markdown, with the student's data."""
        data = typeset_data(self.data(student), self.units)
        return f"{self.task}\n\nData: {data}." if data else self.task

    def test_inputs(self, student: Any = "") -> list[tuple[Any, ...]] | None:
        """The arguments that a function is called on; None if the answer is no function."""
        return self._inputs(self.data(student), hidden=True)

    def mark(self, answer: Any, student: Any = "") -> Verdict:
        """The verdict on a student's answer, with any partial credit as its score."""
        variant = self.variant(student)
        if variant not in self._markings:
            self._markings[variant] = self.marking(variant)
        verdict, share = self._markings[variant].verdict(answer)
        score = max(self.credit.get(verdict.kind, 0.0), self.credit.get("parts", 0.0) * share)
        return verdict if verdict else replace(verdict, score=float(score))

    def check(self, answer: Any) -> Verdict:
        """Whether the answer is right, and if not, what is wrong with it."""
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
        worked = inspect.cleandoc(_with_data(self.worked, self.given) or "")
        if self.tests is not None:
            answer = f"\n\n```python\n{self._source()}\n```"
        else:
            answer = f" {typeset_key(self.key(self.given))} {self.unit}".rstrip()
        return Note((f"**Solution.** {worked}\n\n" if worked else "") + f"**Answer:**{answer}")

    def key(self, data: dict[str, Any]) -> Any:
        if self.tests is None:
            return _with_data(self.function, data)
        return lambda *values: _with_data(
            self.function, data | dict(zip(self.arguments, values, strict=True))
        )

    def wrong_answers(self, data: dict[str, Any]) -> dict[str, Any]:
        mistakes = _with_data(self.mistakes, data) or {}
        if not isinstance(mistakes, dict) or not all(isinstance(each, str) for each in mistakes):
            raise ModelError('mistakes must be a dict of the form {"message": wrong_answer}.')
        return mistakes

    def marking(self, variant: int, public: bool = False) -> Marking:
        """The keys of a variant. Public ones have other sample points, and no hidden tests."""
        data = variant_data(self.choices, variant)
        try:
            inputs = self._inputs(data, hidden=not public)
            ready = functools.partial(
                prepare, inputs=inputs, rtol=self.rtol, atol=self.atol, seed=int(public)
            )
            mistakes = self.wrong_answers(data).items()
            return Marking(ready(self.key(data)), [(m, ready(v)) for m, v in mistakes], inputs)
        except Exception as error:
            cause = error if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
            case = "".join(f", {name} = {value}" for name, value in data.items())
            raise ModelError(f"Exercise {self.name}{case}: {cause}") from error

    def _inputs(self, data: dict[str, Any], hidden: bool) -> list[tuple[Any, ...]] | None:
        shown = as_inputs(_with_data(self.tests, data))
        more = as_inputs(_with_data(self.hidden_tests, data)) if hidden else None
        return shown and shown + (more or [])

    def _source(self) -> str:
        source = textwrap.dedent(inspect.getsource(self.function))
        docstring = ast.parse(source).body[0].body[0]  # type: ignore[attr-defined]
        body = "\n".join(source.splitlines()[docstring.end_lineno :])
        arguments = [*self.arguments, *(f"{name}={each!r}" for name, each in self.given.items())]
        return f"def {self.name}({', '.join(arguments)}):\n{body}"

    def __repr__(self) -> str:
        return f"**{self.title}.** {self.statement()}"

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(Note(repr(self)))
        if self.figure is not None:
            from femkit.exercises.picturing import picture

            # An output of its own, because nbval compares text exactly and pictures not at all.
            png, width = picture(self)
            about = {"image/png": {"alt": self.alt, "width": width}}
            display({"image/png": png, "text/plain": self.alt}, metadata=about, raw=True)
            # JupyterLab ignores the alt text of an output, so it is also the caption.
            display(Note(f"<small>{html.escape(self.alt, quote=False)}</small>"))


def _with_data(value: Any, data: dict[str, Any]) -> Any:
    """A value itself, or the result of a function on those of the data that it names."""
    if not callable(value):
        return value
    return value(**{k: v for k, v in data.items() if k in inspect.signature(value).parameters})
