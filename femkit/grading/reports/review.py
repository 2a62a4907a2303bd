"""What needs a person: the lines of review.csv."""

from collections import defaultdict

from femkit.grading.marking.results import Note, Result
from femkit.grading.platforms.roster import Roster
from femkit.grading.reports.upload import Upload


def review(
    results: list[Result], roster: Roster | None, ignored: list[str], upload: Upload | None = None
) -> list[Note]:
    notes = [note for result in results for note in result.notes()]
    for result in results:
        if upload and (obstacle := upload.obstacle(result)):
            notes.append(Note(result.student, result.submission.file, *obstacle))
    notes = _once_for_each_team(notes)
    if unchecked := {result.submission.file for result in results if result.is_unchecked}:
        why = (
            f"The identifiers in {len(unchecked)} of the files cannot be checked, because the "
            "roster has none of their kind. Each mark goes to the sender of the file."
        )
        notes.append(Note("", "", "unchecked", why))
    if roster:
        heard = {result.owner for result in results}
        for student in roster.students:
            if student not in heard and not (upload and upload.is_excused(student)):
                why = f"No file is from {student.name or student.identifier}."
                notes.append(Note(student.identifier, "", "missing", why))
    return notes + [Note("", file, "ignored", "It is not a notebook.") for file in ignored]


def _once_for_each_team(notes: list[Note]) -> list[Note]:
    students = defaultdict(list)
    for note in notes:
        students[note.file, note.problem, note.detail].append(note.student)
    return [Note(", ".join(dict.fromkeys(names)), *rest) for rest, names in students.items()]
