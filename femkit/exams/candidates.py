"""Who gets a paper, and with which data."""

from pathlib import Path
from typing import NamedTuple

from femkit.errors import ModelError
from femkit.exams.file_names import labels_of
from femkit.exercises.sheets.question import Question
from femkit.exercises.sheets.sheet import Sheet
from femkit.grading.platforms.roster import NoExport, Roster, comparable, refuse_rounded, squash
from femkit.grading.platforms.spreadsheet import Row, read_table

_NAMES = ("name", "fullname", "student", "firstname", "lastname", "surname")
_IDENTIFIERS = ("identifier", "id", "studentid", "studentnumber", "number", "email")


class Candidate(NamedTuple):
    label: str  # for the names of files
    name: str  # this and the identifier are empty on a numbered paper
    identifier: str
    variants: list[int]  # of each exercise


def numbered(sheet: Sheet, count: int) -> list[Candidate]:
    digits = len(str(count))
    return [Candidate(f"{i + 1:0{digits}}", "", "", _dealt(sheet, i)) for i in range(count)]


def enrolled(sheet: Sheet, roster: Path) -> list[Candidate]:
    """Each has the data that their identifier gets in the released notebook."""
    students = _students(roster)
    labels = labels_of([identifier for _, identifier in students])
    return [
        Candidate(label, name, identifier, [each.variant(identifier) for each in sheet.exercises])
        for label, (name, identifier) in zip(labels, students, strict=True)
    ]


def _dealt(sheet: Sheet, number: int) -> list[int]:
    """Count through all combinations, so that no paper comes twice before it must.

    Each digit is added to those before it. So all data change from a paper to the next, where
    plain counting would change those of one exercise alone.
    """
    draws: dict[Question, int] = {}
    total = 0
    for exercise in sorted(sheet.exercises, key=lambda each: -each.own_variants):
        number, digit = divmod(number, exercise.own_variants)
        total += digit
        draws[exercise] = total % exercise.own_variants
    return [exercise.variant_of(draws) for exercise in sheet.exercises]


def _students(path: Path) -> list[tuple[str, str]]:
    """Names and identifiers, from an export of Canvas or Moodle or from a plain list."""
    table = read_table(path, lambda row: any(squash(each) in _IDENTIFIERS for each in row))
    # A list with no other headings than these may look like an export, but is none.
    if table and all(squash(each) in (*_NAMES, *_IDENTIFIERS) for each in table[0]):
        return _listed(path, *table)
    try:
        roster = Roster(path)
    except NoExport as error:
        if table:
            return _listed(path, *table)
        raise ModelError(f"{error} A plain list with the headings name,id will do too.") from None
    return [
        (each.name or roster.cell(each.row, "name"), each.identifier) for each in roster.students
    ]


def _listed(path: Path, header: Row, rows: dict[int, Row]) -> list[tuple[str, str]]:
    students = []
    lines: dict[str, int] = {}
    for line, row in rows.items():
        cells = dict(zip(map(squash, header), row, strict=True))
        name = " ".join(cells[each] for each in _NAMES if cells.get(each))
        identifier = next(cells[each] for each in _IDENTIFIERS if each in cells)
        refuse_rounded(identifier, f"{path}, line {line}")
        if not comparable(identifier):
            raise ModelError(f"{path}, line {line}: {name or 'a student'} has no identifier.")
        if (first := lines.setdefault(comparable(identifier), line)) != line:
            raise ModelError(f"{path}: lines {first} and {line} are both for {identifier}.")
        students.append((name, identifier))
    if not students:
        raise ModelError(f"{path} lists no students.")
    return students
