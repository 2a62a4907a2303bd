"""What a cell shows in JupyterLab."""

from pathlib import Path

from browser.jupyterlab import PANEL
from playwright.sync_api import expect


def test_the_other_browser_tests_would_see_a_slider_move_and_an_error(run_cells):
    source = "import ipywidgets\nipywidgets.interact(lambda n=1: print('share', 6 // n), n=(0, 3));"
    notebook = run_cells(source)
    notebook.move_slider("n", 2)
    notebook.page.get_by_text("share 2").wait_for()
    assert notebook.errors() == []
    notebook.move_slider("n", -3)
    notebook.page.get_by_text("ZeroDivisionError").first.wait_for()
    assert "ZeroDivisionError" in notebook.errors()[0]


def test_a_hint_shows_above_a_verdict_whose_answer_is_typeset(run_cells):
    source = (
        "import sympy as sp\nimport femkit as fk\n"
        "P, L, x = fk.symbols('P L x')\nexercise = fk.practice(1).exercises[0]\n"
        "exercise.hint()\nexercise.check(sp.Piecewise((P * x, x < L), (abs(P - L), True)))"
    )
    notebook = run_cells(source)
    hint, verdict = notebook.page.locator(".jp-OutputArea-output").all()
    expect(hint).to_contain_text("Hint")
    expect(verdict.locator("mjx-container")).to_be_visible(timeout=60_000)
    assert notebook.errors() == []


CELLS = [
    "import femkit as fk\n\nmodel = fk.Model({1: 0, 2: 1})\nmodel.add(fk.Bar((1, 2), E=1, A=1));",
    "model.load(2, Fx=10)",
    "model.load(2, Fx=5)",
    "model.solve()",
]


def test_an_edited_load_is_told_and_an_error_is_short(run_cells):
    """JupyterLab tells the kernel which cell runs, and shows an error's own traceback."""
    notebook = run_cells(*CELLS)
    notebook.page.get_by_text("is a mechanism").wait_for()
    [error] = notebook.errors()
    assert "model.solve()" in error
    assert ".py" not in error

    notebook.page.evaluate(
        f"() => {{ const book = {PANEL}.content; book.deselectAll(); book.activeCellIndex = 1;"
        "  book.activeCell.model.sharedModel.setSource('model.load(2, Fx=20)') }"
    )
    notebook.command("notebook:run-cell")
    notebook.page.get_by_text("added to what this cell added when it last ran").wait_for()
    assert len(notebook.errors()) == 2


MODELS = (Path(__file__).parents[1] / "display" / "wide.py").read_text("utf-8")
SHOWN = [
    "space_frame().solve()",
    "space_frame(E=210e3, P=1e-7).solve()",
    "portal().solve()",
    "star().solve()",
    "print(space_frame().solve())",
    "strut().assemble()",
    "portal().assemble().reduced()",
    "star().assemble()",
    "ritz()",
    "fk.steps(skew_truss(), only=['supports', 'solution', 'reactions'])",
    "fk.steps(tetrahedron())",
    "fk.steps(curved_brick())",
    "fk.steps(crooked_mast().modes(2))",
    "fk.steps(crooked_mast().buckling(1))",
    "fk.steps(crooked_mast().transient(1e-3, 1e-4, damping=(1, 1e-5), mass='lumped'), step=2)",
    "fk.steps(guyed_mast().follow([-0.01], control=(4, 'uy')), iteration=2)",
]
# For each output, its widest formula or line of text, and the room that it has, in pixels.
MEASURE = """outputs => outputs.map(output => {
    const text = output.querySelector('pre');
    if (text) text.style.cssText = 'white-space: pre; width: max-content';
    const parts = text ? [text] : [...output.querySelectorAll('mjx-math')];
    const box = output.getBoundingClientRect();
    return [Math.max(...parts.map(p => p.getBoundingClientRect().right)) - box.left, box.width];
})"""


def test_results_fit_a_notebook_on_a_laptop(run_cells):
    notebook = run_cells(MODELS, *SHOWN)
    outputs = notebook.page.locator(".jp-OutputArea-output")
    assert outputs.count() == len(SHOWN)
    for output in outputs.all():
        output.locator("mjx-math, pre").first.wait_for()
    notebook.page.evaluate("document.fonts.ready")
    assert notebook.errors() == []
    sizes = dict(zip(SHOWN, outputs.evaluate_all(MEASURE), strict=True))
    assert {source: size for source, size in sizes.items() if not 0 < size[0] <= size[1]} == {}
