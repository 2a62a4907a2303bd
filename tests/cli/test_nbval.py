"""The notebook check itself: it must notice a changed output, and forgive only a widget's."""

import shutil
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_notebook, new_output

from femkit.cli._course import LESSONS
from femkit.course_files import course_folder
from femkit.handouts.lesson import WIDGET


def test_outputs_are_compared_except_those_of_widgets(pytestconfig, tmp_path):
    five = new_output("stream", text="5\n")
    widget = new_output("display_data", {WIDGET: {"model_id": "1"}, "text/plain": "as stored"})
    sources = [
        ("print(2 + 3); object();  # no value is shown", five),
        ("print(2 - 3)", five),
        ("import ipywidgets; ipywidgets.interact(lambda n=1: print(n));", widget),
        ("ipywidgets.interact(lambda n=0: 1 / n);", widget),
    ]
    cells = [new_code_cell(code, execution_count=1, outputs=[output]) for code, output in sources]
    (tmp_path / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=cells), tmp_path / "notebooks" / "a.ipynb")
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(pytestconfig.rootpath / name, tmp_path)
    command = [sys.executable, "-m", "pytest", "-v"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    for number, outcome in enumerate(["PASSED", "FAILED", "PASSED", "FAILED"]):
        assert f"Cell {number} {outcome}" in report


def test_lessons_are_stored_executed():
    """nbval compares nothing in a cell that was stored without having been run."""
    lessons = sorted(course_folder().glob(LESSONS))
    unrun = [
        f"{path.name}: {cell.source}"
        for path in lessons
        for cell in nbformat.read(path, as_version=4).cells
        if cell.cell_type == "code" and cell.execution_count is None
    ]
    assert lessons and not unrun
