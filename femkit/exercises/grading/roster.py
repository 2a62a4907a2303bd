"""The class list: a Canvas gradebook, or a Moodle gradebook or grading worksheet."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from femkit.errors import ModelError
from femkit.exercises.grading.senders import Sender
from femkit.exercises.grading.spreadsheet import Row, read_table
from femkit.exercises.variants import normalise_identifier

# Headings as `squash` leaves them. Identifiers stand in the order in which they are preferred.
IDENTIFIERS = ("sisuserid", "sisloginid", "idnumber", "username", "emailaddress", "integrationid")
NAMES = ("student", "fullname", "firstname", "lastname", "surname")


def squash(text: str) -> str:
    """Letters and digits alone, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def comparable(identifier: str) -> str:
    """Case does not count, nor the zeros that a spreadsheet drops from the front of a number."""
    identifier = normalise_identifier(identifier).replace(" ", "")
    return re.sub(r"^'?0*(\d+)(?:[.,]0+)?$", r"\1", identifier)


@dataclass(eq=False)
class Student:
    row: Row
    name: str
    user: str  # as in Sender; a Moodle gradebook has none
    identifiers: list[str]

    @property
    def identifier(self) -> str:
        return self.identifiers[0]


class Roster:
    def __init__(self, path: Path):
        table = read_table(path, lambda row: _layout(row) is not None)
        if table is None:
            raise ModelError(
                f"{path} has no headings of a Canvas gradebook (Student, ID, Section), a Moodle "
                "grading worksheet (Identifier, Grade) or a Moodle gradebook (ID number, Username "
                "or Email address). Export it again, in English."
            )
        self.path = path
        self.header, rows = table
        self.layout = _layout(self.header)
        self.system = "Canvas" if self.layout == "canvas" else "Moodle"
        self.headings = [squash(heading) for heading in self.header]
        self.points_possible: Row | None = None
        self.students: list[Student] = []
        lines: dict[str, int] = {}
        for line, row in rows.items():
            if "pointspossible" in map(squash, row):
                self.points_possible = row
            elif student := self._student(line, row):
                key = student.user or comparable(student.identifier)
                if lines.setdefault(key, line) != line:
                    raise ModelError(f"{path}: lines {lines[key]} and {line} are both for {key}.")
                self.students.append(student)
        if not self.students:
            raise ModelError(f"{path} lists no students.")
        self._index()

    def cell(self, row: Row, heading: str) -> str:
        return row[self.headings.index(heading)] if heading in self.headings else ""

    def called(self, identifier: str) -> list[Student]:
        """Everyone whom this identifier could mean: one student, if all is well."""
        key = comparable(identifier)
        return self._by_identifier.get(key) or self._by_alias.get(key, [])

    def sent_by(self, sender: Sender) -> list[Student]:
        """By the system's own number where the roster has it, and otherwise by name."""
        if sender.system == self.system and self.layout != "gradebook":
            return self._by_user.get(sender.user, [])
        return self._by_name.get(_name_key(sender.name), [])

    def _student(self, line: int, row: Row) -> Student | None:
        name = " ".join(filter(None, (self.cell(row, heading) for heading in NAMES)))
        identifiers = [self.cell(row, heading) for heading in IDENTIFIERS]
        user = self.cell(row, "id" if self.layout == "canvas" else "identifier")
        if not (name or user or any(identifiers)) or row == self.header:
            return None  # Canvas's line of posting policies, or the top of a second section
        if self.layout == "canvas" and squash(name) in ("studenttest", "teststudent"):
            return None  # the account behind Canvas's Student View
        if self.layout != "gradebook":
            found = re.fullmatch(r"\D*(\d+)", comparable(user))
            if not found:
                raise ModelError(
                    f"{self.path}, line {line}: {user!r} is not {self.system}'s number for a "
                    "student. Export the roster again."
                )
            user = found[1]
            if self.layout == "canvas":
                row[self.headings.index("id")] = user  # Canvas would not know 101.0
        for identifier in identifiers:
            if re.fullmatch(r"\d[.,]\d+E\+\d+", identifier):
                raise ModelError(
                    f"{self.path}, line {line}: a spreadsheet has rounded an identifier to "
                    f"{identifier}. Export the roster again, and use it without saving it."
                )
        if not (user or any(identifiers)):
            raise ModelError(f"{self.path}, line {line}: {name} has no identifier or e-mail.")
        return Student(row, name, user, list(filter(None, identifiers)) or [user])

    def _index(self) -> None:
        self._by_identifier: dict[str, list[Student]] = defaultdict(list)
        self._by_alias: dict[str, list[Student]] = defaultdict(list)
        self._by_name: dict[str, list[Student]] = defaultdict(list)
        self._by_user = {student.user: [student] for student in self.students}
        for student in self.students:
            keys = {comparable(identifier) for identifier in student.identifiers}
            for key in keys:
                self._by_identifier[key].append(student)
            for alias in {student.user, *(key.partition("@")[0] for key in keys)} - {""}:
                self._by_alias[alias].append(student)
            self._by_name[_name_key(student.name)].append(student)


def _name_key(name: str) -> str:
    """Moodle sites differ on whether the family name comes first."""
    return " ".join(sorted(filter(None, map(squash, re.split(r"[\s,_]+", name)))))


def _layout(header: Row) -> str | None:
    headings = set(map(squash, header))
    if "id" in headings and headings & {"student", "lastname"}:
        return "canvas"
    if {"identifier", "grade"} <= headings:
        return "worksheet"
    if headings & {"idnumber", "username", "emailaddress"}:
        return "gradebook"
    return None
