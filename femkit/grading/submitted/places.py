"""Which exercise a cell belongs to, and what to call the cell so that a student can find it."""

import re

from femkit.exercises.answers.answer import shorten
from femkit.grading.submitted.edition import Edition
from femkit.grading.submitted.saved import Cell

CHECK = re.compile(r"\.(\w+)\.check\(|\bcompare\(")
EXERCISE_HEADING = re.compile(r"(\d{1,4})\. .* points?\)")
DEFINITION = re.compile(r"^(?:def +)?(\w+) *(?:=|\(.*:)", re.MULTILINE)


class Places:
    """Code cells count from 1. Their ids are no guide, because other programs replace them."""

    def __init__(self, cells: list[Cell], edition: Edition):
        self.cells, self.edition = cells, edition
        self.numbers = {name: number for number, name in enumerate(edition.names.values(), 1)}
        self.owners = {n: _owner(cell, edition) for n, cell in enumerate(cells, 1)}

    def of(self, exercise: str) -> list[int]:
        return [number for number, owner in self.owners.items() if owner == exercise]

    def name(self, number: int) -> str:
        if number not in self.owners:
            return "the last test of the functions" if number else "the start of the run"
        cell, owner = self.cells[number - 1], self.owners[number]
        first_line = cell.code.strip().partition("\n")[0].strip()
        begins = f"that begins “{shorten(first_line, 50)}”"
        if owner and (not cell.heading or EXERCISE_HEADING.fullmatch(cell.heading)):
            return f"the cell of exercise {self.numbers[owner]} {begins}"
        if cell.heading:
            return f"the cell under “{shorten(cell.heading, 50)}” {begins}"
        return f"the cell {begins}"


def checked(code: str) -> list[str]:
    """The exercise of each check in a cell. A `fk.compare`, which also gives a verdict, has none.

    >>> checked("homework.a.check(a)  # homework.b.check(b)\\nfk.compare(1, 2)")
    ['a', '']
    """
    if "check(" not in code and "compare(" not in code:
        return []  # quickly, for a set-up cell with pictures may hold a megabyte
    return CHECK.findall(re.sub(r"#.*", "", code))


def _owner(cell: Cell, edition: Edition) -> str:
    """By the self-check in it, or else the heading above it, or else the answer that it sets."""
    checks = {edition.names[name] for name in checked(cell.code) if name in edition.names}
    if len(checks) == 1:
        return checks.pop()
    if heading := EXERCISE_HEADING.fullmatch(cell.heading):
        return edition.numbered(int(heading[1]))
    sets = {edition.names[name] for name in DEFINITION.findall(cell.code) if name in edition.names}
    return sets.pop() if len(sets) == 1 else ""
