"""The autograder, in the layout of Gradescope's "Autograder Specifications"."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile

import pytest
import sympy
from grading.classroom import SHEET, bare, hand_in, needs_sandbox, solved

from femkit.catalogue import load_sheet, sheet_path
from femkit.cli import main
from femkit.grading.gradescope import write_autograder


@pytest.fixture
def root(tmp_path):
    """/autograder, with this Python in place of the one that setup.sh installs."""
    assert main(["release", str(SHEET), "--gradescope", f"--out={tmp_path}"]) == 0
    root = tmp_path / "autograder"
    zipfile.ZipFile(tmp_path / "week3-autograder.zip").extractall(root / "source")
    shutil.copy(root / "source/run_autograder", root)
    users = [{"email": "ann@example.edu", "id": 1, "name": "Ann", "sid": "S001"}]
    files = {
        "venv/bin/python": f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n',
        "submission_metadata.json": json.dumps({"users": users}),
        "results/stdout": "",
    }
    hand_in(root, files)
    for program in ("run_autograder", "venv/bin/python"):
        (root / program).chmod(0o755)
    return root


def results(root, files):
    hand_in(root / "submission", files)
    subprocess.run([root / "run_autograder"], cwd=root, check=True)
    return json.loads((root / "results/results.json").read_text())


def test_the_zip_holds_the_scripts_femkit_and_the_sheet_with_its_helpers(tmp_path):
    source = f"import sheet_helper\n{SHEET.read_text()}"
    hand_in(tmp_path, {"week3.py": source, "sheet_helper.py": "", "exam.py": ""})
    archive = zipfile.ZipFile(write_autograder(tmp_path / "week3.py", tmp_path / "out"))
    names = archive.namelist()
    for script in ("setup.sh", "run_autograder"):
        assert archive.read(script).startswith(b"#!") and b"\r" not in archive.read(script)
        assert archive.getinfo(script).external_attr >> 16 & os.X_OK
    assert "femkit/exercises/homework.py" in names
    assert f"sympy=={sympy.__version__}" in archive.read("requirements.txt").decode().split()
    assert not any(name.startswith("femkit/course/") for name in names)
    assert {n for n in names if "sheet/" in n} == {"sheet/week3.py", "sheet/sheet_helper.py"}


@needs_sandbox
def test_a_submission_is_marked_by_the_femkit_in_the_zip(root):
    check = f"import os; assert fk.__file__.startswith({str(root / 'source')!r})"
    check += f"; assert not os.path.exists({str(root / 'source/sheet')!r})"
    notebook = solved("s001", hanging_bar="-rho * g * L**2 / (2 * E)", before={"stiffness": check})
    report = results(root, {"week3 (1).ipynb": notebook})
    assert (report["score"], report["output"]) == (8, "week3 (1).ipynb: graded")
    assert [(t["score"], t["max_score"]) for t in report["tests"]] == [
        (0, 2),
        (3, 3),
        (4, 4),
        (1, 1),
    ]
    assert "sign" in report["tests"][0]["output"]


@needs_sandbox
def test_errors_stand_at_their_exercise_and_a_lost_tick_waits_for_the_grades(root):
    tick = {"outputs": [{"output_type": "display_data", "data": {"text/plain": ["Correct."]}}]}
    notebook = solved("s001", stiffness="K", edit=lambda cells: [cell | tick for cell in cells])
    report = results(root, {"week3.ipynb": notebook})
    *marked, review = report["tests"]
    assert (report["score"], report["extra_data"]["flags"]) == (9, ["self-check"])
    assert ["NameError" in test["output"] for test in marked] == [False, False, False, True]
    assert "exercise 4" in report["output"] and "✓" not in report["output"]
    assert "lower than the saved ✓ for stiffness (0 of 1)" in review["output"]
    assert review["visibility"] == "after_published" and report["extra_data"]["flagged"]


@needs_sandbox
def test_the_courses_own_homework_runs_there_with_its_keys_hidden(root, tmp_path):
    zipfile.ZipFile(write_autograder(sheet_path("homework1"), tmp_path)).extractall(root / "source")
    report = results(root, {"a.ipynb": bare("import femkit.course.homework1")})
    assert len(report["tests"]) == len(load_sheet("homework1").exercises)
    assert "ModuleNotFoundError" in report["output"]
    assert (root / "source/femkit/course").stat().st_mode & 0o077 == 0  # nor for nobody


@needs_sandbox
@pytest.mark.parametrize("package", ["femkit.course", "femkit.exercises.course"])
def test_a_copied_sheet_has_the_courses_helpers_there_and_a_notebook_does_not(
    root, tmp_path, package
):
    hand_in(tmp_path, {"week3.py": f"from {package}.rods import rod\n{SHEET.read_text()}"})
    zipfile.ZipFile(write_autograder(tmp_path / "week3.py", tmp_path)).extractall(root / "source")
    notebook = solved("s001", before={"stiffness": f"import {package}.homework1"})
    report = results(root, {"week3.ipynb": notebook})
    assert report["score"] == 10 and f"No module named '{package}.homework1'" in report["output"]


@needs_sandbox
def test_a_notebook_may_import_every_name_from_a_zip_without_the_course(root):
    notebook = solved("s001", before={"stiffness": "from femkit import *"})
    assert results(root, {"week3.ipynb": notebook})["output"] == "week3.ipynb: graded"


@needs_sandbox
def test_a_renamed_sheet_is_told(root):
    sheet = root / "source/sheet/week3.py"
    sheet.write_text(sheet.read_text().replace('"week3"', '"week4"'))
    report = results(root, {"week3.ipynb": solved("s001")})
    assert "its old name" in report["output"] and report["extra_data"]["flags"] == ["data"]


ANN, BO = {"email": "ann@example.edu", "sid": "S001"}, {"email": "bo@example.edu", "sid": "21/7"}


@needs_sandbox
@pytest.mark.parametrize(
    ("student", "users", "teams", "flagged", "said"),
    [
        (("Bo", "s001"), [ANN, BO], True, False, ""),
        ("21/7", [ANN, BO], True, False, ""),
        ("s001, bo", [ANN], True, False, "Add bo to your group"),
        ("s001, bo", [ANN], False, True, "bo is not your student ID"),
        (["s001", "s009"], [ANN, BO], True, True, "s009 is not your student ID"),
    ],
)
def test_teams(root, student, users, teams, flagged, said):
    metadata = {"users": users, "assignment": {"group_submission": teams}}
    hand_in(root, {"submission_metadata.json": json.dumps(metadata)})
    report = results(root, {"week3.ipynb": solved(student)})
    assert (report["score"], report["extra_data"]["flagged"]) == (10, flagged)
    assert said in report["output"] and report["output"].count("\n") == bool(said)


PEAK = "int(open('/proc/self/status').read().partition('VmHWM:')[2].split()[0]) // 1024"


@needs_sandbox
def test_a_notebook_that_takes_all_it_can_stays_within_gradescopes_768_mb(root):
    greedy = (
        "import matplotlib.pyplot as plt, scipy.linalg; plt.plot(scipy.linalg.inv(np.eye(300)))\n"
        "held = []\ntry:\n    while True: held.append(np.ones(2**20))\n"
        "except MemoryError: taken = 8 * len(held)\n"
        f"del held; peak = {PEAK}\n"
        "raise Exception(f'took {taken} of {peak} MB')"
    )
    report = results(root, {"week3.ipynb": solved("s001", before={"stiffness": greedy})})
    taken, peak = map(int, re.search(r"took (\d+) of (\d+) MB", report["output"]).groups())
    assert report["score"] == 10 and taken >= 200
    assert peak + grader_megabytes(root) < 768


def grader_megabytes(root):
    """The peak of the autograder's own process, without that of its child."""
    hand_in(root / "submission", {"week3.ipynb": solved("s001")})
    measure = (
        "import pathlib; from femkit.grading.gradescope import autograde; "
        f"autograde(pathlib.Path.cwd()); print({PEAK})"
    )
    return int(subprocess.check_output([sys.executable, "-c", measure], cwd=root))


@needs_sandbox
def test_a_larger_container_may_be_used(root, tmp_path):
    assert main(["release", str(SHEET), "--gradescope", "--memory=900", f"--out={tmp_path}"]) == 0
    files = {"week3.ipynb": solved("s001", before={"stiffness": "np.empty(600 * 2**17).size"})}
    assert "MemoryError" in results(root, files)["output"]
    zipfile.ZipFile(tmp_path / "week3-autograder.zip").extractall(root / "source")
    assert results(root, files)["output"] == "week3.ipynb: graded"


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--memory=900"], "needs --gradescope"), (["--gradescope", "--memory=2"], "from 150")],
)
def test_a_memory_limit_that_cannot_be_meant(tmp_path, capsys, options, message):
    assert main(["release", str(SHEET), f"--out={tmp_path}", *options]) == 1
    assert message in capsys.readouterr().err and not list(tmp_path.iterdir())


@needs_sandbox
def test_another_identifier_is_flagged(root):
    report = results(root, {"week3.ipynb": solved("s002")})
    assert report["score"] == 10 and "s002 is not your student ID" in report["output"]


@pytest.mark.skipif(sys.platform == "win32", reason="the autograder is a shell script")
def test_no_notebook(root):
    report = results(root, {"week3.pdf": "%PDF"})
    assert report["score"] == 0 and "Hand in week3.ipynb" in report["output"]
