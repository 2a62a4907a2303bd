"""Find a sheet: one of the course's own, or an instructor's file.

This stands outside `course/`, which grading hides, because `from femkit import *` loads it.
"""

import importlib
import os
import sys
from pathlib import Path

from femkit.errors import ModelError, suggestion
from femkit.exercises.sheets.loading import run_sheet
from femkit.exercises.sheets.sheet import Sheet

COURSE = Path(__file__).parent / "course"
_OWN_FOLDERS: set[Path] = set()  # of the lecturer's sheets that this session has loaded


def practice(lesson: int | str | os.PathLike[str]) -> Sheet:
    """The practice exercises of a lesson, each with `check`, `hint` and `solution`.

    `lesson` is the number of one of the course's lessons, or a sheet of your own, as in
    `fk.practice("mine.py")`. Each call reads that file afresh, and the modules beside it too.

    >>> import femkit as fk
    >>> fk.practice(99)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    femkit.errors.ModelError: Lesson 99 has no practice exercises...
    """
    if isinstance(lesson, os.PathLike) or isinstance(lesson, str) and not lesson.isdigit():
        path = _own_sheet(Path(lesson).expanduser())
        _OWN_FOLDERS.add(path.resolve().parent)
        _forget_helpers()
        return run_sheet(path)
    names = course_sheets("lesson")
    if f"lesson{lesson!s:0>2}" not in names:
        numbers = ", ".join(str(int(name.removeprefix("lesson"))) for name in names)
        raise ModelError(f"Lesson {lesson!r} has no practice exercises. These have: {numbers}.")
    return load_sheet(COURSE / f"lesson{lesson!s:0>2}.py")


def _own_sheet(path: Path) -> Path:
    if path.is_file() and path.suffix == ".py":
        return path
    near = suggestion(path.name, [each.name for each in path.parent.glob("*.py")])
    raise ModelError(
        f"There is no sheet {path.name!r} in {path.absolute().parent}.{near} Give a .py file that "
        "makes an fk.Sheet, or the number of one of the course's lessons."
    )


def _forget_helpers() -> None:
    """Python imports a module once, so a helper that was edited would go on giving its old key."""
    beside = {each.stem for folder in _OWN_FOLDERS for each in folder.glob("*")}
    for name, module in list(sys.modules.items()):
        top = name.partition(".")[0]
        if top in beside and top != "femkit":
            file = Path(getattr(module, "__file__", None) or "").resolve()
            if any(file == f / f"{top}.py" or file.is_relative_to(f / top) for f in _OWN_FOLDERS):
                del sys.modules[name]
    importlib.invalidate_caches()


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
