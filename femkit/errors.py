"""What femkit raises, and warns of, when a model cannot be right."""

import copy
import difflib
import sys
import traceback
import warnings
from collections.abc import Collection, Iterable, Sequence
from contextlib import AbstractContextManager
from types import TracebackType
from typing import Any

from femkit.names import LOAD_ON, LOADS

# femkit, and what calls it or is called by it on the way from a user's line to an error.
_LIBRARIES = ("femkit.", "IPython.", "sympy.", "numpy.", "functools", "contextlib")


class ModelError(ValueError):
    """Bad input. The message names the cause and the way out.

    >>> import femkit as fk
    >>> fk.Bar((1, 2), E=-1, A=1)
    Traceback (most recent call last):
    femkit.errors.ModelError: E of Bar (1, 2) must be positive, but it is -1.
    """

    def _render_traceback_(self) -> list[str]:
        """A notebook shows the user's own lines and the message, or all after `%xmode Verbose`."""
        printer = sys.modules["IPython"].get_ipython().InteractiveTB
        if printer.mode == "Verbose":
            return printer.structured_traceback(type(self), self, self.__traceback__)
        shown = None
        for frame, line in reversed(list(traceback.walk_tb(self.__traceback__))):
            if not frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
                shown = TracebackType(shown, frame, frame.f_lasti, line)
        alone = copy.copy(self)  # a copy has lost the errors that led to it
        return printer.structured_traceback(type(self), alone, shown, tb_offset=0)


class MechanismError(ModelError):
    """The model can move without resistance. `free` lists the (node, unknown) pairs that move.

    >>> import femkit as fk
    >>> model = fk.Model({1: 0, 2: 1})
    >>> _ = model.add(fk.Spring((1, 2), k=5))
    >>> try:
    ...     model.solve()
    ... except fk.MechanismError as error:
    ...     print(error.free)
    [(1, 'ux'), (2, 'ux')]
    """

    def __init__(self, message: str, free: Iterable[tuple[Any, str]] = (), motion: Any = None):
        super().__init__(message)
        self.free = list(free)
        self.motion = motion  # one way to move, for fk.draw


class ModelWarning(UserWarning):
    """The model solves, but perhaps it is not what was meant.

    >>> import warnings, femkit as fk
    >>> model = fk.Model({1: 0})
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     model.load(1, Fx=5)
    ...     model.load(1, Fx=5)
    >>> caught[0].category is fk.ModelWarning
    True
    """


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in femkit the cause was found."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)


def quietly() -> AbstractContextManager[None]:
    """For work that is done a second time, and whose warnings the user has had already."""
    return warnings.catch_warnings(action="ignore", category=ModelWarning)


def choose(name: Any, valid: Collection[str], what: str) -> str:
    """Return `name` if it is valid, and otherwise refuse it with the nearest valid name."""
    if isinstance(name, str) and name in valid:
        return name
    names = list(valid)
    raise ModelError(
        f"{name!r} is not {what}.{suggestion(name, names)} Choose from: {', '.join(names)}."
    )


def flag(value: Any, name: str) -> bool:
    """Python would take any text, even "False", as true."""
    if isinstance(value, str):
        raise ModelError(f"{name} must be True or False, without quotes, but it is {value!r}.")
    return bool(value)


def suggestion(name: Any, valid: Iterable[Any]) -> str:
    """A sentence that names the nearest valid name, or nothing when none is near."""
    spelled = {str(each).lower().replace("_", ""): each for each in valid}
    counterpart = (LOADS | LOAD_ON).get(str(name))  # a force for its displacement, or the reverse
    if counterpart and counterpart.lower() in spelled and str(name).lower() not in spelled:
        name = counterpart
    near = difflib.get_close_matches(str(name).lower().replace("_", ""), spelled, 1, 0.5)
    return f" Did you mean {spelled[near[0]]!r}?" if near else ""


def listed(words: Sequence[str], most: int = 8, word: str = "and") -> str:
    """ "a, b and c", cut short where there are many."""
    words = words if len(words) <= most else [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f" {word} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
