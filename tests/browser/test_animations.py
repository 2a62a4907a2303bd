"""The stored animation of lesson 16 moves, though no cell has been run."""

import shutil
import time

from browser.jupyterlab import PANEL, PATIENCE
from lessons.cells import COURSE

from femkit.cli import main

LESSON = COURSE / "16-vibration-buckling.ipynb"


def different_looks(image, enough=6):
    image.scroll_into_view_if_needed()
    seen, deadline = set(), time.monotonic() + 60
    while len(seen) < enough and time.monotonic() < deadline:
        seen.add(image.screenshot())
    return len(seen)


def test_it_moves_in_a_notebook_that_is_not_trusted(open_notebook):
    page = open_notebook(LESSON).page
    cell = page.locator(".jp-CodeCell", has_text="fk.animate(modes)")
    assert different_looks(cell.locator("img")) == 6
    assert not page.evaluate(f"[...{PANEL}.model.cells].some(c => c.outputs?.length && c.trusted)")


def test_it_moves_in_a_handout(lab, tmp_path):
    shutil.copy(LESSON, tmp_path)
    assert main(["handouts", str(tmp_path), "--out", str(tmp_path / "out")]) == 0
    with lab.page.context.browser.new_page(viewport=lab.page.viewport_size) as page:
        page.set_default_timeout(PATIENCE * 1000)
        page.goto((tmp_path / "out" / f"{LESSON.stem}.html").as_uri())
        page.wait_for_selector(".typeset")
        code = page.locator(".code", has_text="fk.animate(modes)")
        assert different_looks(code.locator("~ .output > img").first) == 6
