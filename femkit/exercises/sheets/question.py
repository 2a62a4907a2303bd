"""The side of an exercise that a student sees, in a lesson or in a released notebook."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from femkit.errors import ModelError, suggestion
from femkit.exercises.answers.attempt import rounding
from femkit.exercises.answers.comparing import judge, with_lost_symbols
from femkit.exercises.answers.key import Key
from femkit.exercises.answers.reading import Inputs, read
from femkit.exercises.answers.surroundings import shown
from femkit.exercises.answers.tolerances import FOUR_DIGITS
from femkit.exercises.answers.verdict import CORRECT, Verdict
from femkit.exercises.sheets.variants import (
    MAX_COMBINED,
    choose_variant,
    count_variants,
    variant_data,
)


@dataclass(frozen=True, repr=False)
class Note:
    """Markdown that a notebook typesets."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.text


class Marking(NamedTuple):
    """What it takes to check one variant of an exercise."""

    key: Key
    mistakes: list[tuple[str, Key]]
    inputs: Inputs | None
    wrong_answers: Mapping[str, Any] = {}  # the mistakes as the author gave them

    def verdict(self, value: Any) -> tuple[Verdict, float]:
        answer = read(value, self.inputs)
        verdict, share = judge(answer, self.key, self.inputs)
        if verdict or not verdict.attempted:
            return verdict, share
        kinds = [judge(answer, mistake, self.inputs)[0].kind for _, mistake in self.mistakes]
        # A mistake may be rounded too, but then its own digits must show that.
        rounded = verdict.kind != "rounding" and rounding(answer) > FOUR_DIGITS
        for fitting in (CORRECT, "rounding") if rounded else (CORRECT,):
            if fitting in kinds:
                number = kinds.index(fitting)
                message = self.mistakes[number][0]
                seen = "" if self.inputs else verdict.read  # the message names no call
                return Verdict(f"known mistake {number + 1}", message, read=seen), share
        return verdict, share


@dataclass(repr=False, eq=False, kw_only=True)
class Question(ABC):
    sheet_name: str
    name: str
    title: str
    hints: list[str]
    choices: dict[str, list[Any]]  # its own, without those of the exercises that it follows
    units: dict[str, str]
    earlier: Sequence["Question"] = field(default_factory=list)  # those that it follows
    student: str = field(default="", init=False)

    @property
    def given(self) -> dict[str, Any]:
        """The data of the exercise, by name."""
        return self.data(self.student)

    def data(self, student: Any = "") -> dict[str, Any]:
        """The data that a student gets, by name."""
        return self.variant_data(self.variant(student))

    @property
    def follows(self) -> list[str]:
        return [each.name for each in self.earlier]

    @property
    def lineage(self) -> list["Question"]:
        """All that it follows, directly or not. It shares their data."""
        return lineage_of(self.earlier)

    @property
    def variants(self) -> int:
        return math.prod(each.own_variants for each in (*self.lineage, self))

    @functools.cached_property
    def own_variants(self) -> int:
        inherited = math.prod(each.own_variants for each in self.lineage)
        return min(count_variants(self.choices), max(1, MAX_COMBINED // inherited))

    def variant(self, student: Any) -> int:
        draws = {
            each: choose_variant(each.own_variants, f"{each.sheet_name} {each.name}", student)
            for each in (*self.lineage, self)
        }
        return self.variant_of(draws)

    def variant_of(self, draws: Mapping["Question", int]) -> int:
        """One number, with a digit for the draw of each exercise that supplies data."""
        number = 0
        for each in (self, *reversed(self.lineage)):
            number = number * each.own_variants + draws[each]
        return number

    def variant_data(self, variant: int) -> dict[str, Any]:
        data: dict[str, Any] = {}
        for each in (*self.lineage, self):
            variant, own = divmod(variant, each.own_variants)
            data |= variant_data(each.choices, own)
        return data

    def salt(self, variant: int) -> str:
        return f"{self.sheet_name} {self.name} {variant}"

    def hint(self, number: int = 1) -> Note:
        """The first hint, or a later one."""
        count = len(self.hints)
        if not count:
            return shown(Note("This exercise has no hint."))
        if not isinstance(number, int) or not 1 <= number <= count:
            raise ModelError(f"Ask for a hint from 1 to {count}, not {number!r}.")
        more = f"\n\n`.hint({number + 1})` gives the next." if number < count else ""
        label = f"Hint {number} of {count}" if count > 1 else "Hint"
        return shown(Note(f"**{label}.** {self.hints[number - 1]}{more}"))

    def check(self, answer: Any) -> Verdict:
        """Whether the answer is right, and if not, what is wrong with it."""
        return shown(with_lost_symbols(self.verdict(answer)))

    @abstractmethod
    def verdict(self, answer: Any) -> Verdict:
        """The judgement behind `check`, which shows nothing."""

    @abstractmethod
    def solution(self) -> Note: ...


def lineage_of(earlier: Sequence[Question]) -> list[Question]:
    """These exercises and all that they follow, each once and after those that it follows."""
    return list(dict.fromkeys(each for before in earlier for each in (*before.lineage, before)))


Member = TypeVar("Member", bound=Question)


class Collection(Generic[Member]):
    """Offers its exercises as attributes, so that Tab completes their names."""

    title: str
    exercises: list[Member]

    def __getattr__(self, name: str) -> Member:
        exercises = {each.name: each for each in vars(self).get("exercises", [])}
        if name not in exercises:
            raise AttributeError(f"There is no exercise {name!r}.{suggestion(name, exercises)}")
        return exercises[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(each.name for each in self.exercises)]

    def __repr__(self) -> str:
        return f"{self.title}: {', '.join(each.name for each in self.exercises) or 'no exercises'}"
