"""JupyterLab tells the kernel which cell runs, and shows the traceback that an error gives it."""

import nbformat
from browser.jupyterlab import PANEL

CELLS = [
    "import femkit as fk\n\nmodel = fk.Model({1: 0, 2: 1})\nmodel.add(fk.Bar((1, 2), E=1, A=1));",
    "model.load(2, Fx=10)",
    "model.load(2, Fx=5)",
    "model.solve()",
]


def test_an_edited_load_is_told_and_an_error_is_short(open_notebook, tmp_path):
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "a.ipynb")
    notebook = open_notebook(tmp_path / "a.ipynb")
    notebook.run_all()
    notebook.page.get_by_text("is a mechanism").wait_for()
    [error] = notebook.errors()
    assert "model.solve()" in error
    assert ".py" not in error

    notebook.page.evaluate(
        f"() => {{ const book = {PANEL}.content; book.deselectAll(); book.activeCellIndex = 1;"
        "  book.activeCell.model.sharedModel.setSource('model.load(2, Fx=20)') }"
    )
    notebook.command("notebook:run-cell")
    notebook.page.get_by_text("added to what this cell added when it last ran").wait_for()
    assert len(notebook.errors()) == 2
