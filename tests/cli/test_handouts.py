import base64
import json
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell

import femkit as fk
from femkit.cli import main
from femkit.installing import guarded_import

PNG = base64.b64encode(b"a picture").decode()


def read(path):
    return BeautifulSoup(Path(path).read_text("utf-8"), "html.parser")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def showing(data, **metadata):
    return new_code_cell("it", outputs=[new_output("display_data", data, metadata=metadata)])


@pytest.fixture
def page_of(course):
    """The page of a third lesson with these cells. A text is a Markdown cell."""

    def page_of(*cells, name="02-mine", **metadata):
        cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        nbformat.write(new_notebook(cells=cells, metadata=metadata), course / f"{name}.ipynb")
        assert main(["handouts"]) == 0
        return read(f"handouts/{name}.html")

    return page_of


def test_each_lesson_becomes_a_page_with_its_outputs(course):
    before = contents(course)
    assert main(["handouts"]) == 0
    assert sorted(path.name for path in Path("handouts").glob("*.html")) == [
        "00-start-here.html",
        "01-springs.html",
        "index.html",
    ]
    page = Path("handouts/00-start-here.html").read_text("utf-8")
    assert "<title>Träger &amp; &lt;springs&gt;</title>" in page
    assert "forty-two" in page
    assert 'href="01-springs.html#Energy"' in page
    assert "move the sliders" in page and "VBox(children" not in page
    assert contents(course) == before


def test_the_index_the_neighbours_and_the_sections(page_of):
    page = page_of("# Bars\n## One $x$\n### Lesser", "## Two?\n## Two?")
    assert [a["href"] for a in page.select("[rel=prev]")] == ["01-springs.html"] * 2
    assert not page.select("[rel=next]")
    assert read("handouts/01-springs.html").select_one(".below [rel=next]").text == "NextBars"
    headings = [page.find(id=unquote(a["href"][1:])) for a in page.select(".sections a")]
    assert [id(each) for each in headings] == [id(each) for each in page.find_all("h2")]
    assert headings[0]["id"] == "One-$x$"
    entry = read("handouts/index.html").select("li")[2]
    assert [a.text for a in entry.select("a")] == ["Bars", "One $x$", "Two?", "Two?"]


@pytest.mark.parametrize(
    ("source", "title"),
    [
        ("# <script>alert(1)</script> & </style>", "<script>alert(1)</script> & </style>"),
        ('# {{ 7 * 7 }} "q" {% raw', '{{ 7 * 7 }} "q" {% raw'),
        ("\n# The *best* `<bar>` #", "The best <bar>"),
        ("Балки 梁\n===", "Балки 梁"),
        ("<h1 align=center>Bars</h1>", "Bars"),
        ("```python\n# a comment\n```", "02-mine"),
    ],
)
def test_titles_stay_text(page_of, source, title):
    page = page_of(source)
    assert page.title.text == page.h1.text == title
    assert read("handouts/index.html").select("li > a")[2].text == title


@pytest.mark.parametrize("name", ["02-a b#c", "02-50% & more", "02-Träger (v1.2)"])
def test_odd_file_names_and_empty_notebooks(page_of, name):
    assert page_of(name=name).h1.text == name
    address = read("handouts/index.html").select("li > a")[2]["href"]
    assert "#" not in address and unquote(address) == f"{name}.html"


def test_every_spelling_of_a_link_to_a_lesson(page_of):
    page = page_of(
        '[a](./01-springs.ipynb "Springs") <a href="01-springs.ipynb">b</a> [c][1] '
        "[d](../installed/01%2Dsprings.ipynb) `[e](01-springs.ipynb)`\n\n[1]: 01-springs.ipynb"
    )
    assert [a["href"] for a in page.select("main a")] == ["01-springs.html"] * 4
    assert page.code.text == "[e](01-springs.ipynb)"


def test_only_linked_files_from_the_lessons_folder_are_published(course, page_of, capsys):
    (course / "my data.csv").write_text("1,2")
    (course / "key.py").write_text("secret")
    (course.parent / "manual.md").write_text("secret")
    page = page_of(
        "[data](my%20data.csv) [sheet](homework/one.ipynb) [manual](../manual.md) [lost](lost.csv) "
        "[all](homework) [web](https://example.org/a.ipynb) ![x](../manual.md)"
    )
    data, sheet, web = page.select("main a")
    assert Path("handouts", unquote(data["href"])).read_text() == "1,2"
    assert sheet["download"] == "one.ipynb" and Path("handouts", sheet["href"]).is_file()
    assert web["href"] == "https://example.org/a.ipynb"
    assert "manual lost all" in page.main.text and not page.img
    assert b"secret" not in contents("handouts").values()
    said = capsys.readouterr().err
    assert "02-mine.ipynb: ../manual.md lies outside" in said and "lost.csv is missing" in said


def test_pictures_are_within_the_page(course, page_of):
    (course / "a b.png").write_bytes(b"a picture")
    cell = new_markdown_cell(
        '![](<a b.png>) <img src="a%20b.png?raw=1" width=9> ![](attachment:c%20d.png) '
        '<img src="attachment:c d.png">',
        attachments={"c d.png": {"image/png": PNG}},
    )
    sharp = showing({"image/png": PNG}, **{"image/png": {"width": 300, "alt": 'A "bar"'}})
    page = page_of(cell, sharp, showing({"image/svg+xml": "<svg><text>ü</text></svg>"}))
    *pictures, drawing = page.select("img")
    assert [each["src"] for each in pictures] == [f"data:image/png;base64,{PNG}"] * 5
    assert (pictures[-1]["width"], pictures[-1]["alt"]) == ("300", 'A "bar"')
    svg = base64.b64decode(drawing["src"].partition(",")[2]).decode()
    assert svg == '<svg xmlns="http://www.w3.org/2000/svg"><text>ü</text></svg>'


def test_what_is_on_the_web_becomes_a_link_and_is_reported(page_of, capsys):
    film = '<video><source src="//example.org/a.mp4"></video><script src="https://example.org/s">'
    page = page_of(
        "![A bridge](https://example.org/b.png) ![](attachment:lost.png)",
        showing({"text/html": film}),
    )
    assert not page.main.select("img, video, script")
    links = [a["href"] for a in page.select("main a")]
    assert links == ["https://example.org/b.png", "https://example.org/a.mp4"]
    said = capsys.readouterr().err
    assert "https://example.org/b.png is on the web" in said and "lost.png is missing" in said


def test_a_fold_holds_its_answer_and_a_stray_tag_ends_with_its_cell(page_of):
    page = page_of(
        "<details><summary>What happens</summary>\n\nIt *sags*.\n\n</details>\n\nAfter.",
        "</main></div><div><b>Open",
        "<!-- never closed",
        "Last.",
    )
    assert page.details.em.text == "sags" and "After" not in page.details.text
    assert page.find("p", string="Last.").parent is page.main


def test_markdown_leaves_formulas_and_code_alone(page_of):
    page = page_of(
        "| a | b |\n|-|-|\n| $|x|$ | $a*b*c$ |",
        "<div>\nIf $c<d$, pay $\\text{\\$5}$.\n</div>",
        "`$HOME` and *one* `$PATH`\n\n```sh\necho $a *b* $c\n```",
        "It costs $5.\n\nThat is *more* than $4.",
    )
    assert [cell.text for cell in page.select("td")] == ["$|x|$", "$a*b*c$"]
    assert "If $c<d$, pay $\\text{\\$5}$." in page.main.text
    assert [code.text for code in page.select("code")] == ["$HOME", "$PATH"]
    assert page.pre.text.strip() == "echo $a *b* $c"
    assert [emphasis.text for emphasis in page.select("em")] == ["one", "more"]


def test_the_row_of_a_support_is_struck_through_and_not_overlined(page_of):
    model = fk.Model({1: 0, 2: 1})
    model.add(fk.Bar((1, 2), E=1, A=1))
    model.fix(1)
    model.load(2, Fx=1)
    steps = fk.steps(model, only="supports")._repr_markdown_()
    text = page_of(showing({"text/markdown": steps})).main.text
    assert text.count(r"\cancel") == 5 and r"\overline" not in text  # three in K, one in a and F


def test_errors_raw_cells_and_outputs_that_need_jupyter(page_of, capsys):
    error = new_output("error", ename="KeyError", evalue="", traceback=["\x1b[31m<b>\x1b[0m: 3"])
    page = page_of(
        new_code_cell("d[3]", outputs=[error]),
        new_code_cell("bar()", outputs=[new_output("stream", text="1%\r50%\r100%\r\n")]),
        showing({"application/vnd.plotly.v1+json": {}}),
        showing({"application/json": {"a": 1}, "text/plain": "<JSON>"}),
        new_raw_cell("<i>raw</i>"),
        new_raw_cell(r"\newpage", metadata={"raw_mimetype": "text/latex"}),
    )
    shown = [each.text for each in page.select(".output")]
    assert shown[:2] == ["<b>: 3", "100%"] and "Run the notebook 02-mine.ipynb" in shown[2]
    assert "<i>raw</i>" in page.main.text and "newpage" not in page.main.text
    said = capsys.readouterr().err
    assert "ended in KeyError" in said and "plotly" in said


def test_an_empty_answer_has_no_verdict_but_a_wrong_one_has(page_of):
    verdicts = [fk.compare(answer, 3) for answer in (..., -3)]
    cells = [showing({"text/html": v._repr_html_(), "text/plain": repr(v)}) for v in verdicts]
    page = page_of(*cells)
    assert len(page.select(".code.answer")) == 1
    assert ["sign" in each.text for each in page.select(".output")] == [True]


def test_a_lesson_that_was_never_run_is_reported(page_of, capsys):
    assert (
        page_of(new_code_cell(f"{guarded_import()}x = 1")).pre.text
        == "import femkit as fk\nx = 1\n"
    )
    assert "02-mine.ipynb: It holds no outputs" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_as_windows_saves_it(course, encoding):
    path = course / "01-springs.ipynb"
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert main(["handouts"]) == 0
    assert read("handouts/01-springs.html").h1.text == "Träger & <springs>"


def test_a_second_run_renews_the_pages_and_deletes_nothing(course, page_of, capsys):
    page_of("# Old")
    Path("handouts/notes.txt").write_text("mine")
    (course / "01-springs.ipynb").unlink()
    assert page_of("# New").h1.text == "New"
    assert Path("handouts/notes.txt").read_text() == "mine"
    assert Path("handouts/01-springs.html").exists()
    assert re.search("01-springs.html is left from an earlier run", capsys.readouterr().err)


def test_an_index_of_ones_own_is_kept(course, capsys):
    Path("handouts").mkdir()
    Path("handouts/index.html").write_text("mine")
    assert main(["handouts"]) == main(["handouts"]) == 0
    assert Path("handouts/index.html").read_text() == "mine"
    assert read("handouts/01-springs.html").nav.a["href"] == "handouts.html"
    assert len(read("handouts/handouts.html").select("li")) == 2
    assert "the index is handouts.html" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["01-springs.html", "handout-files/linked/homework/one.ipynb"])
def test_a_file_that_was_changed_is_not_replaced(course, capsys, name):
    assert main(["handouts"]) == 0
    with Path("handouts", name).open("a") as file:
        file.write("My remark")
    Path("handouts/00-start-here.html").unlink()
    before = contents("handouts")
    assert main(["handouts"]) == 1
    assert name in capsys.readouterr().err
    assert contents("handouts") == before


def test_a_page_from_before_the_record_is_replaced(course):
    Path("handouts").mkdir()
    Path("handouts/01-springs.html").write_text(
        r'<script>MathJax = {tex: {inlineMath: [["$", "$"], ["\\(", "\\)"]]}};</script>'
    )
    assert main(["handouts"]) == 0
    assert read("handouts/01-springs.html").h1


def test_the_site_may_go_into_the_lessons_own_folder(course):
    before = contents(course)
    assert main(["handouts", "--out", str(course)]) == main(["handouts", "--out", str(course)]) == 0
    assert before.items() < contents(course).items()


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"nbformat": 4}', '{"nbformat": 9}', "<html>"])
def test_a_damaged_lesson_is_named_before_anything_is_written(course, capsys, text):
    (course / "02-bars.ipynb").write_text(text)
    assert main(["handouts", str(course), "--out", "pages"]) == 1
    assert "02-bars.ipynb is damaged" in capsys.readouterr().err
    assert not Path("pages").exists()


def test_odd_metadata_does_no_harm(course):
    notebook = new_notebook(cells=[showing({"image/png": PNG}, **{"image/png": {"width": None}})])
    (course / "02-bars.ipynb").write_text(json.dumps(notebook | {"metadata": {"title": "<Bars>"}}))
    assert main(["handouts"]) == 0
    page = read("handouts/02-bars.html")
    assert page.h1.text == "<Bars>" and not page.img.get("width")


def test_a_folder_without_lessons(course, capsys):
    assert main(["handouts", "absent"]) == 1
    assert "no lessons" in capsys.readouterr().err
