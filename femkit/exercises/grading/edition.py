"""Whether a notebook was released with the data that its sheet has now."""

import json
import re
from contextlib import suppress

from femkit.exercises import literals
from femkit.exercises.homework import unpack
from femkit.exercises.sheet import Sheet


def with_other_data(cells: list[str], sheet: Sheet) -> list[str]:
    """The exercises whose `given` differs. Empty if the set-up cell is lost or damaged."""
    found = re.search(r"""Homework\(\s*["'](\d+:[\w+/=]+)""", "\n".join(cells))
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        released = unpack(found[1])["exercises"] if found else []
        # As text, because the order of the names also decides who gets which data.
        theirs = {each["name"]: json.dumps(each["choices"]) for each in released}
        ours = {each.name: json.dumps(literals.write(each.choices)) for each in sheet.exercises}
        return [name for name in ours if theirs.get(name, ours[name]) != ours[name]]
    return []
