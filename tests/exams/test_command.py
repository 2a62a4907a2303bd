"""Who gets which data, and what becomes of the folder. None of this needs TeX."""

import hashlib
import json
import re
from pathlib import Path

import pytest
from exams.printed import RODS, files, with_statement

import femkit as fk
from femkit.catalogue import load_sheet
from femkit.exams.candidates import numbered

pytestmark = pytest.mark.usefixtures("no_tex")
SMALL = with_statement("Find it.")


def names(folder):
    return [path.name for path in files(folder)]


def test_without_tex_the_sources_are_written_and_it_says_so(exam):
    status, said = exam(RODS, "--variants", "10")
    assert status == 0
    assert "No TeX engine was found" in said
    assert "Written 5/10" in said
    assert "Different sets of data among them: 6" in said
    assert names("papers") == [f"final-paper-{n:02}.tex" for n in range(1, 11)]
    assert names("solutions") == [f"SOLUTIONS-final-{n:02}.tex" for n in range(1, 11)]
    for source in files("papers") + files("solutions"):
        (figure,) = re.findall(r"figures/\w+\.pdf", source.read_text())
        assert (source.parent / figure).read_bytes().startswith(b"%PDF")
    assert len(files("papers", "figures/*")) == 3


def test_numbered_papers_use_every_combination_before_one_comes_again():
    sheet = fk.Sheet("final")

    @sheet.exercise(given={"a": [1, 2]})
    def first(a):
        "Find it."

    @sheet.exercise(given={"b": [1, 2, 3, 4]})
    def second(b):
        "Find it."

    @sheet.exercise(given={"c": [1, 2, 3, 4]}, follows=["first"])
    def third(first, c):
        "Find it."

    dealt = [
        [each.variant_data(n) for each, n in zip(sheet.exercises, paper.variants, strict=True)]
        for paper in numbered(sheet, 32)
    ]
    assert len(set(map(repr, dealt))) == 2 * 4 * 4
    assert all(one["a"] == three["a"] for one, _, three in dealt)
    assert {paper[2]["c"] for paper in dealt[:4]} == {1, 2, 3, 4}


@pytest.mark.parametrize(
    "roster",
    [
        "Student,ID,SIS User ID,Section\n    Points Possible,,,\n"
        '"Åberg, Ann",101,S001,A\n"Berg, Bo",102,S002,A\n"Student, Test",103,,A\n',
        "First name,Last name,ID number\nAnn,Åberg,S001\nBo,Berg,S002\n",
        "Last name,First name,ID\nÅberg,Ann,S001\nBerg,Bo,S002\n",
        "Name,ID number,Room\nAnn Åberg,S001,A\nBo Berg,S002,B\n",
        "\ufeffFinal exam\n\nStudent number;Name\r\nS001;Ann Åberg\r\n\r\nS002;Bo Berg\r\n",
    ],
)
def test_a_student_has_the_data_of_their_identifier(exam, roster):
    Path("class.csv").write_text(roster, encoding="utf-8")
    assert exam(RODS, "--roster", "class.csv")[0] == 0
    assert names("papers") == ["final-paper-s001.tex", "final-paper-s002.tex"]
    assert r"\r{A}berg" in files("papers")[0].read_text()
    for student, paper in zip(["s001", "s002"], files("papers"), strict=True):
        data = load_sheet("sheet.py").extension.data(student)
        assert f"$L$ = ${data['L']}$, $P$ = ${data['P']}$" in paper.read_text()


def test_a_moodle_worksheet_in_another_language_is_no_plain_list(exam):
    Path("class.csv").write_text(
        "ID,Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Änderbar,Abgabe,Bewertet\n"
        'Teilnehmer/in7,Bo Berg,bo@example.org,x,,"10,00",Ja,-,-\n',
        encoding="utf-8",
    )
    exam(SMALL, "--roster", "class.csv")
    assert names("papers") == ["final-paper-bo-example-org.tex"]


def test_identifiers_that_make_the_same_file_name_still_get_a_paper_each(exam):
    Path("class.csv").write_text("id\na/b\na.b\n李\n王\n", encoding="utf-8")
    exam(SMALL, "--roster", "class.csv")
    assert len(files("papers")) == len(files("solutions")) == 4


@pytest.mark.parametrize(
    "roster, cause",
    [
        ("name,id\nAnn,s1\nBo,S1\n", "lines 2 and 3 are both for S1"),
        ("name,id\nAnn,\n", "line 2: Ann has no identifier"),
        ("name,id\nAnn,2.02E+11\n", "a spreadsheet has rounded an identifier"),
        ("name,id\n", "lists no students"),
        ("Ann\nBo\n", "A plain list with the headings name,id will do too"),
    ],
)
def test_a_bad_roster_is_refused(exam, roster, cause):
    Path("class.csv").write_text(roster)
    status, said = exam(SMALL, "--roster", "class.csv")
    assert (status, cause in said, Path("out").exists()) == (1, True, False), said


def test_a_second_run_leaves_no_paper_of_the_first_and_keeps_other_files(exam):
    exam(RODS, "--variants", "3")
    Path("out/papers/formulas.pdf").write_text("mine")
    status, said = exam(SMALL)
    assert status == 0
    assert [path.name for path in files("papers", "**/*")] == ["final-paper-1.tex", "formulas.pdf"]
    assert "formulas.pdf is not of this exam" in said


def test_a_changed_file_is_replaced_only_by_force(exam):
    exam(SMALL, "--variants", "2")
    edited = files("solutions")[1]
    edited.write_text("mine")
    status, said = exam(SMALL)
    assert (status, edited.read_text()) == (1, "mine")
    assert "SOLUTIONS-final-2.tex has been changed" in said
    assert exam(SMALL, "--force")[0] == 0
    assert names("solutions") == ["SOLUTIONS-final-1.tex"]


def test_the_line_ends_that_git_gives_a_file_on_windows_are_no_change(exam):
    exam(SMALL, "--variants", "2")
    for path in files("papers"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert exam(SMALL)[0] == 0
    assert names("papers") == ["final-paper-1.tex"]


def test_a_record_cannot_have_a_file_beyond_the_exam_deleted(exam):
    exam(SMALL)
    Path("mine.txt").write_text("mine")
    record = json.loads(Path("out/.femkit-exam.json").read_text())
    record["files"]["../mine.txt"] = hashlib.sha256(b"mine").hexdigest()
    Path("out/.femkit-exam.json").write_text(json.dumps(record))
    assert exam(SMALL, "--force")[0] == 0
    assert Path("mine.txt").read_text() == "mine"


def test_a_file_that_femkit_never_wrote_is_kept(exam):
    Path("out/papers").mkdir(parents=True)
    Path("out/papers/final-paper-1.tex").write_text("mine")
    assert exam(SMALL)[0] == 1
    assert [path.read_text() for path in files("", "**/*")] == ["mine"]


def test_two_exams_do_not_share_a_folder(exam):
    exam(SMALL)
    status, said = exam(SMALL.replace("final", "resit"))
    assert (status, names("papers")) == (1, ["final-paper-1.tex"])
    assert 'holds the exam of the sheet "final"' in said


@pytest.mark.parametrize(
    "source, options, cause",
    [
        (SMALL, ["--variants", "0"], "--variants must be from 1"),
        (RODS.replace("L * P\n", "L * P // (L - 709)\n"), ["--variants", "3"], "L = 709"),
        (with_statement("See ![it](a.png)"), [], "exercise task fails: A picture in the text"),
    ],
)
def test_a_fault_is_named_and_the_last_exam_stays(exam, source, options, cause):
    exam(SMALL)
    before = {path: path.read_bytes() for path in files("", "**/*")}
    status, said = exam(source, *options)
    assert (status, cause in said) == (1, True), said
    assert {path: path.read_bytes() for path in files("", "**/*")} == before


def test_arrays_that_print_alike_still_get_a_figure_each(exam):
    source = """
import numpy as np
sheet = fk.Sheet("final")
even = np.ones(2000)
peaked = np.where(np.arange(2000) == 1000, 5.0, 1.0)

def plot(loads):
    from matplotlib.figure import Figure
    return Figure().subplots().plot(loads)[0].axes

@sheet.exercise(given={"loads": [even, peaked]}, figure=plot)
def largest(loads):
    "Find the largest load."
    return loads.max()
"""
    assert exam(source, "--variants", "2")[0] == 0
    assert len(files("papers", "figures/*")) == 2
