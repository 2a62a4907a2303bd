"""The cells of a student's notebook."""

import keyword
from typing import Any

from femkit.errors import ModelError, listed
from femkit.exercises.answers.key import Key
from femkit.exercises.answers.verdict import FOLLOWS
from femkit.exercises.sheets.exercise import Exercise
from femkit.exercises.sheets.figures import Picture, differ, outputs
from femkit.exercises.sheets.markdown import data_line, typeset_points, typeset_unit
from femkit.exercises.sheets.sheet import Sheet
from femkit.installing import guarded_import
from femkit.names import POSITIONS
from femkit.symbolic.symbols import Unknown

Cell = dict[str, Any]

_HOW_TO_ANSWER = """\
Put each answer in place of its three dots, and keep the name of its variable or function. \
Add as many cells as you need. A formula may be in any equivalent form. \
A decimal must be good to four digits, unless the exercise says otherwise."""

_SAVING = """\
How you keep your work depends on where this notebook runs. It needs femkit and no other file.

- **Binder keeps nothing**, and it stops after about ten idle minutes. To save, choose \
*File ▸ Save Notebook* and then *File ▸ Download*, whenever you pause. To resume, start Binder \
again, drag your downloaded notebook into the file browser, and open it.
- **Colab** keeps the notebook in your Google Drive if you uploaded it. If you opened it from a \
link, choose *File ▸ Save a copy in Drive* first. A new session needs femkit installed again.
- **Elsewhere**, as in JupyterLab or VS Code on your own computer, save the file as usual.

Whenever you come back, run all cells again."""

_SETUP = """\
# Set-up: this cell must run first. Leave it as it is.
{femkit}import numpy as np  # noqa: F401
import sympy as sp  # noqa: F401

from femkit.exercises.homework import Homework

homework = Homework(
    "{packed}"  # noqa: E501
)"""

_HAND_IN = """\
## Hand in

1. Restart, and run all cells. Grading runs your notebook in the same way, from top to bottom, \
and reads each answer at the end.
2. {look}
3. Save the notebook, and hand in its `.ipynb` file.

| In | Restart and run all | Get the file |
|:--|:--|:--|
| JupyterLab, Binder | *Kernel ▸ Restart Kernel and Run All Cells* | \
*File ▸ Save Notebook*, then *File ▸ Download* |
| VS Code | *Restart*, then *Run All* | *File ▸ Save*. It is the file that you opened |
| Colab | *Runtime ▸ Restart session and run all* | *File ▸ Download ▸ Download .ipynb* |"""

# Folded in JupyterLab and in Colab, which reads only its own word for it.
_FOLDED = {"editable": False, "jupyter": {"source_hidden": True}, "cellView": "form"}


def student_cells(
    sheet: Sheet, packed: str, self_check: bool, pictures: dict[str, list[Picture]]
) -> list[Cell]:
    """`pictures` holds each exercise's figure for every variant."""
    total = typeset_points(sum(exercise.points for exercise in sheet.exercises))
    rules = f"This sheet is worth {total}. {_HOW_TO_ANSWER}"
    if self_check:
        rules += " Running an answer's cell checks it, as often as you like."
    who = "Enter the identifier that your course knows you by, then run all cells."
    if any(exercise.choices for exercise in sheet.exercises):
        who += " Do that before you calculate: your data depend on it."
    who += ' If your course allows teams, list all members: `student = ["s001", "s002"]`.'
    guarded = guarded_import().replace(" as fk", " as fk  # noqa: F401")
    cells = [
        _text("title", f"# {sheet.title}", sheet.introduction, rules, _SAVING),
        _text("start", "## Start", who),
        _code("setup", _SETUP.format(packed=packed, femkit=guarded)) | {"metadata": _FOLDED},
        _code("student", 'student = ""  # your identifier', "homework.start(student)"),
    ]
    taken = {exercise.name for exercise in sheet.exercises}
    for number, exercise in enumerate(sheet.exercises, 1):
        cells.append(_statement(exercise, number, self_check))
        cells += _figure_and_data(exercise, number, pictures[exercise.name])
        check = f"homework.{exercise.name}.check({exercise.name})" if self_check else ""
        cells.append(_code(f"answer-{number}", _answer(exercise, taken), check))
    if not self_check:
        return [*cells, _text("hand-in", _HAND_IN.format(look="See that no cell shows an error."))]
    look = "See that the table of self-checks at the very end says what you expect."
    summary = _code("summary", "homework.summary(globals())")
    return [*cells, _text("hand-in", _HAND_IN.format(look=look)), summary]


def _statement(exercise: Exercise, number: int, self_check: bool) -> Cell:
    heading = f"## {number}. {exercise.title} ({typeset_points(exercise.points)})"
    notes = []
    if exercise.hidden_tests is not None and self_check:
        notes.append("Grading calls your function on more inputs than the self-check does.")
    if exercise.follows and exercise.credit.get(FOLLOWS, 1):
        titles = listed([f"“{each.title}”" for each in exercise.earlier])
        though = ", even though the self-check rejects it" if self_check else ""
        notes.append(f"This builds on {titles}.")
        notes.append(f"If you slip there and go on rightly, your answer here earns marks{though}.")
    if exercise.hints:
        notes.append(f"For a hint, run `homework.{exercise.name}.hint()` in a new cell.")
    return _text(f"exercise-{number}", heading, exercise.task, " ".join(notes))


def _figure_and_data(exercise: Exercise, number: int, pictures: list[Picture]) -> list[Cell]:
    data = _code(f"data-{number}", f"homework.{exercise.name}")
    if differ(pictures):
        # The sample figure is there before anything runs, and the student's own replaces it.
        line = data_line(exercise.data(""), exercise.units, student="")
        sample = outputs(line, pictures[exercise.variant("")])
        stored = [each | {"output_type": "display_data"} for each in sample]
        return [data | {"outputs": stored, "execution_count": 0}]  # nbval insists on a count
    # A cell of its own, so that the statement stays readable when a student opens it.
    figure = [_text(f"figure-{number}", pictures[0].markdown())] if pictures else []
    return [*figure, data] if exercise.given else figure


def _answer(exercise: Exercise, taken: set[str]) -> str:
    """The cell sets its own data and symbols, since other exercises may use the same names."""
    name, starter = exercise.name, exercise.starter
    if starter is None and exercise.tests is None:
        starter = _symbols(exercise, taken)
    data = [
        f'{_variable(each, exercise, taken)} = homework.{name}.given["{each}"]'
        + _unit_comment(exercise.units.get(each, ""))
        for each in exercise.given
    ]
    opening = "\n".join([*data, starter or ""]).strip()
    if exercise.tests is None:
        return f"{opening}\n\n{name} = ...{_unit_comment(exercise.unit)}".lstrip()
    # Grading calls the function after the last cell. As defaults, the data last until then.
    arguments = [*exercise.arguments, *(f"{each}={each}" for each in exercise.given)]
    return f"{opening}\n\n\ndef {name}({', '.join(arguments)}):\n    return ...\n".lstrip()


def _unit_comment(unit: str) -> str:
    """On one line, since a second would be code."""
    words = " ".join(str(unit).split())
    return f"  # {typeset_unit(words)}" if words else ""


def _symbols(exercise: Exercise, taken: set[str]) -> str:
    """Lines that make the symbols of the key, in alphabetical order."""
    names = _names(exercise.marking(0).key)
    unknowns = {name[1:] for name in names if name.startswith("δ")}
    unknowns |= names & _nodal_unknowns(exercise.key(exercise.given))
    symbols = {name for name in names if not name.startswith("δ")} - unknowns
    lines = []
    for maker, group in (("symbols", symbols), ("unknowns", unknowns)):
        chosen = sorted(filter(str.isidentifier, group), key=lambda n: (n in POSITIONS, n))
        for start in range(0, len(chosen), 6):
            some = chosen[start : start + 6]
            variables = ", ".join(_variable(name, exercise, taken) for name in some)
            lines.append(f'{variables} = fk.{maker}("{" ".join(some)}")')
    return "\n".join(lines)


def _nodal_unknowns(key: Any) -> set[str]:
    """These may be negative, which matters when a student solves for them."""
    if isinstance(key, dict):
        key = list(key.values())
    if isinstance(key, list | tuple):
        return set().union(*map(_nodal_unknowns, key))
    return {each.name for each in getattr(key, "free_symbols", ()) if isinstance(each, Unknown)}


def _names(key: Key) -> set[str]:
    return set(key.symbols).union(*map(_names, key.parts.values()))


def _variable(name: str, exercise: Exercise, taken: set[str]) -> str:
    if name in taken:
        raise ModelError(
            f"Exercise {exercise.name} uses {name}, which would overwrite the answer to the "
            f"exercise called {name}. Rename one of them."
        )
    return f"{name}_" if keyword.iskeyword(name) else name


def _text(identity: str, *paragraphs: str) -> Cell:
    source = "\n\n".join(filter(None, paragraphs)).rstrip().splitlines(keepends=True)
    return {"cell_type": "markdown", "id": identity, "metadata": {}, "source": source}


def _code(identity: str, *blocks: str) -> Cell:
    return _text(identity, *blocks) | {"cell_type": "code", "execution_count": None, "outputs": []}
