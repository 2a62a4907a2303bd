"""Every control of every lesson at the ends of its range: nbval sees only the first picture."""

import inspect
import json
import os
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

COURSE = Path(__file__).parents[2] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"


def sweep():
    """Runs in the lesson's kernel after its last cell, as a student's hand would."""
    import gc
    import json

    from femkit import ModelError, ModelWarning
    from femkit.display.explore.explorer import Explorer

    def ends(control):
        if hasattr(control, "options"):
            return [value for _, value in control.options]
        return [control.min, control.max] if hasattr(control, "min") else [False, True]

    def fault(picture):
        if picture.error:
            return None if isinstance(picture.error, ModelError) else repr(picture)
        foreign = [each for each in picture.warnings if not isinstance(each, ModelWarning)]
        blank = picture.png is None and picture.typeset is None
        return repr(foreign) if foreign else "no picture" if blank else None

    found = []
    for widget in [each for each in gc.get_objects() if type(each) is Explorer]:
        controls = widget.controls
        usual = {name: control.value for name, control in controls.items()}
        settings = [{name: end} for name, control in controls.items() for end in ends(control)]
        settings += [{name: ends(each)[end] for name, each in controls.items()} for end in (0, -1)]
        faults = [repr(widget._first)] if widget._first.error else []
        for control in controls.values():
            control.unobserve(widget._redraw, "value")  # one picture for each setting
        for setting in settings:
            for name, value in (usual | setting).items():
                controls[name].value = value
            widget._redraw()
            if wrong := fault(widget._picture):
                faults.append(f"{setting}: {wrong}")
        found.append(faults)
    print(json.dumps(found))


def swept(notebook, folder):
    """The faults of each widget of a notebook."""
    notebook.cells.append(nbformat.v4.new_code_cell(f"{inspect.getsource(sweep)}\nsweep()"))
    client = NotebookClient(notebook, timeout=900, store_widget_state=False)
    # A kernel takes its figures inline, whatever backend the tests have chosen.
    client.execute(cwd=str(folder), env={k: v for k, v in os.environ.items() if k != "MPLBACKEND"})
    return json.loads("".join(output.text for output in notebook.cells.pop().outputs))


@pytest.mark.parametrize("path", sorted(COURSE.glob("[0-9]*.ipynb")), ids=lambda path: path.stem)
def test_every_setting_gives_a_picture_or_a_message(path, tmp_path):
    lesson = nbformat.read(path, 4)
    faults = swept(lesson, shutil.copytree(COURSE, tmp_path / "course"))
    assert not any(faults), faults
    cells = [cell for cell in lesson.cells if cell.cell_type == "code"]
    shown = [each.get("data", {}) for cell in cells for each in cell.outputs]
    stills = [cell.outputs[-1].data for cell in cells if ".still()" in cell.source]
    assert all(still.keys() - {"text/plain", WIDGET} for still in stills)
    assert len(stills) == len(faults) == sum(WIDGET in data for data in shown)
    assert faults or path.name.startswith("00"), "The lesson has no widget."


def test_the_sweep_finds_a_fault_at_the_end_of_a_range(tmp_path):
    source = (
        "import femkit as fk\n"
        "widget = fk.explore(lambda ax, n=1, m=1: ax.plot([0, m / n]), n=(0, 2), m=(1, 2))"
    )
    [faults] = swept(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]), tmp_path)
    assert [fault.partition(": Zero")[0] for fault in faults] == ["{'n': 0}", "{'n': 0, 'm': 1}"]
