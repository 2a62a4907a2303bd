"""From a sheet's file to its `Sheet`."""

import sys
import traceback
from pathlib import Path
from typing import Any

from femkit.errors import ModelError
from femkit.exercises.sheets.exercise import cause_of
from femkit.exercises.sheets.sheet import Sheet


def run_sheet(path: Path) -> Sheet:
    """Run a sheet's file, and return the `Sheet` that it makes."""
    variables: dict[str, Any] = {"__name__": path.stem, "__file__": str(path)}
    folder = str(path.resolve().parent)
    sys.path.append(folder)  # so that it can import the instructor's helpers beside it
    try:
        exec(compile(path.read_bytes(), str(path), "exec"), variables)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else str(path)
        raise ModelError(f"{place}: {cause_of(error)}") from error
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
