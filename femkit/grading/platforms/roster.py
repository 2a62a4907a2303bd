"""The class list: a Canvas gradebook, or a Moodle gradebook or grading worksheet."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from femkit.errors import ModelError
from femkit.exercises.sheets.variants import normalise_identifier
from femkit.grading.platforms import worksheet
from femkit.grading.platforms.senders import Sender
from femkit.grading.platforms.spreadsheet import Row, read_table

# Headings as `squash` leaves them. Identifiers stand in the order in which they are preferred.
IDENTIFIERS = ("sisuserid", "sisloginid", "idnumber", "username", "emailaddress", "integrationid")
NUMBERS = ("sisuserid", "idnumber")
NAMES = ("student", "fullname", "firstname", "lastname", "surname")


class NoExport(ModelError):
    """The file comes from neither Canvas nor Moodle."""


def squash(text: str) -> str:
    """Letters and digits alone, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def comparable(identifier: str) -> str:
    """Case does not count, nor the zeros that a spreadsheet drops from the front of a number."""
    identifier = normalise_identifier(identifier).replace(" ", "")
    return re.sub(r"^'?0*(\d+)(?:[.,]0+)?$", r"\1", identifier)


def refuse_rounded(identifier: str, place: str) -> None:
    if re.fullmatch(r"\d[.,]\d+E\+\d+", identifier):
        raise ModelError(
            f"{place}: a spreadsheet has rounded an identifier to {identifier}. Export the roster "
            "again, and use it without saving it."
        )


def shape(identifier: str) -> str:
    """The same for s001 and s020."""
    return re.sub(r"\d", "0", squash(identifier))


def same_name(one: str, other: str) -> bool:
    """Canvas runs the words of a name together, and either may come first."""
    return sorted(squash(one)) == sorted(squash(other))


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
        self.path = path
        self.header, self.headings, rows = _read(path)
        self.is_english = self.headings == list(map(squash, self.header))
        self.layout = _layout(self.headings)
        self.system = "Canvas" if self.layout == "canvas" else "Moodle"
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

    def canvas_users(self) -> set[str]:
        return set(self._by_user) if self.system == "Canvas" else set()

    def can_check(self, identifier: str) -> bool:
        """Whether it would be on the roster if it were right. Some have no student numbers."""
        is_address = "@" in identifier and "emailaddress" in self.headings
        is_alike = shape(identifier) in self._shapes
        return self._has_numbers or is_address or is_alike or bool(self.called(identifier))

    def sent_by(self, sender: Sender) -> list[Student]:
        """By the system's own number where the roster has it, and otherwise by name."""
        if sender.system != self.system or self.layout == "gradebook":
            return self._by_name.get(_name_key(sender.name), [])
        found = self._by_user.get(sender.user, [])
        if self._by_group:  # the number may be a group's, so the name must fit too
            return [student for student in found if self._is_folder_of(student, sender.name)]
        return found

    def group_of(self, sender: Sender) -> list[Student]:
        """The members, if this is the folder of a team in Moodle."""
        if sender.system != "Moodle":
            return []
        folder = sender.name.replace("amp;", "")  # what is left of an ampersand
        groups = [group for group in self._by_group if squash(group) == squash(folder)]
        if len(groups) > 1:  # such as 1.11 and 11.1
            groups = [group for group in groups if group == folder]
        # Older versions give each member a copy, in Team A-Ann Åberg_501_assignsubmission_file.
        if not groups and sender.user in self._by_user:
            (student,) = self._by_user[sender.user]
            groups = [each for each in self._groups(student) if folder.startswith(f"{each}-")]
        return self._by_group[groups[0]] if len(groups) == 1 else []

    def _groups(self, student: Student) -> list[str]:
        cells = zip(self.headings, student.row, strict=True)
        return [cell.replace("_", " ") for heading, cell in cells if heading == "group" and cell]

    def _is_folder_of(self, student: Student, folder: str) -> bool:
        hidden = self.cell(student.row, "identifier").rstrip("0123456789")
        names = {squash(word) for word in [*student.name.split(), student.name, hidden]}
        return not names.isdisjoint(filter(None, map(squash, [*folder.split(), folder])))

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
                fault = f"{user!r} is not" if user else f"the row of {name!r} lacks"
                raise ModelError(
                    f"{self.path}, line {line}: {fault} {self.system}'s number for a student. "
                    "Export the roster again."
                )
            user = found[1]
            if self.layout == "canvas":
                row[self.headings.index("id")] = user  # Canvas would not know 101.0
        for identifier in identifiers:
            refuse_rounded(identifier, f"{self.path}, line {line}")
        if not (user or any(identifiers)):
            raise ModelError(f"{self.path}, line {line}: {name} has no identifier or e-mail.")
        return Student(row, name, user, list(filter(None, identifiers)) or [user])

    def _index(self) -> None:
        self._by_identifier: dict[str, list[Student]] = defaultdict(list)
        self._by_alias: dict[str, list[Student]] = defaultdict(list)
        self._by_name: dict[str, list[Student]] = defaultdict(list)
        self._by_group: dict[str, list[Student]] = defaultdict(list)
        self._shapes: set[str] = set()
        self._has_numbers = any(
            self.cell(student.row, heading) for student in self.students for heading in NUMBERS
        )
        self._by_user = {student.user: [student] for student in self.students}
        for student in self.students:
            keys = {comparable(identifier) for identifier in student.identifiers}
            for key in keys:
                self._by_identifier[key].append(student)
            for alias in {student.user, *(key.partition("@")[0] for key in keys)} - {""}:
                self._by_alias[alias].append(student)
            self._by_name[_name_key(student.name)].append(student)
            self._shapes |= {shape(key.partition("@")[0]) for key in keys - {student.user}}
            if self.layout == "worksheet":
                for group in self._groups(student):
                    self._by_group[group].append(student)


def _read(path: Path) -> tuple[Row, list[str], dict[int, Row]]:
    """The header, its headings in squashed English, and the rows."""
    table = read_table(path, lambda row: _layout(row) is not None)
    # Other languages share a heading or two, such as "Username", with the English gradebook.
    if table is None or _layout(table[0]) == "gradebook":
        header, rows = table or read_table(path, worksheet.could_be_header) or ([], {})
        if headings := worksheet.english_headings([r for r in rows.values() if r != header]):
            return header, headings, rows
    if table is None:
        raise NoExport(
            f"{path} has no headings of a Canvas gradebook (Student, ID, Section) or a Moodle "
            "gradebook (ID number, Username or Email address), nor the columns of a Moodle "
            "grading worksheet. Export it again; a gradebook must be in English."
        )
    return table[0], list(map(squash, table[0])), table[1]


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
