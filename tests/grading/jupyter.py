"""Students at work in a real Jupyter kernel, and a grader that marks one file at a time."""

import io
from contextlib import closing, contextmanager
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from femkit.catalogue import load_sheet
from femkit.grading.limits import Limits
from femkit.grading.marking.marker import Marker
from femkit.grading.running.launcher import Launcher
from femkit.grading.running.sandbox import NoSandbox
from femkit.grading.submitted.submissions import Submission

DATA = Path(__file__).parents[1] / "exercises/data"
SAMPLE, FORMAT_1 = DATA / "sample.py", DATA / "format1.ipynb"
ANSWERS = {
    "hanging_bar = ...": "hanging_bar = rho * g * L**2 / (2 * E)",
    "two_springs = ...": "two_springs = 2 * P / k",
    "bar_matrix = ...": "bar_matrix = sp.Matrix([[1, -1], [-1, 1]]) * E * A / L",
    "bar_work = ...": "bar_work = fk.delta(u2) * (f * L / 2 - E * A / L * u2)",
    "return ...": "return sum(forces) / k",
}
FULL = [2, 3, 1, 1, 3]


class Student:
    """Has the sample sheet's notebook open in a fresh kernel, with every answer right."""

    def __init__(self, client, released, identifier='"s001"', answers=ANSWERS):
        self.client, self.notebook = client, nbformat.reads(released, 4)
        self.run(nbformat.v4.new_code_cell("%reset -f"))
        self.type('student = ""', f"student = {identifier}")
        for gap, answer in answers.items():
            self.type(gap, answer)

    def cell(self, text):
        return next(c for c in self.notebook.cells if c.cell_type == "code" and text in c.source)

    def type(self, old, new):
        cell = self.cell(old)
        cell.source = cell.source.replace(old, new)
        return cell

    def add(self, source, above=None):
        cells, cell = self.notebook.cells, nbformat.v4.new_code_cell(source)
        cells.insert(cells.index(self.cell(above)) if above else len(cells), cell)
        return cell

    def run(self, *cells):
        for cell in cells:
            self.client.nb.cells = [cell]
            self.client.execute_cell(cell, 0)

    def run_all(self):
        self.run(*self.notebook.cells)

    def value(self, expression):
        self.run(cell := nbformat.v4.new_code_cell(f"print({expression})"))
        return cell.outputs[0].text.strip()

    def saved(self):
        return nbformat.writes(self.notebook)


@contextmanager
def kernel():
    client = NotebookClient(nbformat.v4.new_notebook(), allow_errors=True, record_timing=False)
    with client.setup_kernel():
        yield client


@contextmanager
def grader(default_sheet):
    """A function from the content of a file to its Result."""

    def mark(content, sheet=default_sheet, seconds=60):
        data = content if isinstance(content, bytes) else content.encode()
        submission = Submission("a.ipynb", 0, lambda: io.BytesIO(data))
        return Marker(load_sheet(sheet), Limits(seconds)).mark(submission, launcher)

    with closing(Launcher(NoSandbox("test"))) as launcher:
        yield mark


def points(result):
    return [mark.points for mark in result.marks]
