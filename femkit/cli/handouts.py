"""Write the lessons as HTML pages, with the outputs that are stored in them."""

import argparse
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from femkit.cli._course import LESSONS, course_folder
from femkit.errors import ModelError
from femkit.exercises.sheets.saving import draft_of

WIDGET = "application/vnd.jupyter.widget-view+json"
NOTEBOOK_LINK = re.compile(r"\[([^\[\]]*)\]\((?:\./)?([^():#\s]+)\.ipynb(#[^()\s]*)?\)")

# nbconvert's own page loads MathJax 2, which lacks commands of JupyterLab's, such as \textcolor.
TEMPLATE = r"""
{% extends "lab/index.html.j2" %}
{% block html_head_js_requirejs %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
{% block html_head_js_mathjax %}
<script>MathJax = {tex: {inlineMath: [["$", "$"], ["\\(", "\\)"]]}};</script>
<script src="https://cdnjs.cloudflare.com/ajax/libs/mathjax/3.2.2/es5/tex-chtml-full.js"></script>
{% endblock %}
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="LESSONS",
        nargs="?",
        type=Path,
        help="a folder of NN-title.ipynb files (default: the course as it was installed)",
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("handouts"), help="(default: %(default)s)"
    )


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder or course_folder()
    lessons = {path.stem: _read(path) for path in sorted(folder.glob(LESSONS))}
    if not lessons:
        raise ModelError(f"There are no lessons, named like 01-springs.ipynb, in {folder}.")
    for name, notebook in lessons.items():
        page = arguments.out / f"{name}.html"
        html = _html(name, notebook, set(lessons), folder)
        with draft_of(page) as draft:
            draft.write_text(html, encoding="utf-8")
        print(page)
    return 0


def _read(path: Path) -> Any:
    import nbformat

    try:
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError):
        raise ModelError(f"{path} is damaged, or is not a notebook.") from None
    return notebook


def _html(name: str, notebook: Any, lessons: set[str], folder: Path) -> str:
    from nbconvert import HTMLExporter

    def relink(link: re.Match[str]) -> str:
        text, target, place = link.groups("")
        return f"[{text}]({target}.html{place})" if unquote(target) in lessons else text

    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = NOTEBOOK_LINK.sub(relink, cell.source)
        for output in cell.get("outputs", ()):
            _still(output.get("data", {}))
    exporter = HTMLExporter(
        raw_template=TEMPLATE,
        embed_images=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )
    heading = re.match(r"# (.+)", notebook.cells[0].source) if notebook.cells else None
    notebook.metadata.setdefault("title", heading[1] if heading else name)
    return exporter.from_notebook_node(notebook, {"metadata": {"path": str(folder)}})[0]


def _still(data: dict[str, Any]) -> None:
    """Sliders need a running Python. Keep a widget's picture, if it has one."""
    if data.pop(WIDGET, None) and set(data) <= {"text/plain"}:
        data["text/html"] = "<p><em>Open the notebook to move the sliders.</em></p>"
