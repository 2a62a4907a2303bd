"""How the lessons are marked as slides. tests/browser/test_slides.py presents them."""

import base64
import io

import nbformat
import pytest
from bs4 import BeautifulSoup
from lessons.cells import notebook_path
from nbconvert import SlidesExporter
from PIL import Image

from femkit.catalogue import course_sheets

WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.fixture(scope="module", params=course_sheets("lesson"))
def lesson(request):
    return nbformat.read(notebook_path(request.param), 4)


@pytest.fixture(scope="module")
def exporter():
    return SlidesExporter(exclude_output=True, exclude_input=True)  # only the slides are counted


def kind(cell):
    return cell.metadata.get("slideshow", {}).get("slide_type")


def shown(cell, mime_type):
    return [output for output in cell.get("outputs", ()) if mime_type in output.get("data", ())]


def test_every_cell_has_a_slide_type(lesson):
    """With no other type, each press of a key shows something new."""
    assert kind(lesson.cells[0]) == "slide"
    types = ("slide", "fragment", "notes", "skip")
    assert [cell.source[:40] for cell in lesson.cells if kind(cell) not in types] == []


def test_nbconvert_makes_as_many_slides(lesson, exporter):
    page = BeautifulSoup(exporter.from_notebook_node(lesson)[0], "html.parser")
    slides = [kind(cell) for cell in lesson.cells].count("slide")
    assert len(page.select(".slides > section")) == slides >= 10


def test_sliders_are_presented_and_their_answer_comes_on_a_later_slide(lesson):
    for cell in lesson.cells:
        if shown(cell, WIDGET):
            assert kind(cell) in ("slide", "fragment"), cell.source
        if "<summary>What happens" in cell.source:
            assert kind(cell) == "slide" and cell.source.startswith("<details>"), cell.source


def test_stored_figures_have_two_pixels_to_each_of_the_page_and_few_colours(lesson):
    for cell in lesson.cells:
        for output in shown(cell, "image/png"):
            image = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
            assert image.mode == "P", cell.source
            if not image.is_animated and not cell.source.startswith("exercises."):
                assert image.width // 2 == output.metadata["image/png"]["width"], cell.source
