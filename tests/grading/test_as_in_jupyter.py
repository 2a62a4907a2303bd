"""Notebooks that really ran in Jupyter: grading agrees with them, or the review says why not."""

import json

import matplotlib.pyplot as plt
import nbformat
import pytest
from grading import jupyter
from grading.classroom import bare, hand_in, table
from grading.jupyter import FORMAT_1, FULL, SAMPLE, Student, points

from femkit.catalogue import load_sheet
from femkit.cli import main
from femkit.exercises.sheets.packing import FORMAT
from femkit.exercises.sheets.releasing import notebook
from femkit.grading.running.shell import REHEARSAL

LOWER = "The mark is lower than the saved ✓ for "


@pytest.fixture(scope="module")
def client():
    with jupyter.kernel() as client:
        yield client


@pytest.fixture(scope="module")
def mark():
    with jupyter.grader(SAMPLE) as mark:
        yield mark


@pytest.fixture(scope="module", params=["format 1", "today"])
def release(request):
    """The version of its self-checks, and its text."""
    if request.param == "format 1":
        return 1, FORMAT_1.read_text("utf-8")
    return FORMAT, json.dumps(notebook(load_sheet(SAMPLE)))


@pytest.fixture
def student(client, release):
    return Student(client, release[1])


def only_flag(result):
    ((problem, detail),) = result.flags
    assert problem == "self-check"
    return detail


def write_down_the_number(student):
    """As one does who works on paper. Such an answer is right for one set of data only."""
    student.run_all()
    student.run(student.type("2 * P / k", student.value("two_springs")))


def test_a_notebook_that_earns_its_ticks_needs_no_review(student, mark):
    student.run_all()
    assert student.cell(".summary(").outputs[0].data["text/plain"].count("✓ Correct") == 5
    result = mark(student.saved())
    assert (points(result), result.status, result.flags) == (FULL, "graded", [])


def test_nor_does_an_answer_that_the_student_saw_to_be_wrong(student, mark):
    student.type("2 * P / k", "3 * P / k")
    student.add("fk.compare(1, 1)", above="two_springs =")
    student.run_all()
    result = mark(student.saved())
    assert (points(result), result.flags) == ([2, 0, 1, 1, 3], [])


def test_cells_that_ran_out_of_order(student, mark):
    student.add("springs = 1", above="two_springs =")
    answer = student.type("2 * P / k", "springs * P / k")
    student.add("springs = 2", above="bar_matrix =")
    student.run_all()
    student.run(answer, student.cell(".summary("))
    result = mark(student.saved())
    assert (points(result), result.status) == ([2, 0, 1, 1, 3], "graded")
    assert only_flag(result).startswith(f"{LOWER}two_springs (0 of 3). The student ran the cells o")


def test_a_name_that_is_defined_further_down(student, mark):
    answer = student.type("L**2 / (2 * E)", "L**2 * half / E")
    student.add("half = sp.Rational(1, 2)")
    student.run_all()
    student.run(answer)
    detail = only_flag(mark(student.saved()))
    assert "hanging_bar (0 of 2)" in detail and "out of order" in detail
    assert "exercise 1" in detail and "NameError: name 'half'" in detail


def test_a_last_cell_that_reuses_the_name_of_an_answer(student, tmp_path):
    student.add("# a thought\nhanging_bar = -hanging_bar")
    student.run_all()
    folder = hand_in(tmp_path / "in", {"a.ipynb": student.saved()})
    assert main(["grade", str(SAMPLE), str(folder), f"--out={tmp_path}"]) == 0
    assert table(tmp_path / "grades.csv")[0]["total"] == "9"  # half of 2 for the wrong sign
    (note,) = table(tmp_path / "review.csv")
    assert (note["student"], note["problem"]) == ("s001", "self-check")
    assert note["detail"] == (
        f"{LOWER}hanging_bar (1 of 2). After the check, the cell under “Hand in” that begins "
        "“# a thought” reuses the name hanging_bar."
    )


def test_a_later_cell_that_changes_what_a_function_uses(student, mark):
    student.type("def extension(forces, k=k)", "def extension(forces)")
    student.add("k = 1000")
    student.run_all()
    detail = only_flag(mark(student.saved()))
    assert (
        detail == f"{LOWER}extension (0 of 3). A later cell reuses a name that the function needs."
    )


def test_a_function_that_fails_a_hidden_test(student, mark):
    student.type("sum(forces) / k", "sum(forces[forces < 9]) / k")  # only a hidden force is large
    student.run_all()
    detail = only_flag(mark(student.saved()))
    assert "extension (2 of 3)" in detail and "hidden test" in detail


@pytest.mark.parametrize(
    ("before", "cause"), [('"s004"', "the identifier s004"), ('""', "no identifier")]
)
def test_an_identifier_that_was_changed_after_the_work(client, release, mark, before, cause):
    student = Student(client, release[1], before)
    write_down_the_number(student)
    student.run(student.type(f"student = {before}", 'student = "s001"'))
    assert student.value("homework.two_springs.check(two_springs).correct").endswith("False")
    assert only_flag(mark(student.saved())) == (
        f"{LOWER}two_springs (0 of 3). The answer is right for {cause}, "
        "but the notebook ends with the identifier s001."
    )


def test_a_later_cell_that_reuses_the_name_student(student, mark):
    student.add('student = "s004"')
    student.run_all()
    assert "right for the identifier s001, but" in only_flag(mark(student.saved()))


def test_an_error_in_an_early_cell(student, mark):
    student.run_all()
    student.type("# Set-up", "import my_helpers  #")  # as if on the student's machine only
    flags = mark(student.saved()).flags
    assert [problem for problem, _ in flags] == ["self-check", "blank"]  # not one for each exercise
    detail = flags[0][1]
    assert all(f"{each.name} (0 of" in detail for each in load_sheet(SAMPLE).exercises)
    assert "under “Start”" in detail and "No module named 'my_helpers'" in detail


def test_a_run_that_ends_early(student, mark):
    student.run_all()
    student.add("import os; os._exit(1)", above="bar_work =")
    assert only_flag(mark(student.saved())).startswith(
        f"{LOWER}bar_work (0 of 1) and extension (0 of 3). Python crashed or was ended in the cell "
    )


def test_a_key_that_was_corrected_after_the_release(student, mark, tmp_path):
    corrected = SAMPLE.read_text("utf-8").replace("return 2 * P / k", "return 3 * P / k")
    student.run_all()
    result = mark(student.saved(), hand_in(tmp_path, {"sample.py": corrected}) / "sample.py")
    assert "two_springs (0 of 3)" in only_flag(result) and "key has changed" in only_flag(result)


def test_a_check_of_something_else(student, mark):
    student.type("two_springs = 2", "mine = 2")
    student.type("check(two_springs)", "check(mine)")
    student.run_all()
    assert "other than the variable two_springs" in only_flag(mark(student.saved()))


@pytest.mark.parametrize(
    "check",
    [
        "print(homework.bar_matrix.check(bar_matrix))",
        "display(homework.bar_matrix.check(bar_matrix))\nbar_matrix",
        "homework.hanging_bar.check(0)\nhomework.bar_matrix.check(bar_matrix)",
        "display(homework.bar_matrix.check(bar_matrix))\nhomework.hanging_bar.check(0)",
        "exercise = homework.bar_matrix\nexercise.check(bar_matrix)",
        "pass",
    ],
)
def test_a_tick_is_found_however_it_was_shown(student, mark, check):
    student.type("homework.bar_matrix.check(bar_matrix)", check)
    if check != "pass":  # which leaves the table as the only ✓
        student.notebook.cells.remove(student.cell(".summary("))
    student.run_all()
    student.type("[[1, -1], [-1, 1]]", "[[2, 2], [2, 2]]")
    assert only_flag(mark(student.saved())) == (
        f"{LOWER}bar_matrix (0 of 1). A cell was probably changed or deleted after the check ran."
    )


@pytest.mark.parametrize("form", ["nbformat 3", "Windows-1252"])
def test_the_table_is_read_in_other_forms_of_the_file(student, mark, form):
    student.type("homework.two_springs.check(two_springs)", "")
    student.add("two_springs = 0")
    student.run_all()
    if form == "nbformat 3":
        content = nbformat.writes(student.notebook, version=3)
    else:
        content = student.saved().encode("cp1252", "replace")
    assert "reuses the name two_springs" in only_flag(mark(content))


NO_TEXT = "type('Odd', (), {'__str__': lambda self: 1 / 0})()"
# student: (the text that deals the data in version 1, and from version 2 on, and the members)
IDENTIFIERS = {
    "4711": ("4711", "4711", ["4711"]),
    "np.int64(4711)": ("4711", "4711", ["4711"]),
    "sp.Integer(4711)": ("4711", "4711", ["4711"]),
    "4711.0": ("4711.0", "4711.0", ["4711.0"]),
    "('S002', 's001')": ("('s002', 's001')", "s001, s002", ["s001", "s002"]),
    "['s002', 4711]": ("['s002', 4711]", "4711, s002", ["4711", "s002"]),
    "{12, 11}": ("{11, 12}", "11, 12", ["11", "12"]),
    "np.array([12, 11])": ("[12 11]", "11, 12", ["11", "12"]),
    "'s002 & S001'": ("s002 & s001", "s002 & s001", ["s001", "s002"]),
    "'x' * 5000 + 'y'": ("x" * 5000 + "y", "x" * 5000 + "y", ["x" * 200]),
    "b'abc'": ("b'abc'", "b'abc'", ["b'abc'"]),
    "None": ("", "", []),
    NO_TEXT: ("", "", []),
}


@pytest.mark.parametrize("identifier", IDENTIFIERS)
def test_the_grader_deals_the_data_that_the_notebook_dealt(client, release, mark, identifier):
    version, released = release
    student = Student(client, released, identifier)
    write_down_the_number(student)
    k = student.value("homework.extension.given['k']")
    student.type("sum(forces) / k", f"sum(forces) / {k}")
    result = mark(student.saved())
    assert (points(result), result.flags) == (FULL, [])
    assert result.typed == IDENTIFIERS[identifier][min(version, 2) - 1]
    assert result.members == IDENTIFIERS[identifier][2]


def test_an_identifier_too_long_to_read_is_flagged(mark):
    result = mark(bare("student = 'é' * 10**6", "two_springs = 1"))
    assert (result.status, [problem for problem, _ in result.flags]) == ("graded", ["identifier"])


def test_the_grader_has_every_magic_of_a_jupyter_kernel(client, mark):
    student = Student(client, FORMAT_1.read_text("utf-8"))
    magics = "{(k, n) for k, all in get_ipython().magics_manager.lsmagic().items() for n in all}"
    theirs = student.value(magics)
    assert "autosave" in theirs
    result = mark(bare(f"lacking = {theirs} - {magics}\nassert not lacking, lacking"))
    assert result.problems == []


@pytest.mark.parametrize(
    "magic",
    [
        "%autosave 30",
        "%clear",
        "%connect_info",
        "%store -r",
        "%load_ext autoreload\n%autoreload 2\n%autoreload 0",
        "%matplotlib inline\n%config InlineBackend.figure_format = 'retina'",
        "%precision 3\n%precision\n%xmode Context\n%pdb off",
        "len?",
        "%%time",
        "%%capture",
    ],
)
def test_a_magic_above_an_import_runs_as_in_jupyter(client, mark, magic):
    student = Student(client, FORMAT_1.read_text("utf-8"))
    student.add(f"{magic}\nfrom math import sqrt", above="two_springs =")
    student.type("2 * P / k", "sqrt(4) * P / k")
    student.run_all()
    assert student.cell("two_springs =").outputs[0].data["text/plain"] == "Correct."
    result = mark(student.saved())
    assert (points(result), result.problems) == (FULL, [])


def test_the_rehearsal_solves_in_symbols_and_in_floats():
    """The grader passes over an error in it, and each notebook would then be slower."""
    names = {}
    for code in REHEARSAL:
        exec(code, names)
    plt.close("all")
    assert names["model"].subs({"E": 1}).solve().displacement(2, "ux") == pytest.approx(1 / 2)
