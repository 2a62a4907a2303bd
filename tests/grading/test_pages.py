"""What the feedback and the summary show, and what the review list leaves out."""

import html
import re

import mistune
import nbformat
import pytest
from grading.classroom import SHEET, identified

from femkit.catalogue import load_sheet
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.transcribing import latex
from femkit.exercises.answers.verdict import RIGHT, Verdict
from femkit.grading.marking.results import Mark, Note, Result
from femkit.grading.reports.pages import Pages
from femkit.grading.reports.review import review
from femkit.grading.submitted.submissions import Submission

FOLLOWS = Verdict("follows", "It follows rightly from your earlier answer.", 1.0)
HOSTILE = "<img src=x> *a* [b](https://example.org) `c` $d$ \\(e\\) &lt;\n\n# f"


@pytest.fixture(scope="module")
def pages():
    return Pages(load_sheet(SHEET), solutions=True)


def result_with(second, status="graded", problems=(), student="s001", answer=""):
    verdicts = [RIGHT, second, RIGHT, RIGHT]
    marks = [Mark(n * v.score, v, answer) for n, v in zip([2, 3, 4, 1], verdicts, strict=True)]
    submission = Submission(f"{student}.ipynb", 0, open)
    return Result(submission, status, list(problems), student, marks, student=student)


def markdown_of(notebook):
    parsed = nbformat.reads(notebook, as_version=4)
    nbformat.validate(parsed)
    return "\n\n".join(cell.source for cell in parsed.cells)


def test_an_answer_that_follows_is_no_red_cross(pages):
    result = result_with(FOLLOWS)
    page = pages.feedback(result)
    assert re.search(rf'box follows">\s*<b>→</b> {FOLLOWS.message}', page)
    for text in (page, markdown_of(pages.notebook(result))):
        assert FOLLOWS.message in text and "3 / 3" in text
        assert "✗" not in text and "Not yet" not in text


def test_the_summary_counts_it_under_its_own_name(pages):
    mistakes = [Verdict(kind, "No.") for kind in ("sign", "factor", "power", "size")] * 2
    summary = pages.summary([result_with(each) for each in [*mistakes, FOLLOWS]], [])
    assert re.search(r"1 ×</td><td[^>]*>follows<", summary)
    assert "8 wrong" in summary and summary.count("following from an earlier answer") == 1


def test_the_notebook_has_all_that_the_page_has(pages):
    result = result_with(Verdict("sign", "Check the sign."), "error", ["It failed."], answer="-x")
    result.marks[1] = result.marks[1]._replace(errors=("A name is missing.",))
    text = markdown_of(pages.notebook(result))
    in_order = ["# Bars: 7 / 10", "It failed.", "Integrate the strain", "2. Two springs: 0 / 3"]
    in_order += ["Data: ", "A name is missing.", r"\displaystyle -x$", "✗** Check the sign."]
    assert re.search(".*".join(map(re.escape, in_order)), text, re.DOTALL)


def test_students_text_stays_text_in_the_notebook(pages):
    verdict, answer = Verdict("type", HOSTILE), latex(read(HOSTILE[:50]))
    result = result_with(verdict, "error", [HOSTILE], HOSTILE, answer)
    markdown = markdown_of(pages.notebook(result))
    shown = mistune.create_markdown(escape=False, plugins=["url"])(markdown)
    opening = shown.partition("<h2>")[0]
    assert set(re.findall(r"<(\w+)", opening)) == {"h1", "p", "strong", "span", "blockquote"}
    assert html.unescape(re.sub("<.*?>", "", opening)).count(" ".join(HOSTILE.split())) == 3
    assert "$d$" not in shown and "<img" not in shown and shown.count("<h1>") == 1


def test_what_befell_the_whole_class_is_said_once(pages):
    notes = [Note(f"s{n}", f"{n}.ipynb", "data", "The data differ.") for n in range(30)]
    summary = pages.summary([], notes)
    assert summary.count("The data differ.") == 1 and all(note.file in summary for note in notes)


@pytest.mark.parametrize("status", ["error", "timeout"])
def test_a_failed_cell_needs_a_person_only_if_marks_are_missing(status):
    assert review([result_with(RIGHT, status, ["It failed."])], None, []) == []
    (note,) = review([result_with(Verdict("sign", "No."), status, ["It failed."])], None, [])
    assert (note.problem, note.detail) == (status, "It failed.")


@pytest.mark.parametrize(
    ("names", "earlier", "problems"),
    [
        (("ann_1_1_a.ipynb", "ann_1_2_a.ipynb"), ("s001", 6), []),
        (("ann_1_1_a.ipynb", "ann_1_2_a.ipynb"), ("", None), []),
        (("ann_1_1_a.ipynb", "ann_1_2_a.ipynb"), ("s001", 9), ["duplicate"]),
        (("a.ipynb", "b.ipynb"), ("s001", 6), ["duplicate"]),  # it may be another student's
    ],
)
def test_a_second_file_needs_a_person_only_if_it_could_change_a_mark(names, earlier, problems):
    results = identified({names[0]: earlier, names[1]: ("s001", 6)})
    assert [result.status for result in results] == ["duplicate", "graded"]
    assert [note.problem for note in review(results, None, [])] == problems
