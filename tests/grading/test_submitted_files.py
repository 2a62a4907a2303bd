"""Notebooks as other programs save them, errors in their cells, and sheets that have changed."""

import json

import nbformat
import pytest
from grading import jupyter
from grading.classroom import SHEET, bare, code, grade, hand_in, solved
from grading.jupyter import points

FULL = [2, 3, 4, 1]


@pytest.fixture(scope="module")
def mark():
    with jupyter.grader(SHEET) as mark:
        yield mark


def zoe():
    """Her identifier and her code are not ASCII."""
    text = solved("Zoë", before={"two_springs": "größe = 2  # €"}, two_springs="größe * P / k")
    return json.dumps(json.loads(text), ensure_ascii=False, indent=1)


def with_each_code_cell(**changes):
    def edit(cells):
        return [cell | changes if cell["cell_type"] == "code" else cell for cell in cells]

    return solved("Zoë", edit=edit)


def in_format_3():
    return nbformat.writes(nbformat.from_dict(json.loads(solved("Zoë"))), version=3)


READABLE = {
    "BOM": lambda: zoe().encode("utf-8-sig"),
    "UTF-16": lambda: zoe().encode("utf-16"),
    "UTF-16 with no BOM": lambda: zoe().encode("utf-16-be"),
    "Windows-1252": lambda: zoe().encode("cp1252", "replace"),
    "UTF-8 with one stray byte": lambda: zoe().encode().replace("€".encode(), b"\x80"),
    "CRLF": lambda: zoe().replace("\n", "\r\n").replace("\\n", "\\r\\n"),
    "nbformat 3": in_format_3,
    "Code": lambda: with_each_code_cell(cell_type="Code"),
    "damaged outputs": lambda: with_each_code_cell(outputs=[1, {"data": 2}, {"text": [3]}]),
    "no outputs": lambda: with_each_code_cell(outputs=None, execution_count="*"),
    "a note of an unknown type": lambda: solved(
        "Zoë", edit=lambda cells: [{"cell_type": "note", "source": "1 / 0"}, *cells]
    ),
}


@pytest.mark.parametrize("form", READABLE)
def test_other_forms_of_a_notebook_earn_the_same(mark, form):
    result = mark(READABLE[form]())
    assert (result.typed, points(result), result.problems, result.flags) == ("zoë", FULL, [], [])


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"%PDF-1.7\n\x81\x8d", "is a PDF"),
        (b"PK\3\4\x90", "is a zip"),
        (b"\n<!DOCTYPE html>", "is a web page"),
        (b"import femkit as fk\n", "not a notebook: it begins “import femkit"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b'{"cells": [\n{},\n<<<<<<< HEAD', "not valid JSON from line 3"),
        ('{"cells": ["、"]}'.encode("shift_jis"), "not in UTF-8, UTF-16 or Windows"),
        (b'{"cells": [{"cell_type": "python", "outputs": []}]}', "Cell 1 has the type “python”"),
        (b'{"cells": [{"source": "a = 1", "outputs": []}]}', "Cell 1 has no type"),
        (b'{"cells": [{"cell_type": "raw"}, {"cell_type": "code"}]}', "Cell 2 is damaged"),
        (b'{"worksheets": [1], "nbformat": 3}', "an old format"),
        (b'{"cells": [1]}', "does not hold the cells"),
        (b"[" * 10**5, "not valid JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_given_its_true_reason(mark, content, reason):
    result = mark(content)
    assert (result.status, result.marks) == ("unreadable", [])
    assert reason in result.problems[0]


def errors(result):
    return [len(mark.errors) for mark in result.marks]


def without_headings(cell):
    return cell if cell["cell_type"] == "code" else code("")


def without_the_check(cell):
    return cell | {"source": cell["source"].replace("homework.stiffness.check", "")}


@pytest.mark.parametrize(
    "keep",
    [
        lambda cell: cell,
        without_headings,
        without_the_check,
        lambda cell: without_the_check(without_headings(cell)),
    ],
    ids=["as released", "no headings", "no check", "neither"],
)
def test_an_error_stands_at_its_exercise(mark, keep):
    result = mark(solved("s001", stiffness="K", edit=lambda cells: list(map(keep, cells))))
    assert errors(result) == [0, 0, 0, 1]
    assert result.marks[3].errors[0] == (
        'The cell of exercise 4 that begins “A, E, L = fk.symbols("A E L")” '
        "failed with NameError: name 'K' is not defined"
    )


def test_so_does_one_in_a_cell_that_the_student_added(mark):
    result = mark(solved("s001", before={"two_springs": "\n\nstiffness = 1 / 0"}))
    assert (points(result), errors(result)) == (FULL, [0, 1, 0, 0])
    assert "exercise 2 that begins “stiffness = 1 / 0”" in result.marks[1].errors[0]


def test_an_error_elsewhere_is_named_by_its_heading_and_first_line(mark):
    result = mark(solved("s001", edit=lambda cells: [code("[][0]\n1"), *cells, code("{}[1]")]))
    assert errors(result) == [0, 0, 0, 0]
    assert result.problems == [
        "The cell that begins “[][0]” failed with IndexError: list index out of range",
        "The cell under “Hand in” that begins “{}[1]” failed with KeyError: 1",
    ]


def test_a_time_out_stands_at_its_exercise_and_at_those_it_cost(mark):
    result = mark(solved("s001", before={"in_series": "while True: pass"}), seconds=5)
    assert errors(result) == [0, 0, 1, 1]
    assert "ran out in the cell of exercise 3 that begins “while True" in result.marks[2].errors[0]
    assert result.marks[3].errors == ("The run ended before it reached this exercise.",)


def test_the_feedback_shows_the_error_under_its_exercise(tmp_path):
    notebook = solved("s001", before={"stiffness": "a = '<b>' + 1"})
    grade(hand_in(tmp_path / "in", {"a.ipynb": notebook}), tmp_path)
    page = (tmp_path / "feedback/s001.html").read_text("utf-8")
    section = page.rpartition("4. Stiffness")[2]
    assert "TypeError" in section and "&lt;b&gt;" in section


def changed(tmp_path, *replacements):
    text = SHEET.read_text("utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return hand_in(tmp_path, {"changed.py": text}) / "changed.py"


LAST = "@sheet.exercise\ndef stiffness"
ADDED = f"@sheet.exercise\ndef one():\n    'Say 1.'\n    return 1\n\n\n{LAST}"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (('"week3"', '"week4"'), ['"week3", not "week4"', "two_springs", "its old name"]),
        (("two_springs", "springs"), ["without springs", "has two_springs", "its old name"]),
        ((LAST, ADDED), ["without one", "the sheet of that release"]),
        (("[100, 200, 300]", "[200, 100, 300]"), ["other data for two_springs", "`given`"]),
    ],
)
def test_a_sheet_that_changed_after_the_release_is_flagged(mark, tmp_path, change, words):
    ((problem, detail),) = mark(solved("s001"), changed(tmp_path, change)).flags
    assert problem == "data"
    assert [word for word in words if word not in detail] == []


@pytest.mark.parametrize(
    "change", [('title="Bars"', 'title="Rods"'), (LAST, "def stiffness"), ("points=3", "points=5")]
)
def test_a_change_that_costs_nobody_a_mark_is_not(mark, tmp_path, change):
    assert mark(solved("s001"), changed(tmp_path, change)).flags == []


def test_the_ticks_of_a_renamed_exercise_are_still_its_own(mark, tmp_path):
    tick = {"outputs": [{"output_type": "execute_result", "data": {"text/plain": "Correct."}}]}
    notebook = solved("s001", edit=lambda cells: [cell | tick for cell in cells])
    result = mark(notebook, changed(tmp_path, ("two_springs", "springs")))
    assert points(result) == [2, 0, 4, 1]  # no saved ✓ raises a mark
    assert dict(result.flags)["self-check"].endswith(
        "springs (0 of 3). The sheet has changed since the notebook was released."
    )


def test_a_notebook_of_another_sheet(mark):
    flags = mark(solved("s001"), "homework1").flags
    assert [problem for problem, _ in flags] == ["data", "blank"]
    assert '"week3", not "homework1", and has none of its exercises' in flags[0][1]


def test_a_damaged_set_up_cell_is_no_change_of_the_sheet(mark):
    result = mark(bare('homework = Homework("1:AAAA")', "hanging_bar = 1"))
    assert (result.status, result.flags) == ("error", [])
