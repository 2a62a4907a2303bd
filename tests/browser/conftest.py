import os
import shutil
from contextlib import ExitStack

import pytest
from browser.jupyterlab import started, written


@pytest.fixture(scope="module", autouse=True)
def _needs_chromium():
    if not shutil.which("chromium"):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("There is no chromium on PATH. On Debian: apt-get install chromium")


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """JupyterLab takes longer to start than most tests take, so those of a file share one."""
    with started(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture
def open_notebook(lab):
    """`open_notebook(path)` gives a `Notebook`: a copy of it in JupyterLab. Once for each test."""
    with ExitStack() as stack:
        yield lambda path: stack.enter_context(lab.open(path))


@pytest.fixture
def run_cells(open_notebook, tmp_path):
    """`run_cells(*sources)` gives a `Notebook` of these cells, after Run All."""

    def run_cells(*sources):
        notebook = open_notebook(written(tmp_path / "a.ipynb", *sources))
        notebook.run_all()
        return notebook

    return run_cells
