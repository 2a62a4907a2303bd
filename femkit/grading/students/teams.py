"""One file and its mark for several students.

Anyone can type anyone's name. So being named in a file can give a student a mark, but it never
takes away one that they have earned.
"""

import re
from collections.abc import Hashable
from dataclasses import replace

from femkit.exercises.sheets.variants import BETWEEN_MEMBERS
from femkit.grading.marking.results import Flag, Member, Result, grouped
from femkit.grading.platforms.roster import Roster, comparable, same_name
from femkit.grading.platforms.spreadsheet import number
from femkit.grading.students.duplicates import set_aside


def identifiers_in(result: Result, roster: Roster | None) -> list[str]:
    """`result.members`, but with "Doe, Jane" and "2021/123" in one piece again."""
    typed, sender = result.typed, result.submission.sender
    if not result.members or (roster and roster.called(typed)):
        return [typed] if typed else []
    if len(result.members) > 1 and sender and same_name(typed, sender.name):
        return [typed]
    if "/" not in typed:
        return result.members
    pieces = {piece.strip(" '\"()[]{}") for piece in re.split(BETWEEN_MEMBERS, typed)} - {""}
    found = {part for piece in pieces for part in _cut_at_slashes(piece, roster)}
    return sorted(found) if len(found) > 1 else [typed]


def share_out(results: list[Result]) -> list[Result]:
    """The results, with one for each member in place of a team's. Nobody has two that count."""
    shares = {result: _shares(result) for result in results}
    counted = [share for each in shares.values() for share in each if share.counts]
    outdone: dict[Result, Result] = {}
    for rivals in grouped(counted, _person):
        best = max(rivals, key=lambda r: (r.attempted and not r.only_named, r.total, r.attempted))
        for rival in (each for each in rivals if each is not best):
            if rival.only_named:
                outdone[rival] = best
                _flag_disagreement(rival, best)
            elif rival.owner or best.only_named:
                set_aside(rival, best)

    shared: list[Result] = []
    for result, theirs in shares.items():
        kept = [share for share in theirs if share not in outdone]
        if not kept:  # every file keeps a row
            set_aside(result, outdone[theirs[0]])
        for share in kept:
            share.mates = [each.student for each in kept if each is not share and each.counts]
        shared += kept or [result]
    return shared


def _cut_at_slashes(text: str, roster: Roster | None) -> list[str]:
    """s001/s002 names two students, and 2021/123 or eng/2021/7 names one."""
    parts = [part.strip() for part in text.split("/")]
    if roster and roster.called(text):
        return [text]
    if roster and all(map(roster.called, parts)):
        return parts
    forms = {re.sub(r"\d", "0", re.sub(r"[^\W\d]+", "a", part)) for part in parts}
    return parts if len(forms) == 1 and not re.fullmatch(r"\d{0,4}", parts[0]) else [text]


def _shares(result: Result) -> list[Result]:
    if not result.team or result.status == "duplicate":
        return [result]
    # The copies have one list of flags between them, because those are about the file.
    return [
        replace(result, student=student, owner=owner, only_named=only_named, known_as="")
        for student, owner, only_named in result.team
    ]


def _flag_disagreement(share: Result, counted: Result) -> None:
    """It is no matter if two members of one team both hand its notebook in."""
    if share.total != counted.total or team_key(share) != team_key(counted):
        why = (
            f"It names {share.student} and earns {number(share.total or 0)}, but for them "
            f"{counted.submission.file} counts instead, with {number(counted.total or 0)}."
        )
        share.flags.append(Flag("team", why))


def team_key(result: Result) -> frozenset[Hashable]:
    """The same for two files of one team, whichever of their identifiers the members type."""
    return frozenset(map(_person, result.team))


def _person(member: Member | Result) -> Hashable:
    return member.owner or comparable(member.student)
