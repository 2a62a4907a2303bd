"""The feedback on each submission, and the summary of the class. All read offline."""

import json
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import jinja2

from femkit.errors import ModelError, listed
from femkit.exercises.answers.verdict import FOLLOWS
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.figures import Picture
from femkit.exercises.sheets.renderings import Renderings
from femkit.exercises.sheets.sheet import Sheet
from femkit.exercises.sheets.working import solution_note
from femkit.grading.marking.results import Mark, Note, Result
from femkit.grading.platforms.spreadsheet import number
from femkit.grading.submitted.submissions import SIGNATURE
from femkit.notation.markup import STYLE, as_markdown, as_markdown_formula, formula, prose

SIGNS = {"correct": "✓", FOLLOWS: "→", "wrong": "✗", "blank": "○"}
MOST_BARS, MOST_MISTAKES = 20, 4


class Part(NamedTuple):
    """One exercise in a student's feedback."""

    exercise: Exercise
    mark: Mark
    picture: Picture | None
    solution: str  # empty unless the solutions are shown


class Remark(NamedTuple):
    """A sentence about a whole file, of which some words may be set in bold."""

    before: str
    bold: str = ""
    after: str = ""


class Mistake(NamedTuple):
    students: int  # how many made it
    kind: str
    message: str  # its usual one


class Tally(NamedTuple):
    """How the class did in one exercise."""

    exercise: Exercise
    mean: float
    outcomes: Counter[str]
    mistakes: list[Mistake]


class Pages:
    def __init__(self, sheet: Sheet, solutions: bool = False):
        self.sheet, self.exercises = sheet, sheet.exercises
        self.points = sum(exercise.points for exercise in sheet.exercises)
        self.solutions = solutions
        self.renderings = {exercise: Renderings(exercise) for exercise in self.exercises}
        self.shown: dict[tuple[Exercise, int], tuple[Picture | None, str]] = {}
        self.faults: dict[Exercise, str] = {}
        for exercise in self.exercises:
            self._shown(exercise, "")
        if self.faults:  # those of the sample data stop the batch before it starts
            raise ModelError(next(iter(self.faults.values())))
        self.templates = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__ or ""),
            autoescape=jinja2.select_autoescape(["html"]),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self.templates.filters.update(number=number, prose=prose, formula=formula, outcome=outcome)
        self.templates.filters.update(addressee=addressee, remarks=remarks)
        self.templates.filters.update(text=as_markdown, dollars=as_markdown_formula)
        self.templates.globals.update(title=sheet.title, points=self.points, signature=SIGNATURE)
        self.templates.globals.update(sheet_name=sheet.name, signs=SIGNS, mathml_style=STYLE)

    def feedback(self, result: Result) -> str:
        return self._render("feedback.html", result=result, parts=self._parts(result))

    def notebook(self, result: Result) -> str:
        """The same feedback in Markdown cells, because Jupyter would strip the page's HTML."""
        template: Any = self.templates.get_template("feedback.md").module
        texts = [template.opening(result)]
        for position, part in enumerate(self._parts(result), 1):
            texts.append(template.task(position, result, part.exercise, part.mark, part.picture))
            texts.append(template.verdict(part.exercise, part.mark, part.solution))
        cells = [
            {"cell_type": "markdown", "id": f"cell-{at}", "metadata": {}, "source": text.strip()}
            for at, text in enumerate(texts)
        ]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        version = {"nbformat": 4, "nbformat_minor": 5}
        return json.dumps({"cells": cells, "metadata": {"kernelspec": kernel}, **version}, indent=1)

    def summary(
        self, results: list[Result], notes: list[Note], warnings: list[str] | None = None
    ) -> str:
        counted = [result for result in results if result.counts]
        totals = [result.total or 0 for result in counted]
        columns = zip(*(result.marks for result in counted), strict=True)
        return self._render(
            "summary.html",
            results=results,
            files=len({result.submission.file for result in results}),
            warnings=warnings or [],
            notes=notes,
            matters=_matters(notes),
            totals=totals,
            mean=statistics.fmean(totals or [0]),
            median=statistics.median(totals or [0]),
            bars=distribution(totals, self.points),
            tallies=list(map(_tally, self.exercises, columns)),
        )

    def warnings(self, results: list[Result]) -> list[str]:
        """The figures and solutions that fail for some student's data. That costs no marks."""
        for result in results:
            self._parts(result)
        return [f"Some feedback is incomplete. {fault}" for fault in self.faults.values()]

    def _parts(self, result: Result) -> list[Part]:
        return [
            Part(exercise, mark, *self._shown(exercise, result.typed))
            for exercise, mark in zip(self.exercises, result.marks, strict=False)
        ]

    def _shown(self, exercise: Exercise, student: str) -> tuple[Picture | None, str]:
        """The student's own figure and solution, or as much of them as can be made."""
        key = (exercise, exercise.variant(student))
        if key not in self.shown:
            data, renderings = exercise.data(student), self.renderings[exercise]
            picture, solution = None, ""
            with self._noting_faults(exercise):
                picture = renderings.picture(data)
            if self.solutions:
                with self._noting_faults(exercise):
                    solution = solution_note(renderings.working(data), exercise.answer(data)).text
            self.shown[key] = picture, solution
        return self.shown[key]

    @contextmanager
    def _noting_faults(self, exercise: Exercise) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            self.faults.setdefault(exercise, str(error))

    def _render(self, template: str, **values: Any) -> str:
        return self.templates.get_template(template).render(values)


def addressee(result: Result) -> str:
    """The members of a team all read the same feedback."""
    return listed(sorted([result.known_as or result.student, *result.mates]))


def remarks(result: Result) -> Iterator[Remark]:
    for problem in result.problems:
        yield Remark(problem)
    if result.problems and result.counts:
        yield Remark("Every answer that was computed still counts.")
    if result.marks and not result.typed:
        yield Remark("Your notebook gives no identifier, so any data below are the sample data.")
    elif result.is_borrowed or result.known_as:
        fault = "is not yours" if result.is_borrowed else "another student gives too"
        after = f", which {fault}. Any data below are those of that identifier."
        yield Remark("Your notebook gives the identifier ", result.typed, after)


def outcome(mark: Mark) -> str:
    if mark.verdict.kind == FOLLOWS:
        return FOLLOWS
    return "correct" if mark.verdict else "wrong" if mark.verdict.attempted else "blank"


def distribution(totals: list[float], points: float) -> list[tuple[float, int]]:
    """The lowest total of each bar, and how many reach it but not the next.

    >>> distribution([0, 1.5, 2, 2], 2)
    [(0, 1), (1, 1), (2, 2)]
    """
    width = 1 if points <= MOST_BARS else points / 10
    counts = Counter(int(total / width + 1e-9) for total in totals)
    return [(bar * width, counts[bar]) for bar in range(int(points / width + 1e-9) + 1)]


def _matters(notes: list[Note]) -> dict[tuple[str, str], list[Note]]:
    """The notes by problem and detail, so that what befell the whole class is read once."""
    matters = defaultdict(list)
    for note in sorted(notes, key=lambda note: note.problem == "missing"):
        matters[note.problem, note.detail].append(note)
    return matters


def _tally(exercise: Exercise, marks: tuple[Mark, ...]) -> Tally:
    wrong = [mark.verdict for mark in marks if outcome(mark) in ("wrong", FOLLOWS)]
    kinds = Counter(each.kind for each in wrong).most_common()
    mistakes = [
        Mistake(count, kind, statistics.mode(each.message for each in wrong if each.kind == kind))
        for rank, (kind, count) in enumerate(kinds)
        if rank < MOST_MISTAKES or kind == FOLLOWS
    ]
    mean = statistics.fmean(mark.points for mark in marks)
    return Tally(exercise, mean, Counter(map(outcome, marks)), mistakes)
