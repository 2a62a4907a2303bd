"""From one submission to its marks. The keys are used here, in the grader's own process."""

import threading
from typing import Any

from femkit.errors import listed
from femkit.exercises import literals
from femkit.exercises.answer import Answer
from femkit.exercises.exercise import Exercise
from femkit.exercises.grading.edition import with_other_data
from femkit.exercises.grading.launcher import Launcher
from femkit.exercises.grading.limits import Limits
from femkit.exercises.grading.results import Mark, Result
from femkit.exercises.grading.runner import Run, Task
from femkit.exercises.grading.saved import code_cells
from femkit.exercises.grading.submissions import Submission, Unreadable
from femkit.exercises.sheet import Sheet
from femkit.exercises.transcribing import latex
from femkit.exercises.variants import members, normalise_identifier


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
        run = Run(self.task)
        run.execute(cells, launcher, self.cancelled)
        typed = normalise_identifier(run.identifier)
        with self.lock:
            marks = [
                _mark(exercise, run.answers.get(name, Answer("blank")), typed)
                for name, exercise in self.exercises.items()
            ]
            changed = with_other_data(cells, self.sheet)
        result = Result(submission, run.status, run.problems, typed, marks, members(typed))
        if changed:
            why = f"The notebook was released with other data for {listed(changed)}"
            result.flags.append(("data", f"{why}. Grade it with the `given` of that release."))
        if not any(mark.verdict.attempted for mark in marks):
            result.flags.append(("blank", "No exercise is answered. Is it the right notebook?"))
        return result

    def _inputs(self, name: str, student: str) -> Any:
        return self.inputs[name][self.exercises[name].variant(student)]


def _inputs_by_variant(exercise: Exercise) -> list[Any]:
    variants = range(exercise.variants)
    return [literals.write(exercise.marking(variant).inputs) for variant in variants]


def _mark(exercise: Exercise, answer: Answer, student: str) -> Mark:
    verdict = exercise.mark(answer, student)
    return Mark(exercise.points * verdict.score, verdict, latex(answer))
