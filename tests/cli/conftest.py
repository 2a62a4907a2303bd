import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from femkit.cli import handouts, lab
from femkit.handouts.lesson import WIDGET


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A course of two lessons and a homework, in place of the real one."""
    folder = tmp_path / "installed"
    widget = {WIDGET: {"model_id": "1"}, "text/plain": "VBox(children=())"}
    cells = [
        new_markdown_cell(
            "# Träger & <springs>\n[Next](01-springs.ipynb#Energy), [sheet](homework/one.ipynb)"
        ),
        new_code_cell("6 * 7", outputs=[new_output("stream", text="forty-two")]),
        new_code_cell("sliders", outputs=[new_output("display_data", widget)]),
    ]
    names = ["00-start-here", "01-springs", "homework/one", ".ipynb_checkpoints/01-springs"]
    for name in names:
        path = folder / f"{name}.ipynb"
        path.parent.mkdir(exist_ok=True)
        nbformat.write(new_notebook(cells=cells), path)
    for command in (lab, handouts):
        monkeypatch.setattr(command, "course_folder", lambda: folder)
    monkeypatch.chdir(tmp_path)
    return folder
