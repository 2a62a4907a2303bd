"""The autograder, in the layout of Gradescope's "Autograder Specifications"."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import zipfile

import pytest
import sympy
from grading.classroom import SHEET, hand_in, needs_sandbox, solved

from femkit.cli import main
from femkit.exercises.grading.gradescope import write_autograder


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
    assert not any(name.startswith("femkit/exercises/course/") for name in names)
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
def test_another_identifier_is_flagged(root):
    report = results(root, {"week3.ipynb": solved("s002")})
    assert report["score"] == 10 and "s002 is not your student ID" in report["output"]


@pytest.mark.skipif(sys.platform == "win32", reason="the autograder is a shell script")
def test_no_notebook(root):
    report = results(root, {"week3.pdf": "%PDF"})
    assert report["score"] == 0 and "Hand in week3.ipynb" in report["output"]
