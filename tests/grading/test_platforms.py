"""From a download and a roster, through `femkit grade`, back into Canvas and Moodle."""

import html
import io
import zipfile

import nbformat
import pytest
from grading.classroom import SHEET, marks, solved, table, to_review, zipped
from grading.platforms import Canvas, Group, Moodle, Person

from femkit.cli import main

CLASS = ANN, BO, CEM, DEE = (
    Person(11, "Ann", "Åberg", "aaberg"),
    Person(12, "Bo", "van_Brown", "bbrown"),
    Person(13, "आशा", "शर्मा", "ccelik"),
    Person(14, "Dee", "Diaz", "ddiaz"),
)
# Each group has the number of a participant who is in the other.
GROUPS = (Group(13, "Team_1", (ANN, BO)), Group(11, "Beams / bars", (CEM, DEE)))


def six(student):
    return solved(student, in_series="0")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def graded(tmp_path, out, capsys):
    """Grade an assignment's download. Returns what the command warned of."""

    def run(assignment, with_roster=True):
        download, roster = assignment.export(tmp_path)
        options = [f"--roster={roster}"] * with_roster
        capsys.readouterr()
        # A second job would take longer to start than these few notebooks take to mark.
        options = [f"--out={out}", "--jobs=1", *options]
        assert main(["grade", str(SHEET), str(download), *options]) == 0
        lines = capsys.readouterr().err.splitlines()
        warnings = [line for line in lines if not line.startswith("Marked ")]
        summary = html.unescape((out / "summary.html").read_text("utf-8"))
        assert all(warning in summary for warning in warnings)
        return [warning for warning in warnings if "sandbox" not in warning]

    return run


def hand_back(assignment, out):
    assert not assignment.import_grades(out / "upload.csv")
    assert not assignment.import_feedback(out / "feedback.zip")


def totals_read(assignment):
    """The total at the top of the one file that each student was sent."""
    found = {}
    for login, files in assignment.feedback.items():
        ((name, content),) = files.items()
        if name.endswith(".ipynb"):
            notebook = nbformat.reads(content.decode(), as_version=4)
            nbformat.validate(notebook)
            top = notebook.cells[0].source.removeprefix("# Bars: ")
        else:
            if name.endswith(".zip"):
                content = zipfile.ZipFile(io.BytesIO(content)).read("feedback.html")
            top = content.decode().partition("<span>")[2]
        found[login] = top.partition(" / 10")[0]
    return found


@pytest.mark.parametrize("with_roster", [True, False])
def test_canvas_takes_the_grades_and_the_feedback(graded, out, with_roster):
    canvas = Canvas(CLASS)
    canvas.submit(ANN, solved("aaberg", stiffness="0"), "draft.ipynb")
    canvas.submit(ANN, solved("aaberg"), "week3_linkage.ipynb")
    canvas.submit(BO, zipped(io.BytesIO(), {"a.ipynb": six("bbrown")}).getvalue(), "work.zip")
    canvas.submit(CEM, solved("202613", stiffness="0"), "2_3_week3.ipynb", late=True)
    canvas.submit(DEE, "%PDF", "week3.pdf")
    (warning,) = graded(canvas, with_roster)
    expected = {"aaberg": "10", "bbrown": "6", "ccelik": "9"}
    if with_roster:
        canvas.import_grades(out / "upload.csv")
        assert canvas.grades == expected
    assert not canvas.import_feedback(out / "feedback.zip")
    assert totals_read(canvas) == expected
    assert list(canvas.feedback["aaberg"]) == ["week3_linkage.ipynb"]
    assert f"feedback.zip on to {'202614' if with_roster else 'diazdee'}," in warning


def test_a_canvas_group_hands_in_one_file(graded, out):
    canvas = Canvas(CLASS, GROUPS)
    canvas.submit(ANN, six("aaberg, bbrown"))
    canvas.submit(CEM, solved("ddiaz"))  # Canvas gives the ID of a member who is not named
    assert graded(canvas) == []
    hand_back(canvas, out)
    expected = {"aaberg": "6", "bbrown": "6", "ccelik": "10", "ddiaz": "10"}
    assert canvas.grades == totals_read(canvas) == expected
    assert marks(out) == [
        ("202613", "graded", "10"),
        ("ddiaz", "graded", "10"),
        ("aaberg", "graded", "6"),
        ("bbrown", "graded", "6"),
    ]
    assert to_review(out) == []
    page = (out / "feedback/bbrown.html").read_text("utf-8")
    assert "6 / 10" in page and "aaberg and bbrown" in page and "not yours" not in page


def test_a_pair_that_canvas_does_not_know_of(graded, out):
    canvas = Canvas((ANN, BO))
    canvas.submit(ANN, six("bbrown & aaberg"))
    (warning,) = graded(canvas)
    hand_back(canvas, out)
    assert canvas.grades == {"aaberg": "6", "bbrown": "6"}
    assert totals_read(canvas) == {"aaberg": "6"} and "on to bbrown," in warning


def test_an_excuse_is_kept_and_being_named_lowers_no_grade(graded, out):
    canvas = Canvas(CLASS)
    canvas.grades = before = {"aaberg": "EX", "bbrown": "7.00", "ccelik": "8.00", "ddiaz": "EX"}
    canvas.submit(ANN, six("aaberg"))
    canvas.submit(BO, six("bbrown, ccelik"))
    graded(canvas)
    hand_back(canvas, out)
    assert canvas.grades == before | {"bbrown": "6"}
    assert sorted(to_review(out)) == [("aaberg", "excused"), ("ccelik", "team")]


def test_anonymous_work_in_canvas_gets_one_message_and_its_feedback(graded, out):
    canvas = Canvas(CLASS, anonymous=True)
    canvas.submit(ANN, solved("aaberg"))
    canvas.submit(BO, six("bbrown"), late=True)
    (warning,) = graded(canvas)
    assert "anonymous" in warning and not (out / "upload.csv").exists()
    assert to_review(out) == []
    assert not canvas.import_feedback(out / "feedback.zip")
    assert totals_read(canvas) == {"aaberg": "10", "bbrown": "6"}


def test_without_a_roster_a_shared_identifier_names_no_page(graded, out):
    canvas = Canvas(CLASS)
    canvas.submit(ANN, solved("s001"))
    canvas.submit(DEE, six("s001"))
    graded(canvas, with_roster=False)
    pages = {path.stem: path.read_text("utf-8") for path in (out / "feedback").iterdir()}
    assert set(pages) == {"åbergann", "diazdee"}
    assert "for <b>diazdee</b>" in pages["diazdee"] and "6 / 10" in pages["diazdee"]
    assert to_review(out) == [("s001", "identifier")] * 2


@pytest.mark.parametrize("language", ["en", "de"])
def test_moodle_takes_the_grades_and_the_feedback(graded, out, language):
    moodle = Moodle(CLASS, language=language)
    moodle.submit(ANN, solved("aaberg", in_series="k1 / 2"))
    moodle.submit(BO, six("bbrown; ddiaz"))
    moodle.submit(CEM, solved("ccelik@example.edu"))
    graded(moodle)
    hand_back(moodle, out)
    expected = {"aaberg": "8", "bbrown": "6", "ccelik": "10", "ddiaz": "6"}
    assert moodle.grades == totals_read(moodle) == expected
    assert to_review(out) == []


def test_an_underscore_in_a_folders_name_does_not_reach_moodle(graded, out):
    moodle = Moodle(CLASS)
    moodle.files["Bo van_Brown_12_assignsubmission_file_week3.ipynb"] = six("bbrown")
    graded(moodle, with_roster=False)
    assert not moodle.import_feedback(out / "feedback.zip")
    assert totals_read(moodle) == {"bbrown": "6"}


@pytest.mark.parametrize(("language", "blind"), [("en", False), ("de", False), ("de", True)])
def test_a_moodle_team_is_found_by_the_group_column(graded, out, language, blind):
    moodle = Moodle(CLASS, GROUPS, language=language, anonymous=blind)
    moodle.submit(BO, solved("aaberg"))
    moodle.submit(CEM, six("ccelik, ddiaz"))
    graded(moodle)
    hand_back(moodle, out)
    expected = {"aaberg": "10", "bbrown": "10", "ccelik": "6", "ddiaz": "6"}
    assert moodle.grades == totals_read(moodle) == expected
    assert [total for _, _, total in marks(out)] == ["6", "6", "10", "10"]
    assert to_review(out) == [("", "unchecked")] * blind


@pytest.mark.parametrize("blind", [False, True])
def test_student_numbers_that_the_worksheet_does_not_have(graded, out, blind):
    moodle = Moodle(CLASS, anonymous=blind)
    for person, number in zip(CLASS, ["20260011", "20260012", "20260013", "20260013"], strict=True):
        moodle.submit(person, solved(number))
    graded(moodle)
    hand_back(moodle, out)
    assert moodle.grades == {person.login: "10" for person in CLASS}
    assert to_review(out) == [("20260013", "identifier")] * 2 + [("", "unchecked")]
    assert not any(b"not yours" in each["feedback.html"] for each in moodle.feedback.values())


@pytest.mark.parametrize("language", ["en", "de"])
def test_a_moodle_scale_gets_one_message_and_the_feedback(graded, out, language):
    moodle = Moodle([ANN], language=language, scale=["Fail", "Pass"])
    moodle.submit(ANN, six("aaberg"))
    (warning,) = graded(moodle)
    assert "on a scale" in warning and not (out / "upload.csv").exists()
    assert not moodle.import_feedback(out / "feedback.zip")
    assert totals_read(moodle) == {"aaberg": "6"}


def test_a_locked_grade_is_in_the_review(graded, out):
    moodle = Moodle([ANN], locked=["aaberg"])
    moodle.submit(ANN, six("aaberg"))
    graded(moodle)
    assert to_review(out) == [("aaberg", "locked")]
    assert table(out / "upload.csv")[0]["Grade"] == ""


def test_a_regrade_needs_the_new_worksheet_that_the_command_asks_for(graded, out, tmp_path):
    moodle = Moodle([ANN])
    moodle.submit(ANN, six("aaberg"))
    (warning,) = graded(moodle)
    assert "download a new worksheet" in warning
    assert "new worksheet" in (SHEET.parents[3] / "docs/instructors.md").read_text("utf-8")
    hand_back(moodle, out)

    moodle.submit(ANN, solved("aaberg"))
    download, old = zipped(tmp_path / "again.zip", moodle.files), tmp_path / "roster.csv"
    assert main(["grade", str(SHEET), str(download), f"--out={out}", f"--roster={old}"]) == 0
    assert moodle.import_grades(out / "upload.csv") == ["aaberg"]
    graded(moodle)
    hand_back(moodle, out)
    assert moodle.grades == totals_read(moodle) == {"aaberg": "10"}
