"""The page that fk.steps makes: its limits, its refusals, and what it does with users' text."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from matplotlib.colors import to_rgb

import femkit as fk
from femkit.notation.formulas import equal_to
from femkit.notation.page import COLOURS
from femkit.notation.typeset import formula_latex
from femkit.notation.width import PAGE

E, A, L, P, a, l, nu = fk.symbols("E A L P a l nu")


def chain(count, held=True):
    model = fk.Model(np.arange(count + 1))
    model.add(fk.Bar(np.c_[:count, 1 : count + 1], E=1.2345, A=1))
    if held:
        model.fix(0)
    model.load(count, Fx=1)
    return model


def headings(page):
    return re.findall(r"(.+)\n-+\n", repr(page))


def test_steps_come_in_the_order_of_the_calculation():
    assert len(headings(fk.steps(chain(2)))) == 8
    assert headings(fk.steps(chain(2), only=["solution", "loads"])) == ["Loads", "Solution"]
    assert headings(fk.steps(chain(2), upto=1))[-1] == "3. Assembly"


def test_a_large_model_says_so():
    assert "too large to show by hand: it has 100,000 elements" in repr(fk.steps(chain(100_000)))
    assert "too large to show by hand: it has 25 unknowns" in repr(fk.steps(chain(24)))


def test_a_wide_matrix_is_shown_a_few_columns_at_a_time():
    text = repr(fk.steps(chain(23), only="assembly"))
    spans = [range(int(i), int(j)) for i, j in re.findall(r"K\[:, (\d+):(\d+)\]", text)]
    assert [column for span in spans for column in span] == 2 * list(range(24))


def test_a_mechanism_stops_at_the_solution():
    model = chain(2, held=False)
    with pytest.raises(fk.MechanismError) as error:
        model.solve()
    page = fk.steps(model)
    assert headings(page)[-2:] == ["5. Supports", "6. Solution"]
    assert " ".join(repr(page).split()).endswith(str(error.value))
    assert "stops here" not in repr(fk.steps(model, only="assembly"))


def test_a_page_does_not_follow_its_model():
    model = chain(1)
    page = fk.steps(model, only="reactions")
    model.load(1, Fx=5)
    assert repr(page).endswith("= -1")


@pytest.mark.parametrize("label", ["$x$", "<b>x</b>", r"\(x\)}", "*x* [y](z) `w`", "a_b%&#\n# c"])
@pytest.mark.parametrize("held", [True, False])
def test_labels_stay_text(label, held):
    model = fk.Model({label: (0, 0), "B": (3, 4), "C": (3, 0)})
    model.add([fk.Frame((label, "B"), 1, 1, 1, hinges="start"), fk.Bar(("B", "C"), 1, 1)])
    model.fix([label, "C"] if held else "C")
    model.load(label, Fx=1)
    markdown = fk.steps(model)._repr_markdown_()
    unescaped = re.sub(r"\\[\\${}]", "", markdown)
    prose, formulas = (unescaped.split("$")[i::2] for i in (0, 1))
    assert label not in markdown
    assert all(each.count("{") == each.count("}") for each in formulas)
    assert not re.search(r"[<>`\\\[_]", re.sub("</?span>", "", "".join(prose)))
    assert not re.search(r"<[\w/]|[`*]", "".join(formulas))


def test_a_long_formula_is_broken_or_left_out():
    def spread(count):
        return equal_to(sum(sp.symbols(f"k:{count}")) / (E + A))

    pieces = spread(40)
    assert max(piece.width for piece in pieces) < PAGE
    assert len(re.findall(r"k_\{\d+\}", "".join(piece.latex for piece in pieces))) == 40
    assert [piece.text for piece in spread(400)] == [" is too long to print here"]


def test_the_page_is_the_same_in_every_process():
    program = """
import femkit as fk
E, A, L, P, a = fk.symbols("E A L P a")
model = fk.Model({"p": (0, 0), "q": (L, 0), "r": (a, L)})
model.add([fk.Bar(nodes, E, A) for nodes in (("p", "q"), ("p", "r"), ("q", "r"))])
model.fix("p"); model.roller("q", direction=(2, 1)); model.load("r", Fx=P)
print(ascii(fk.steps(model.subs({a: L}))._repr_markdown_()))
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert b"Reactions" in first
    assert first == second


@pytest.mark.parametrize("colour", [each for each in COLOURS if each])
@pytest.mark.parametrize("background", ["#FFFFFF", "#111111"])
def test_colours_show_in_both_of_jupyterlabs_themes(colour, background):
    def luminance(name):  # as WCAG 2 defines it
        rgb = np.array(to_rgb(name))
        linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
        return linear @ [0.2126, 0.7152, 0.0722]

    dark, light = sorted(luminance(each) + 0.05 for each in (colour, background))
    assert light / dark >= 3


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        (P * L / (E * A), r"\frac{P L}{E A}"),
        (l - a, "l - a"),
        (1 + nu, r"1 + \nu"),
        (sp.Mul(sp.S.Half, a + l, evaluate=False), r"\frac{a + l}{2}"),
        (sp.Symbol("$"), r"\mathrm{\$}"),
    ],
)
def test_formulas_read_as_in_a_book(formula, latex):
    assert formula_latex(formula) == latex


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"supports": "unit_diagonal"}, "Did you mean 'unit-diagonal'"),
        ({"only": "reaction"}, "Did you mean 'reactions'"),
        ({"only": 3}, "3 is not a step"),
        ({"only": []}, "one or more"),
        ({"upto": -1}, "whole number"),
        ({"upto": 1.5}, "whole number"),
        ({"upto": 1, "only": "solution"}, "stops before all 2 elements"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(fk.ModelError, match=words):
        fk.steps(chain(2), **options)


def test_only_a_model_has_steps():
    with pytest.raises(fk.ModelError, match="takes a model, not a Solution"):
        fk.steps(chain(1).solve())
    with pytest.raises(fk.ModelError, match="no elements"):
        fk.steps(fk.Model([0, 1]))
