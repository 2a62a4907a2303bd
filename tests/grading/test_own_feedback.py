"""Each student's own figure and steps, and notebooks that Colab or VS Code has saved."""

import html
import json
import re
import zipfile
from pathlib import Path

import pytest
from grading.classroom import bare, code, hand_in, identified, marks, to_review

import femkit as fk
from femkit.catalogue import load_sheet
from femkit.cli import main
from femkit.exercises.sheets.releasing import notebook
from femkit.grading import gradescope
from femkit.grading.reports.pages import Pages
from femkit.grading.running.sandbox import NoSandbox
from femkit.notation.markup import prose

DRAWN = Path(__file__).parents[1] / "exercises/data/drawn.py"
PNG = r"base64,([\w+/=]+)"
INSTALL = "%pip install femkit-1.1.0-py3-none-any.whl"


@pytest.fixture(scope="module")
def sheet():
    return load_sheet(DRAWN)


@pytest.fixture(scope="module")
def released(sheet):
    return json.dumps(notebook(sheet))


def solved(released, student):
    text = released.replace('student = \\"\\"', f"student = '{student}'")
    text = text.replace("deflection = ...", "deflection = -P * a**3 / (3 * E * I)")
    return json.loads(text.replace("extension = ...", "extension = P / k + P / (2 * k)"))


def saved_by_colab(book):
    """Its own ids, in the metadata, in a notebook of version 4.0, and a cell that installs."""
    cells = [code(INSTALL), *book["cells"]]
    for number, cell in enumerate(cells):
        cell.pop("id", None)
        cell["metadata"] = {"id": f"Xy{number}_-q", "outputId": "7a", "colab": {"height": 300}}
    badge = {"cell_type": "markdown", "metadata": {"id": "view-in-github"}, "source": ["<a></a>"]}
    metadata = {"colab": {"provenance": []}, "kernelspec": {"name": "python3"}}
    return {"nbformat": 4, "nbformat_minor": 0, "metadata": metadata, "cells": [badge, *cells]}


def saved_by_vs_code(book):
    """With the installing cell below the set-up cell that asked for it."""
    book["cells"].insert(3, code(f"!{INSTALL[1:]}"))
    for number, cell in enumerate(book["cells"]):
        cell.update(id=f"{number:08x}", metadata={"vscode": {"languageId": "python"}})
    book["metadata"]["kernelspec"] = {"display_name": ".venv (3.13.1)", "name": "python3"}
    return book


def test_notebooks_from_colab_and_vs_code_are_graded(released, tmp_path):
    files = {
        "Copy of drawn.ipynb": json.dumps(saved_by_colab(solved(released, "s001"))),
        "drawn.ipynb": json.dumps(saved_by_vs_code(solved(released, "s002"))),
    }
    out = tmp_path / "out"
    assert main(["grade", str(DRAWN), str(hand_in(tmp_path / "in", files)), f"--out={out}"]) == 0
    assert marks(out) == [("s001", "graded", "2"), ("s002", "graded", "2")]
    assert to_review(out) == []


def test_grading_installs_nothing(tmp_path):
    """Whatever started pip would start this stand-in, which lies in the notebook's own folder."""
    stand_in = "import sys; open('pip.py', 'w').write('open(\"installed\", \"w\")')"
    lines = [INSTALL, INSTALL[1:], "!{sys.executable} -m pip -q install femkit", "!echo > other"]
    seen = "import os; student = f\"{os.path.exists('installed')}-{os.path.exists('other')}\""
    hand_in(tmp_path / "in", {"a.ipynb": bare(stand_in, *lines, seen)})
    assert main(["grade", str(DRAWN), str(tmp_path / "in"), f"--out={tmp_path / 'out'}"]) == 0
    assert marks(tmp_path / "out") == [("false-true", "graded", "0")]


def test_feedback_has_each_students_own_figure_and_steps(sheet):
    pages, images = Pages(sheet, solutions=True), set()
    for result in identified({f"{n}.ipynb": (f"s{n}", 1) for n in range(8)}):
        a, P = sheet.deflection.data(result.typed).values()
        page = pages.feedback(result)
        cells = "\n".join(cell["source"] for cell in json.loads(pages.notebook(result))["cells"])
        alt = f"A cantilever with {P} kN at {a} m from the wall"
        assert f'alt="{alt}"' in page and f"![{alt}](data:image/png" in cells
        assert re.findall(PNG, page) == re.findall(PNG, cells)
        images.add((a, *re.findall(PNG, page)))
        moment = rf"M_\{{z1\}} [^$]*= {P * a}\$"  # at the wall, by statics
        assert re.search(moment, cells) and f"<mn>{P * a}</mn>" in page
    assert len(images) == len({png for _, png in images}) == 3


def test_labels_in_steps_stay_text_on_the_page():
    model = fk.Model({"a_1": 0, "$<b>": 1})
    model.add(fk.Spring(("a_1", "$<b>"), k=1))  # a mechanism, whose message names the nodes
    page = prose(fk.steps(model)._repr_markdown_())
    assert "<b>" not in page and "<code>" not in page and "&amp;" not in page
    text = html.unescape(re.sub("<[^>]*>", "", page))
    assert "$<b>" in text.partition("stops here")[2]
    assert not re.search(r"\dem|\\|span>", text)


def test_a_fault_in_one_variant_costs_the_class_no_marks(sheet, released, tmp_path, capsys):
    students = {sheet.deflection.data(f"s{n}")["a"]: f"s{n}" for n in range(9)}
    broken = next(a for a in students if a != sheet.deflection.given["a"])
    start = "def cantilever(a, P):"
    source = DRAWN.read_text().replace(start, f"{start}\n    1 / (a - {broken})")
    hand_in(tmp_path, {"drawn.py": source})
    files = {f"{name}.ipynb": json.dumps(solved(released, name)) for name in students.values()}
    arguments = [tmp_path / "drawn.py", hand_in(tmp_path / "in", files), "--out", tmp_path / "out"]
    assert main(["grade", *map(str, arguments), "--solutions"]) == 0
    assert f"figure of exercise deflection fails for a = {broken}" in capsys.readouterr().err
    assert [total for _, _, total in marks(tmp_path / "out")] == ["2"] * 3
    for a, name in students.items():
        page = (tmp_path / f"out/feedback/{name}.html").read_text("utf-8")
        assert ("The arm is" in page) == (a != broken)


def test_gradescope_marks_such_a_sheet_and_shows_no_solution(released, tmp_path, monkeypatch):
    zipfile.ZipFile(gradescope.write_autograder(DRAWN, tmp_path)).extractall(tmp_path / "source")
    book = saved_by_colab(solved(released, "s001"))
    hand_in(tmp_path / "submission", {"drawn.ipynb": json.dumps(book)})
    monkeypatch.setattr(gradescope, "_sandbox", lambda _: NoSandbox("a test"))
    report = gradescope.autograde(tmp_path)
    assert report["score"] == 2 and "The arm is" not in json.dumps(report)
