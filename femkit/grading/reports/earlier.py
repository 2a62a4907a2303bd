"""The results that a folder already holds, and whether they are those of the same sheet."""

import html
import re
import zipfile
from pathlib import Path

from femkit.errors import ModelError
from femkit.exercises.sheets.sheet import Sheet
from femkit.grading.platforms.spreadsheet import read_header
from femkit.grading.submitted.submissions import DAMAGE, SIGNATURE

GRADE_COLUMNS = ["student", "file", "status", "total"]


def refuse_other_sheet(out: Path, sheet: Sheet) -> None:
    """A regrade may correct the title or add an exercise. Anything more is another sheet."""
    name, title = _name_and_title(out)
    ours = {exercise.name for exercise in sheet.exercises}
    theirs = _exercises(out / "grades.csv") or ours
    agreements = [title in (None, sheet.title), theirs == ours]
    if name is None:  # the pages of the first release do not have it
        is_same = all(agreements)
    else:
        is_same = name == sheet.name and any(agreements) and bool(ours & theirs)
    if not is_same:
        raise ModelError(
            f"{out} holds the results of {name or title or 'another sheet'}, which this run would "
            f"replace. Choose another folder, such as --out {out / sheet.name}."
        )


def is_ours(path: Path) -> bool:
    """Whether grading wrote this page or zip. The instructor's own are never touched."""
    if path.suffix == ".html":
        return SIGNATURE in _head(path)[:500]
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == SIGNATURE.encode()
    except DAMAGE:
        return False


def _name_and_title(out: Path) -> tuple[str | None, str | None]:
    page = next(filter(is_ours, [out / "summary.html", *out.glob("feedback/*.html")]), None)
    if page is None:
        return None, None
    head = _head(page)
    name = re.search(r'<meta name="sheet" content="(.*?)">', head)
    title = re.search(r"(?s)<title>(.*?): (class summary</title>|feedback for )", head)
    return (name[1] if name else None), (html.unescape(title[1]) if title else None)


def _exercises(grades: Path) -> set[str]:
    if not grades.is_file():
        return set()
    header = read_header(grades, lambda row: row[: len(GRADE_COLUMNS)] == GRADE_COLUMNS)
    return set(header[len(GRADE_COLUMNS) :])


def _head(page: Path) -> str:
    if not page.is_file():
        return ""
    with page.open(encoding="utf-8", errors="replace") as stream:
        return stream.read(4000)
