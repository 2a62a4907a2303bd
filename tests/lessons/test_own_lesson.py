"""docs/lessons.md, followed in an empty folder: its cells, its sheet and its commands."""

import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import femkit as fk

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "lessons.md").read_text("utf-8")
CELL = r"^\*\*Cell \d+\*\* \((Code|Markdown), (\w+)(?:, `([\w-]+)`)?\).*?```\w+\n(.*?)\n```"
LESSON, SHEET = (re.search(rf"save it as `(\S+\.{end})`", PAGE)[1] for end in ("ipynb", "py"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / SHEET).write_text(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1])
    notebook = nbformat.v4.new_notebook()
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    for kind, slide, tag, source in re.findall(CELL, PAGE, re.DOTALL | re.MULTILINE):
        new = nbformat.v4.new_code_cell if kind == "Code" else nbformat.v4.new_markdown_cell
        marks = {"slideshow": {"slide_type": slide.lower()}, "tags": [tag] if tag else []}
        notebook.cells.append(new(source, metadata=marks))
    assert len(notebook.cells) == PAGE.count("**Cell ")
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    nbformat.write(notebook, folder / LESSON)
    return folder


def run(program, folder):
    """The page's command, with the plugins that installing femkit gives to pytest."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    plugins = {"PYTEST_PLUGINS": ",".join(project["entry-points"]["pytest11"].values())}
    listings = "".join(re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL))
    command = shlex.split(re.search(rf"^{program} .*", listings, re.MULTILINE)[0])
    options = {"cwd": folder, "env": os.environ | plugins, "capture_output": True, "text": True}
    return subprocess.run([sys.executable, "-m", *command], **options)


def test_the_lesson_passes_nbval_also_where_figures_have_another_size(folder):
    stored = (folder / LESSON).read_text("utf-8")
    elsewhere, count = re.subn(r"<Figure size \S+", "<Figure size 600x200", stored)
    (folder / LESSON).write_text(elsewhere, "utf-8")
    done = run("pytest", folder)
    assert count and done.returncode == 0, done.stdout
    assert re.search(r'"(\d+ passed)"', PAGE)[1] in done.stdout


def test_nbval_notices_another_result(folder, tmp_path):
    notebook = nbformat.read(folder / LESSON, 4)
    notebook.cells = notebook.cells[:3]
    notebook.cells[1].source = notebook.cells[1].source.replace("Fy=-P", "Fy=-2 * P")
    nbformat.write(notebook, tmp_path / LESSON)
    assert "1 failed, 1 passed" in run("pytest", tmp_path).stdout


def test_the_handout_has_both_pictures_and_the_exercise(folder):
    done = run("femkit", folder)
    assert done.returncode == 0, done.stderr
    page = (folder / "site" / LESSON).with_suffix(".html").read_text("utf-8")
    assert "&lt;Axes" not in page
    assert page.count("<img") == 2 and "lift off the support A" in page


def test_the_key_leaves_no_force_at_the_support(folder):
    L, a, q = fk.symbols("L a q")
    answer = eval(re.search(r"Try `(.*?)` as the answer", PAGE)[1])
    assert fk.practice(folder / SHEET).lift_off.check(answer)
    assert (q * L * L / 2 - answer * a).simplify() == 0  # moments about B
