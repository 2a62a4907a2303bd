"""What a check can see of the cell that calls it."""

import dis
import numbers
import sys
from collections.abc import Mapping
from types import FrameType
from typing import Any, TypeVar

import sympy as sp

Shown = TypeVar("Shown")


def variables() -> Mapping[str, Any]:
    """Those of the user's code."""
    frame = _users_frame()
    return {**frame.f_globals, **frame.f_locals}


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Number) or (isinstance(value, sp.Expr) and value.is_number)


def shown(result: Shown) -> Shown:
    """Jupyter shows only the value of a cell's last line. Show a result that it would drop."""
    ipython = sys.modules.get("IPython")
    if ipython is not None and ipython.get_ipython() is not None:
        frame = _users_frame()
        later = (each for each in dis.get_instructions(frame.f_code) if each.offset > frame.f_lasti)
        if next(later).opname == "POP_TOP":  # how Python discards the value of a statement
            from IPython.display import display

            display(result)
    return result


def _users_frame() -> FrameType:
    frame = sys._getframe()
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("femkit."):
        frame = frame.f_back
    return frame
