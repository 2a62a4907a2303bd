"""The files that grading writes. Each appears whole or not at all, and grades.csv comes last."""

import re
import sys
import tempfile
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from femkit.errors import ModelError
from femkit.exercises.sheets.sheet import Sheet
from femkit.grading.marking.results import Note, Result
from femkit.grading.platforms.spreadsheet import Row, number, write_table
from femkit.grading.reports.earlier import GRADE_COLUMNS, is_ours, refuse_other_sheet
from femkit.grading.reports.pages import Pages
from femkit.grading.reports.returning import FeedbackZip
from femkit.grading.reports.upload import Upload
from femkit.saving.drafts import writing
from femkit.saving.names import unused

FILES = ("feedback.zip", "upload.csv", "review.csv", "summary.html", "grades.csv")
WINDOWS_DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)"


def prepare(out: Path, roster: Path | None, sheet: Sheet, has_senders: bool) -> None:
    """Find out now, and not after the last notebook, that the results cannot be written."""
    if roster and roster.resolve() in [(out / name).resolve() for name in FILES]:
        raise ModelError(f"The results would replace the roster {roster}. Choose another --out.")
    refuse_other_sheet(out, sheet)
    if has_senders and (archive := out / "feedback.zip").exists() and not is_ours(archive):
        raise ModelError(f"The results would replace your own {archive}. Choose another --out.")
    for folder in (out, out / "feedback"):
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
    for path in (out / name for name in FILES if (out / name).exists()):
        with writing(path):
            path.open("ab").close()  # Excel locks a file that it shows


def write(
    out: Path,
    pages: Pages,
    results: list[Result],
    notes: list[Note],
    upload: Upload | None,
    feedback: FeedbackZip,
    warnings: list[str],
) -> None:
    refuse_other_sheet(out, pages.sheet)  # another run may have ended since this one began
    found = list(out.glob("feedback/*.html"))
    old = list(filter(is_ours, [*found, out / "feedback.zip"]))
    if is_ours(out / "summary.html"):
        old.append(out / "upload.csv")
    _name_pages(results, taken={page.stem.casefold() for page in set(found) - set(old)})

    writers: dict[str, Callable[[Path], object]] = {
        result.page: partial(_write_page, partial(pages.feedback, result)) for result in results
    }
    if feedback.files:
        writers["feedback.zip"] = partial(feedback.write, pages=pages)
    if upload:
        writers["upload.csv"] = partial(write_table, rows=upload.rows(upload.fractions(results)))
    writers["review.csv"] = partial(write_table, rows=[Note._fields, *notes])
    writers["summary.html"] = partial(_write_page, partial(pages.summary, results, notes, warnings))
    writers["grades.csv"] = partial(write_table, rows=_grades(results, pages.sheet))

    with writing(out), tempfile.TemporaryDirectory(prefix=".unfinished-", dir=out) as draft:
        Path(draft, "feedback").mkdir()
        for name, writer in writers.items():
            with writing(out / name):
                writer(Path(draft, name))
        # An earlier run's files must not pass for this one's.
        for path in set(old) - {out / name for name in writers}:
            with writing(path):
                path.unlink(missing_ok=True)
        for name in writers:
            with writing(out / name):
                Path(draft, name).replace(out / name)


def _write_page(render: Callable[[], str], path: Path) -> None:
    path.write_text(render(), "utf-8", "replace")


def _grades(results: list[Result], sheet: Sheet) -> Iterator[Row]:
    names = [exercise.name for exercise in sheet.exercises]
    yield [*GRADE_COLUMNS, *names]
    for result in results:
        points = [mark.points for mark in result.marks]
        cells = map(number, [sum(points), *points]) if points else [""] * (1 + len(names))
        yield [result.student, result.submission.file, result.status, *cells]


def _name_pages(results: list[Result], taken: set[str]) -> None:
    """A student chooses their identifier, so only its letters and digits reach a file's name."""
    for result in sorted(results, key=lambda result: (not result.counts, bool(result.flags))):
        text = result.known_as or result.student or Path(result.submission.file).stem
        letters = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text)
        stem = "-".join(letters.split()).casefold()[:50] or "unnamed"
        # Not every system can write every letter.
        encoding = sys.getfilesystemencoding()
        stem = stem.encode(encoding, "replace").decode(encoding).replace("?", "_")
        name = unused(re.sub(f"^{WINDOWS_DEVICES}$", r"\1-1", stem), taken)
        taken.add(name)
        result.page = f"feedback/{name}.html"
