"""Which file counts, of several from one student or one team."""

import re

from femkit.grading.marking.results import Result
from femkit.grading.platforms.spreadsheet import number
from femkit.grading.students.filenames import is_named


def latest(results: list[Result]) -> Result:
    """Of one student's files, the one that counts."""
    return sorted(results, key=_lateness)[-1]


def keep_latest(results: list[Result]) -> None:
    last = latest(results)
    for result in results:
        if result.marks and result is not last:
            set_aside(result, last)


def set_aside(result: Result, counted: Result) -> None:
    # A lone file with no sender may be from someone else, who borrowed the identifier.
    is_theirs = bool(result.submission.sender or result.team)
    is_untouched = result.status == "graded" and not result.attempted
    result.is_spare = is_theirs and (is_untouched or result.total == counted.total)
    result.status = "duplicate"
    why = (
        f"This file earns {number(result.total or 0)}, but {counted.submission.file} "
        f"counts instead, with {number(counted.total or 0)}."
    )
    result.problems = [*result.problems, why]


def _lateness(result: Result) -> tuple[object, ...]:
    """A file that can be read beats one that cannot. Then the latest counts."""
    submission = result.submission
    sender = submission.sender
    copy = re.search(r"(?:\(|-Copy)(\d{1,3})\)?\.[^/]*$", submission.file)
    return (
        bool(result.marks),
        result.attempted,  # an untouched copy of the sheet never displaces work
        bool(sender) or is_named(result),
        sender.attachment if sender else 0,
        submission.modified,
        int(copy[1]) if copy else 0,
    )
