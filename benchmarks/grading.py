"""Time `femkit grade` and `nbgrader autograde` on the same notebooks, and compare their marks.

    python benchmarks/grading.py [--size 100] [--worked]

It needs the `bench` extra, and Linux with bubblewrap. `--worked` times instead what it costs to
give each student their own figure and steps, in an exercise with 100 variants.
"""

import argparse
import csv
import json
import os
import platform
import random
import re
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil

from femkit.grading.marking.batch import cores

SHEET = '''
import numpy as np
import femkit as fk

sheet = fk.Sheet("week3", title="Bars")
E, A, L, P = fk.symbols("E A L P")

@sheet.exercise
def tip():
    """Bars of areas $2A$ and $A$, each of length $L$, carry $P$ in series. Find the extension."""
    return 3 * P * L / (2 * E * A)

@sheet.exercise(given={"F": [100, 200, 300], "k": [40, 50, 80]})
def springs(F, k):
    """Ten springs $k$ in series carry $F$. Find the extension."""
    return 10 * F / k

@sheet.exercise(tests=[(2.0,), (5.0,)])
def matrix(c):
    """Return the stiffness matrix of a spring $c$."""
    return c * np.array([[1, -1], [-1, 1]])
'''
MANY = 'given={"F": range(100, 200, 10), "k": range(40, 90, 5)}'
WORKED = "figure=pair, solution=lambda F, k: fk.steps(pair(F, k))"
PAIR = """
def pair(F, k):
    model = fk.Model({1: 0, 2: 1, 3: 2})
    model.add([fk.Spring((1, 2), k=k / 5), fk.Spring((2, 3), k=k / 5)])
    model.fix(1)
    model.load(3, Fx=F)
    return model
"""
# For each exercise: a student's work, which is right when SLIP is 1, and nbgrader's hidden test.
WORK = {
    "tip": (
        "model = fk.Model({1: 0, 2: L, 3: 2 * L})\n"
        "model.add(fk.Bar((1, 2), E=E, A=2 * A))\nmodel.add(fk.Bar((2, 3), E=E, A=A))\n"
        "model.fix(1)\nmodel.load(3, Fx=SLIP * P)\n"
        'tip = sp.simplify(model.solve().displacement(3, "ux"))',
        'A, E, L, P = fk.symbols("A E L P")\nassert fk.compare(tip, 3 * P * L / (2 * E * A))',
    ),
    "springs": (
        "model = fk.Model({node: node for node in range(11)})\nfor node in range(10):\n"
        "    model.add(fk.Spring((node, node + 1), k=k))\nmodel.fix(0)\n"
        "model.load(10, Fx=SLIP * F)\nsolution = model.solve()\n"
        "import matplotlib.pyplot as plt\nplt.plot(solution.u)\n"
        'springs = solution.displacement(10, "ux")',
        "assert fk.compare(springs, 10 * F / k)",
    ),
    "matrix": (
        "def matrix(c):\n    return SLIP * np.array([[c, -c], [-c, c]])",
        "assert fk.compare(matrix, lambda c: [[c, -c], [-c, c]], tests=[2.0, 5.0])",
    ),
}
Notebook = dict[str, Any]


def run(folder: Path, *arguments: str, watch: bool = False) -> tuple[float, float, float]:
    """Seconds, and if `watch`, the peak MB of the command's own process and of all of them."""
    own = everything = 0.0
    start = time.perf_counter()
    with (folder / "log").open("w") as log:
        command = [sys.executable, "-m", *arguments]
        process = psutil.Popen(command, cwd=folder, stdout=log, stderr=subprocess.STDOUT)
        while watch and process.poll() is None:
            try:
                sizes = [p.memory_info().rss / 2**20 for p in [process, *process.children(True)]]
                own, everything = max(own, sizes[0]), max(everything, sum(sizes))
            except psutil.Error:
                continue  # a notebook has just ended
            time.sleep(0.1)
        status = process.wait()
    said = (folder / "log").read_text()
    if status or "without a sandbox" in said:
        sys.exit(f"{' '.join(arguments)}:\n{said}")
    return time.perf_counter() - start, own, everything


def processor_seconds(folder: Path, *arguments: str) -> float:
    """Of the `femkit` process alone, without the notebooks that it runs."""
    command = [sys.executable, "-m", "femkit", *arguments]
    process = psutil.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # its times can still be read
    times = process.cpu_times()
    if process.wait():
        sys.exit(f"femkit {' '.join(arguments)} failed.")
    return float(times.user + times.system)


def with_tests(released: Notebook) -> Notebook:
    """The released notebook, with the cells and the metadata that nbgrader needs."""

    def tagged(name: str, is_test: bool) -> dict[str, Any]:
        roles = {"grade": is_test, "locked": is_test, "solution": not is_test, "task": False}
        points = {"points": 1} if is_test else {}
        return {"nbgrader": {"grade_id": name, "schema_version": 3} | roles | points}

    cells = []
    for cell in released["cells"]:
        cells.append(cell)
        source = "".join(cell["source"])
        for name in (name for name in WORK if f"homework.{name}.check(" in source):
            gap = f"### BEGIN SOLUTION\n### END SOLUTION\nhomework.{name}.check("
            cell["source"] = source.replace(f"homework.{name}.check(", gap)
            cell["metadata"] = tagged(name, False)
            test = f"### BEGIN HIDDEN TESTS\n{WORK[name][1]}\n### END HIDDEN TESTS"
            cells.append(cell | {"id": name, "source": test, "metadata": tagged(f"t{name}", True)})
    return released | {"cells": cells}


def hand_in(folder: Path, size: int) -> dict[str, float]:
    """Write a class in which a third of the answers are wrong, and return its true totals."""
    rng, totals = random.Random(0), {}
    for student in (f"s{number:04}" for number in range(size)):
        notebook = json.loads((folder / "release/week3/week3.ipynb").read_bytes())
        slips = {name: rng.choice([1, 1, 1, 1, -1, 2]) for name in WORK}
        for cell in notebook["cells"]:
            source = "".join(cell["source"]).replace('student = ""', f'student = "{student}"')
            if (name := cell["metadata"].get("nbgrader", {}).get("grade_id")) in WORK:
                work = WORK[name][0].replace("SLIP", str(slips[name]))
                source = source.replace("raise NotImplementedError()", work)
            cell["source"] = source
        write(folder / "submitted" / student / "week3/week3.ipynb", notebook)
        totals[student] = list(slips.values()).count(1)
    return totals


def write(path: Path, notebook: Notebook) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook))


def check(path: Path, student: str, total: str, expected: dict[str, float]) -> None:
    with path.open(newline="") as stream:
        found = {row[student]: float(row[total]) for row in csv.DictReader(stream)}
    if found != expected:
        sys.exit(f"{path.name} holds wrong marks: {set(found.items()) - set(expected.items())}")


def release(folder: Path, sheet: str) -> None:
    (folder / "week3.py").write_text(sheet)
    (folder / "nbgrader_config.py").write_text('get_config().CourseDirectory.course_id = "fem"')
    run(folder, "femkit", "release", "week3.py")
    released = json.loads((folder / "week3.ipynb").read_bytes())
    write(folder / "source/week3/week3.ipynb", with_tests(released))
    run(folder, "nbgrader", "generate_assignment", "week3")


def worked(folder: Path, size: int) -> None:
    plain = re.sub(r"given=\{.*\}", MANY, SHEET)
    sheets = {
        "Text alone": plain,
        "Figure and steps": PAIR + plain.replace(MANY, f"{MANY}, {WORKED}"),
    }
    print(f"| {size} submissions | Notebook, kB | Release, s | Grade, s | With `--solutions`, s |")
    print("|---|--:|--:|--:|--:|")
    for name, sheet in sheets.items():
        (place := folder / name).mkdir()
        release(place, sheet)
        totals, grade = hand_in(place, size), ("grade", "week3.py", "submitted")
        commands = [("release", "week3.py"), grade, (*grade, "--solutions")]
        seconds = " | ".join(f"{processor_seconds(place, *each):.1f}" for each in commands)
        check(place / "grades/grades.csv", "student", "total", totals)
        print(f"| {name} | {(place / 'week3.ipynb').stat().st_size / 1000:.0f} | {seconds} |")


def benchmark(folder: Path, size: int) -> None:
    def femkit(*options: str, watch: bool = False) -> tuple[float, float, float]:
        measured = run(folder, "femkit", "grade", "week3.py", "submitted", *options, watch=watch)
        check(folder / "grades/grades.csv", "student", "total", totals)
        return measured

    release(folder, SHEET)
    totals = hand_in(folder, size)

    peer = run(folder, "nbgrader", "autograde", "week3")[0]
    run(folder, "nbgrader", "export", "--to", "nbgrader.csv")
    check(folder / "nbgrader.csv", "student_id", "score", totals)
    times = {
        f"nbgrader {version('nbgrader')}": peer,
        "`femkit grade --jobs 1`": femkit("--jobs", "1")[0],
        "`femkit grade`": femkit()[0],
    }
    print(f"| {size} submissions | Seconds | Submissions a minute | Against nbgrader |")
    print("|---|--:|--:|--:|")
    for name, seconds in times.items():
        print(f"| {name} | {seconds:.1f} | {60 * size / seconds:.0f} | {peer / seconds:.1f}× |")

    print("\n| Submissions | Peak MB of the grader | Peak MB of all its processes |\n|--:|--:|--:|")
    for count in (size, 10 * size):
        totals = hand_in(folder, count)
        _, own, everything = femkit(watch=True)
        print(f"| {count} | {own:.0f} | {everything:.0f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--size", type=int, default=100, help="the number of submissions (100)")
    parser.add_argument("--worked", action="store_true", help="time figures and steps instead")
    options = parser.parse_args()
    # nbgrader's kernel is the first `python` on the path. Both get one BLAS thread.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    with tempfile.TemporaryDirectory() as scratch:
        (worked if options.worked else benchmark)(Path(scratch), options.size)
