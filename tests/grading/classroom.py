"""Students who fill in the released notebook, and an instructor who grades them."""

import csv
import functools
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest

from femkit.cli import main
from femkit.exercises.answers.verdict import NOT_ATTEMPTED, Verdict
from femkit.exercises.sheets.variants import identifier, members
from femkit.grading.marking.results import Mark, Result
from femkit.grading.platforms.senders import senders_of
from femkit.grading.running.sandbox import best_sandbox
from femkit.grading.students.identity import identify
from femkit.grading.submitted.submissions import Submission

FILES = Path(__file__).parent / "files"
SHEET = FILES / "week3.py"
RIGHT = {
    "hanging_bar": "0.5 * g * rho * L * L / E",
    "two_springs": "P / k + P / k",
    "in_series": "1 / (1 / k1 + 1 / k2)",
    "stiffness": "sp.Matrix([[1, -1], [-1, 1]]) * A * E / L",
}
needs_sandbox = pytest.mark.skipif(
    bool(best_sandbox([]).reason), reason="bubblewrap is missing, or cannot run here"
)


@functools.cache
def released():
    with tempfile.TemporaryDirectory() as folder:
        assert main(["release", str(SHEET), "--out", folder]) == 0
        return Path(folder, "week3.ipynb").read_text("utf-8")


def solved(student, *, before=None, edit=None, **answers):
    """The notebook with right answers but for `answers`. `before` adds cells above exercises."""
    notebook = json.loads(released())
    cells = []
    for cell in notebook["cells"]:
        source = "".join(cell["source"]).replace('student = ""', f"student = {student!r}")
        for name, answer in (RIGHT | answers).items():
            source = source.replace(f"{name} = ...", f"{name} = {answer}")
            if f"def {name}(" in source:
                source = source.replace("return ...", f"return {answer}")
            if f"{name}.check(" in source and name in (before or {}):
                cells.append(code(before[name]))
        cells.append(cell | {"source": source})
    return json.dumps(notebook | {"cells": edit(cells) if edit else cells})


def code(source):
    return {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}


def bare(*sources):
    return json.dumps({"cells": [code(source) for source in sources]})


def hand_in(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder


def zipped(target, files):
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return target


def identified(files, roster=None):
    """Results without running anything, from {file: (student, points out of 10)}."""
    senders = senders_of(list(files), "week3", roster and roster.canvas_users())
    results = []
    for sender, (file, (student, points)) in zip(senders, files.items(), strict=True):
        verdict = NOT_ATTEMPTED if points is None else Verdict("wrong", "No.", points / 10)
        submission = Submission(file, 0, open, sender)
        marked = [Mark(points or 0, verdict, "")]
        results.append(
            Result(submission, "graded", [], identifier(student), marked, members(student))
        )
    identify(results, roster)
    return results


def command(submissions, out, *options, sheet=SHEET):
    arguments = [sheet, submissions, "--out", out, *options]
    return [sys.executable, "-m", "femkit", "grade", *map(str, arguments)]


def grade(submissions, out, *options, **environment):
    done = subprocess.run(
        command(submissions, out, *options),
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return done


def table(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def marks(out):
    return [(row["student"], row["status"], row["total"]) for row in table(out / "grades.csv")]


def to_review(out):
    return [(row["student"], row["problem"]) for row in table(out / "review.csv")]
