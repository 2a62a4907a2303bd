import nbformat
from browser.jupyterlab import Notebook, chromium, server
from playwright.sync_api import expect


def test_femkit_lab_opens_on_the_first_lesson(tmp_path):
    with server(tmp_path / "course", tmp_path) as (url, token), chromium() as page:
        page.goto(f"{url}?token={token}")
        Notebook(page)
        expect(page.locator("#jp-main-dock-panel .lm-mod-current")).to_contain_text("00-start-here")


def test_the_other_browser_tests_would_see_a_slider_move_and_an_error(open_notebook, tmp_path):
    source = "import ipywidgets\nipywidgets.interact(lambda n=1: print('share', 6 // n), n=(0, 3));"
    cells = [nbformat.v4.new_code_cell(source)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "a.ipynb")
    notebook = open_notebook(tmp_path / "a.ipynb")
    notebook.run_all()
    notebook.move_slider("n", 2)
    notebook.page.get_by_text("share 2").wait_for()
    assert notebook.errors() == []
    notebook.move_slider("n", -3)
    notebook.page.get_by_text("ZeroDivisionError").first.wait_for()
    assert "ZeroDivisionError" in notebook.errors()[0]


def test_a_hint_shows_above_a_verdict_whose_answer_is_typeset(open_notebook, tmp_path):
    source = (
        "import sympy as sp\nimport femkit as fk\n"
        "P, L, x = fk.symbols('P L x')\nexercise = fk.practice(1).exercises[0]\n"
        "exercise.hint()\nexercise.check(sp.Piecewise((P * x, x < L), (abs(P - L), True)))"
    )
    cells = [nbformat.v4.new_code_cell(source)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "a.ipynb")
    notebook = open_notebook(tmp_path / "a.ipynb")
    notebook.run_all()
    hint, verdict = notebook.page.locator(".jp-OutputArea-output").all()
    expect(hint).to_contain_text("Hint")
    expect(verdict.locator("mjx-container")).to_be_visible(timeout=60_000)
    assert notebook.errors() == []
