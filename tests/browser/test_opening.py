"""Tests that load JupyterLab's page themselves, and so share it with no other."""

import pytest
from browser.jupyterlab import PANEL, Notebook, chromium, opened, server, written
from playwright.sync_api import expect

SOURCE = """
import femkit as fk

widget = fk.explore(lambda ax, P=1: ax.plot([0, P]), P=(0, 5))
widget
"""


@pytest.fixture
def notebook(tmp_path):
    with opened(written(tmp_path / "a.ipynb", SOURCE), tmp_path) as notebook:
        yield notebook


def test_femkit_lab_opens_on_the_first_lesson(tmp_path):
    with server(tmp_path / "course", tmp_path) as (url, token), chromium() as page:
        page.goto(f"{url}?token={token}")
        Notebook(page)
        expect(page.locator("#jp-main-dock-panel .lm-mod-current")).to_contain_text("00-start-here")


def test_a_widget_that_was_saved_says_what_to_run(notebook):
    page = notebook.page
    picture, advice = page.locator(".widget-html img"), page.get_by_text("Run All Cells")
    notebook.run_all()
    picture.wait_for()
    expect(advice).to_be_hidden()

    page.evaluate(f"{PANEL}.context.save()")
    page.evaluate(f"{PANEL}.sessionContext.shutdown()")
    page.reload()
    notebook.wait_until_idle()
    lost = page.get_by_text("model not found")
    lost.wait_for(state="attached")
    expect(lost).to_be_hidden()
    expect(advice).to_be_visible()

    notebook.run_all()
    notebook.move_slider("P")
    page.locator(".widget-html img[alt*='P = 2']").wait_for()
    expect(advice).to_be_hidden()
    assert notebook.errors() == []
