"""An author's texts, and the worked solution that is made of texts and steps."""

import inspect
import re
from dataclasses import dataclass
from typing import Any

from femkit.analysis.buckling import Buckling
from femkit.analysis.modes import Modes
from femkit.errors import ModelError
from femkit.exercises.sheets.question import Note
from femkit.model.model import Model
from femkit.notation.page import Page
from femkit.results.history import History
from femkit.results.path import Path
from femkit.results.solution import Solution

# What Python makes of \alpha, \frac, \rho, \theta or \nu in a string that is not raw.
_LOST_BACKSLASH = r"[\a\b\f\r\v]|\t(heta|au|imes|ext|frac|an)|\n(u(?=[$^_}) ][^\n]*\$|\$)|abla)"
# How fk.steps says that it has not reached the end.
_UNFINISHED = r"(This model is too large to show by hand|The calculation stops here)(.|\n)*"


@dataclass(frozen=True, repr=False)
class NoteWithSteps(Note):
    """Each part shows itself, so that the steps look as they do anywhere else."""

    parts: tuple[Note | Page, ...]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.parts))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(*self.parts)


def prose(text: Any, what: str) -> str:
    if not isinstance(text, str):
        raise ModelError(f"{what} must be text, not {text!r}.")
    if re.search(_LOST_BACKSLASH, text):
        raise ModelError(f'{what} has lost a backslash of its LaTeX. Write it as r"""...""".')
    return inspect.cleandoc(text)


def parts_of(solution: Any) -> list[str | Page]:
    """A text, a page of steps or a list of those, as a list without empty texts."""
    is_list = isinstance(solution, list | tuple) and not isinstance(solution, Modes | Buckling)
    parts = []
    for part in solution if is_list else [solution]:
        if not isinstance(part, str | Page | None):
            raise ModelError(
                "Its solution must be text, fk.steps(...) or a list of those, but it holds a "
                f"{type(part).__name__}. {_way_out(part)}"
            )
        if isinstance(part, Page) and (why := re.search(_UNFINISHED, repr(part))):
            raise ModelError(
                f"Its steps do not reach their end: “{' '.join(why[0].split())}” Change the "
                "model, or pick the steps that work with only=."
            )
        parts.append(inspect.cleandoc(part) if isinstance(part, str) else part)
    return [part for part in parts if part]


def solution_note(working: list[str | Page], answer: str) -> Note:
    """The worked solution, and then the answer."""
    parts = list(working)
    if parts and isinstance(parts[0], str):
        parts[0] = f"**Solution.** {parts[0]}"
    elif parts:
        parts.insert(0, "**Solution.**")
    parts.append(
        f"**Answer:**\n\n{answer}" if answer.startswith("```") else f"**Answer:** {answer}"
    )
    notes = [Note(each) if isinstance(each, str) else each for each in parts]
    text = "\n\n".join(each._repr_markdown_() for each in notes)
    has_steps = any(isinstance(each, Page) for each in notes)
    return NoteWithSteps(text, tuple(notes)) if has_steps else Note(text)


def _way_out(part: Any) -> str:
    if isinstance(part, Model | Solution):
        return "Write fk.steps(model) in its place."
    if isinstance(part, Modes | Buckling | History | Path):
        return "Put fk.steps(...) around it."
    if isinstance(part, list | tuple):
        return "Make one flat list."
    if callable(part):
        return "To use the data, make the whole solution one function that returns the list."
    return 'Put a value into a text, as in f"The force is ${sp.latex(N)}$."'
