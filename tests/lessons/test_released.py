"""Students keep their copies: the notebooks of release 1.0 run on today's package.

data/released.json holds their code cells as they were released. Never edit it to pass a test.
"""

import json
from pathlib import Path

import pytest
from lessons.cells import answered, typed
from lessons.running import run_cell

from femkit.catalogue import load_sheet

RELEASED = json.loads((Path(__file__).parent / "data" / "released.json").read_text("utf-8"))

pytestmark = pytest.mark.filterwarnings("error")


def with_right_answer(cell, exercise, data):
    if exercise.tests is not None:
        return answered(cell, exercise)
    return cell.replace(" = ...", f" = {typed(exercise.key(data))}")


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_notebook_runs_and_accepts_right_answers(name):
    cells = [cell.replace('student = ""', 'student = "s001"') for cell in RELEASED[name]]
    variables = {}
    for cell in cells:
        run_cell(cell, variables)

    sheet = load_sheet(name)
    # A homework carries its own data, which its rule of that time deals to the student.
    in_notebook = variables["homework" if name.startswith("homework") else "exercises"]
    blanks = [cell for cell in cells if "= ..." in cell or "return ..." in cell]
    assert len(blanks) >= 3
    for cell in blanks:
        title = cell.splitlines()[-1].split(".")[1]
        data = getattr(in_notebook, title).given
        verdict = run_cell(with_right_answer(cell, getattr(sheet, title), data), variables)
        assert verdict.correct, (title, verdict)
    if name.startswith("homework"):
        assert run_cell(cells[-1], variables).text.count("✓ Correct") == len(blanks)
