"""The files that grading writes. Each appears whole or not at all, and grades.csv comes last."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from femkit.errors import ModelError
from femkit.exercises.grading.pages import SIGNATURE, Pages
from femkit.exercises.grading.results import Note, Result
from femkit.exercises.grading.roster import Roster
from femkit.exercises.grading.spreadsheet import Row, number, write_table
from femkit.exercises.grading.upload import Upload

FILES = ("upload.csv", "review.csv", "summary.html", "grades.csv")
WINDOWS_DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)"


def prepare(out: Path, roster: Path | None) -> None:
    """Find out now, and not after the last notebook, that the results cannot be written."""
    if roster and roster.resolve() in [(out / name).resolve() for name in FILES]:
        raise ModelError(f"The results would replace the roster {roster}. Choose another --out.")
    (out / "feedback").mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=out).close()
    for path in (out / name for name in FILES if (out / name).exists()):
        path.open("ab").close()  # Excel locks a file that it shows


def review(results: list[Result], roster: Roster | None, ignored: list[str]) -> list[Note]:
    """All that the instructor should look at."""
    notes = [note for result in results for note in result.notes()]
    heard = {result.owner for result in results}
    for student in roster.students if roster else []:
        if student not in heard:
            why = f"No file is from {student.name or student.identifier}."
            notes.append(Note(student.identifier, "", "missing", why))
    return notes + [Note("", file, "ignored", "It is not a notebook.") for file in ignored]


def write(
    out: Path, pages: Pages, results: list[Result], notes: list[Note], upload: Upload | None
) -> None:
    _name_pages(results)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=out) as folder:
        draft = Path(folder)
        (draft / "feedback").mkdir()
        for result in results:
            (draft / result.page).write_text(pages.feedback(result), "utf-8", "replace")
        (draft / "summary.html").write_text(pages.summary(results, notes), "utf-8", "replace")
        write_table(draft / "review.csv", [Note._fields, *notes])
        if upload:
            counted = (each for each in results if each.counts)
            totals = {each.owner: each.total or 0 for each in counted if each.owner}
            fractions = {owner: total / (pages.points or 1) for owner, total in totals.items()}
            write_table(draft / "upload.csv", upload.rows(fractions))
        write_table(draft / "grades.csv", _grades(results, [e.name for e in pages.exercises]))

        # An earlier run's files must not pass for this one's. The instructor's own stay.
        if _is_ours(out / "summary.html"):
            (out / "upload.csv").unlink(missing_ok=True)
        for page in filter(_is_ours, list((out / "feedback").glob("*.html"))):
            page.unlink()
        for name in [*(result.page for result in results), *FILES]:
            if (draft / name).exists():
                (draft / name).replace(out / name)


def _grades(results: list[Result], names: list[str]) -> Iterator[Row]:
    yield ["student", "file", "status", "total", *names]
    for result in results:
        points = [mark.points for mark in result.marks]
        cells = map(number, [sum(points), *points]) if points else [""] * (1 + len(names))
        yield [result.student, result.submission.file, result.status, *cells]


def _name_pages(results: list[Result]) -> None:
    """A student chooses their identifier, so only its letters and digits reach a file's name."""
    taken = set()
    for result in sorted(results, key=lambda result: (not result.counts, bool(result.flags))):
        words = re.findall(r"[^\W_]+", result.student or Path(result.submission.file).stem)
        stem = "-".join(words).casefold()[:50] or "unnamed"
        name, count = re.sub(f"^{WINDOWS_DEVICES}$", r"\1-1", stem), 1
        while name in taken:
            count += 1
            name = f"{stem}-{count}"
        taken.add(name)
        result.page = f"feedback/{name}.html"


def _is_ours(page: Path) -> bool:
    if not page.is_file():
        return False
    with page.open("rb") as stream:
        return SIGNATURE.encode() in stream.read(500)
