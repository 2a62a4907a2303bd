"""Advice in a notebook for an error that sympy raises in a user's line, before femkit sees it."""

import sys
import traceback
from typing import Any

_ADVICE = (
    "Python's min, max and if need numbers, but this formula holds a symbol. Write "
    "sympy.Min(a, b), sympy.Max(a, b) or sympy.Piecewise((a, condition), (b, True))."
)


def advise_after_cells() -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None:
        shell.events.register("post_run_cell", _advise)


def _advise(result: Any) -> None:
    """For min(fk.time, 1), or any other comparison of a formula that Python has to decide."""
    error = getattr(result, "error_in_exec", None)
    if isinstance(error, TypeError) and "truth value of Relational" in str(error):
        # The last frame is sympy's, and the one before it made the comparison.
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        if frames[-2].f_globals.get("__name__") == "__main__":
            print(_ADVICE, file=sys.stderr)
