"""The format of matplotlib's figures in a real kernel."""

import base64
import io

import pytest
from nbclient import execute
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

IMPORT = "import femkit"
PLOT = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.show()"
SVG = "%config InlineBackend.figure_format = 'svg'"


def last_figure(*sources):
    notebook = new_notebook(cells=[new_code_cell(source) for source in (*sources, PLOT)])
    return execute(notebook, kernel_name="python3").cells[-1].outputs[-1]


def test_a_figure_keeps_its_size_and_has_twice_the_pixels():
    notebook = new_notebook(cells=[new_code_cell(source) for source in (PLOT, IMPORT, PLOT)])
    before, _, after = (cell.outputs for cell in execute(notebook, kernel_name="python3").cells)
    plain, sharp = (
        Image.open(io.BytesIO(base64.b64decode(outputs[-1].data["image/png"])))
        for outputs in (before, after)
    )
    assert sharp.width == pytest.approx(2 * plain.width, rel=0.01)
    assert after[-1].metadata["image/png"]["width"] == pytest.approx(plain.width, rel=0.01)


@pytest.mark.parametrize("sources", [(SVG, IMPORT), (IMPORT, SVG)], ids=["before", "after"])
def test_the_users_own_format_stays(sources):
    assert set(last_figure(*sources).data) == {"image/svg+xml", "text/plain"}
