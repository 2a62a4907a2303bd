"""Every lesson presented live at 1280 x 720, and slides that are made to fail."""

import pytest
from browser.jupyterlab import written
from browser.slides import SHOWN, lecture_hall
from lessons.cells import notebook_path
from nbformat.v4 import new_code_cell, new_markdown_cell

from femkit.catalogue import course_sheets


@pytest.fixture(scope="module")
def shared_hall(tmp_path_factory):
    with lecture_hall(tmp_path_factory.mktemp("hall")) as hall:
        yield hall


def text(kind, source, *tags):
    return new_markdown_cell(source, metadata={"slideshow": {"slide_type": kind}, "tags": [*tags]})


def code(kind, source, *tags):
    return new_code_cell(source, metadata=text(kind, "", *tags).metadata)


@pytest.mark.parametrize("name", course_sheets("lesson"))
def test_every_slide_fits_and_its_sliders_work(shared_hall, name):
    faults = shared_hall.faults(notebook_path(name))
    assert not faults, "\n".join(faults)


def test_each_kind_of_fault_is_found(shared_hall, tmp_path):
    box = "<div style='height: 50px; overflow: auto'><p style='height: 200px'>Deep</p></div>"
    path = written(
        tmp_path / "faulty.ipynb",
        text("slide", "# It fits"),
        text("notes", "Notes take no room.\n\n" * 40),
        code("skip", "import femkit as fk, sympy as sp\nfrom IPython.display import HTML"),
        text("slide", "# High"),
        text("fragment", "A line.\n\n" * 16),
        code("slide", "sp.ones(1, 60)"),
        code("slide", f'HTML("{box}")'),
        code("slide", "a = 1", "hide-code"),
        code("slide", "fk.explore(lambda n=1: sp.ones(n, 1), n=(1, 30))"),
        text("slide", "The end"),
    )
    high, wide, deep, empty, grown = shared_hall.faults(path)
    assert high.startswith("faulty.ipynb, slide 2, cell 3 (# High)") and "too high" in high
    assert "slide 3, cell 5" in wide and "too wide" in wide
    assert "slide 4, cell 6" in deep and "scrollbar" in deep
    assert "slide 5, cell 7" in empty and "shows nothing" in empty
    assert "slide 6, cell 8" in grown and "too high, after its first slider has moved" in grown


def test_what_the_hall_sees_at_each_key_on_a_larger_screen(shared_hall, tmp_path):
    page = shared_hall.page
    path = written(
        tmp_path / "short.ipynb",
        text("slide", "Question"),
        text("notes", "Notes"),
        code("fragment", "print('Result')", "hide-code"),
        text("slide", "<details><summary>What happens</summary>\n\nAnswer\n\n</details>"),
    )

    def after(key):
        page.keyboard.press(key)
        return " ".join(page.locator(SHOWN).all_inner_texts()).split()

    with shared_hall.presenting(path):
        assert after("Shift") == ["Question"]
        assert after("Space") == ["Question", "Result"]
        assert after("PageDown") == ["What", "happens", "Answer"]
        assert after("PageUp") == ["Question", "Result"]
        question = page.locator(SHOWN).first.locator("p")
        height = question.bounding_box()["height"]
        page.set_viewport_size({"width": 1920, "height": 1080})
        enlarged = question.bounding_box()["height"]
        page.set_viewport_size({"width": 1280, "height": 720})
    assert height > 30 and enlarged == pytest.approx(1.5 * height, rel=0.02)


def test_at_any_width_a_formula_stays_whole_and_keeps_its_comma(shared_hall, tmp_path):
    path = written(tmp_path / "comma.ipynb", text("slide", "Put in $a = b + c$, and go on."))
    misplaced = """paragraph => {
        const formula = paragraph.querySelector("mjx-math"), comma = document.createRange()
        comma.setStart(paragraph.lastChild, 0)
        comma.setEnd(paragraph.lastChild, 1)
        const widths = Array.from({ length: 200 }, (_, i) => 150 + i)
        return widths.filter(width => {
            paragraph.style.width = `${width}px`
            const box = formula.getBoundingClientRect()
            return Math.abs(comma.getBoundingClientRect().left - box.right) > 2 || box.height > 40
        })
    }"""
    with shared_hall.presenting(path):
        paragraph = shared_hall.page.locator(f"{SHOWN} p:has(mjx-math)")
        assert paragraph.evaluate(misplaced) == []
