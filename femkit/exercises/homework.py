"""What a released notebook runs: each student's data, the hints and the self-checks.

Notebooks in students' hands import `Homework` from here, so its path and its methods stay.
"""

import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from femkit.errors import ModelError
from femkit.exercises.answers.sealing import unseal
from femkit.exercises.answers.surroundings import shown
from femkit.exercises.answers.verdict import Verdict
from femkit.exercises.sheets import literals
from femkit.exercises.sheets.figures import Picture, show
from femkit.exercises.sheets.markdown import data_line
from femkit.exercises.sheets.packing import unpack
from femkit.exercises.sheets.question import Collection, Marking, Note, Question
from femkit.exercises.sheets.variants import identifier


@dataclass(repr=False, eq=False, kw_only=True)
class SealedExercise(Question):
    """An exercise without its key. It shows the student's data and figure in a notebook."""

    sealed: list[dict[str, Any]]  # for each variant; empty when there is no self-check
    # Both are empty unless the figure depends on the data.
    images: list[tuple[str, int]] = field(default_factory=list)  # each PNG with its width
    pictures: list[tuple[int, str]] = field(default_factory=list)  # by variant: image and alt text

    def verdict(self, answer: Any) -> Verdict:
        if not self.sealed:
            raise ModelError("This homework has no self-checks.")
        variant = self.variant(self.student)
        sealed, salt = self.sealed[variant], self.salt(variant)
        mistakes = [(message, unseal(key, salt + message)) for message, key in sealed["mistakes"]]
        inputs = literals.restore(sealed["inputs"])
        return Marking(unseal(sealed["key"], salt), mistakes, inputs).verdict(answer)[0]

    def solution(self) -> Note:
        """Homework has none to show."""
        return shown(Note("Homework comes without solutions. Try `.hint()`."))

    def __repr__(self) -> str:
        if not self.given:
            return f"**{self.title}** has the same data for everybody."
        return data_line(self.given, self.units, self.student)

    def _repr_markdown_(self) -> str:
        return repr(self)

    def _ipython_display_(self) -> None:
        if not self.pictures:
            return show(repr(self), None)
        number, alt = self.pictures[self.variant(self.student)]
        png, width = self.images[number]
        return show(repr(self), Picture(png, width, alt))


class Homework(Collection[SealedExercise]):
    """The exercises of a released notebook, from the text that `femkit release` put there.

    >>> import femkit as fk
    >>> from femkit.exercises.sheets.releasing import self_checks
    >>> sheet = fk.Sheet("week1")
    >>> @sheet.exercise(given={"k": [40, 50]})
    ... def parallel(k):
    ...     '''Find the stiffness of two springs $k$ side by side.'''
    ...     return 2 * k
    >>> homework = Homework(self_checks(sheet))
    >>> homework.start("S001")
    Working as **s001**.
    >>> homework.parallel.check(2 * homework.parallel.given["k"])
    Correct.
    """

    def __init__(self, packed: str) -> None:
        contents = unpack(packed)
        self.title = contents["title"]
        self._version = int(packed.partition(":")[0])
        self.exercises = []
        for each in contents["exercises"]:
            each["choices"] = literals.restore(each["choices"])
            earlier = [getattr(self, name) for name in each.pop("follows", [])]
            self.exercises.append(SealedExercise(**each, earlier=earlier))

    def start(self, student: Any) -> Note:
        """From now on, use the data of this student, or of the team in this list."""
        text = identifier(student, self._version)
        for exercise in self.exercises:
            exercise.student = text
        if not text:
            return Note("**Enter your identifier** between the quotes, and run this cell again.")
        return Note(f"Working as **{_plain_text(text)}**.")

    def summary(self, variables: Mapping[str, Any]) -> Note:
        """A table of the answers as they stand among the `variables`, where grading reads them."""
        greeting = self.start(variables.get("student"))
        rows = ["| Exercise | Self-check |", "|:--|:--|"]
        for number, exercise in enumerate(self.exercises, 1):
            verdict = exercise.verdict(variables.get(exercise.name))
            result = "✓ Correct" if verdict else "✗ Not yet" if verdict.attempted else "○ No answer"
            rows.append(f"| {number}. {_plain_text(exercise.title)} | {result} |")
        if not self.exercises[0].student:
            greeting = Note(
                "**Your identifier is missing.** Enter it at the top, and run all cells."
            )
        return Note("\n".join([greeting.text, "", *rows]))


def _plain_text(text: str) -> str:
    """Text that neither Markdown nor HTML reads as its own."""
    return "".join(f"&#{ord(c)};" if c in "\\`*_[]|~$" else html.escape(c) for c in text)
