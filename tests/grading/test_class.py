"""Release a sheet, and grade a class that hands in every kind of submission."""

import json
import os
import re
from types import SimpleNamespace

import pytest
from grading.classroom import RIGHT, bare, code, grade, hand_in, released, solved, table

FULL, FIRST_TWO, NONE = [2, 3, 4, 1], [2, 3, 0, 0], [0, 0, 0, 0]
MARKUP = '=1+1"><script>alert(1)</script>/../../x'
HANGING_MODEL = """
model = fk.Model({1: 0, 2: L})
model.line_load(model.add(fk.Bar((1, 2), E=E, A=A)), fx=rho * g * A)
model.fix(1)
model.subs({L: 1, E: 1, A: 1, rho: 1, g: 1}).solve()
fk.draw(model), fk.steps(model), fk.explore(lambda n=1: model, n=(1, 2))
hanging_bar = model.solve().displacement(2, "ux")
"""
STUBBORN = "while True:\n    try:\n        while True: pass\n    except BaseException: pass"


def holds(cell, text):
    return text in cell["source"]


def twice(cells):
    return [each for cell in cells for each in [cell] * (1 + holds(cell, "two_springs ="))]


def without(cells):
    return [cell for cell in cells if not holds(cell, "two_springs =")]


def midway(student, source):
    return solved(student, before={"in_series": source})


def at_end(student, source, **answers):
    return solved(student, edit=lambda cells: [*cells, code(source)], **answers)


# file: (how it is made, student, status, marks)
CLASS = {
    "right.ipynb": (lambda: solved("s01"), "s01", "graded", FULL),
    "wrong.ipynb": (
        lambda: solved(
            "s02",
            hanging_bar="rho * g * L**2 / E",
            two_springs="-2 * P / k",
            in_series="k1 / 2",  # right for equal springs: two tests of four
            stiffness="E * A / L * sp.Matrix([[1, -1], [-1, 2]])",
        ),
        *("s02", "graded", [0, 0, 2, 0]),
    ),
    "double.ipynb": (
        lambda: solved("s03", hanging_bar="rho * g * L**2 / E"),
        *("s03", "graded", [0, 3, 4, 1]),
    ),
    "untouched.ipynb": (released, "", "graded", NONE),
    "zeros.ipynb": (
        lambda: bare("student = 's04'; rho = 0; hanging_bar = 0"),
        "s04",
        "graded",
        NONE,
    ),
    "cell twice.ipynb": (lambda: solved("s05", edit=twice), "s05", "graded", FULL),
    "cell deleted.ipynb": (lambda: solved("s06", edit=without), "s06", "graded", [2, 0, 4, 1]),
    "week3 (1).ipynb": (lambda: solved("s07"), "s07", "graded", FULL),
    "early error.ipynb": (
        lambda: solved("s08", before={"hanging_bar": "1/0"}),
        "s08",
        "error",
        FULL,
    ),
    "syntax.ipynb": (lambda: midway("s09", "def ("), "s09", "error", FULL),
    "loop.ipynb": (lambda: midway("s10", "while True: pass"), "s10", "timeout", FIRST_TWO),
    "stubborn.ipynb": (lambda: midway("s11", STUBBORN), "s11", "timeout", FIRST_TWO),
    "printing.ipynb": (lambda: midway("s12", "while True: print('x' * 99)"), "s12", "error", FULL),
    "input.ipynb": (lambda: midway("s13", "input()"), "s13", "error", FULL),
    "exit.ipynb": (lambda: midway("s14", "exit()"), "s14", "error", FULL),
    "crash.ipynb": (
        lambda: midway("s15", "import ctypes; ctypes.string_at(0)"),
        *("s15", "error", FIRST_TWO),
    ),
    "crash in the cell.ipynb": (
        lambda: midway(
            "s16", f"in_series = lambda k1, k2: {RIGHT['in_series']}\n__import__('os')._exit(0)"
        ),
        *("s16", "error", [2, 3, 4, 0]),
    ),
    "memory.ipynb": (lambda: midway("s17", "np.ones(10**9)"), "s17", "error", FULL),
    "endless function.ipynb": (
        lambda: at_end("s18", "def in_series(k1, k2):\n    while True: pass"),
        *("s18", "timeout", [2, 3, 0, 1]),
    ),
    "huge answer.ipynb": (
        lambda: solved("s19", stiffness="np.ones((2000, 2000))"),
        *("s19", "graded", [2, 3, 4, 0]),
    ),
    "changed later.ipynb": (
        lambda: at_end("s20", "two_springs *= 2"),
        "s20",
        "graded",
        [2, 0, 4, 1],
    ),
    "magics.ipynb": (
        lambda: midway(
            "s21",
            "%matplotlib inline\n%time 1\n!echo hello\nimport ipywidgets, pylab as plt\n"
            "plt.plot([1, 2]); plt.show(); display(L)\nipywidgets.interact(lambda n: n, n=3)",
        ),
        *("s21", "graded", FULL),
    ),
    "model.ipynb": (
        lambda: at_end("s27", HANGING_MODEL, hanging_bar="..."),
        *("s27", "graded", FULL),
    ),
    "broken.ipynb": (lambda: solved("s22")[:-200], "", "unreadable", None),
    "empty.ipynb": (lambda: "", "", "unreadable", None),
    "list.ipynb": (lambda: json.dumps([1, 2]), "", "unreadable", None),
    "no identifier.ipynb": (lambda: solved(""), "", "graded", FULL),
    "cased.ipynb": (lambda: solved("  S23 "), "s23", "graded", FULL),
    "second try.ipynb": (lambda: solved("s24", stiffness="0"), "s24", "graded", [2, 3, 4, 0]),
    "the first try.ipynb": (lambda: solved("S24"), "s24", "duplicate", FULL),
    "s25.ipynb": (lambda: solved("s26"), "s26", "graded", FULL),
    "markup.ipynb": (
        lambda: solved(MARKUP, hanging_bar="sp.Symbol('<img src=x>')", two_springs="'<b>$'"),
        *(f"'{MARKUP}", "graded", [0, 0, 4, 1]),
    ),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    root = tmp_path_factory.mktemp("class")
    files = {name: case[0]() for name, case in CLASS.items()} | {"notes.pdf": "%PDF"}
    folder, out = hand_in(root / "in", files), root / "out"
    os.utime(folder / "the first try.ipynb", (1e9, 1e9))
    done = grade(folder, out, "--timeout", "8", "--jobs", "3", "--solutions")
    rows = {row["file"]: row for row in table(out / "grades.csv")}
    return SimpleNamespace(files=files, folder=folder, out=out, done=done, rows=rows)


@pytest.mark.parametrize("file", CLASS)
def test_each_mark_and_status(graded, file):
    _, student, status, marks = CLASS[file]
    cells = [""] * 5 if marks is None else [str(each) for each in (sum(marks), *marks)]
    assert list(graded.rows[file].values()) == [student, file, status, *cells]


def test_the_columns_and_rows(graded):
    assert list(graded.rows["right.ipynb"]) == ["student", "file", "status", "total", *RIGHT]
    assert set(graded.rows) == set(CLASS)
    assert f"Marked {len(CLASS)}/{len(CLASS)}" in graded.done.stderr


def test_submissions_are_not_changed(graded):
    assert {path.name: path.read_text("utf-8") for path in graded.folder.iterdir()} == graded.files


def test_all_that_needs_a_look_is_listed(graded):
    notes = {
        (row["file"], row["problem"]): row["detail"] for row in table(graded.out / "review.csv")
    }
    harmless = [file for file, case in CLASS.items() if case[2:] == ("error", FULL)]
    listed = {file: case[2] for file, case in CLASS.items() if file not in harmless}
    assert set(notes) == {
        *((file, status) for file, status in listed.items() if status != "graded"),
        *((file, "identifier") for file in ("no identifier.ipynb", "untouched.ipynb", "s25.ipynb")),
        ("untouched.ipynb", "blank"),
        ("notes.pdf", "ignored"),
    }
    told = {"s08": "ZeroDivisionError", "s12": "printed more than", "s17": "MemoryError"}
    for student, error in told.items():
        assert error in (graded.out / f"feedback/{student}.html").read_text("utf-8")
    assert "second try.ipynb counts instead" in notes["the first try.ipynb", "duplicate"]


def test_feedback_gives_the_diagnosis_and_the_solution(graded):
    page = (graded.out / "feedback/s02.html").read_text("utf-8")
    for text in (
        "2 / 10",
        "constant factor",
        "passes 2 of 4 tests",
        "Integrate the strain",
        "<mfrac>",
    ):
        assert text in page
    assert "9 / 10" in (graded.out / "feedback/s24.html").read_text("utf-8")


def test_the_summary_counts_mistakes_and_links_every_page(graded):
    summary = (graded.out / "summary.html").read_text("utf-8")
    assert re.search(r"2 ×</td><td[^>]*>factor<", summary.partition("2. Two springs")[0])
    pages = {f"feedback/{path.name}" for path in (graded.out / "feedback").iterdir()}
    assert set(re.findall(r'href="(feedback/[^"]+)"', summary)) == pages
    assert len(pages) == len(CLASS)


def test_pages_load_nothing_and_students_text_stays_text(graded):
    names = {path.name for path in graded.out.iterdir()}
    assert names == {"grades.csv", "review.csv", "summary.html", "feedback"}
    for path in graded.out.rglob("*.html"):
        assert not re.search(r"<(script|img|link)|https?:", path.read_text("utf-8")), path
    page = graded.out / "feedback/1-1-script-alert-1-script-x.html"
    assert "&lt;script&gt;" in page.read_text("utf-8")
