"""Find a sheet: one of the course's own, or an instructor's file.

This stands outside `course/`, which grading hides, because `from femkit import *` loads it.
"""

import os
from pathlib import Path

from femkit.errors import ModelError, suggestion
from femkit.exercises.sheets.loading import run_sheet
from femkit.exercises.sheets.sheet import Sheet

COURSE = Path(__file__).parent / "course"


def practice(lesson: int) -> Sheet:
    """The practice exercises of a lesson, each with `check`, `hint` and `solution`.

    >>> import femkit as fk
    >>> fk.practice(99)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    femkit.errors.ModelError: Lesson 99 has no practice exercises...
    """
    names = course_sheets("lesson")
    if f"lesson{lesson!s:0>2}" not in names:
        numbers = ", ".join(str(int(name.removeprefix("lesson"))) for name in names)
        raise ModelError(f"Lesson {lesson!r} has no practice exercises. These have: {numbers}.")
    return load_sheet(COURSE / f"lesson{lesson!s:0>2}.py")


def course_sheets(prefix: str = "") -> list[str]:
    return sorted(path.stem for path in COURSE.glob(f"{prefix}*[0-9].py"))


def sheet_path(name_or_path: str | os.PathLike[str]) -> Path:
    """The file of a sheet. A bare name such as "homework1" is one of the course's own."""
    path, names = Path(name_or_path), course_sheets()
    if str(name_or_path) in names:
        return COURSE / f"{name_or_path}.py"
    if not path.is_file():
        near = suggestion(path.stem, names) if path.name == str(name_or_path) else ""
        own = ", ".join(course_sheets("homework")) or "the course's own"
        raise ModelError(f"There is no sheet {path}.{near} Give a .py file, or one of {own}.")
    if path.suffix != ".py":
        raise ModelError(f"{path} is not a sheet: a sheet is a .py file that makes an fk.Sheet.")
    return path


def load_sheet(name_or_path: str | os.PathLike[str]) -> Sheet:
    return run_sheet(sheet_path(name_or_path))
