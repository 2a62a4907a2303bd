"""What is known about a submission once it is marked: a few kilobytes, however large it was."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from femkit.exercises.answers.verdict import Verdict
from femkit.grading.platforms.roster import Student
from femkit.grading.submitted.submissions import Submission


class Mark(NamedTuple):
    points: float
    verdict: Verdict
    answer: str  # in LaTeX, or empty if there is nothing to show
    errors: tuple[str, ...] = ()  # what failed in this exercise's cells


class Flag(NamedTuple):
    """Something amiss with a submission."""

    problem: str  # its kind, such as "identifier" or "team"
    detail: str


class Note(NamedTuple):
    """Something for the instructor to look at: a line of review.csv."""

    student: str
    file: str
    problem: str
    detail: str


class Member(NamedTuple):
    """One of those who share a file's mark."""

    student: str
    owner: Student | None
    only_named: bool = False  # nothing but the notebook says that they had a part in it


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
    flags: list[Flag] = field(default_factory=list)
    page: str = ""
    known_as: str = ""  # the sender, where `student` may be somebody else's identifier
    is_borrowed: bool = False  # `typed` is not theirs
    is_unchecked: bool = False  # the roster cannot tell whether it is
    is_spare: bool = False  # a duplicate that would change nothing if it counted
    team: list[Member] = field(default_factory=list)
    # In each member's copy of a team's result:
    only_named: bool = False
    mates: list[str] = field(default_factory=list)  # the others who get this mark

    @property
    def total(self) -> float | None:
        return sum(mark.points for mark in self.marks) if self.marks else None

    @property
    def counts(self) -> bool:
        return self.status not in ("duplicate", "unreadable")

    @property
    def attempted(self) -> bool:
        return any(mark.verdict.attempted for mark in self.marks)

    def notes(self) -> list[Note]:
        """A failed cell needs nobody if it cost no marks, and nor does a spare copy."""
        has_full_marks = self.counts and all(mark.verdict.score == 1 for mark in self.marks)
        found = self.flags
        if self.is_spare and not self.attempted:
            found = [flag for flag in found if flag.problem not in ("blank", "identifier")]
        if self.status != "graded" and not (has_full_marks or self.is_spare):
            found = [Flag(self.status, " ".join(self.problems)), *found]
        return [Note(self.student, self.submission.file, *each) for each in found]


def grouped(results: Iterable[Result], key: Callable[[Result], Hashable]) -> list[list[Result]]:
    """The results that have their key in common with another. An empty key is nobody's."""
    groups = defaultdict(list)
    for result in results:
        groups[key(result)].append(result)
    return [group for name, group in groups.items() if name and len(group) > 1]
