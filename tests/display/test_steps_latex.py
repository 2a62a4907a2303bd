"""Pages of steps on paper, and formulas that KaTeX and LaTeX both accept."""

import re

import numpy as np
import pytest
import sympy as sp
from display import wide
from display.steps_reading import one
from display.typesetting import article, compiled, formulas, katex_errors

import femkit as fk
from femkit.exercises.answers.reading import read
from femkit.exercises.answers.transcribing import latex as transcribed
from femkit.notation.users_text import symbol_latex

E, A, I, L, P, k, m, nu, alpha, dT = fk.symbols("E A I L P k m nu alpha ΔT")
LETTER = r"\usepackage[letterpaper,textwidth=17cm,vmargin=2.5cm]{geometry}"
NAMES = ["a&b%c#d", r"\input{x}", "$x$", "}{", "<b>", "[x](y)", "a|b"]
OTHER_NAMES = ["a_b~c^d", "Åsa", "αβ", "`*'\"", "two\nlines", "", "^^5cinput x", "x²"]


def bars(count, **properties):
    model = fk.Model({i + 1: i * L for i in range(count + 1)})
    model.add([fk.Bar((i, i + 1), E, i * A, **properties) for i in range(1, count + 1)])
    model.fix(1)
    model.load(count + 1, Fx=P)
    return model


def on_mesh(mesh, element, *properties, **load):
    model = fk.Model(mesh.points)
    model.add(element(mesh.cells, *properties))
    model.fix(np.flatnonzero(mesh.points[:, 0] == 0))
    model.load(len(mesh.points) - 1, **load)
    return model


def rigid_beam():
    model = fk.Model({1: (0, 0), 2: (L, 0), 3: (2 * L, 0), 4: (L, L)})
    model.temperature_change(model.add(fk.Bar((2, 4), E, A, alpha=alpha)), dT)
    model.rigid([1, 2, 3])
    model.fix([1, 4], "ux", "uy")
    model.load(3, Fy=-P)
    return model


def wall():
    model = one(fk.Conduction((1, 2), 1.7, A=2, rho=2300, c=880), 0, 0.3)
    model.fix(1, T=20)
    model.convection(2, h=25, ambient=-10)
    return model


def pair():
    model = fk.Model({1: 0, 2: 1})
    model.add([fk.Spring(1, k=2 * k), fk.Spring((1, 2), k=k), fk.Spring(2, k=k)])
    model.add([fk.PointMass(1, m=2 * m), fk.PointMass(2, m=m)])
    return model


def many_nodes():
    """A table of 72 nodes, which is taller than a sheet."""
    model = fk.Model(np.arange(72) * 0.37)
    model.add(fk.Bar(np.arange(72).reshape(36, 2), E=3, A=1))
    model.fix(range(70))
    model.fix(70, ux=0.1)
    return model


def named(node, load=P):
    model = fk.Model({node: 0, "B": L})
    model.add(fk.Bar((node, "B"), E, A))
    model.fix(node)
    model.load("B", Fx=load)
    return model


@pytest.fixture(scope="module")
def pages():
    panel, brick = fk.mesh.rectangle(3, 2, 1, 1, cell="quad4"), fk.mesh.box(3, 2, 1.5, cell="hex8")
    ways = ["elimination", "unit-diagonal", "penalty", "lagrange"]
    shaft, beam = one(fk.Shaft((1, 2), E, I), 0, L), one(fk.Beam((1, 2), E, I), 0, L)
    beam.fix(1)
    beam.load(2, Fy=-P)
    models = [
        shaft, beam, wall(), bars(40), wide.tetrahedron(), wide.strut(),
        on_mesh(panel, fk.PlaneStress, 210e3, 0.3, Fy=-7),
        on_mesh(panel, fk.Axisymmetric, 210e3, 0.3, Fy=-7),
        on_mesh(panel, fk.Plate, 210e3, 0.3, 0.1, Fz=-7),
        on_mesh(brick, fk.Solid, 210e3, 0.3, Fy=-7),
    ]  # fmt: skip
    return [
        *map(fk.steps, models),
        *(fk.steps(model, way) for model in (bars(2), rigid_beam()) for way in ways),
        fk.steps(wide.portal(), only=["elements", "assembly", "supports"]),
        fk.steps(wide.star(), only=["assembly", "solution"]),
        fk.steps(bars(11), upto=2, full_size=True),
        fk.steps(bars(23), "lagrange", only=["assembly", "supports"]),
        fk.steps(many_nodes(), only="numbering"),
        fk.steps(pair().modes(2)),
        fk.steps(wide.crooked_mast().buckling(1)),
        fk.steps(wide.crooked_mast().transient(2e-4, 1e-4, damping=(1, 1e-5)), step=2),
        fk.steps(wall().transient(1200, 600, initial={"T": 5})),
        fk.steps(wide.guyed_mast().follow([-0.01], control=(4, "uy")), iteration=2),
    ]


@pytest.mark.parametrize(
    ("engine", "preamble"), [("pdflatex", LETTER), ("xelatex", LETTER), ("pdflatex", "")]
)
def test_every_kind_of_page_fits_the_paper_and_loses_nothing(pages, engine, preamble, tmp_path):
    source = article("".join(page.latex() for page in pages), preamble)
    complaints, text = compiled(source, tmp_path, engine)
    assert complaints == []
    plain = "\n".join(map(repr, pages))
    numbers, words = (set(re.findall(each, plain)) for each in (r"\d+\.\d+", r"[a-z]{6,}"))
    assert len(numbers) > 500
    whole = "".join(text.replace("ﬁ", "fi").replace("ﬀ", "ff").replace("ﬂ", "fl").split())
    assert {each for each in numbers | words - {"lambda"} if each not in whole} == set()


def test_no_matrix_is_set_below_eight_points_on_a_usual_sheet(pages, tmp_path):
    source = article("".join(page.latex() for page in pages), LETTER + r"\let\scriptsize\undefined")
    assert compiled(source, tmp_path)[0] == []


def test_a_whole_document(tmp_path):
    complaints, text = compiled(fk.steps(bars(2)).latex(standalone=True), tmp_path)
    assert complaints == []
    assert re.findall(r"^\d\. (\w+)", text, re.M) == [
        "Numbering", "Element", "Assembly", "Loads", "Supports", "Solution", "Reactions", "Inside"
    ]  # fmt: skip
    assert "u3=3PL2EA" in "".join(text.split())  # PL/EA + PL/2EA


def test_a_fragment_leaves_its_document_as_it_was(tmp_path):
    state = r"\par state \the\parindent\the\parskip\the\rightskip\the\arraycolsep\par "
    fragment = fk.steps(wide.strut(), only="elements").latex()
    body = rf"{state}{fragment}{state}\begin{{enumerate}}\item {fragment}\end{{enumerate}}"
    complaints, text = compiled(article(body), tmp_path)
    before, after = re.findall("state.*", text)
    assert (complaints, before) == ([], after)


@pytest.fixture(scope="module")
def odd_pages():
    loose = fk.Model(dict.fromkeys(NAMES, 0) | {"B": 1})  # its message names them in prose
    loose.add([fk.Spring((name, "B"), k=1) for name in NAMES])
    pages = [fk.steps(named(name)) for name in NAMES + OTHER_NAMES] + [fk.steps(loose)]
    pages += [
        fk.steps(named("A", sp.Symbol(f"{name} P")), only="stresses")
        for name in NAMES + OTHER_NAMES
    ]
    return pages


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
def test_names_stay_text(odd_pages, engine, tmp_path):
    (tmp_path / "x.tex").write_text("INCLUDED")
    source = article("".join(page.latex() for page in odd_pages), LETTER)
    complaints, text = compiled(source, tmp_path, engine)
    assert complaints == []
    assert "INCLUDED" not in text
    whole = "".join(text.split())
    for name in [*NAMES, "αβ"]:
        assert f"Bar({name},B)" in whole
        assert f"N={name}P" in whole


def test_a_script_that_pdflatex_lacks_shows_its_codes(tmp_path):
    model = fk.Model({"опора": (0, 0), "край": (3, 4)})
    model.add(fk.Frame(("опора", "край"), E, A, I))
    complaints, text = compiled(fk.steps(model).latex(standalone=True), tmp_path)
    assert complaints == []
    assert "(U+043A)(U+0440)(U+0430)(U+0439)" in text


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("sigma_y", r"\sigma_{y}"),
        (r"T_\infty", r"T_{\infty}"),
        (r"\bar{u}_{1,2}^e", r"\bar{u}_{1,2}^e"),
        (r"F_\text{max}", r"F_{\text{max}}"),
        (r"k_\mathrm{eff}", r"k_{\mathrm{eff}}"),
        ("u'", "u'"),
        ("ΔT", r"{\Delta}T"),
        ("Ä1", r"\text{Ä}_{1}"),
        (r"\bar", r"\mathrm{\backslash{}bar}"),
        (r"\relax", r"\mathrm{\backslash{}relax}"),
        ("{a", r"\mathrm{\{a}"),
        ("{a_1_2}", r"\mathrm{\{a\_1\_2\}}"),
    ],
)
def test_a_symbol_keeps_its_indices_and_accents_and_nothing_else(name, latex):
    assert symbol_latex(sp.Symbol(name)) == latex


@pytest.fixture(scope="module")
def shown(pages, odd_pages):
    """What a notebook gets, of every kind of result."""
    names = NAMES + OTHER_NAMES
    results = [
        wide.space_frame().solve(), wide.star().solve(), wide.strut().assemble(), wide.ritz(3),
        bars(11).assemble(), pair().modes(2), *(named(name).solve() for name in names),
        *(named(name, sp.Symbol(f"{name}P")).assemble() for name in names),
    ]  # fmt: skip
    texts = [*pages, fk.verify(fk.Beam((1, 2), 1, 1)), *odd_pages]
    answers = [*names, *map(sp.Symbol, names), list(range(12)), sp.Piecewise((P, L < 1), (0, True))]
    markdown = [each._repr_markdown_() for each in texts]
    markdown += [f"${{{transcribed(read(each))}}}$" for each in answers]  # as in a verdict
    return "\n\n".join(markdown + [each._repr_latex_() for each in results])


def test_katex_accepts_what_a_notebook_shows(shown):
    assert len(formulas(shown)) > 1000
    assert katex_errors(shown) == []
    assert len(katex_errors(r"$\unicode{x24}$ and $$a_1_2$$")) == 2


def test_latex_accepts_what_a_notebook_shows(shown, tmp_path):
    body = "\n\n".join(f"${formula}$" for formula, _ in dict.fromkeys(formulas(shown)))
    complaints, _ = compiled(article(body), tmp_path)
    assert [each for each in complaints if not each.startswith("Overfull")] == []
