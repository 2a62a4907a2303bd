"""What stands on a paper, and what stands in its solutions."""

import re
from pathlib import Path

import pytest
from exams.printed import RODS, files, output, pages, text, with_statement

from femkit.catalogue import course_sheets
from femkit.cli import main

pytestmark = pytest.mark.usefixtures("tex")


def test_each_paper_has_its_own_data_and_figure_and_its_solutions_the_key_to_them(exam):
    assert exam(RODS, "--variants", "3")[0] == 0
    lengths = []
    for paper, solutions in zip(files("papers", "*.pdf"), files("solutions", "*.pdf"), strict=True):
        page = pages(paper)[1]
        L, P = map(int, re.search(r"L = (\d+), P = (\d+)", page).groups())
        assert re.findall(r"70\d", page) == [str(L)] * 2  # the data, and the figure's dimension
        lengths.append(L)
        cover, first, second, third = pages(solutions)
        assert f"{L * P} mm" in cover
        assert re.search(rf"Answer {L * P} mm.*WORKED.*= {L * P}", first)
        assert f"{1000 * L + P} mm MISTAKEN 1" in first
        assert "opposite sign 2" in first
        assert f"Answer {2 * L * P}" in second
        assert "follows rightly from a wrong answer to “Extension” 1" in second
        assert "LISTED" in third
        code = re.search(r"Code (\w{6})", page)[1]
        assert all(f"Code {code}" in each for each in pages(paper) + pages(solutions))
        assert all("SOLUTIONS: not for the students" in each for each in pages(solutions))
        assert "Total 7" in pages(paper)[0]
        assert len(output("pdfimages", "-list", paper).splitlines()) == 2  # its headings alone
    assert sorted(lengths) == [701, 703, 709]


def test_nothing_among_the_papers_depends_on_a_key(exam):
    def papers():
        return {path: path.read_bytes() for path in files("papers", "**/*") if path not in made}

    exam(RODS)
    made = files("papers", "*.pdf")
    before = papers()
    for secret in ("HINTED", "MISTAKEN", "WORKED", "NOTED", "LISTED", "8191", "7711", "SOLUTIONS"):
        assert secret not in text(made[0]) + files("papers", "*.tex")[0].read_text()
    other = RODS.replace("return L * P", "return sp.eye(3) * L").replace("k1 * k2", "k1")
    for word in ("HINTED", "MISTAKEN", "WORKED", "LISTED", "8191", "0.25"):
        other = other.replace(word, word + "1")
    assert exam(other)[0] == 0
    assert papers() == before


def test_the_code_changes_with_the_paper(exam):
    codes = set()
    for statement in ("Find $u$.", "Find $v$."):
        exam(with_statement(statement))
        codes |= set(re.findall(r"Code (\w{6})", text(files("solutions", "*.pdf")[0])))
    assert len(codes) == 2


def test_titles_names_and_labels_stay_text(exam):
    odd = r"50% & #1 a_b $x$ {c} ~ ^ \input{secret} <i> [d] -- Åsa"
    Path("class.csv").write_text(f"name,id\n{odd},../{odd}\n", encoding="utf-8")
    options = f"title={odd!r}, mistakes={{{odd!r}: 2}}"
    status, said = exam(with_statement("Find it.", odd, options), "--roster", "class.csv")
    assert status == 0, said
    (paper,), (solutions,) = files("papers", "*.pdf"), files("solutions", "*.pdf")
    assert paper.name == "final-paper-50-1-a-b-x-c-input-secret-i-d-asa.pdf"
    plain = odd.replace(" ", "")
    assert pages(paper)[0].replace(" ", "").replace("ˆ", "^").count(plain) == 5
    assert f"2{plain}" in pages(solutions)[1].replace(" ", "").replace("ˆ", "^")


def test_names_in_other_scripts_are_set_in_a_font_that_has_them(exam):
    names = ["Иван Петров", "Γιώργος και Άννα", "Nguyễn Thị Hằng", "Łukasz Wałęsa", "Þóra Ðan"]
    rows = "".join(f"{name},s{i}\n" for i, name in enumerate(names))
    Path("class.csv").write_text(f"name,id\n{rows}", encoding="utf-8")
    status, said = exam(with_statement("Find it."), "--roster", "class.csv")
    assert (status, "In " in said) == (0, False)
    covers = [pages(paper)[0] for paper in files("papers", "*.pdf")]
    for name, cover in zip([*names[:2], "Nguyễn", "Łukasz Wa", "Þóra"], covers, strict=True):
        assert name in cover


def test_a_name_that_no_font_has_is_reported(exam, monkeypatch):
    monkeypatch.setattr("femkit.exams.fonts._font_with", lambda characters: None)
    Path("class.csv").write_text("name,id\nLi 李,s1\n", encoding="utf-8")
    status, said = exam(with_statement("Find it."), "--roster", "class.csv")
    assert status == 0
    assert "In final-paper-s1 and 1 more, no font here has" in said
    assert "Li (U+674E)" in text(files("papers", "*.pdf")[0])


MARKDOWN = r"""Loads of 5% & **more**: `a_b['c']`, x<sub>1</sub>, 30°,
2 < 3, \$4, $θ ≤ π²$ and $50\%$.

3. third
4. fourth
   - inner

| Node | $F$ |
|---|--:|
| top_1 | 12 |

$$a = 1 \\ b \lt 2$$

$$c = 3 \tag{7}$$

\begin{align}
d &= 4 \\
e &= 5
\end{align}

$$\begin{bmatrix} 1&2&3&4&5&6&7&8&9&10&11&12 \end{bmatrix}$$

```python
def f(x):
    return {"a": x % 2}
```

> Quoted, with [a link](https://example.org/a_b#c) and \undefined{word}.

<div>In a <b>block</b>.</div>
"""


def test_a_statement_is_set_as_jupyter_shows_it(exam):
    status, said = exam(with_statement(MARKDOWN))
    assert (status, "In " in said) == (0, False), said
    page = pages(files("papers", "*.pdf")[0])[1].replace(" ", "")
    for shown in [
        "Loadsof5%&more:a_b['c'],x1,30", "2<3,$4,θ≤π2and50%", "3.third4.fourth–inner", "top_112",
        "a=1b<2", "c=3(7)", "d=4e=5", "123456789101112", 'return{"a":x%2}',
        r"alink(https://example.org/a_b#c)and\undefined{word}", "Inablock.",
    ]:  # fmt: skip
        assert shown in page


def test_a_wide_matrix_is_fitted_and_one_too_wide_to_read_is_reported(exam):
    def matrix(columns):
        row = "&".join(str(10_000 + i) for i in range(columns))
        return with_statement(rf"Invert $$\begin{{bmatrix}}{row}\end{{bmatrix}}$$")

    assert "In " not in exam(matrix(16))[1]
    words = output("pdftotext", "-bbox", "-f", "2", files("papers", "*.pdf")[0], "-")
    right = float(re.search(r'xMax="([\d.]+)"[^>]*>10015', words)[1])
    assert right < 19 / 2.54 * 72  # the text ends 19 cm from the left edge of A4
    assert "a formula or table in exercise 1 fits only in very small type" in exam(matrix(40))[1]


@pytest.mark.parametrize("size, points", [("a4", "595.276 x 841.89"), ("Letter", "612 x 792")])
def test_the_size_of_the_paper(exam, size, points):
    exam(with_statement("Find it."), "--paper", size)
    assert points in output("pdfinfo", files("papers", "*.pdf")[0])


def test_a_formula_that_tex_refuses_is_named_and_leaves_sources_but_no_pdf(exam):
    exam(with_statement("Find $u$."), "--variants", "2")
    status, said = exam(with_statement(r"Find $\thetta_2$."), "--variants", "2")
    assert status == 1
    assert re.search(r"final-paper-1.tex, in exercise 1: Undefined control.*\\thetta", said)
    assert [path.suffix for path in files("papers") + files("solutions")] == [".tex"] * 4


@pytest.mark.parametrize("name", course_sheets())
def test_every_sheet_of_the_course_prints_with_no_flaw_and_in_vector_graphics(
    name, tmp_path, capsys
):
    assert main(["exam", name, "--out", str(tmp_path)]) == 0
    assert capsys.readouterr().err == "Written 1/1\n"
    (paper,) = tmp_path.glob("papers/*.pdf")
    assert len(output("pdfimages", "-list", paper).splitlines()) == 2


MACROS = r'''
sheet = fk.Sheet("final", introduction=r"$\newcommand{\v}[1]{{#1}_{77}}$")

@sheet.exercise(solution=[r"$\def\key{4242}$", r"So $\key + \R$."])
def first():
    r"""$\def\R{88} \DeclareMathOperator{\tr}{spur}$ Dvořák has $\v{a}$ and $$\tr K % NOTED
    $$"""
    return 1

@sheet.exercise
def second():
    r"""$\let\S=\R$ Take $\S$, then $\renewcommand\R{99}\R$."""
    return 1
'''


def test_a_macro_holds_from_its_definition_on_and_leaves_the_text_alone(exam):
    status, said = exam(MACROS)
    assert status == 0, said
    (paper,), (solutions,) = files("papers", "*.pdf"), files("solutions", "*.pdf")
    assert "Dvořák has a77 and spur K" in text(paper)
    assert "Take 88, then 99." in text(paper)
    assert "So 4242 + 88." in text(solutions)
    assert not re.search("4242|NOTED", paper.with_suffix(".tex").read_text())


def test_a_table_with_long_cells_is_wrapped_and_not_shrunk(exam):
    status, said = exam(
        with_statement(f"| Node | Remark |\n|--|--|\n| 1 | {'It is held. ' * 30} |")
    )
    assert (status, "In " in said) == (0, False), said
    assert text(files("papers", "*.pdf")[0]).count("held") == 30


def test_a_figure_with_a_faulty_label_is_named(exam):
    figure = r"figure=lambda: plt.subplots()[1].set_title(r'$\thetta$').figure"
    status, said = exam("import matplotlib.pyplot as plt\n" + with_statement("Go.", "Rods", figure))
    assert status == 1
    assert "The figure of exercise task fails" in said


def test_an_answer_taller_than_the_page_is_fitted_and_kept_off_the_cover(exam):
    tall = with_statement("Find it.").replace("return 1", "return list(range(101, 171))")
    status, said = exam(tall)
    assert (status, "In " in said) == (0, False), said
    cover, page = pages(files("solutions", "*.pdf")[0])[:2]
    assert "See its page" in cover
    assert re.search("101.*170", page)
