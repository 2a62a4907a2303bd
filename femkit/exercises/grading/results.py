"""What is known about a submission once it is marked: a few kilobytes, however large it was."""

from dataclasses import dataclass, field
from typing import NamedTuple

from femkit.exercises.grading.roster import Student
from femkit.exercises.grading.submissions import Submission
from femkit.exercises.verdict import Verdict


class Mark(NamedTuple):
    points: float
    verdict: Verdict
    answer: str  # in LaTeX, or empty if there is nothing to show
    errors: tuple[str, ...] = ()  # what failed in this exercise's cells


class Note(NamedTuple):
    """Something for the instructor to look at: a line of review.csv."""

    student: str
    file: str
    problem: str
    detail: str


@dataclass(eq=False)
class Result:
    submission: Submission
    status: str
    problems: list[str]  # while running
    typed: str = ""  # the identifier in the notebook, which chose the student's data
    marks: list[Mark] = field(default_factory=list)  # none if unreadable
    members: list[str] = field(default_factory=list)  # the identifiers in `typed`
    # Settled once the whole class is known:
    student: str = ""
    owner: Student | None = None
    flags: list[tuple[str, str]] = field(default_factory=list)
    page: str = ""

    @property
    def total(self) -> float | None:
        return sum(mark.points for mark in self.marks) if self.marks else None

    @property
    def counts(self) -> bool:
        return self.status not in ("duplicate", "unreadable")

    def notes(self) -> list[Note]:
        found = [(self.status, " ".join(self.problems))] if self.status != "graded" else []
        return [Note(self.student, self.submission.file, *each) for each in found + self.flags]
