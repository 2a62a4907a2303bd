import nbformat
from browser.jupyterlab import PANEL
from playwright.sync_api import expect

SOURCE = """
import femkit as fk

widget = fk.explore(lambda ax, P=1: ax.plot([0, P]), P=(0, 5))
widget
"""


def test_a_widget_that_was_saved_says_what_to_run(open_notebook, tmp_path):
    cells = [nbformat.v4.new_code_cell(SOURCE)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "a.ipynb")
    notebook = open_notebook(tmp_path / "a.ipynb")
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
