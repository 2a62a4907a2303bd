"""Release a sheet: seal its keys, and write the student's notebook without harming other work."""

import hashlib
import json
from pathlib import Path
from typing import Any

from femkit.errors import ModelError
from femkit.exercises.answers.sealing import seal
from femkit.exercises.sheets import literals
from femkit.exercises.sheets.auditing import audit
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.figures import Picture, differ
from femkit.exercises.sheets.notebook import student_cells
from femkit.exercises.sheets.packing import pack
from femkit.exercises.sheets.question import Marking
from femkit.exercises.sheets.renderings import pictures_of_all_variants
from femkit.exercises.sheets.sheet import Sheet
from femkit.installing import without_address
from femkit.saving.drafts import draft_of

NOTEBOOK_FORMAT = 1  # the self-checks in it have a version of their own


def release(sheet: Sheet, folder: Path, self_check: bool = True, force: bool = False) -> Path:
    """Write the notebook. It replaces an earlier release only if nobody has changed that."""
    path = folder / f"{sheet.name}.ipynb"
    if path.exists() and not force and not _is_untouched(path):
        raise ModelError(
            f"{path} holds work that femkit did not write, so it was left as it is. "
            "Choose another folder with --out, or replace it with --force."
        )
    # As Jupyter itself saves a notebook, so that opening one changes little.
    text = json.dumps(notebook(sheet, self_check), indent=1, sort_keys=True, ensure_ascii=False)
    with draft_of(path) as draft:
        draft.write_text(text + "\n", encoding="utf-8", newline="\n")
    return path


def notebook(sheet: Sheet, self_check: bool = True) -> dict[str, Any]:
    pictures = {each.name: pictures_of_all_variants(each) for each in sheet.exercises}
    cells = student_cells(sheet, self_checks(sheet, self_check, pictures), self_check, pictures)
    metadata = {
        "femkit": {
            "format": NOTEBOOK_FORMAT,
            "sheet": sheet.name,
            "fingerprint": _fingerprint(cells),
        },
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def self_checks(
    sheet: Sheet, with_keys: bool = True, pictures: dict[str, list[Picture]] | None = None
) -> str:
    """The text that `Homework` reads."""
    exercises = [
        _contents(exercise, with_keys) | _own_pictures((pictures or {}).get(exercise.name, []))
        for exercise in sheet.exercises
    ]
    return pack({"title": sheet.title, "exercises": exercises})


def _contents(exercise: Exercise, with_keys: bool) -> dict[str, Any]:
    # Every variant is worked out even without self-checks, so that a bad key shows before grading.
    markings = [exercise.marking(variant, public=True) for variant in range(exercise.variants)]
    audit(exercise, markings)
    shared = {name: getattr(exercise, name) for name in ("sheet_name", "name", "title", "hints")}
    try:
        sealed = []
        if with_keys:
            sealed = [_sealed(each, exercise.salt(number)) for number, each in enumerate(markings)]
        choices = literals.write(exercise.choices)
    except ModelError as error:
        raise ModelError(f"Exercise {exercise.name}: {error}") from None
    if exercise.follows:
        shared["follows"] = exercise.follows
    return shared | {"choices": choices, "units": exercise.units, "sealed": sealed}


def _own_pictures(pictures: list[Picture]) -> dict[str, Any]:
    """Each image once, and for each variant its number and its alt text."""
    if not differ(pictures):
        return {}
    images = list(dict.fromkeys((each.png, each.width) for each in pictures))
    numbers = [[images.index((each.png, each.width)), each.alt] for each in pictures]
    return {"images": images, "pictures": numbers}


def _sealed(marking: Marking, salt: str) -> dict[str, Any]:
    return {
        "key": seal(marking.key, salt),
        "mistakes": [[message, seal(key, salt + message)] for message, key in marking.mistakes],
        "inputs": literals.write(marking.inputs),
    }


def _fingerprint(cells: list[dict[str, Any]]) -> str:
    sources = [without_address("".join(cell["source"])) for cell in cells]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()[:16]


def _is_untouched(path: Path) -> bool:
    try:
        found = json.loads(path.read_bytes())
        return bool(found["metadata"]["femkit"]["fingerprint"] == _fingerprint(found["cells"]))
    except (ValueError, LookupError, TypeError):
        return False
