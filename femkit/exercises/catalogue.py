"""Find a sheet: one of the course's own, or an instructor's file."""

import os
import sys
import traceback
from pathlib import Path
from typing import Any

from femkit.errors import ModelError, suggestion
from femkit.exercises.sheet import Sheet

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
    """Run a sheet's file, and return the `Sheet` that it makes."""
    path = sheet_path(name_or_path)
    variables: dict[str, Any] = {"__name__": path.stem, "__file__": str(path)}
    folder = str(path.resolve().parent)
    sys.path.append(folder)  # so that it can import the instructor's helpers beside it
    try:
        exec(compile(path.read_bytes(), str(path), "exec"), variables)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        cause = error if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
        raise ModelError(f"{path}{''.join(lines[-1:])}: {cause}") from error
    finally:
        sys.path.remove(folder)
    sheets = {value for value in variables.values() if isinstance(value, Sheet)}
    if isinstance(variables.get("sheet"), Sheet):
        sheets = {variables["sheet"]}
    if len(sheets) != 1:
        raise ModelError(f'{path} must make one sheet, as in sheet = fk.Sheet("{path.stem}").')
    sheet = sheets.pop()
    if not sheet.exercises:
        raise ModelError(f"{path} has no exercises. Put @sheet.exercise above a function.")
    return sheet
