"""Whose work each submission is, which identifiers to doubt, and which of two files counts.

The name that Canvas or Moodle gave a file is trusted above the identifier typed into it, so a
student who types someone else's is flagged, and never touches that person's marks.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

from femkit.exercises.grading.results import Result
from femkit.exercises.grading.roster import Roster, Student, comparable, squash
from femkit.exercises.grading.spreadsheet import number


def identify(results: list[Result], roster: Roster | None) -> None:
    """Set `student`, `owner` and `flags` of each result, and the status `duplicate`."""
    for result in results:
        sender = result.submission.sender
        result.student = result.typed or (sender.name if sender else "")
        if not result.typed and result.marks:
            result.flags.append(("identifier", "The notebook gives no identifier."))
        if roster:
            _match(result, roster)
    _compare_with_file_names([each for each in results if each.typed and not each.owner])
    for same in _groups(results, lambda result: comparable(result.typed)):
        _flag_shared_identifier(same)
    for same in _groups(results, _person):
        _mark_duplicates(same)


def latest(results: list[Result]) -> Result:
    """Of one student's files, the one that counts."""
    return sorted(results, key=_lateness)[-1]


def _match(result: Result, roster: Roster) -> None:
    sender = result.submission.sender
    typed = roster.called(result.typed) if result.typed else []
    if sender:
        named = roster.sent_by(sender)
        if not named and roster.layout == "gradebook":
            # That export has no number to go by, and names may be hidden or spelled otherwise.
            named = typed
            if len(typed) == 1:
                _doubt(result, f"The roster has no {sender.name}, so the identifier was believed.")
    else:
        named = _named_in_file(result, roster) or typed
    candidates = [student for student in named if student in typed] or named
    if len(candidates) != 1:
        who = f"{sender.name} ({sender.system} number {sender.user})" if sender else result.typed
        fault = "fits several students" if candidates else "is not"
        result.flags.append(("unmatched", f"{who or 'The sender'} {fault} on the roster."))
        return
    result.owner = owner = candidates[0]
    result.student = result.typed if owner in typed else owner.identifier
    if result.typed and owner not in typed:
        _doubt(result, f"The notebook says {result.typed}, but the file is from {result.student}.")


def _named_in_file(result: Result, roster: Roster) -> list[Student]:
    # Short numbers, as in `week3 (1)`, would name a student by accident.
    words = [word for word in _words(result.submission.file) if not re.fullmatch(r"\d{1,4}", word)]
    return list({student: None for word in words for student in roster.called(word)})


def _compare_with_file_names(results: list[Result]) -> None:
    """Without a roster, a name can disagree only where it seems to hold an identifier."""
    identifiers = {squash(result.typed) for result in results}
    agreeing = {result for result in results if _is_named(result)}
    for result in (each for each in results if each not in agreeing):
        sender = result.submission.sender
        words = set(map(squash, _words(sender.name if sender else result.submission.file)))
        is_like_one = _shape(result.typed) in map(_shape, words) and not result.typed.isdigit()
        if words & identifiers or is_like_one:
            _doubt(result, f"The notebook says {result.typed}, but the file's name says otherwise.")


def _flag_shared_identifier(results: list[Result]) -> None:
    people = {_person(result) for result in results}
    for result in results:
        if len(people) > 1 and not result.owner:  # the roster has settled the others
            _doubt(result, f"{len(people)} students give the identifier {result.typed}.")


def _mark_duplicates(results: list[Result]) -> None:
    last = latest(results)
    for result in results:
        if result.marks and result is not last:
            result.status = "duplicate"
            result.problems.append(
                f"This file earns {number(result.total or 0)}, but {last.submission.file} "
                f"counts instead, with {number(last.total or 0)}."
            )


def _lateness(result: Result) -> tuple[object, ...]:
    """A file that can be read beats one that cannot. Then the latest counts."""
    submission = result.submission
    sender = submission.sender
    attempted = any(mark.verdict.attempted for mark in result.marks)
    copy = re.search(r"(?:\(|-Copy)(\d{1,3})\)?\.[^/]*$", submission.file)
    return (
        bool(result.marks),
        attempted,  # an untouched copy of the sheet never displaces work
        bool(sender) or _is_named(result),
        sender.attachment if sender else 0,
        submission.modified,
        int(copy[1]) if copy else 0,
    )


def _person(result: Result) -> Hashable:
    sender = result.submission.sender
    return result.owner or (sender.person if sender else comparable(result.typed))


def _groups(results: Iterable[Result], key: Callable[[Result], Hashable]) -> list[list[Result]]:
    groups = defaultdict(list)
    for result in results:
        groups[key(result)].append(result)
    return [group for name, group in groups.items() if name and len(group) > 1]


def _doubt(result: Result, why: str) -> None:
    result.flags.append(("identifier", why))


def _is_named(result: Result) -> bool:
    sender = result.submission.sender
    name = f"{sender.name} {sender.user}" if sender else result.submission.file
    return squash(result.typed) in map(squash, [*_words(name), sender.name if sender else ""])


def _words(name: str) -> list[str]:
    """`a.b_week3.ipynb` may name `a.b` or `a`, so cut it both coarsely and finely."""
    name = re.sub(r"(?i)\.ipynb.*", "", name)
    cuts = (r"/", r"[/_\s()]+", r"[\W_]+")
    return [word for cut in cuts for word in re.split(cut, name) if word]


def _shape(identifier: str) -> str:
    return re.sub(r"\d", "0", squash(identifier))
