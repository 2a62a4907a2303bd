"""What each release wrote still opens. The stored files are never made again.

Each submission was released, filled in, run and saved by the femkit of its time: the first by 1.0,
and the others by 1.1. Its answers hold the student's data as plain numbers, so they are right only
if grading still gives that student the same data.
"""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from grading.classroom import marks, table, to_review

import femkit as fk
from femkit.cli import main
from femkit.exams import folder as exam_folder
from femkit.exercises.answers.plain import decode
from femkit.handouts.folder import Folder

DATA = Path(__file__).parents[1] / "exercises/data"
ANSWERS = json.loads((DATA / "answers1.json").read_text("utf-8"))  # as femkit 1.0 sent them
E, A, L, P, x = fk.symbols("E A L P x")
u = fk.unknowns("u")


def graded(version, sheet, out):
    """The points for each exercise."""
    submission = DATA / f"submission{version}.ipynb"
    assert f'\\"{version}:' in submission.read_text("utf-8")
    assert main(["grade", str(DATA / sheet), str(submission), "--out", str(out)]) == 0
    row = list(table(out / "grades.csv")[0].items())
    return {name: float(points) for name, points in row[4:]}


def test_a_submission_with_self_checks_of_version_1(tmp_path):
    assert graded(1, "sample.py", tmp_path) == {
        "hanging_bar": 0.25 * 2,  # the known mistake
        "two_springs": 3,
        "bar_matrix": 2 / 4,  # two entries have the wrong sign
        "bar_work": 1,
        "extension": 2,  # it adds two forces at most, and so fails the hidden test of three
    }
    assert marks(tmp_path) == [("s001", "graded", "7"), ("s002", "graded", "7")]
    (note,) = table(tmp_path / "review.csv")
    assert note["problem"] == "self-check" and "fails a hidden test" in note["detail"]


def test_a_submission_with_self_checks_of_version_2(tmp_path):
    assert graded(2, "building.py", tmp_path) == {
        "element": 0,  # EAL for EA/L
        "assembled": 2,  # rightly from that
        "displacements": 3,
        "normal_force": 0,  # P along both bars
        "mode": 1,
    }
    assert marks(tmp_path) == [("s001", "graded", "6"), ("s002", "graded", "6")]
    assert to_review(tmp_path) == []


def test_a_submission_with_self_checks_of_version_3(tmp_path):
    # The springs in a row are taken for springs side by side.
    assert graded(3, "drawn.py", tmp_path) == {"deflection": 1, "extension": 0}
    assert marks(tmp_path) == [("s003", "graded", "1")] and to_review(tmp_path) == []
    assert "with 30 kN at 3 m" in (tmp_path / "feedback/s003.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "key", "kind"),
    [
        ("blank", 1, "not attempted"),
        ("text", "tension", "correct"),
        ("decimal", sp.Rational(400, 53), "correct"),
        ("matrix", E * A / L * sp.Matrix([[1, -1], [-1, 1]]), "correct"),
        ("pieces", P * sp.Piecewise((x, x < L), (L * sp.sin(sp.pi * x / 2 / L), True)), "correct"),
        ("work", fk.delta(u) * (P - E * A * u / L), "correct"),
        ("parts", (np.eye(2), [P, 0]), "correct"),
        ("named", {u: P * L / (E * A)}, "correct"),
        ("calls", lambda k: k / 2, "correct"),
        ("error", lambda k: k / 2, "error"),
        ("unreadable", 1, "unreadable"),
    ],
)
def test_an_answer_of_version_1(name, key, kind):
    tests = [4, 5] if name in ("calls", "error") else None
    verdict = fk.compare(decode(ANSWERS[name]), key, tests=tests)
    assert verdict.kind == kind and "did not arrive" not in verdict.message


def recorded(folder, record, source, name):
    """A file with a record of format 1. The SHA-256 of "abc" is the example of FIPS 180."""
    abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text("abc")
    (folder / record).write_text(json.dumps({"format": 1, "source": source, "files": {name: abc}}))
    return folder / name


def test_an_exam_with_a_record_of_format_1_gives_way_to_the_next(tmp_path):
    paper = recorded(tmp_path, ".femkit-exam.json", "final", "papers/final-paper-9.tex")
    with pytest.raises(fk.ModelError, match='the exam of the sheet "final"'):
        exam_folder.publish(tmp_path / "new", tmp_path, "resit", force=False)
    exam_folder.publish(tmp_path / "new", tmp_path, "final", force=False)
    assert not paper.exists()


def test_a_handout_with_a_record_of_format_1_is_replaced(tmp_path):
    page = recorded(tmp_path, ".femkit-handouts.json", "", "index.html")
    Folder(tmp_path).write({"index.html": b"new"})
    assert page.read_text() == "new"
