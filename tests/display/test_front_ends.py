"""Colab and VS Code typeset no formula in HTML, and VS Code no Markdown or LaTeX in a widget."""

import json
import re
import sys
from types import ModuleType

import pytest
import sympy as sp
from lessons.cells import COURSE

import femkit as fk

a, b = fk.symbols("a b")


@pytest.fixture(params=["Colab", "VS Code"])
def elsewhere(request, monkeypatch):
    """What each of them leaves in its kernel."""
    if request.param == "Colab":
        monkeypatch.setitem(sys.modules, "google.colab", ModuleType("google.colab"))
    else:
        monkeypatch.setattr(sys.modules["__main__"], "__vsc_ipynb_file__", "a.ipynb", raising=False)


def springs(k=2):
    model = fk.Model({1: 0, 2: 1})
    model.add(fk.Spring((1, 2), k=k * a))
    model.fix(1)
    model.load(2, Fx=1)
    return fk.steps(model)


def test_a_wrong_answer_is_shown_in_mathml(elsewhere):
    shown = fk.compare(a / b, a * b)._repr_html_()
    assert re.search(r"It was read as <math.*<mfrac>.*<mi>a</mi>.*<mi>b</mi>", shown)
    assert "$" not in shown and "\\" not in shown


def test_a_students_text_stays_text(elsewhere):
    assert "<script" not in fk.compare(sp.Symbol("<script>"), 1)._repr_html_()


@pytest.mark.parametrize("build", [springs, lambda k=2: k * a / b], ids=["Markdown", "LaTeX"])
def test_a_widget_shows_formulas_in_mathml(elsewhere, build):
    widget = fk.explore(build, k=(1, 9))
    _, html, output = widget.children
    assert "<mn>7</mn>" not in html.value
    widget.controls["k"].value = 7
    assert "<mn>7</mn>" in html.value and "<mfrac>" in html.value
    assert "$" not in html.value and "\\" not in html.value and not output.outputs


@pytest.mark.parametrize("path", sorted(COURSE.glob("*.ipynb")), ids=lambda path: path.name[:2])
def test_a_fold_holds_markdown(path):
    """Without the blank line it is all HTML, in which VS Code typesets nothing."""
    for cell in json.loads(path.read_bytes())["cells"]:
        assert not re.search(r"</summary>(?!\n\n)", "".join(cell["source"]))
