import os
import shutil
from contextlib import ExitStack

import pytest
from browser.jupyterlab import opened


@pytest.fixture(autouse=True)
def _needs_chromium():
    if not shutil.which("chromium"):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("There is no chromium on PATH. On Debian: apt-get install chromium")


@pytest.fixture
def open_notebook(tmp_path):
    """`open_notebook(path)` gives a `Notebook`: a copy of it in JupyterLab. Once for each test."""
    with ExitStack() as stack:
        yield lambda path: stack.enter_context(opened(path, tmp_path))
