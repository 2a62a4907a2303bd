"""The columns of a Moodle grading worksheet in any language, told from their order and content.

Moodle writes them in this order, and leaves out those in brackets where they do not apply:

    identifier, [full name, e-mail address and the like], status, [group], [marker],
    grade, maximum or scale, [workflow], can be changed, [submitted at, text], graded at, [comments]
"""

import re
from collections.abc import Sequence

from femkit.grading.platforms.spreadsheet import Row

Column = Sequence[str]
NUMBER = r"\d+([.,]\d+)?"
TIME = r"-|.*\d{4}.*\d[:.h]\d\d.*|.*\d[:.h]\d\d.*\d{4}.*"


def could_be_header(row: Row) -> bool:
    return sum(any(map(str.isalpha, cell)) for cell in row) >= 6


def english_headings(rows: list[Row]) -> list[str] | None:
    """The headings as `roster.squash` leaves the English ones; None if this is no worksheet."""
    participants = [row for row in rows if re.fullmatch(r"\D+\d+", row[0])]
    if len(participants) <= len(rows) / 2:  # the roster will name the line of a stray row
        return None
    columns = list(zip(*participants, strict=True))
    maxima = [at for at in range(3, len(columns) - 2) if _is_maximum(*columns[at : at + 2])]
    times = [at for at, column in enumerate(columns) if _all_match(TIME, column)]
    if not (maxima and times and times[-1] > maxima[-1] + 1):
        return None
    maximum = maxima[-1]
    headings = ["identifier", *_personal(columns[1 : maximum - 1]), "grade"]
    headings.append("maximumgrade" if _all_match(NUMBER, columns[maximum]) else "scale")
    headings += [""] * (len(columns) - len(headings))
    headings[min(at for at in times if at > maximum + 1) - 1] = "gradecanbechanged"
    headings[times[-1]] = "lastmodifiedgrade"
    return headings


def _is_maximum(column: Column, following: Column) -> bool:
    """One number for everybody, or the lines of a scale. A column of words comes next."""
    is_bound = _all_match(NUMBER, column) or "\n" in column[0]
    return is_bound and len(set(column)) == 1 and _all_match(r"[^\W\d]\D*", following)


def _personal(columns: Sequence[Column]) -> list[str]:
    """Whatever is left may be the group: only the names of the teams' folders can tell."""
    headings = ["group"] * len(columns)
    for at, column in enumerate(columns[:-1]):  # the status, at least, comes after these
        filled = list(filter(None, column))
        if len(set(filled)) <= len(column) / 2:
            continue
        if _all_match(r"\S+@\S+", filled):
            headings[at] = "emailaddress"
        elif at == 0:
            headings[at] = "fullname"
        elif _all_match(r"\S+", filled) and len(set(filled)) == len(filled):
            headings[at] = "idnumber" if _all_match(r"\D?\d+", filled) else "username"
    return headings


def _all_match(pattern: str, column: Column) -> bool:
    return all(re.fullmatch(pattern, cell) for cell in column)
