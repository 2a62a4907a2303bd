"""Exercises that build on each other, and a diagram, from the released notebook to the marks."""

import html
from pathlib import Path

import pytest
from grading import jupyter
from grading.classroom import hand_in, table, to_review

from femkit.cli import main

DATA = Path(__file__).parents[1] / "exercises" / "data"
SHEET, RELEASED = DATA / "building.py", (DATA / "format2.ipynb").read_text("utf-8")
RIGHT = {
    "element": "n * E * A / L * sp.Matrix([[1, -1], [-1, 1]])",
    "assembled": "element[0, 0] * sp.Matrix([[2, -1], [-1, 1]])",
    "displacements": "assembled.pinv() * sp.Matrix([0, m * P])",
    "normal_force": "sp.Piecewise((P, x < L), (0, x <= 2 * L))",
    "mode": "[0.5257, 0.8507]",
}


def solved(student, **answers):
    text = RELEASED.replace('student = \\"\\"', f"student = {student!r}")
    for name, answer in (RIGHT | answers).items():
        assert f"{name} = ..." in text
        text = text.replace(f"{name} = ...", f"{name} = {answer}")
    return text


def test_a_class(tmp_path):
    files = {
        "a.ipynb": solved("s001"),
        "b.ipynb": solved(["s003", "s002"], element=RIGHT["element"].replace("/ L", "* L")),
        "c.ipynb": solved("s004", element="sp.zeros(2)", displacements="[0, 0]"),
        "d.ipynb": solved("s005", normal_force="P"),
    }
    folder, out = hand_in(tmp_path / "in", files), tmp_path / "out"
    assert main(["grade", str(SHEET), str(folder), "--out", str(out)]) == 0
    assert {row["student"]: [row[name] for name in RIGHT] for row in table(out / "grades.csv")} == {
        "s001": ["2", "2", "3", "1", "1"],
        "s002": ["0", "2", "3", "1", "1"],
        "s003": ["0", "2", "3", "1", "1"],
        "s004": ["0", "0", "0", "1", "1"],
        "s005": ["2", "2", "3", "0", "1"],
    }
    assert to_review(out) == []
    pages = {page.stem: html.unescape(page.read_text("utf-8")) for page in out.glob("feedback/*")}
    assert "follows rightly from your answer to “Element”" in pages["s002"]
    assert "No marks can follow" in pages["s004"] and "in the stretch x > L" in pages["s005"]


def test_a_piece_that_only_the_grader_sees_goes_to_the_review():
    notch = "sp.Piecewise((0, abs(x - L / 1000) < L / 10**5), (P, x < L), (0, True))"
    with jupyter.kernel() as client, jupyter.grader(SHEET) as mark:
        student = jupyter.Student(client, RELEASED, answers={"force = ...": f"force = {notch}"})
        student.run_all()
        ((problem, detail),) = mark(student.saved()).flags
    assert problem == "self-check" and "normal_force (0 of 1)" in detail


@pytest.mark.parametrize("version", [1, 2])
def test_following_other_data_after_the_release_is_flagged(tmp_path, version):
    if version == 1:
        sheet, notebook = DATA / "sample.py", (DATA / "format1.ipynb").read_text("utf-8")
        old, name = "@sheet.exercise\ndef bar_work():", "bar_work"
        new = '@sheet.exercise(follows=("{0}",))\ndef bar_work({0}):'
        harmless, harmful = new.format("bar_matrix"), new.format("two_springs")
    else:
        sheet, notebook, name = SHEET, solved("s001"), "mode"
        old = '@sheet.exercise(up_to="scale")\ndef mode():'
        new = '@sheet.exercise(up_to="scale", follows=("{0}",))\ndef mode({0}):'
        harmless, harmful = new.format("normal_force"), new.format("assembled")
    with jupyter.grader(sheet) as mark:
        for replacement, flagged in ((harmless, False), (harmful, True)):
            changed = tmp_path / "changed.py"
            changed.write_text(sheet.read_text("utf-8").replace(old, replacement), "utf-8")
            detail = dict(mark(notebook, changed).flags).get("data", "")
            assert (f"other data for {name}. Grade it with the `follows`" in detail) == flagged
