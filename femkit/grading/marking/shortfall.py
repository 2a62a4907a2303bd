"""Marks that are lower than the ✓ saved in the notebook, each with its likely cause.

Anyone can edit a saved output, so it may call for a person but never changes a mark.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from femkit.errors import listed
from femkit.exercises.answers.answer import Answer, shorten
from femkit.exercises.sheets.exercise import Exercise
from femkit.grading.marking.results import Mark
from femkit.grading.running.runner import Run
from femkit.grading.submitted.edition import Edition
from femkit.grading.submitted.places import Places, checked
from femkit.grading.submitted.saved import Cell
from femkit.grading.submitted.ticks import greeted, ticks

OUT_OF_ORDER = "The student ran the cells out of order, and grading runs them from the top."


@dataclass
class Shortfalls:
    """Compares a notebook as it was saved with the same notebook as it ran for grading."""

    cells: list[Cell]
    edition: Edition
    places: Places
    run: Run

    def details(self, marks: list[Mark]) -> list[str]:
        """A line for each cause, so that one slip in the first cell does not fill the review."""
        saved = ticks(self.cells, self.places)
        by_cause = defaultdict(list)
        for exercise, mark in zip(self.edition.sheet.exercises, marks, strict=True):
            if exercise.name in saved and mark.points < exercise.points:
                earned = f"{exercise.name} ({mark.points:.4g} of {exercise.points:g})"
                by_cause[self._cause(exercise, saved[exercise.name][0])].append(earned)
        return [
            f"The mark is lower than the saved ✓ for {listed(names, len(names))}. {cause}"
            for cause, names in by_cause.items()
        ]

    def _cause(self, exercise: Exercise, saved_in: int) -> str:
        if any(exercise.name in change.exercises for change in self.edition.changes):
            return "The sheet has changed since the notebook was released."
        rerun = [
            Cell(cell.code, shown=self.run.shown.get(n, ""), failed=n in self.run.failures)
            for n, cell in enumerate(self.cells, 1)
        ]
        if again := ticks(rerun, self.places).get(exercise.name):
            return self._despite_the_tick(exercise, again[-1])
        return self._without_the_tick(exercise, saved_in)

    def _despite_the_tick(self, exercise: Exercise, cell: int) -> str:
        """The self-check passed in grading too."""
        name, code = exercise.name, self.cells[cell - 1].code
        if later := [each for each in self.run.changed_in[name] if each > cell]:
            if later[0] > len(self.cells):
                return "A later cell reuses a name that the function needs."
            return f"After the check, {self.places.name(later[0])} reuses the name {name}."
        if cause := self._other_identifier(exercise, self.run.earlier_identifiers):
            return cause
        if name in checked(code) and not re.search(rf"\.check\(\s*{name}\s*\)", code):
            return f"The self-check was given something other than the variable {name}."
        if exercise.hidden_tests is not None:
            return "The self-check still passes, so the function probably fails a hidden test."
        return "The self-check still passes: it tries other points, or the key has changed since."

    def _without_the_tick(self, exercise: Exercise, cell: int) -> str:
        """From the top, the cells do not give what the student saw."""
        if self.run.cut_short and self.run.cell <= cell:
            return self.run.cut_short
        if cause := self._other_identifier(exercise, [*greeted(self.cells), ""]):
            return cause
        counts = [each.execution_count for each in self.cells if each.execution_count]
        causes = [OUT_OF_ORDER] if counts != sorted(counts) else []
        if failed := [each for each in self.run.failures if each <= cell]:
            # An error that belongs to no exercise, as in an import, is the root of later ones.
            own = [each for each in failed if self.places.owners.get(each) in ("", exercise.name)]
            causes.append(self.run.failures[(own or failed)[0]])
        return " ".join(causes) or "A cell was probably changed or deleted after the check ran."

    def _other_identifier(self, exercise: Exercise, identifiers: list[str]) -> str:
        answer = self.run.answers.get(exercise.name, Answer("blank"))
        for other in identifiers[:5]:
            if exercise.mark(answer, other):
                theirs, ours = _data_of(other), _data_of(self.run.identifier)
                return f"The answer is right for {theirs}, but the notebook ends with {ours}."
        return ""


def _data_of(identifier: str) -> str:
    return f"the identifier {shorten(identifier, 60)}" if identifier else "no identifier"
