"""Stand-ins for one assignment in Canvas and in Moodle: what they export, and what they take.

The rules are those of
- Canvas: lib/content_zipper.rb, lib/gradebook_importer.rb, and `representatives` and
  `infer_comment_context_from_filename` in app/models/abstract_assignment.rb;
- Moodle, under mod/assign: classes/downloader.php, gradingtable.php,
  feedback/offline/importgradeslib.php, feedback/offline/locallib.php and
  feedback/file/importziplib.php.
"""

import csv
import re
import unicodedata
import zipfile
from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from grading.classroom import zipped


class Person(NamedTuple):
    number: int  # Canvas's ID, or Moodle's number of the participant
    first: str
    last: str
    login: str


class Group(NamedTuple):
    number: int
    name: str
    people: tuple[Person, ...]


class Assignment:
    """It is out of 10. `grades` and `feedback` hold what each login sees."""

    def __init__(self, people, groups=(), anonymous=False):
        self.people, self.groups, self.anonymous = people, groups, anonymous
        self.files, self.grades, self.feedback = {}, {}, defaultdict(dict)

    def group_of(self, person):
        return next((group for group in self.groups if person in group.people), None)

    def export(self, folder):
        with (folder / "roster.csv").open("w", encoding="utf-8-sig", newline="") as stream:
            csv.writer(stream).writerows(self.roster())
        return zipped(folder / "submissions.zip", self.files), folder / "roster.csv"


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


def files_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


class Canvas(Assignment):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.attachments = {}

    def submit(self, person, content, name="week3.ipynb", late=False):
        attachment = 9001 + len(self.attachments)
        self.attachments[str(attachment)] = person, name
        group = self.group_of(person)
        shown = (group.name if group else f"{person.last}, {person.first}").lower()
        shown = "".join(c for c in shown if c == "_" or unicodedata.category(c)[0] in "LMN")
        words = [not self.anonymous and shown, late and "LATE", self._code(person)]
        self.files["_".join([*filter(None, words), str(attachment), name])] = content

    def roster(self):
        yield ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Bars (7)", "Final Score"]
        yield ["", "", "", "", "", "Manual Posting", ""]
        yield ["    Points Possible", "", "", "", "", "10.00", "(read only)"]
        for number, first, last, login in self.people:
            grade = "N/A" if self.anonymous else self.grades.get(login, "")
            yield [f"{last}, {first}", number, f"2026{number}", login, "FEM", grade, ""]

    def import_grades(self, path):
        """An empty cell erases a grade, and a number replaces an excuse."""
        header, *rows = rows_of(path)
        assert header[:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
        column = next(at for at, heading in enumerate(header) if heading.endswith(" (7)"))
        logins = {str(person.number): person.login for person in self.people}
        if not self.anonymous:
            cells = {logins[r[1]]: r[column] for r in rows if "Points Possible" not in r[0]}
            self.grades = {login: cell for login, cell in (self.grades | cells).items() if cell}

    def import_feedback(self, path):
        """Each file becomes a comment for its whole group. Returns the names that it ignores."""
        ignored = []
        for name, content in files_of(path).items():
            code, attachment, last_word = self._read(name.rpartition("/")[2])
            person, shown_as = self.attachments.get(attachment, (None, None))
            if not person or self._code(person) != code or last_word.startswith("link"):
                ignored.append(name)
                continue
            group = self.group_of(person)
            for reader in group.people if group else [person]:
                self.feedback[reader.login][shown_as] = content
        return ignored

    def _code(self, person):
        return f"anon_x{person.number * 7}Z" if self.anonymous else str(person.number)

    def _read(self, name):
        for group in self.groups:
            name = name.removeprefix(f"{group.name.lower()}_")
        words = [word for word in name.split("_") if word != "LATE"]
        if words[0] == "anon":
            return f"anon_{words[1]}", words[2], words[-1]
        user, attachment, *_ = *filter(str.isdigit, words), None, None
        return user, attachment, words[-1]


HEADINGS = {
    "en": "Identifier;Full name;Email address;Status;Group;Grade;Maximum grade;"
    "Grade can be changed;Last modified (submission);Last modified (grade);Feedback comments",
    "de": "ID;Vollständiger Name;E-Mail-Adresse;Status;Gruppe;Bewertung;Bestwertung;"
    "Bewertung kann geändert werden;Zuletzt geändert (Abgabe);Zuletzt geändert (Bewertung);"
    "Feedback als Kommentar",
}
WORDS = {
    "en": ("Participant ", "10.00", "Yes", "No"),
    "de": ("Teilnehmer/in", "10,00", "Ja", "Nein"),
}
DATE = "%A, %d %B %Y, %I:%M %p"


class Moodle(Assignment):
    def __init__(self, *arguments, language="en", scale=None, locked=(), **options):
        super().__init__(*arguments, **options)
        self.scale, self.locked = scale, locked
        self.headings = HEADINGS[language].split(";")
        if scale:
            self.headings[6] = {"en": "Scale", "de": "Skala"}[language]
        self.participant, self.maximum, self.yes, self.no = WORDS[language]
        self.now, self.changed = datetime(2026, 3, 2, 9, 15), {}

    def submit(self, person, content, name="week3.ipynb"):
        group = self.group_of(person)
        shown = self.participant.strip() if self.anonymous else f"{person.first} {person.last}"
        shown, number = (group.name, group.number) if group else (shown, person.number)
        folder = re.sub("[/:&]", "", shown.replace("_", " "))
        self.files[f"{folder}_{number}_assignsubmission_file/{name}"] = content

    def roster(self):
        left_out = [1, 2] * self.anonymous + [4] * (not self.groups)
        for row in [self.headings, *map(self._row, self.people)]:
            yield [cell for at, cell in enumerate(row) if at not in left_out]

    def import_grades(self, path):
        """Returns the logins whose new grade it skips."""
        header, *rows = rows_of(path)
        columns = [header.index(self.headings[at]) for at in (0, 5, 9)]
        people = {f"{self.participant}{person.number}": person for person in self.people}
        skipped = []
        for record, grade, seen in ([row[at] for at in columns] for row in rows):
            login = people[record].login
            if not grade or grade == self.grades.get(login):
                continue
            seen = datetime.min if seen == "-" else datetime.strptime(seen, DATE)
            is_stale = self.changed.get(login, datetime.min) > seen + timedelta(minutes=1)
            is_valid = grade in self.scale if self.scale else 0 <= float(grade) <= 10
            if is_stale or not is_valid or login in self.locked:
                skipped.append(login)
            else:
                self.grades[login] = grade
                self._touch(login)
        return skipped

    def import_feedback(self, path):
        """In a team assignment the numbers are groups'. Returns the names that it ignores."""
        readers = {str(group.number): group.people for group in self.groups}
        readers = readers or {str(person.number): [person] for person in self.people}
        ignored = []
        for name, content in files_of(path).items():
            folder, _, file = name.partition("/")
            _, number, *plugin = folder.split("_")
            if number not in readers or plugin[:2] != ["assignsubmission", "file"]:
                ignored.append(name)
                continue
            for reader in readers[number]:
                self.feedback[reader.login][file] = content
                self._touch(reader.login)
        return ignored

    def _touch(self, login):
        self.now += timedelta(minutes=5)
        self.changed[login] = self.now

    def _row(self, person):
        group, login = self.group_of(person), person.login
        return [
            f"{self.participant}{person.number}",
            f"{person.first} {person.last}",
            f"{login}@example.edu",
            "Submitted",
            group.name if group else "Default group",
            self.grades.get(login, ""),
            "\n".join(self.scale) if self.scale else self.maximum,
            self.no if login in self.locked else self.yes,
            self.now.strftime(DATE),
            self.changed[login].strftime(DATE) if login in self.changed else "-",
            "",
        ]
