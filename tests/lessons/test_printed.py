"""The stored lessons, through nbconvert's own LaTeX template and xelatex."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

import nbformat
import pytest
from display.typesetting import compiled, katex_errors, run
from nbconvert import LatexExporter
from PIL import Image

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))
MARGIN = 72  # points


class Book(NamedTuple):
    folder: Path
    complaints: list[str]
    text: str


def outputs(notebook, kind):
    found = (each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", ()))
    return [data[kind] for data in found if kind in data]


def markdown(notebook):
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return cells + outputs(notebook, "text/markdown")


def letters(text):
    return re.sub("[^a-zA-Z]", "", unicodedata.normalize("NFKC", text))


@pytest.fixture(scope="module")
def lessons():
    return {path.stem: nbformat.read(path, 4) for path in LESSONS}


@pytest.fixture(scope="module")
def book(lessons, tmp_path_factory):
    """All of them in one document, since xelatex spends most of its time on the preamble."""
    run("pandoc", "--version")
    folder, exporter, bodies = tmp_path_factory.mktemp("printed"), LatexExporter(), []
    for name, notebook in lessons.items():
        source, resources = exporter.from_notebook_node(notebook, {"unique_key": name})
        preamble, body, _ = re.split(r"\\(?:begin|end)\{document\}", source)
        bodies.append(body)
        for file, content in resources["outputs"].items():
            (folder / file).write_bytes(content)
    whole = rf"{preamble}\begin{{document}}{''.join(bodies)}\end{{document}}"
    return Book(folder, *compiled(whole, folder, "xelatex"))


def test_nothing_fails_or_is_missing_or_cut_off(book):
    def is_in_margin(complaint):
        overhang = re.match(r"Overfull \\hbox \(([\d.]+)pt", complaint)
        return overhang and float(overhang[1]) < MARGIN / 2

    assert [each for each in book.complaints if not is_in_margin(each)] == []


def test_the_prose_of_cells_folds_exercises_and_steps_is_there(book, lessons):
    texts = "\n".join(text for notebook in lessons.values() for text in markdown(notebook))
    phrases = re.findall(r"(?<= )(?:[a-z]+ ){6}", texts)
    assert len(phrases) > 2000
    printed = letters(book.text)
    assert [each for each in phrases if letters(each) not in printed] == []
    assert printed.count("Whathappens") >= texts.count("<summary>What happens") >= len(lessons)


def test_every_picture_is_there_and_knows_its_size(book, lessons):
    count = sum(len(outputs(notebook, "image/png")) for notebook in lessons.values())
    listed = run("pdfimages", "-list", "a.pdf", cwd=book.folder).stdout
    assert len(re.findall(r"^ *\d+ +\d+ image ", listed, re.M)) == count > 200
    pictures = {p.name: Image.open(p) for p in book.folder.glob("*.png")}
    assert [name for name, picture in pictures.items() if "dpi" not in picture.info] == []


def test_katex_accepts_every_formula(lessons):
    texts = [t for each in lessons.values() for t in markdown(each) + outputs(each, "text/latex")]
    assert katex_errors("\n\n".join(texts)) == []
