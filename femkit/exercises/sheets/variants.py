"""Each student's own data, drawn from their identifier."""

import copy
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from femkit.exercises.answers.evaluating import draw

MAX_VARIANTS = 100  # a released notebook carries a self-check for each
MAX_COMBINED = 1000  # of an exercise together with those that it follows
BETWEEN_MEMBERS = r"[,;&]| \+ | and "  # and a slash, which may also stand within an identifier


def normalise_identifier(text: Any) -> str:
    """An identifier without regard to letter case, spaces around it, or invisible characters.

    >>> normalise_identifier("  S001 ")
    's001'
    """
    if text is None or text is ...:
        return ""
    folded = unicodedata.normalize("NFKC", str(text)).casefold()
    return " ".join("".join(c for c in folded if c.isprintable() or c.isspace()).split())


def members(student: Any) -> list[str]:
    """The identifiers in `student`: one, or those of a team.

    >>> members(["S002", 4711]), members("s002, s001"), members(["2021/7", "2021/8"])
    (['4711', 's002'], ['s001', 's002'], ['2021/7', '2021/8'])
    """
    if _is_collection(student):
        words = {normalise_identifier(each) for each in student}
    else:
        pieces = re.split(f"{BETWEEN_MEMBERS}|/", normalise_identifier(student))
        words = {each.strip() for each in pieces}
    return sorted(words - {""})


def identifier(student: Any, version: int = 2) -> str:
    """The text that decides the data, in a notebook whose self-checks have this version.

    >>> identifier(("S002", "S001")), identifier(("S002", "S001"), version=1)
    ('s001, s002', "('s002', 's001')")
    """
    if version >= 2 and _is_collection(student):
        return ", ".join(members(student))
    return normalise_identifier(student)


def _is_collection(student: Any) -> bool:
    return isinstance(student, list | tuple | set | frozenset) or getattr(student, "ndim", 0) == 1


def count_variants(given: Mapping[str, Sequence[Any]]) -> int:
    return min(math.prod(map(len, given.values())), MAX_VARIANTS)


def choose_variant(count: int, exercise: str, student: Any) -> int:
    return draw(f"{exercise} {identifier(student)}") % count


def variant_data(given: Mapping[str, Sequence[Any]], variant: int) -> dict[str, Any]:
    """One combination of the choices. No two variants have the same."""
    total = math.prod(map(len, given.values()))
    stride = total * 618_034 // 1_000_000  # the golden section spreads them evenly
    while math.gcd(stride, total) != 1:
        stride += 1
    number, data = variant * stride % total, {}
    for name, choices in given.items():
        number, position = divmod(number, len(choices))
        data[name] = copy.deepcopy(choices[position])  # a list or an array may get changed
    return data
