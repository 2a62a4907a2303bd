"""The file to import into Canvas or Moodle."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

from femkit.errors import ModelError, suggestion
from femkit.grading.marking.results import Flag, Result
from femkit.grading.platforms.roster import IDENTIFIERS, NAMES, Roster, Student, squash
from femkit.grading.platforms.spreadsheet import Row, number
from femkit.grading.platforms.worksheet import NUMBER

# Canvas finds its own columns by their spelling and their order.
CANVAS_COLUMNS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Integration ID", "Root Account")
# Moodle needs the first and the last two of these. The rest of a worksheet is best left alone.
WORKSHEET_COLUMNS = ("Identifier", "Full name", "Email address", "Last modified (grade)", "Grade")
NO = ("no", "nein", "non", "nao", "nee", "nej")
LAST_DOWNLOADED = "lastdownloadedfromthiscourse"  # Moodle uses it to protect newer grades


class Upload:
    """One column of a roster, to be filled with marks out of `out_of`."""

    def __init__(
        self,
        roster: Roster,
        names: list[str],
        column: str | None,
        out_of: float,
        points: float | None = None,
    ):
        """Without a `column`, take the one that is named after the sheet, or else add one.

        `points` is the sheet's total, if that is not `out_of`.
        """
        self.roster, self.out_of, self.points = roster, out_of, points or out_of or 1
        if roster.layout == "worksheet":
            column = "Grade"
        self.index = self._find([column] if column else names)
        if column and self.index is None:
            hint = suggestion(column, roster.header)
            raise ModelError(f"{roster.path} has no column for grades called {column!r}.{hint}")
        self.heading = names[0] if self.index is None else roster.header[self.index]

    def warnings(self) -> Iterator[str]:
        system = self.roster.system
        if self.index is None:
            yield (
                f"The roster has no column for {self.heading}, so {system} will offer a new one. "
                "To fill one that exists, name it with --column."
            )
        points = _value(self._maximum())
        if points and number(points) != number(self.out_of):
            yield (
                f"The marks are out of {number(self.out_of)}, but {system} expects them out "
                f"of {number(points)}. To scale them, add --out-of {number(points)}."
            )
        if self.roster.layout == "worksheet":
            yield (
                "Moodle skips each student whose grade or feedback is newer than the worksheet. "
                "So upload the grades before the feedback, and download a new worksheet to regrade."
            )

    def is_excused(self, student: Student) -> bool:
        return self.roster.system == "Canvas" and squash(self._old(student)) in ("ex", "excused")

    def obstacle(self, result: Result) -> Flag | None:
        """The flag for a mark that does not replace what the gradebook has."""
        student = result.owner
        if not (student and result.counts):
            return None
        mark, old = (result.total or 0) / self.points * self.out_of, self._old(student)
        instead = f"instead of {number(mark)}"
        if self.is_excused(student):
            why = f"Canvas has this student as excused, so {old} is kept {instead}."
            return Flag("excused", why)
        if result.only_named and _value(old) > mark + 0.005:  # a gradebook rounds to two places
            why = f"The file only names this student, so their {old} is kept {instead}."
            return Flag("team", why)
        is_locked = squash(self.roster.cell(student.row, "gradecanbechanged")) in NO
        if is_locked and (not old or abs(_value(old) - mark) > 0.005):
            why = f"Moodle has locked this grade, so it will not take {number(mark)}."
            return Flag("locked", why)
        return None

    def fractions(self, results: list[Result]) -> dict[Student, float]:
        """Each student's share of the sheet's points, for `rows`."""
        return {
            result.owner: (result.total or 0) / self.points
            for result in results
            if result.owner and result.counts and not self.obstacle(result)
        }

    def rows(self, fractions: Mapping[Student, float]) -> Iterator[Row]:
        """A student without a mark keeps what the gradebook had: a blank would erase it."""
        roster = self.roster
        yield self._row(roster.header, self.heading)
        if roster.layout == "canvas":
            blank = [""] * (len(self._canvas_columns()) - 1)
            yield ["Points Possible", *blank, self._maximum() or number(self.out_of)]
        for student in roster.students:
            if student in fractions:
                yield self._row(student.row, number(fractions[student] * self.out_of))
            else:
                yield self._row(student.row, self._old(student))

    def _old(self, student: Student) -> str:
        return "" if self.index is None else student.row[self.index]

    def _row(self, row: Row, mark: str) -> Row:
        roster = self.roster
        if roster.layout == "worksheet":
            if row is roster.header and roster.is_english:
                return list(WORKSHEET_COLUMNS)
            # Moodle looks for the headings in the language of whoever uploads the file.
            kept = [squash(each) for each in WORKSHEET_COLUMNS[:-1]]
            kept = [each for each in kept if roster.is_english or each in roster.headings]
            return [*(roster.cell(row, each) for each in kept), mark]
        if roster.layout == "gradebook":
            kept = [each for each in roster.headings if each in NAMES + IDENTIFIERS]
            stamp = [LAST_DOWNLOADED] if LAST_DOWNLOADED in roster.headings else []
            before, after = ([roster.cell(row, each) for each in part] for part in (kept, stamp))
            return [*before, mark, *after]
        if row is roster.header:
            return [*self._canvas_columns(), mark]
        cells = [roster.cell(row, squash(heading)) for heading in self._canvas_columns()]
        cells[0] = cells[0] or f"{roster.cell(row, 'lastname')}, {roster.cell(row, 'firstname')}"
        return [*cells, mark]

    def _canvas_columns(self) -> list[str]:
        optional = [each for each in CANVAS_COLUMNS[4:] if squash(each) in self.roster.headings]
        return [*CANVAS_COLUMNS[:4], *optional, "Section"]

    def _maximum(self) -> str:
        if self.roster.points_possible and self.index is not None:
            return self.roster.points_possible[self.index]
        return self.roster.cell(self.roster.students[0].row, "maximumgrade")

    def _find(self, names: list[str]) -> int | None:
        header, headings = self.roster.header, self.roster.headings
        taken = {*NAMES, *IDENTIFIERS, "id", "identifier", "section", ""}
        free = [index for index, heading in enumerate(headings) if heading not in taken]
        for name in names:
            for spellings in (headings, [squash(_title(heading)) for heading in header]):
                found = [index for index in free if spellings[index] == squash(name)]
                if len(found) > 1:
                    raise ModelError(
                        f"{self.roster.path} has several columns for {name}. Choose one with "
                        f"--column: {', '.join(repr(header[index]) for index in found)}."
                    )
                if found:
                    return found[0]
        return None


def why_no_upload(roster: Roster, are_senders_hidden: bool) -> str | None:
    """What keeps Canvas or Moodle from taking any marks at all."""
    if are_senders_hidden:
        return (
            "Canvas hides who sent these files, and it imports no grades while an assignment is "
            "anonymous, so there is no upload.csv. Turn anonymous grading off or post the grades, "
            "then download the submissions again."
        )
    if roster.layout == "worksheet" and "scale" in roster.headings:
        return (
            "The assignment is graded on a scale, for which Moodle takes no numbers, so there is "
            "no upload.csv. Set its grade type to Point, and download the worksheet again."
        )
    return None


def _value(cell: str) -> float:
    """A number with a decimal point or comma. Anything else is 0."""
    return float(cell.replace(",", ".")) if re.fullmatch(NUMBER, cell) else 0


def _title(heading: str) -> str:
    """Canvas writes `Week 3 (4711)`, and Moodle `Assignment: Week 3 (Real)`."""
    return re.sub(r"(?i)^assignment:|\((\d+|real)\)$", "", unicodedata.normalize("NFKC", heading))
