"""The release that a notebook came from, and how the sheet has changed since."""

import functools
import json
import re
from contextlib import suppress
from typing import Any, NamedTuple

from femkit.errors import listed
from femkit.exercises.answers.answer import shorten
from femkit.exercises.sheets import literals
from femkit.exercises.sheets.packing import FORMAT, unpack
from femkit.exercises.sheets.sheet import Sheet
from femkit.grading.submitted.saved import Cell

SELF_CHECKS = re.compile(r"""^[^#\n]*Homework\(\s*["']((\d{1,9}):[\w+/=]+)""", re.MULTILINE)


class Change(NamedTuple):
    exercises: list[str]  # whose marks may be wrong because of it
    detail: str


class Edition:
    """Where the set-up cell is lost or damaged, the notebook is taken to be of today's sheet."""

    def __init__(self, cells: list[Cell], sheet: Sheet):
        found = [each for cell in cells for each in SELF_CHECKS.findall(cell.code)]
        packed, version = found[-1] if found else ("", FORMAT)  # the last to run is in force
        self.sheet, self.version = sheet, int(version)
        self.released = _exercises(packed)
        ours = [exercise.name for exercise in sheet.exercises]
        theirs = list(self.released) or ours
        self.gone = [name for name in theirs if name not in ours]
        self.new = [name for name in ours if name not in theirs]
        sheets = [str(each.get("sheet_name")) for each in self.released.values()]
        self.sheet_name = sheets[0] if sheets else sheet.name
        self.is_foreign = self.sheet_name != sheet.name and self.new == ours
        is_renaming = len(self.gone) == len(self.new) and not self.is_foreign
        renamed = dict(zip(self.gone, self.new, strict=True)) if is_renaming else {}
        # Today's name for each of the notebook's exercises, in the notebook's order.
        self.names = {name: renamed.get(name, name) for name in theirs}

    def numbered(self, number: int) -> str:
        """Today's name for the notebook's exercise of this number, or nothing."""
        return dict(enumerate(self.names.values(), 1)).get(number, "")

    @functools.cached_property
    def changes(self) -> list[Change]:
        if self.is_foreign:
            why = f"{self._as_other_sheet()}, and has none of its exercises."
            return [Change(self.new, f"{why} Ask for the right notebook, or check the sheet.")]
        found = [
            self._other_sheet(),
            self._other_names(),
            self._other_data(),
            self._other_follows(),
        ]
        return [change for change in found if change.exercises]

    def _as_other_sheet(self) -> str:
        theirs = shorten(self.sheet_name, 60)
        return f'The notebook was released as the sheet "{theirs}", not "{self.sheet.name}"'

    def _other_sheet(self) -> Change:
        """The sheet's name takes part in dealing the data, so it matters wherever they vary."""
        varied = [each.name for each in self.sheet.exercises if each.variants > 1]
        return Change(
            varied if self.sheet_name != self.sheet.name else [],
            f"{self._as_other_sheet()}, so it dealt other data for {listed(varied)}. "
            "Give the sheet its old name in fk.Sheet(…), and grade again.",
        )

    def _other_names(self) -> Change:
        lacking = f"The notebook was released without {listed(self.new)}"
        if not self.gone:
            return Change(self.new, f"{lacking}. Grade it with the sheet of that release.")
        gone = listed([shorten(name, 60) for name in self.gone])
        advice = "If you renamed an exercise, give it its old name and grade again."
        return Change(self.new, f"{lacking}, and has {gone} instead. {advice}")

    def _other_data(self) -> Change:
        """Compared as text, because the order of the data's names also decides who gets which."""
        theirs = {name: json.dumps(each.get("choices")) for name, each in self.released.items()}
        ours = {
            each.name: json.dumps(literals.write(each.choices)) for each in self.sheet.exercises
        }
        names = [name for name in ours if name in theirs and theirs[name] != ours[name]]
        why = f"The notebook was released with other data for {listed(names)}"
        return Change(names, f"{why}. Grade it with the `given` of that release.")

    def _other_follows(self) -> Change:
        """An exercise shares the data of those that it follows. If they have none, no matter."""
        theirs: dict[str, set[str]] = {}
        for name in (each.name for each in self.sheet.exercises if each.name in self.released):
            stored = self.released[name].get("follows")
            follows = stored if isinstance(stored, list) else []
            theirs[name] = set().union(*({e, *theirs[e]} for e in theirs if e in follows))
        dealing = {each.name for each in self.sheet.exercises if each.choices}
        names = [
            each.name
            for each in self.sheet.exercises
            if each.name in theirs
            and dealing & (theirs[each.name] ^ {earlier.name for earlier in each.lineage})
        ]
        why = f"The notebook was released with other data for {listed(names)}"
        return Change(names, f"{why}. Grade it with the `follows` of that release.")


@functools.lru_cache(maxsize=2)  # a class hands in the same text again and again
def _exercises(packed: str) -> dict[str, dict[str, Any]]:
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        return {str(each["name"]): each for each in unpack(packed)["exercises"]}
    return {}
