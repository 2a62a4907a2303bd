"""Work as a student who has one lesson and the wheel, in a kernel that lacks femkit."""

import sys

import nbformat
from nbclient import NotebookClient

lesson = nbformat.read(sys.argv[1], 4)
client = NotebookClient(lesson, allow_errors=True)
with client.setup_kernel():

    def run(source: str) -> list[nbformat.NotebookNode]:
        return client.execute_cell(nbformat.v4.new_code_cell(source), 0).outputs

    cells = [cell.source for cell in lesson.cells if cell.cell_type == "code"]
    *printed, error = run(cells[0])
    assert error.get("ename") == "ModuleNotFoundError", "This kernel has femkit already."
    line = "".join(output.text for output in printed).splitlines()[-1]
    installing = run(line)
    for source in cells:
        errors = [output.evalue for output in run(source) if output.output_type == "error"]
        assert not errors, (errors, source, installing)
print(f"After {line}, the lesson ran in the same kernel.")
