"""Whose work each submission is, and which identifiers to doubt.

The name that Canvas or Moodle gave a file is trusted above the identifier typed into it, so a
student who types someone else's is flagged, and never touches that person's marks.
"""

import re
from collections.abc import Hashable

from femkit.errors import listed
from femkit.grading.marking.results import Flag, Member, Result, grouped
from femkit.grading.platforms.roster import Roster, Student, comparable, same_name, shape, squash
from femkit.grading.students.duplicates import keep_latest
from femkit.grading.students.filenames import is_named, words
from femkit.grading.students.teams import identifiers_in, share_out, team_key


def identify(results: list[Result], roster: Roster | None) -> None:
    """Settle whose each result is. A team's gives way, in the list, to one for each member."""
    senders = [result.submission.sender for result in results]
    heard = {each for sender in senders if sender and roster for each in roster.sent_by(sender)}
    for result, sender in zip(results, senders, strict=True):
        result.members = identifiers_in(result, roster)
        typed = result.members[0] if len(result.members) == 1 else result.typed
        result.student = typed or (sender.name if sender else "")
        if not result.typed and result.marks:
            _doubt(result, "The notebook gives no identifier.")
        if roster:
            _match(result, roster, heard)
        elif len(result.members) > 1:
            result.team = [Member(each, None, only_named=True) for each in result.members]
    unsettled = [each for each in results if each.typed and not _is_on_roster(each)]
    _compare_with_file_names(unsettled)
    for result in results:
        if result.is_unchecked and len(result.members) > 1 and not result.team:
            _flag_unknown_mates(result, results)
    for same in grouped(results, _identifiers):
        _flag_shared_identifier(same)
    for same in grouped(results, _person):
        keep_latest(same)
    results[:] = share_out(results)


def _match(result: Result, roster: Roster, heard: set[Student]) -> None:
    """`heard` are the students whom Canvas or Moodle gives as the sender of a file."""
    sender = result.submission.sender
    typed = [student for each in result.members for student in roster.called(each)]
    if sender and (group := roster.group_of(sender)):
        result.team = [Member(_as_typed(result, roster, each), each) for each in group]
        _check_identifiers(result, roster, group, sender.name)
        return

    named = roster.sent_by(sender) if sender else _named_in_file(result, roster)
    # A Moodle gradebook has no number to go by, and names may be hidden or spelled otherwise.
    has_only_typed = not sender or (not named and roster.layout == "gradebook")
    is_team = len(result.members) > 1
    if not named and has_only_typed and not is_team:
        named = typed
    candidates = [student for student in named if student in typed] or named
    if len(candidates) == 1:
        result.owner = owner = candidates[0]
        if _has_mates(result, owner, typed, heard):
            _form_team(result, roster)
        else:
            _check_identifiers(result, roster, [owner], owner.identifier)
        if not result.is_unchecked:
            result.student = _as_typed(result, roster, owner)
    elif has_only_typed and is_team and typed:
        _form_team(result, roster)
    else:
        who = f"{sender.name} ({sender.system} number {sender.user})" if sender else result.typed
        fault = "fits several students" if candidates else "is not"
        result.flags.append(Flag("unmatched", f"{who or 'The sender'} {fault} on the roster."))
        return
    if sender and has_only_typed:
        _doubt(result, f"The roster has no {sender.name}, so the identifier was believed.")


def _has_mates(result: Result, owner: Student, typed: list[Student], heard: set[Student]) -> bool:
    """Whether the other students whom a file names are its team, or were borrowed from."""
    sender, is_team = result.submission.sender, len(result.members) > 1
    # Canvas calls a group's file after the group, and gives the ID of any one member.
    if sender and sender.system == "Canvas" and not same_name(sender.name, owner.name):
        return bool(typed) and (is_team or heard.isdisjoint(typed))
    return is_team and owner in typed


def _form_team(result: Result, roster: Roster) -> None:
    """The owner, if the file has one, and everyone on the roster whom it names."""
    called = {each: roster.called(each) for each in result.members}
    students = [result.owner, *(found[0] for found in called.values() if len(found) == 1)]
    result.team = [
        Member(_as_typed(result, roster, student), student, student is not result.owner)
        for student in dict.fromkeys(filter(None, students))
    ]
    if unknown := [each for each, found in called.items() if len(found) != 1]:
        why = f"No single student on the roster is {listed(unknown)}, so they get no mark."
        result.flags.append(Flag("team", why))


def _check_identifiers(result: Result, roster: Roster, owners: list[Student], sender: str) -> None:
    foreign = [each for each in result.members if set(roster.called(each)).isdisjoint(owners)]
    if any(map(roster.can_check, foreign)):
        result.is_borrowed = foreign == result.members
        _doubt(result, f"The notebook says {result.typed}, but the file is from {sender}.")
    elif foreign:
        result.is_unchecked = True


def _as_typed(result: Result, roster: Roster, student: Student) -> str:
    theirs = [each for each in result.members if student in roster.called(each)]
    return theirs[0] if theirs else student.identifier


def _named_in_file(result: Result, roster: Roster) -> list[Student]:
    # Short numbers, as in `week3 (1)`, would name a student by accident.
    found = [word for word in words(result.submission.file) if not re.fullmatch(r"\d{1,4}", word)]
    return list({student: None for word in found for student in roster.called(word)})


def _compare_with_file_names(results: list[Result]) -> None:
    """Without a roster, a name can disagree only where it seems to hold an identifier."""
    identifiers = {squash(each) for result in results for each in result.members}
    for result in (each for each in results if not is_named(each)):
        sender = result.submission.sender
        found = set(map(squash, words(sender.name if sender else result.submission.file)))
        shapes = {shape(each) for each in result.members if not each.isdigit()}
        if found & identifiers or shapes & set(map(shape, found)):
            _doubt(result, f"The notebook says {result.typed}, but the file's name says otherwise.")


def _flag_unknown_mates(result: Result, results: list[Result]) -> None:
    """Members whom the roster cannot name have a mark only if they too hand the notebook in."""
    senders = {_person(each) for each in results if each.members == result.members}
    if len(senders) < len(result.members):
        why = f"The roster cannot tell who {listed(result.members)} are"
        result.flags.append(Flag("team", f"{why}, so only the sender gets the mark."))


def _flag_shared_identifier(results: list[Result]) -> None:
    people = {_person(result) for result in results}
    if len(people) <= len(results[0].members):
        return
    senders = {each.submission.sender.person for each in results if each.submission.sender}
    for result in results:
        if result.is_unchecked or not _is_on_roster(result):  # the roster has settled the others
            _doubt(result, f"{len(people)} students give the identifier {result.typed}.")
            if sender := result.submission.sender:
                has_namesake = sum(name == sender.name for _, _, name in senders) > 1
                result.known_as = f"{sender.name} {sender.user}" if has_namesake else sender.name


def _person(result: Result) -> Hashable:
    """Files with the same one are duplicates."""
    sender = result.submission.sender
    if result.owner:
        return result.owner
    if result.team and (not sender or not result.team[0].only_named):
        return team_key(result)
    return sender.person if sender else _identifiers(result)


def _identifiers(result: Result) -> frozenset[str]:
    return frozenset(map(comparable, result.members))


def _is_on_roster(result: Result) -> bool:
    return bool(result.owner) or any(member.owner for member in result.team)


def _doubt(result: Result, why: str) -> None:
    result.flags.append(Flag("identifier", why))
