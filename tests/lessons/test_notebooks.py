"""Every lesson and homework in a student's hands. nbval sees only one run from top to bottom."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest
from lessons.cells import COURSE, answered, code_cells, notebook_path

from femkit.catalogue import course_sheets, load_sheet

WIDGET = "application/vnd.jupyter.widget-view+json"
STUDENT = "s001"

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="The student is forked.")


def named(sources):
    return {f"[{n}] {source.splitlines()[0]}": source for n, source in enumerate(sources, 1)}


@pytest.fixture(scope="module")
def work_through():
    """`work_through(cells, answers, folder)` gives the report of student.py."""

    def work_through(cells, answers, folder):
        print(json.dumps([cells, answers, str(folder)]), file=student.stdin, flush=True)
        report = json.loads(student.stdout.readline())
        assert report, "The student's process has died, or has run out of time."
        return report

    command = [sys.executable, Path(__file__).with_name("student.py")]
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, text=True) as student:
        yield work_through


def answer_cells(name, cells):
    """The cells that a student fills in, in their order, and the homework's closing table."""
    student = STUDENT if name.startswith("homework") else ""
    exercises, filled = load_sheet(name).exercises, {}
    for label, source in cells.items():
        if source.startswith('student = ""') or source.startswith("homework.summary("):
            filled[label] = source.replace('""', repr(student))
        for exercise in exercises:
            if "..." in source and f".{exercise.name}.check(" in source:
                filled[label] = answered(source, exercise, student)
    return filled


@pytest.fixture(scope="module", params=course_sheets())
def name(request):
    return request.param


@pytest.fixture(scope="module")
def report(name, work_through, tmp_path_factory):
    course = shutil.copytree(COURSE, tmp_path_factory.mktemp(name) / "course")
    cells = named(code_cells(name))
    folder = course / notebook_path(name).parent.relative_to(COURSE)
    return work_through(cells, answer_cells(name, cells), folder)


def complaints(runs):
    return {
        cell: run["error"] or run["warnings"]
        for cell, run in runs.items()
        if run["error"] or run["warnings"]
    }


def changed(report):
    return [cell for cell, run in report["again"].items() if run != report["first"][cell]]


def texts(runs):
    return [data.get("text/plain", "") for run in runs.values() for data in run["shown"]]


def test_run_all_gives_no_error_and_no_warning(report):
    assert not complaints(report["first"])


def test_any_cell_shows_the_same_when_it_is_run_again(report):
    assert not complaints(report["again"])
    assert not changed(report), "\n".join(changed(report))


def test_right_answers_in_order_are_all_accepted(name, report):
    assert not complaints(report["solved"])
    said, count = texts(report["solved"]), len(load_sheet(name).exercises)
    assert said.count("Correct.") == count, said
    if name.startswith("homework"):
        assert said[-1].count("✓ Correct") == count, said[-1]


def test_every_setting_gives_a_picture_or_a_message(name, report):
    faults = report["sliders"]
    assert not any(faults), faults
    runs = report["first"]
    stills = [
        runs[label]["shown"][-1]
        for label, source in named(code_cells(name)).items()
        if ".still()" in source
    ]
    assert all(still.keys() - {"text/plain", WIDGET} for still in stills)
    live = sum(WIDGET in data for run in runs.values() for data in run["shown"])
    assert len(stills) == len(faults) == live
    assert faults or name.startswith("homework"), "The lesson has no widget."


def test_the_student_finds_each_kind_of_fault(work_through, tmp_path):
    cells = {
        "import": "import femkit as fk, matplotlib.pyplot as plt",
        "first": "k = 1",
        "text": "k",
        "printed": "print(k)",
        "picture": "plt.plot([0, k]);",
        "second": "k = 2",
        "warning": "model = fk.Model({1: 0})\nmodel.load(1, Fx=5)\nmodel.load(1, Fx=5)",
        "model": "other = fk.Model({1: 0})",
        "later load": "other.load(1, Fx=5)",
        "slider": "w = fk.explore(lambda ax, n=1, m=1: ax.plot([0, m / n]), n=(0, 2), m=(1, 2))",
    }
    report = work_through(cells, {}, tmp_path)
    assert changed(report) == ["text", "printed", "picture", "later load"]
    assert list(complaints(report["first"])) == ["warning"]
    [faults] = report["sliders"]
    assert [fault.partition(": Zero")[0] for fault in faults] == ["{'n': 0}", "{'n': 0, 'm': 1}"]
