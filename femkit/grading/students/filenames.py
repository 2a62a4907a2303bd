"""Identifiers in the names of files."""

import re

from femkit.grading.marking.results import Result
from femkit.grading.platforms.roster import squash


def words(name: str) -> list[str]:
    """`a.b_week3.ipynb` may name `a.b` or `a`, so cut it both coarsely and finely."""
    name = re.sub(r"(?i)\.ipynb.*", "", name)
    cuts = (r"/", r"[/_\s()]+", r"[\W_]+")
    return [word for cut in cuts for word in re.split(cut, name) if word]


def is_named(result: Result) -> bool:
    """Whether the file's name holds an identifier that is typed in it."""
    sender = result.submission.sender
    name = f"{sender.name} {sender.user}" if sender else result.submission.file
    found = set(map(squash, [*words(name), sender.name if sender else ""]))
    return any(squash(typed) in found for typed in [result.typed, *result.members])
