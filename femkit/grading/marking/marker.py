"""From one submission to its marks. The keys are used here, in the grader's own process."""

import threading
from typing import Any

from femkit.exercises.answers.answer import Answer
from femkit.exercises.answers.transcribing import latex
from femkit.exercises.sheets import literals
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.sheet import Sheet
from femkit.grading.limits import IDENTIFIER_LENGTH, Limits
from femkit.grading.marking.results import Flag, Mark, Result
from femkit.grading.marking.shortfall import Shortfalls
from femkit.grading.running.launcher import Launcher
from femkit.grading.running.runner import Run, Task
from femkit.grading.submitted.edition import Edition
from femkit.grading.submitted.places import Places
from femkit.grading.submitted.saved import code_cells
from femkit.grading.submitted.submissions import Submission, Unreadable

MOST_ERRORS = 3  # at one exercise


class Marker:
    """Several threads may share one."""

    def __init__(self, sheet: Sheet, allowed: Limits):
        self.sheet = sheet
        self.exercises = {exercise.name: exercise for exercise in sheet.exercises}
        self.lock = threading.Lock()  # neither a sheet's code nor flint's precision is thread-safe
        self.cancelled = threading.Event()
        for exercise in sheet.exercises:
            exercise.mark(None)  # a broken key stops the batch before it starts
        # Worked out now, so that no notebook waits for them while its clock runs.
        functions = [exercise for exercise in sheet.exercises if exercise.tests is not None]
        self.inputs = {exercise.name: _inputs_by_variant(exercise) for exercise in functions}
        self.task = Task(list(self.exercises), list(self.inputs), self._inputs, allowed)

    def mark(self, submission: Submission, launcher: Launcher) -> Result:
        try:
            cells = code_cells(submission)
        except Unreadable as error:
            return Result(submission, "unreadable", [str(error)])
        edition = Edition(cells, self.sheet)
        places = Places(cells, edition)
        run = Run(self.task, edition.version, places.name)
        run.execute([cell.code for cell in cells], launcher, self.cancelled)
        with self.lock:
            marks = [_mark(exercise, run, places) for exercise in self.sheet.exercises]
            changes = edition.changes
            shortfalls = Shortfalls(cells, edition, places, run).details(marks)
        result = Result(submission, run.status, run.problems, run.identifier, marks, run.members)
        result.flags += [Flag("data", change.detail) for change in changes]
        result.flags += [Flag("self-check", detail) for detail in shortfalls]
        if len(run.identifier) >= IDENTIFIER_LENGTH:
            why = f"Only {IDENTIFIER_LENGTH:,} characters of the identifier were read"
            detail = f"{why}, so the data may not be the notebook's."
            result.flags.append(Flag("identifier", detail))
        if not result.attempted:
            result.flags.append(Flag("blank", "No exercise is answered. Is it the right notebook?"))
        return result

    def _inputs(self, name: str, student: str) -> Any:
        return self.inputs[name][self.exercises[name].variant(student)]


def _inputs_by_variant(exercise: Exercise) -> list[Any]:
    variants = range(exercise.variants)
    return [literals.write(exercise.marking(variant).inputs) for variant in variants]


def _mark(exercise: Exercise, run: Run, places: Places) -> Mark:
    answer = run.answers.get(exercise.name, Answer("blank"))
    verdict = exercise.mark(answer, run.identifier, earlier=run.answers)
    cells = places.of(exercise.name)
    errors = [failure for cell, failure in list(run.failures.items()) if cell in cells]
    if run.cut_short and cells and run.cell < cells[0]:
        errors.append("The run ended before it reached this exercise.")
    return Mark(exercise.points * verdict.score, verdict, latex(answer), (*errors[:MOST_ERRORS],))
