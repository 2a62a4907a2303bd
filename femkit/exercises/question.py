"""The side of an exercise that a student sees, in a lesson or in a released notebook."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from femkit.errors import ModelError, suggestion
from femkit.exercises.comparing import judge
from femkit.exercises.key import Key
from femkit.exercises.reading import Inputs, read
from femkit.exercises.variants import choose_variant, count_variants, variant_data
from femkit.exercises.verdict import Verdict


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

    def verdict(self, value: Any) -> tuple[Verdict, float]:
        answer = read(value, self.inputs)
        verdict, share = judge(answer, self.key, self.inputs)
        if not verdict:
            for number, (message, mistake) in enumerate(self.mistakes, 1):
                if judge(answer, mistake, self.inputs)[0]:
                    return Verdict(f"known mistake {number}", message), share
        return verdict, share


@dataclass(repr=False, eq=False, kw_only=True)
class Question(ABC):
    sheet_name: str
    name: str
    title: str
    hints: list[str]
    choices: dict[str, list[Any]]
    units: dict[str, str]
    student: str = field(default="", init=False)

    @property
    def given(self) -> dict[str, Any]:
        """The data of the exercise, by name."""
        return self.data(self.student)

    def data(self, student: Any = "") -> dict[str, Any]:
        """The data that a student gets, by name."""
        return variant_data(self.choices, self.variant(student))

    @property
    def variants(self) -> int:
        return count_variants(self.choices)

    def variant(self, student: Any) -> int:
        return choose_variant(self.choices, f"{self.sheet_name} {self.name}", student)

    def salt(self, variant: int) -> str:
        return f"{self.sheet_name} {self.name} {variant}"

    def hint(self, number: int = 1) -> Note:
        """The first hint, or a later one."""
        count = len(self.hints)
        if not count:
            return Note("This exercise has no hint.")
        if not isinstance(number, int) or not 1 <= number <= count:
            raise ModelError(f"Ask for a hint from 1 to {count}, not {number!r}.")
        more = f"\n\n`.hint({number + 1})` gives the next." if number < count else ""
        label = f"Hint {number} of {count}" if count > 1 else "Hint"
        return Note(f"**{label}.** {self.hints[number - 1]}{more}")

    @abstractmethod
    def check(self, answer: Any) -> Verdict: ...

    @abstractmethod
    def solution(self) -> Note: ...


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
