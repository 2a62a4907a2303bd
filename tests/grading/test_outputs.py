"""The folder of results: nothing in it is lost, and a failed write says where."""

import errno
import html
import re
from pathlib import Path

import pytest
from grading.classroom import FILES, SHEET, grade, hand_in, marks, solved, table

from femkit.cli import main
from femkit.grading.running import sandbox

ANN = "abergann_101_9001_week3.ipynb"
MORE = "\n@sheet.exercise\ndef last():\n    'Say 1.'\n    return 1\n"


@pytest.fixture(autouse=True)
def _in_a_course_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(hand_in(tmp_path, {f"in/{ANN}": ""}))  # it is unreadable, so none need run


def run(*options, change=("", ""), more="", submissions="in"):
    Path("sheet.py").write_text(SHEET.read_text("utf-8").replace(*change) + more, "utf-8")
    return main(["grade", "sheet.py", submissions, *map(str, options)])


def contents():
    return {path: path.read_bytes() for path in Path("grades").rglob("*") if path.is_file()}


def as_the_first_release_wrote_them():
    for page in Path("grades").rglob("*.html"):
        page.write_text(re.sub('<meta name="sheet".*\n', "", page.read_text("utf-8")), "utf-8")
    Path("grades/feedback.zip").unlink()


def with_the_grades_alone():
    for page in Path("grades").rglob("*.html"):
        page.unlink()
    grades = Path("grades/grades.csv")
    grades.write_text(grades.read_text("utf-8").replace(",", ";") + 'a note, "', "utf-16")


def without_the_summary():
    Path("grades/summary.html").unlink()


@pytest.mark.parametrize(
    ("afterwards", "other"),
    [
        (None, {"change": ('"week3"', '"week4"')}),
        (None, {"change": ('"Bars"', '"Beams"'), "more": MORE}),  # a copy that kept the name
        (without_the_summary, {"change": ('"week3"', '"week4"')}),
        (as_the_first_release_wrote_them, {"change": ('"week3", title="Bars"', '"week4"')}),
        (as_the_first_release_wrote_them, {"change": ("def stiffness", "def mass")}),
        (with_the_grades_alone, {"change": ("def stiffness", "def mass")}),
    ],
)
def test_another_sheets_results_are_left_as_they_are(capsys, afterwards, other):
    assert run("--roster", FILES / "canvas.csv") == 0
    if afterwards:
        afterwards()
    before, _ = contents(), capsys.readouterr()
    assert run(**other) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "grades holds the results of" in line and contents() == before
    assert run("--out", re.search(r"--out (.*)\.$", line)[1], **other) == 0
    assert before.items() < contents().items()


@pytest.mark.parametrize(
    ("afterwards", "corrected"),
    [
        (None, {"change": ('"Bars"', '"Bars & rods"')}),
        (None, {"more": MORE}),
        (as_the_first_release_wrote_them, {}),
        (with_the_grades_alone, {}),
    ],
)
def test_the_same_sheet_is_graded_again(afterwards, corrected):
    assert run() == 0
    if afterwards:
        afterwards()
    Path("in", ANN).rename("in/brownbo_102_9002_week3.ipynb")
    assert run(**corrected) == 0
    assert marks(Path("grades")) == [("brownbo", "unreadable", "")]
    assert [page.name for page in Path("grades/feedback").iterdir()] == ["brownbo.html"]


def test_the_instructors_own_files_stay(capsys):
    mine = {"grades/feedback/abergann.html": "my page", "grades/feedback.zip": "my zip"}
    hand_in(Path(), mine)
    assert run() == 1 and "your own" in capsys.readouterr().err
    Path("grades/feedback.zip").rename("mine.zip")
    assert run() == 0
    assert Path("grades/feedback/abergann.html").read_text() == "my page"
    assert "Not marked" in Path("grades/feedback/abergann-2.html").read_text("utf-8")


def test_an_earlier_feedback_zip_is_neither_graded_nor_left_behind():
    assert run("--out", "in") == run("--out", "in") == 0
    assert [row["file"] for row in table(Path("in/grades.csv"))] == [ANN]
    Path("in", ANN).rename("in/ann.ipynb")
    assert run("--out", "in") == 0 and not Path("in/feedback.zip").exists()


@pytest.mark.parametrize("name", ["feedback/s001.html", "summary.html", "grades.csv"])
def test_a_full_disk_names_the_file_and_keeps_the_old_results(monkeypatch, capsys, name):
    assert run() == 0
    before, open_file = contents(), Path.open

    def on_a_full_disk(path, mode="r", *arguments, **options):
        if mode == "w" and path.match(name):
            raise OSError(errno.ENOSPC, "No space left on device")
        return open_file(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", on_a_full_disk)
    assert run("--roster", FILES / "canvas.csv") == 1
    message = f"femkit: {Path('grades', name)} cannot be written: No space left on device."
    assert capsys.readouterr().err.splitlines()[-1] == message
    assert contents() == before


def test_something_in_the_way_is_named_before_any_notebook_runs(capsys):
    Path("grades/review.csv").mkdir(parents=True)
    assert run() == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert f"{Path('grades/review.csv')} cannot be written" in line


def test_every_warning_is_on_the_summary_too(monkeypatch, capsys):
    lacking = sandbox.NoSandbox("it is <forbidden>", "Ask for it.")
    monkeypatch.setattr(sandbox, "best_sandbox", lambda _: lacking)
    hand_in(Path("in"), {ANN: solved("s001"), "brownbo_102_9002_week3.pdf": ""})
    assert run("--roster", FILES / "canvas.csv", change=("53, 83]", "53, 83, 90]")) == 0
    warnings = [line for line in capsys.readouterr().err.splitlines() if "Marked " not in line]
    summary = Path("grades/summary.html").read_text("utf-8")
    assert list(map(html.unescape, re.findall('notice">(.*)</div>', summary))) == warnings
    expected = ["<forbidden>.* Ask for it", "may be wrong", "--out-of 20", "feedback.zip"]
    assert all(re.search(*pair) for pair in zip(expected, warnings, strict=True))
    assert "<forbidden>" not in summary


def test_a_system_that_names_files_in_ascii_still_gets_every_page(tmp_path):
    folder = hand_in(tmp_path / "in", {"a.ipynb": solved("Zoë")})
    grade(folder, tmp_path / "out", LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert "zoë" in (tmp_path / "out/feedback/zo_.html").read_text("utf-8")
