"""A feedback page for each submission, and the summary of the class. Both read offline."""

import copy
import statistics
from collections import Counter
from typing import Any, NamedTuple

import jinja2

from femkit.errors import ModelError
from femkit.exercises.exercise import Exercise
from femkit.exercises.grading.markup import formula, prose
from femkit.exercises.grading.results import Mark, Note, Result
from femkit.exercises.grading.spreadsheet import number
from femkit.exercises.sheet import Sheet

SIGNATURE = "femkit grade"
MOST_BARS, MOST_MISTAKES = 20, 4


class Tally(NamedTuple):
    """How the class did in one exercise."""

    exercise: Exercise
    mean: float
    outcomes: Counter[str]
    mistakes: list[tuple[int, str, str]]  # how many made it, its kind, and its usual message


class Pages:
    def __init__(self, sheet: Sheet, solutions: bool = False):
        self.exercises = sheet.exercises
        self.points = sum(exercise.points for exercise in sheet.exercises)
        self.solutions = solutions
        self.solved: dict[tuple[str, int], str] = {}
        for exercise in self.exercises if solutions else []:
            self._solution(exercise, "")  # a broken one stops the batch before it starts
        self.figures = {each.name: _picture(each) for each in self.exercises if each.figure}
        self.templates = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__ or ""),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self.templates.filters.update(number=number, prose=prose, formula=formula, outcome=outcome)
        self.templates.globals.update(title=sheet.title, points=self.points, signature=SIGNATURE)

    def feedback(self, result: Result) -> str:
        parts = [
            (exercise, mark, self._solution(exercise, result.typed) if self.solutions else "")
            for exercise, mark in zip(self.exercises, result.marks, strict=False)
        ]
        return self._render("feedback.html", result=result, parts=parts, figures=self.figures)

    def summary(self, results: list[Result], notes: list[Note]) -> str:
        counted = [result for result in results if result.counts]
        totals = [result.total or 0 for result in counted]
        columns = zip(*(result.marks for result in counted), strict=True)
        return self._render(
            "summary.html",
            results=results,
            notes=notes,
            totals=totals,
            mean=statistics.fmean(totals or [0]),
            median=statistics.median(totals or [0]),
            bars=distribution(totals, self.points),
            tallies=list(map(_tally, self.exercises, columns)),
        )

    def _solution(self, exercise: Exercise, student: str) -> str:
        key = (exercise.name, exercise.variant(student))
        if key not in self.solved:
            theirs = copy.copy(exercise)
            theirs.student = student
            try:
                self.solved[key] = theirs.solution().text
            except Exception as error:
                cause = f"{type(error).__name__}: {error}"
                raise ModelError(f"The solution of {exercise.name} fails with {cause}") from error
        return self.solved[key]

    def _render(self, template: str, **values: Any) -> str:
        return self.templates.get_template(template).render(values)


def outcome(mark: Mark) -> str:
    return "correct" if mark.verdict else "wrong" if mark.verdict.attempted else "blank"


def distribution(totals: list[float], points: float) -> list[tuple[float, int]]:
    """The lowest total of each bar, and how many reach it but not the next.

    >>> distribution([0, 1.5, 2, 2], 2)
    [(0, 1), (1, 1), (2, 2)]
    """
    width = 1 if points <= MOST_BARS else points / 10
    counts = Counter(int(total / width + 1e-9) for total in totals)
    return [(bar * width, counts[bar]) for bar in range(int(points / width + 1e-9) + 1)]


def _picture(exercise: Exercise) -> tuple[str, int]:
    from femkit.exercises.picturing import picture  # matplotlib is slow to load

    return picture(exercise)


def _tally(exercise: Exercise, marks: tuple[Mark, ...]) -> Tally:
    wrong = [mark.verdict for mark in marks if outcome(mark) == "wrong"]
    mistakes = [
        (count, kind, statistics.mode(each.message for each in wrong if each.kind == kind))
        for kind, count in Counter(each.kind for each in wrong).most_common(MOST_MISTAKES)
    ]
    mean = statistics.fmean(mark.points for mark in marks)
    return Tally(exercise, mean, Counter(map(outcome, marks)), mistakes)
