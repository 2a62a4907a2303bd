"""What the self-checks showed a student: each ✓, and whose data they used."""

import html
import re
from collections import defaultdict

from femkit.grading.submitted.places import Places, checked
from femkit.grading.submitted.saved import Cell

VERDICT = re.compile(r"^(?:(Correct)|Not yet|Not attempted)\.", re.MULTILINE)
# Any sign will do for the ✓, which Windows-1252 lacks.
SUMMARY_ROW = re.compile(r"^\| (\d{1,4})\. .* \| \S* Correct \|", re.MULTILINE)
GREETING = re.compile(r"^Working as \*\*(.*)\*\*", re.MULTILINE)


def ticks(cells: list[Cell], places: Places) -> dict[str, list[int]]:
    """For each exercise that has a ✓, the numbers of the cells that show one."""
    found, edition = defaultdict(list), places.edition
    for number, cell in enumerate(cells, 1):
        checks = [edition.names.get(name, "") for name in checked(cell.code)]
        names = _passed(cell, checks or [places.owners[number]])  # the check may have been deleted
        names += [edition.numbered(int(row)) for row in SUMMARY_ROW.findall(cell.shown)]
        for name in filter(None, names):
            found[name].append(number)
    return dict(found)


def greeted(cells: list[Cell]) -> list[str]:
    """The identifiers that the notebook said it was working as."""
    return [html.unescape(name) for cell in cells for name in GREETING.findall(cell.shown)]


def _passed(cell: Cell, checks: list[str]) -> list[str]:
    verdicts = VERDICT.findall(cell.shown)
    if len(set(checks)) == 1:
        return checks if any(verdicts) else []
    # With fewer verdicts than checks, an error cut the cell short, or only the last was shown.
    if not cell.failed:
        checks, verdicts = checks[::-1], verdicts[::-1]
    return [name for name, correct in zip(checks, verdicts, strict=False) if correct]
