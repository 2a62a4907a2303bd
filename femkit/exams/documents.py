"""A candidate's paper and its worked solutions, in LaTeX."""

import hashlib
from typing import Any, NamedTuple

import jinja2

from femkit.exams.candidates import Candidate
from femkit.exams.prose import code, macros_in, prose
from femkit.exams.scheme import Rule, scheme
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.markdown import typeset_points
from femkit.exercises.sheets.renderings import Renderings
from femkit.exercises.sheets.sheet import Sheet
from femkit.notation.latex_text import as_latex

# Other brackets than jinja's own, which are everywhere in LaTeX.
_TEMPLATES = jinja2.Environment(
    "<%", "%>", "<<", ">>", "<#", "#>", trim_blocks=True, keep_trailing_newline=True,
    loader=jinja2.PackageLoader("femkit.exams"), undefined=jinja2.StrictUndefined,
)  # fmt: skip
_TEMPLATES.filters.update(text=as_latex, points=typeset_points)


class Task(NamedTuple):
    """All that a paper knows of an exercise. The key is not here, so it cannot get there."""

    title: str
    points: float
    statement: str  # in LaTeX
    figure: str  # the name of its file, or empty
    function: str  # its first line in LaTeX, if the candidate is to write one


class Solved(NamedTuple):
    """In LaTeX."""

    working: list[str]
    answer: str
    scheme: list[Rule]


class Documents:
    """Works out each variant of an exercise once, however many candidates have it."""

    def __init__(self, sheet: Sheet, paper_size: str) -> None:
        self.sheet, self.paper_size = sheet, paper_size
        self.figures: dict[str, bytes] = {}  # PDF, by the name of the file
        self._renderings = {exercise: Renderings(exercise) for exercise in sheet.exercises}
        self._parts: dict[tuple[str, int], tuple[Task, Solved]] = {}
        self._macros: dict[str, str] = {}  # those defined before each exercise
        macros = macros_in(sheet.introduction)
        for exercise in sheet.exercises:
            self._macros[exercise.name] = macros
            macros += macros_in(exercise.text)

    def of(self, candidate: Candidate) -> tuple[str, str]:
        """The paper, and the solutions."""
        pairs = zip(self.sheet.exercises, candidate.variants, strict=True)
        tasks, solved = zip(*(self._part(*pair) for pair in pairs), strict=True)
        introduction = prose(self.sheet.introduction)
        shared = {
            "title": self.sheet.title, "introduction": introduction, "size": self.paper_size,
            "label": candidate.label, "name": candidate.name, "identifier": candidate.identifier,
            "whose": candidate.identifier or f"Paper {candidate.label}",
            "tasks": tasks, "code": _code(introduction, tasks),
        }  # fmt: skip
        paper = _TEMPLATES.get_template("paper.tex").render(shared)
        return paper, _TEMPLATES.get_template("solutions.tex").render(shared, solved=solved)

    def _part(self, exercise: Exercise, variant: int) -> tuple[Task, Solved]:
        if (exercise.name, variant) not in self._parts:
            data, macros = exercise.variant_data(variant), self._macros[exercise.name]
            task = _task(exercise, data, self._figure(exercise, data), macros)
            self._parts[exercise.name, variant] = task, _solved(exercise, variant, macros)
        return self._parts[exercise.name, variant]

    def _figure(self, exercise: Exercise, data: dict[str, Any]) -> str:
        pdf = self._renderings[exercise].pdf(data)
        if pdf is None:
            return ""
        name = f"figures/{hashlib.sha256(pdf).hexdigest()[:12]}.pdf"
        self.figures[name] = pdf
        return name


def _task(exercise: Exercise, data: dict[str, Any], figure: str, macros: str) -> Task:
    with exercise.naming(data, "statement"):
        statement = prose(exercise.stated(data), macros)
    if exercise.starter:
        statement += "\n\n" + code(exercise.starter)
    function = ""
    if exercise.tests is not None:
        function = as_latex(f"def {exercise.name}({', '.join(exercise.arguments)}):")
    return Task(exercise.title, exercise.points, statement, figure, function)


def _solved(exercise: Exercise, variant: int, macros: str) -> Solved:
    data = exercise.variant_data(variant)
    rules, parts, answer = scheme(exercise, variant), exercise.working(data), exercise.answer(data)
    macros += macros_in(exercise.text)
    working = []
    with exercise.naming(data, "solution"):
        for part in parts:
            working.append(prose(part, macros) if isinstance(part, str) else part.latex())
            macros += macros_in(part) if isinstance(part, str) else ""
    return Solved(working, prose(answer), rules)


def _code(introduction: str, tasks: tuple[Task, ...]) -> str:
    """Changes with anything on the paper, so a marker sees solutions that do not belong to it."""
    return hashlib.sha256(repr((introduction, tasks)).encode()).hexdigest()[:6].upper()
